#include "enriched/blocks.hpp"

#include <algorithm>
#include <stdexcept>

namespace upscaling {

namespace {

bool ascends_below(const std::vector<int>& items, Eigen::Index end) {
  if (items.empty()) return true;
  const bool ascends = std::ranges::adjacent_find(items, std::greater_equal()) == items.end();
  return ascends && items.front() >= 0 && items.back() < end;
}

void require_fit(bool fits) {
  if (!fits) throw std::invalid_argument("the basis, the matrix and the probes do not fit together");
}

} // namespace

struct EnrichedOperator::State {
  std::vector<BasisBlock> blocks;
  SparseMatrix matrix;
  Batch probes;
  LinearSolver solver;
  std::vector<int> uncovered; // the nodes at which all basis functions vanish
};

EnrichedOperator::EnrichedOperator(std::vector<BasisBlock> blocks, SparseMatrix matrix, Batch probes) {
  require_fit(matrix.rows() > 0 && matrix.rows() == matrix.cols() && probes.size() > 0);
  std::vector<bool> is_covered(probes.rows());
  for (const BasisBlock& block : blocks) {
    require_fit(ascends_below(block.nodes, probes.rows()));
    require_fit(ascends_below(block.unknowns, matrix.rows()));
    require_fit(block.values.rows() == std::ssize(block.nodes) && block.values.cols() == std::ssize(block.unknowns));
    for (const int node : block.nodes) {
      require_fit(!is_covered[node]);
      is_covered[node] = true;
    }
  }
  const auto state = std::make_shared<State>();
  for (int node = 0; node < probes.rows(); ++node)
    if (!is_covered[node]) state->uncovered.push_back(node);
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
