#include "enriched/blocks.hpp"

#include <algorithm>
#include <stdexcept>

namespace upscaling {

struct EnrichedOperator::State {
  std::vector<BasisBlock> blocks;
  SparseMatrix matrix;
  Batch probes;
  LinearSolver solver;
  std::vector<int> uncovered; // the nodes at which all basis functions vanish
};

EnrichedOperator::EnrichedOperator(std::vector<BasisBlock> blocks, SparseMatrix matrix, Batch probes) {
  const auto ascends_below = [](const std::vector<int>& items, Eigen::Index end) {
    return std::ranges::adjacent_find(items, std::greater_equal()) == items.end() &&
           (items.empty() || (items.front() >= 0 && items.back() < end));
  };
  bool fits = matrix.rows() > 0 && matrix.rows() == matrix.cols() && probes.size() > 0;
  std::vector<int> covers(probes.rows());
  for (const BasisBlock& block : blocks) {
    fits = fits && ascends_below(block.nodes, probes.rows()) && ascends_below(block.unknowns, matrix.rows()) &&
           block.values.rows() == std::ssize(block.nodes) && block.values.cols() == std::ssize(block.unknowns);
    for (const int node : block.nodes) fits = fits && ++covers[node] == 1;
  }
  if (!fits) throw std::invalid_argument("the basis, the matrix and the probes do not fit together");
  const auto state = std::make_shared<State>();
  for (int node = 0; node < probes.rows(); ++node)
    if (covers[node] == 0) state->uncovered.push_back(node);
  state->solver = gram_solver(matrix);
  state->blocks = std::move(blocks);
  state->probes = std::move(probes);
  state->matrix.swap(matrix);
  state->matrix.makeCompressed();
  state_ = state;
}

const std::vector<BasisBlock>& EnrichedOperator::blocks() const { return state_->blocks; }
const SparseMatrix& EnrichedOperator::matrix() const { return state_->matrix; }
const Batch& EnrichedOperator::probes() const { return state_->probes; }
int EnrichedOperator::unknowns() const { return static_cast<int>(matrix().rows()); }

Vector EnrichedOperator::solve_coarse(const Vector& coarse_sources) const {
  if (coarse_sources.size() != unknowns())
    throw std::invalid_argument("the coarse sources need a value for each unknown");
  return state_->solver(coarse_sources);
}

void EnrichedOperator::solve(const Batch& sources, EnrichedSolutions& solutions) const {
  if (sources.rows() != probes().rows()) throw std::invalid_argument("the sources need a value for each fine node");
  solutions.errors = transposed_product(probes(), sources).colwise().stableNorm() / std::sqrt(probes().cols());
  solutions.values.resize(sources.rows(), sources.cols());
  for (const int node : state_->uncovered) solutions.values.row(node).setZero();
  reconstruct_fields(blocks(), state_->solver(restrict_fields(blocks(), unknowns(), sources)), solutions.values);
}

} // namespace upscaling
