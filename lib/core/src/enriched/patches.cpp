#include "enriched/patches.hpp"

#include "topology.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/Eigenvalues>

#include <stdexcept>

namespace upscaling {
namespace {

constexpr int least_elements_across_a_box = 5;
constexpr int sampled_elements = 10007; // a prime, so that the samples do not fall in step with a grid's rows
constexpr double least_hat = 1e-9;      // below it, a node lies on the rim of the patch
constexpr int outside_patch = -1;

template <int Dim> int patches_wanted(const EnrichedOptions<Dim>& options) {
  constexpr int for_a_tolerance = Dim == 2 ? 75 : 200; // suits the default tolerance on real rock
  return options.unknowns > 0 ? options.unknowns / modes_per_patch : for_a_tolerance;
}

// Boxes that are about as long along each axis as the flow feels it: a length counts over the root of the conductivity.
template <int Dim>
std::array<int, Dim> choose_boxes(const FlowProblem<Dim>& problem, const Box<Dim>& box, int patches) {
  using PerAxis = Eigen::Array<double, Dim, 1>;
  const Mesh<Dim>& mesh = problem.mesh();
  PerAxis summed_log_conductivity = PerAxis::Zero();
  PerAxis summed_width = PerAxis::Zero();
  int samples = 0;
  const int stride = 1 + mesh.element_count() / sampled_elements;
  for (int e = 0; e < mesh.element_count(); e += stride) {
    summed_log_conductivity += problem.coefficient()[e].diagonal().array().log();
    summed_width += edge_matrix(mesh.nodes, mesh.elements[e]).array().abs().rowwise().maxCoeff();
    ++samples;
  }
  PerAxis felt_lengths = box.size().array() * (-summed_log_conductivity / (2 * samples)).exp();
  const PerAxis most_boxes = box.size().array() / summed_width * samples / least_elements_across_a_box;

  // Split along the axis on which the boxes feel longest. An axis that can take no more gets the length 0.
  std::array<int, Dim> boxes{};
  boxes.fill(1);
  int corners = 1 << Dim;
  while (corners < patches && felt_lengths.maxCoeff() > 0) {
    int axis = 0;
    felt_lengths.maxCoeff(&axis);
    if (boxes[axis] + 1 > most_boxes[axis]) {
      felt_lengths[axis] = 0;
      continue;
    }
    corners += corners / (boxes[axis] + 1);
    felt_lengths[axis] *= boxes[axis] / (boxes[axis] + 1.0);
    ++boxes[axis];
  }
  return boxes;
}

// Fᵀ A F, where F has a row for each of `nodes` and vanishes elsewhere. `row_of` is scratch space.
Matrix energy_gram(const SparseMatrix& stiffness, const std::vector<int>& nodes, const Batch& functions,
                   std::vector<int>& row_of) {
  constexpr int rows_in_cache = 256;
  for (int row = 0; row < std::ssize(nodes); ++row) row_of[nodes[row]] = row;
  // From the lower triangle of A with half its diagonal, which halves the work.
  Matrix half = Matrix::Zero(functions.cols(), functions.cols());
  for (int first = 0; first < functions.rows(); first += rows_in_cache) {
    Batch images = Batch::Zero(std::min<Eigen::Index>(rows_in_cache, functions.rows() - first), functions.cols());
    for (int row = first; row < first + images.rows(); ++row)
      for (SparseMatrix::InnerIterator entry(stiffness, nodes[row]); entry; ++entry) {
        const int other = row_of[entry.index()];
        if (other == outside_patch || other > row) continue;
        const double value = other == row ? entry.value() / 2 : entry.value();
        images.row(row - first) += value * functions.row(other);
      }
    half += transposed_product(functions.middleRows(first, images.rows()), images);
  }
  for (const int node : nodes) row_of[node] = outside_patch;
  return half + half.transpose();
}

} // namespace

template <int Dim>
Patches<Dim>::Patches(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options)
    : problem_(problem), boxes_(options.patches) {
  const Box<Dim> box = bounding_box(problem.mesh().nodes);
  if (std::ranges::max(boxes_) == 0) boxes_ = choose_boxes(problem, box, patches_wanted(options));
  sort_nodes_into_pieces(box);
  std::erase_if(pieces_, [](const Piece& piece) { return piece.nodes.empty(); });
  if (pieces_.empty()) throw std::invalid_argument("u is given at every node, so there is nothing to up-scale");
  members_.resize(held_.size());
  for (int piece = 0; piece < std::ssize(pieces_); ++piece)
    for (const int patch : pieces_[piece].patches) members_[patch].push_back(piece);
}

template <int Dim> void Patches<Dim>::sort_nodes_into_pieces(const Box<Dim>& box) {
  const Mesh<Dim>& fine = problem_.mesh();
  const Mesh<Dim> coarse = box_mesh<Dim>(Point<Dim>::Zero(), Point<Dim>::Ones(), boxes_);
  std::vector<Point<Dim>> places(fine.nodes.size());
  for (int node = 0; node < fine.node_count(); ++node)
    places[node] = (fine.nodes[node] - box.low).cwiseQuotient(box.size());
  const std::vector<std::optional<Location<Dim>>> locations = locate(coarse, places);
  pieces_.resize(coarse.elements.size());
  held_.resize(coarse.nodes.size());
  for (int node = 0; node < fine.node_count(); ++node) {
    const auto& [element, hats] = locations[node].value();
    Piece& piece = pieces_[element];
    piece.patches = coarse.elements[element];
    if (problem_.is_given(node)) {
      for (int corner = 0; corner <= Dim; ++corner)
        if (hats[corner] > 0.5) held_[piece.patches[corner]] = true;
    } else {
      piece.nodes.push_back(node);
      piece.hats.push_back((hats.array() > least_hat).select(hats, 0));
    }
  }
}

template <int Dim> typename Patches<Dim>::Support Patches<Dim>::support_of(int patch) const {
  Support support;
  for (const int member : members_[patch]) {
    const Piece& piece = pieces_[member];
    const auto corner = std::ranges::find(piece.patches, patch) - piece.patches.begin();
    for (std::size_t k = 0; k < piece.nodes.size(); ++k)
      if (piece.hats[k][corner] > 0) {
        support.nodes.push_back(piece.nodes[k]);
        support.hat.push_back(piece.hats[k][corner]);
      }
  }
  return support;
}

// `row_of` is scratch space, with `outside_patch` for each fine node.
template <int Dim>
std::vector<Mode> Patches<Dim>::local_modes(int patch, const Batch& snapshots, std::vector<int>& row_of) const {
  const auto [nodes, hat] = support_of(patch);
  if (nodes.empty()) return {};

  // 1. The Gram matrix in energy of χ · (snapshots − level) and, last, of χ. Taking off a level saves digits.
  const Eigen::Index count = snapshots.cols();
  const int top = nodes[std::ranges::max_element(hat) - hat.begin()];
  Eigen::RowVectorXd level = Eigen::RowVectorXd::Zero(count);
  if (!held_[patch]) level = snapshots.row(top);
  Batch functions(std::ssize(nodes), count + 1);
  for (int row = 0; row < functions.rows(); ++row)
    functions.row(row) << hat[row] * (snapshots.row(nodes[row]) - level), hat[row];
  const Matrix gram = energy_gram(problem_.stiffness(), nodes, functions, row_of);

  // 2. χ is the first mode, unless u is given there. The others are made orthogonal to it.
  std::vector<Mode> modes;
  Vector along_hat = Vector::Zero(count);
  const double hat_energy = gram(count, count);
  if (!held_[patch] && hat_energy > 0) {
    along_hat = gram.col(count).head(count) / hat_energy;
    modes.push_back(
        {.patch = patch, .importance = HUGE_VAL, .offset = 1 / std::sqrt(hat_energy), .weights = Vector::Zero(count)});
  }

  // 3. The principal components of what is left, down to round-off.
  const Matrix rest = gram.topLeftCorner(count, count) - along_hat * gram.row(count).head(count);
  const Eigen::SelfAdjointEigenSolver<Matrix> spectrum(rest);
  const double round_off = 1e-12 * gram.diagonal().head(count).sum();
  for (Eigen::Index k = count - 1; k >= 0; --k) {
    const double energy = spectrum.eigenvalues()[k];
    if (!(energy > round_off) || modes.size() == nodes.size()) break;
    const Vector weights = spectrum.eigenvectors().col(k) / std::sqrt(energy);
    const double offset = -weights.dot(along_hat + level.transpose());
    modes.push_back({.patch = patch, .importance = energy, .offset = offset, .weights = weights});
  }
  return modes;
}

template <int Dim> std::vector<Mode> Patches<Dim>::modes(const Batch& snapshots) const {
  std::vector<std::vector<Mode>> found(members_.size());
  parallel_ranges(count(), [&](int begin, int end) {
    std::vector<int> row_of(snapshots.rows(), outside_patch);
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
