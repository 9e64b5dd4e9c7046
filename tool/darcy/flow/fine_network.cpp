#include "darcy/flow/fine_network.hpp"

#include "grid/cell_box.hpp"

namespace upscaling {
namespace {

// A sum of a row, or a link of the wrong sign, that is below this share of the diagonal is the rounding of 0.
constexpr double rounding_share = 1e-14;

template <int Dim> double contrast_of(const Coefficient<Dim>& medium) {
  double least = HUGE_VAL;
  double most = 0;
  for (int e = 0; e < medium.size(); ++e) {
    const Point<Dim> diagonal = medium[e].diagonal();
    least = std::min(least, diagonal.minCoeff());
    most = std::max(most, diagonal.maxCoeff());
  }
  return most / least;
}

std::vector<GraphLink> links_of(const SparseMatrix& matrix) {
  const Vector diagonal = matrix.diagonal();
  std::vector<GraphLink> links;
  for (int row = 0; row < matrix.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(matrix, row); entry && entry.index() < row; ++entry) {
      const double conductance = -entry.value();
      const double rounding = rounding_share * std::min(diagonal[row], diagonal[entry.index()]);
      if (conductance > 0 || conductance < -rounding)
        links.push_back({.from = row, .to = entry.index(), .conductance = conductance});
    }
  return links;
}

// The lattice's entries for the nodes of a mesh.
struct NodePlaces {
  std::vector<int> sites{};       // the entry of each node's site
  std::vector<int> nodes{};       // its own entry: all but the first node of a site are extra
  std::vector<int> extra_sites{}; // as a Lattice takes them
};

NodePlaces place_nodes(const GridCorners& corners, const Layout& layout, bool plane) {
  assert(std::ranges::is_sorted(corners.of_node));
  NodePlaces places;
  for (const int number : corners.of_node) {
    const Cell3 corner = cell_of_index(number, corners.counts);
    const int site = layout.entry({corner[0], corner[lattice_axis(1, plane)], corner[lattice_axis(2, plane)]});
    const bool is_extra = !places.sites.empty() && places.sites.back() == site;
    places.nodes.push_back(is_extra ? layout.size + static_cast<int>(places.extra_sites.size()) : site);
    places.sites.push_back(site);
    if (is_extra) places.extra_sites.push_back(site);
  }
  return places;
}

void link_nodes(const SparseMatrix& stiffness, const NodePlaces& places, Lattice<double>& lattice) {
  const Layout& layout = lattice.layout;
  std::vector<ExtraLink> extra_links;
  for (int node = 0; node < stiffness.rows(); ++node)
    for (SparseMatrix::InnerIterator entry(stiffness, node); entry; ++entry) {
      const int offset = places.sites[entry.index()] - places.sites[node];
      const auto axis = static_cast<int>(std::ranges::find(layout.stride, std::abs(offset)) - layout.stride.begin());
      const double conductance = -entry.value();
      if (offset == 0 || axis == 3 || conductance <= 0) continue; // the diagonal, and the rounding of 0
      const int from = places.nodes[node];
      const int to = places.nodes[entry.index()];
      if (std::max(from, to) >= layout.size)
        extra_links.push_back({.from = from, .to = to, .axis = axis, .step = 1.0 * offset, .conductance = conductance});
      else if (offset < 0)
        lattice.links[axis][from] = conductance;
    }
  lattice.set_extra_links(std::move(extra_links));
}

} // namespace

template <int Dim>
std::unique_ptr<const FineNetwork> network_on_grid(const FlowProblem<Dim>& problem, const GridCorners& corners) {
  assert(std::ssize(corners.of_node) == problem.mesh().node_count());
  LatticeShape shape{.plane = Dim == 2};
  for (int axis = 0; axis < 3; ++axis) shape.sites[lattice_axis(axis, shape.plane)] = corners.counts[axis];
  const NodePlaces places = place_nodes(corners, Layout(shape.sites, shape), shape.plane);

  auto communicator = std::make_unique<Communicator>(shape);
  Lattice<double> lattice(*communicator, shape.sites, places.extra_sites);
  std::vector<int> unknowns;
  for (const int node : problem.free_nodes()) {
    unknowns.push_back(places.nodes[node]);
    lattice.free[places.nodes[node]] = 1;
  }
  link_nodes(problem.stiffness(), places, lattice);
  return std::make_unique<const FineNetwork>(FineNetwork{.communicator = std::move(communicator),
                                                         .network = std::move(lattice),
                                                         .unknowns = std::move(unknowns),
                                                         .contrast = contrast_of(problem.coefficient()),
                                                         .flatness = corners.flatness});
}

template <int Dim> std::unique_ptr<const FineNetwork> network_on_mesh(const FlowProblem<Dim>& problem) {
  Graph graph(problem.mesh().node_count(), links_of(problem.stiffness()));
  graph.free.setZero();
  for (const int node : problem.free_nodes()) graph.free[node] = 1;
  return std::make_unique<const FineNetwork>(
      FineNetwork{.network = std::move(graph), .unknowns = problem.free_nodes()});
}

std::unique_ptr<const FineNetwork> network_of_matrix(const SparseMatrix& matrix) {
  const auto boundary = static_cast<int>(matrix.rows()); // one more node stands for all held ones
  std::vector<GraphLink> links = links_of(matrix);
  for (int row = 0; row < matrix.rows(); ++row) {
    const double sum = matrix.row(row).sum();
    if (std::abs(sum) > rounding_share * matrix.coeff(row, row))
      links.push_back({.from = row, .to = boundary, .conductance = sum});
  }
  Graph graph(boundary + 1, links);
  graph.free[boundary] = 0;
  std::vector<int> unknowns(matrix.rows());
  std::iota(unknowns.begin(), unknowns.end(), 0);
  return std::make_unique<const FineNetwork>(FineNetwork{.network = std::move(graph), .unknowns = std::move(unknowns)});
}

template std::unique_ptr<const FineNetwork> network_on_grid(const FlowProblem<2>&, const GridCorners&);
template std::unique_ptr<const FineNetwork> network_on_grid(const FlowProblem<3>&, const GridCorners&);
template std::unique_ptr<const FineNetwork> network_on_mesh(const FlowProblem<2>&);
template std::unique_ptr<const FineNetwork> network_on_mesh(const FlowProblem<3>&);

} // namespace upscaling
