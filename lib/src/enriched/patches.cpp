#include "enriched/patches.hpp"

#include "topology.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/Eigenvalues>

#include <stdexcept>

namespace upscaling {
namespace {

// Boxes that are about as long along each axis as the flow feels it, and no smaller than five elements.
template <int Dim>
std::array<int, Dim> choose_boxes(const FlowProblem<Dim>& problem, const Box<Dim>& box, int patches) {
  const Mesh<Dim>& mesh = problem.mesh();
  Eigen::Array<double, Dim, 1> log_conductivity = Eigen::Array<double, Dim, 1>::Zero();
  Eigen::Array<double, Dim, 1> width = log_conductivity;
  int samples = 0;
  for (int e = 0; e < mesh.element_count(); e += 1 + mesh.element_count() / 10007, ++samples) {
    log_conductivity += problem.coefficient()[e].diagonal().array().log();
    width += edge_matrix(mesh.nodes, mesh.elements[e]).array().abs().rowwise().maxCoeff();
  }
  Eigen::Array<double, Dim, 1> lengths = box.size().array() * (-log_conductivity / (2 * samples)).exp();
  const Eigen::Array<double, Dim, 1> most = box.size().array() / width * samples / 5;
  std::array<int, Dim> boxes{};
  boxes.fill(1);
  for (int total = 1 << Dim; total < patches;) { // split along the axis on which the boxes are longest
    int axis = 0;
    if (lengths.maxCoeff(&axis) == 0) break;
    if (boxes[axis] + 1 > most[axis]) {
      lengths[axis] = 0;
      continue;
    }
    total += total / (boxes[axis] + 1);
    lengths[axis] *= boxes[axis] / (boxes[axis] + 1.0);
    ++boxes[axis];
  }
  return boxes;
}

} // namespace

template <int Dim>
Patches<Dim>::Patches(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options)
    : problem_(problem), boxes_(options.patches) {
  const Mesh<Dim>& fine = problem.mesh();
  const Box<Dim> box = bounding_box(fine.nodes);
  // About twelve modes to a patch is a good balance: fewer patches need fewer unknowns, but cost more per load.
  if (std::ranges::max(boxes_) == 0)
    boxes_ = choose_boxes(problem, box, options.unknowns > 0 ? options.unknowns / 12 : (Dim == 2 ? 75 : 200));
  const Mesh<Dim> coarse = box_mesh<Dim>(Point<Dim>::Zero(), Point<Dim>::Ones(), boxes_);
  std::vector<Point<Dim>> places(fine.nodes.size());
  for (int node = 0; node < fine.node_count(); ++node)
    places[node] = (fine.nodes[node] - box.low).cwiseQuotient(box.size());
  pieces_.resize(coarse.elements.size());
  held_.resize(coarse.nodes.size());
  for (int node = 0; const std::optional<Location<Dim>>& location : locate(coarse, places)) {
    const auto& [element, hats] = location.value();
    pieces_[element].patches = coarse.elements[element];
    if (problem.is_given(node)) {
      for (int k = 0; k <= Dim; ++k)
        held_[coarse.elements[element][k]] = held_[coarse.elements[element][k]] || hats[k] > 0.5;
    } else {
      pieces_[element].nodes.push_back(node);
      pieces_[element].hats.push_back((hats.array() > 1e-9).select(hats, 0));
    }
    ++node;
  }
  std::erase_if(pieces_, [](const Piece& piece) { return piece.nodes.empty(); });
  if (pieces_.empty()) throw std::invalid_argument("u is given at every node, so there is nothing to up-scale");
  members_.resize(coarse.nodes.size());
  for (int piece = 0; piece < std::ssize(pieces_); ++piece)
    for (const int patch : pieces_[piece].patches) members_[patch].push_back(piece);
}

// `row_of` is scratch space, with −1 for each fine node.
template <int Dim>
std::vector<Mode> Patches<Dim>::local_modes(int patch, const Batch& snapshots, std::vector<int>& row_of) const {
  const SparseMatrix& stiffness = problem_.stiffness();
  std::vector<int> nodes;
  std::vector<double> hat;
  for (const int member : members_[patch]) {
    const Piece& piece = pieces_[member];
    const auto corner = std::ranges::find(piece.patches, patch) - piece.patches.begin();
    for (std::size_t k = 0; k < piece.nodes.size(); ++k)
      if (piece.hats[k][corner] > 0) {
        row_of[piece.nodes[k]] = static_cast<int>(nodes.size());
        nodes.push_back(piece.nodes[k]);
        hat.push_back(piece.hats[k][corner]);
      }
  }
  if (nodes.empty()) return {};

  // The Gram matrix in energy of χ · (snapshots − level) and, last, of χ. Taking off a level saves digits.
  const Eigen::Index count = snapshots.cols();
  const Eigen::RowVectorXd level =
      snapshots.row(nodes[std::ranges::max_element(hat) - hat.begin()]) * (held_[patch] ? 0 : 1);
  Batch functions(std::ssize(nodes), count + 1);
  for (int row = 0; row < functions.rows(); ++row)
    functions.row(row) << hat[row] * (snapshots.row(nodes[row]) - level), hat[row];
  Matrix gram = Matrix::Zero(count + 1, count + 1);
  constexpr int chunk = 256;
  for (int first = 0; first < functions.rows(); first += chunk) {
    Batch images = Batch::Zero(std::min<Eigen::Index>(chunk, functions.rows() - first), count + 1);
    for (int row = 0; row < images.rows(); ++row) // the lower triangle of A, with half its diagonal
      for (SparseMatrix::InnerIterator entry(stiffness, nodes[first + row]); entry; ++entry)
        if (const int other = row_of[entry.index()]; other >= 0 && other <= first + row)
          images.row(row) += entry.value() / (other == first + row ? 2 : 1) * functions.row(other);
    gram += transposed_product(functions.middleRows(first, images.rows()), images);
  }
  gram += gram.transpose().eval();
  for (const int node : nodes) row_of[node] = -1;

  std::vector<Mode> modes;
  Vector along_hat = Vector::Zero(count);
  if (const double energy = gram(count, count); !held_[patch] && energy > 0) {
    along_hat = gram.col(count).head(count) / energy;
    modes.push_back({patch, HUGE_VAL, 1 / std::sqrt(energy), Vector::Zero(count)});
  }
  const Eigen::SelfAdjointEigenSolver<Matrix> spectrum(gram.topLeftCorner(count, count) -
                                                       along_hat * gram.row(count).head(count));
  const double round_off = 1e-12 * gram.diagonal().head(count).sum();
  for (Eigen::Index k = count - 1; k >= 0 && spectrum.eigenvalues()[k] > round_off && modes.size() < nodes.size();
       --k) {
    const Vector weights = spectrum.eigenvectors().col(k) / std::sqrt(spectrum.eigenvalues()[k]);
    modes.push_back({patch, spectrum.eigenvalues()[k], -weights.dot(along_hat + level.transpose()), weights});
  }
  return modes;
}

template <int Dim> std::vector<Mode> Patches<Dim>::modes(const Batch& snapshots) const {
  std::vector<std::vector<Mode>> found(members_.size());
  parallel_ranges(count(), [&](int begin, int end) {
    std::vector<int> row_of(snapshots.rows(), -1);
    for (int patch = begin; patch < end; ++patch) found[patch] = local_modes(patch, snapshots, row_of);
  });
  std::vector<Mode> all;
  for (std::vector<Mode>& some : found) std::ranges::move(some, std::back_inserter(all));
  std::ranges::stable_sort(all, std::greater(), &Mode::importance);
  return all;
}

template <int Dim>
std::vector<BasisBlock> Patches<Dim>::basis(const Batch& snapshots, const std::vector<Mode>& modes) const {
  const Buckets modes_of(count(), static_cast<int>(modes.size()), [&](int k, const auto& put) { put(modes[k].patch); });
  std::vector<BasisBlock> blocks(pieces_.size());
  parallel_for(static_cast<int>(blocks.size()), [&](int number) {
    const Piece& piece = pieces_[number];
    BasisBlock& block = blocks[number];
    block.nodes = piece.nodes;
    for (const int patch : piece.patches)
      block.unknowns.insert(block.unknowns.end(), modes_of[patch].begin(), modes_of[patch].end());
    std::ranges::sort(block.unknowns);
    Batch weights(snapshots.cols(), std::ssize(block.unknowns));
    Vector offsets(weights.cols());
    Eigen::VectorXi corners(weights.cols());
    for (int k = 0; k < weights.cols(); ++k) {
      const Mode& mode = modes[block.unknowns[k]];
      weights.col(k) = mode.weights;
      offsets[k] = mode.offset;
      corners[k] = static_cast<int>(std::ranges::find(piece.patches, mode.patch) - piece.patches.begin());
    }
    block.values = product(Batch(snapshots(piece.nodes, Eigen::seqN(0, snapshots.cols()))), weights);
    for (int row = 0; row < block.values.rows(); ++row)
      for (int k = 0; k < weights.cols(); ++k)
        block.values(row, k) = (block.values(row, k) + offsets[k]) * piece.hats[row][corners[k]];
  });
  return blocks;
}

template class Patches<2>;
template class Patches<3>;

} // namespace upscaling
