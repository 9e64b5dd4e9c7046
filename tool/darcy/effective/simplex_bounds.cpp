#include "darcy/effective/simplex_bounds.hpp"

#include "darcy/effective/facet_pairs.hpp"
#include "darcy/effective/step_network.hpp"
#include "network/disjoint_sets.hpp"
#include "network/petsc_backend.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

// Up to so many unknowns in space, a direct solve is the faster.
constexpr int most_direct_unknowns = 400'000;

template <int Dim> bool insulates(const SimplexMedium<Dim>& medium, int element) {
  return medium.tensor(element).isZero(0);
}

// The unknown of each corner, or of the facet opposite to it. Elements share unknowns only through their facets, so
// those that touch at an edge or a corner alone do not conduct there.
template <int Dim>
std::vector<int> unknowns_of(const SimplexMedium<Dim>& medium, const std::vector<FacetPair<Dim>>& pairs, Bound bound) {
  DisjointSets sets((Dim + 1) * medium.mesh.element_count());
  for (const FacetPair<Dim>& pair : pairs) {
    if (insulates(medium, pair.elements[0]) || insulates(medium, pair.elements[1])) continue;
    const int first = bound == Bound::lower ? Dim : 0;
    const int end = bound == Bound::lower ? Dim + 1 : Dim;
    for (int k = first; k < end; ++k)
      sets.join((Dim + 1) * pair.elements[0] + pair.corners[0][k], (Dim + 1) * pair.elements[1] + pair.corners[1][k]);
  }
  return sets.numbered();
}

// An element's energy is at least V λ |∇u|², for the least eigenvalue λ of its tensor; and no drop between two of its
// unknowns is more than |∇u| times their distance. That gives the least conductances.
template <int Dim>
void add_element(const SimplexMedium<Dim>& medium, int element, Bound bound, std::span<const int> unknowns,
                 StepNetwork& network) {
  constexpr int links_of_an_element = Dim * (Dim + 1) / 2;
  const Element<Dim>& corners = medium.mesh.elements[element];
  const Simplex<Dim> simplex(medium.mesh.nodes, corners);
  const Tensor<Dim> tensor = medium.tensor(element);
  const double least_eigenvalue = 1 / tensor.inverse().trace(); // or less
  const double shrinking = bound == Bound::lower ? -Dim : 1;    // from the corners to the centres of the facets
  const CornerMatrix<Dim> stiffness = shrinking * shrinking * simplex.stiffness(tensor);
  for (int i = 0; i <= Dim; ++i) {
    network.volumes[unknowns[i]] += simplex.volume / (Dim + 1);
    for (int j = 0; j < i; ++j) {
      Point<3> step = Point<3>::Zero();
      step.head<Dim>() = (medium.mesh.nodes[corners[j]] - medium.mesh.nodes[corners[i]]) / shrinking;
      network.links.push_back(
          {.from = unknowns[i],
           .to = unknowns[j],
           .conductance = -stiffness(i, j),
           .least_conductance = simplex.volume * least_eigenvalue / links_of_an_element / step.squaredNorm(),
           .step = step});
    }
  }
}

template <int Dim>
StepNetwork network_of(const SimplexMedium<Dim>& medium, const MeshFacets<Dim>& facets, Bound bound) {
  std::vector<int> unknowns = unknowns_of(medium, facets.pairs, bound);
  StepNetwork network;
  network.links.reserve(medium.mesh.elements.size() * Dim * (Dim + 1) / 2);
  std::vector<int> nodes(unknowns.size(), -1); // the insulating elements get none
  for (int element = 0; element < medium.mesh.element_count(); ++element) {
    if (insulates(medium, element)) continue;
    const std::span own = std::span(unknowns).subspan((Dim + 1) * element, Dim + 1);
    for (int& unknown : own) {
      if (nodes[unknown] < 0) nodes[unknown] = network.add_node();
      unknown = nodes[unknown];
    }
    add_element(medium, element, bound, own, network);
  }
  for (const SideFacet& facet : facets.on_sides) {
    if (insulates(medium, facet.element)) continue;
    for (int corner = 0; corner <= Dim; ++corner)
      if ((corner == facet.opposite) == (bound == Bound::lower))
        network.ends[unknowns[(Dim + 1) * facet.element + corner]] |= static_cast<std::uint8_t>(1 << facet.axis);
  }
  return network;
}

template <int Dim> BlockBounds means_of(const SimplexMedium<Dim>& medium, double volume) {
  BlockBounds bounds;
  for (int element = 0; element < medium.mesh.element_count(); ++element) {
    if (insulates(medium, element)) continue;
    const double share = std::abs(signed_volume(medium.mesh.nodes, medium.mesh.elements[element])) / volume;
    const Point<Dim> diagonal = medium.tensor(element).diagonal();
    bounds.mean_coefficient.head<Dim>() += share * diagonal;
    bounds.largest_coefficient = std::max(bounds.largest_coefficient, diagonal.maxCoeff());
    bounds.conducting_fraction += share;
  }
  if (bounds.conducting_fraction > 1 - box_rounding) bounds.conducting_fraction = 1;
  return bounds;
}

Solver solver_for(const StepNetwork& network, int dimension, Solver asked) {
  if (asked == Solver::cholmod || asked == Solver::petsc) return asked;
  return dimension == 3 && network.size() > most_direct_unknowns && has_petsc() ? Solver::petsc : Solver::cholmod;
}

} // namespace

template <int Dim> BlockBounds simplex_bounds(const SimplexMedium<Dim>& medium, const BlockJob& job) {
  const Box<Dim> box = bounding_box(medium.mesh.nodes);
  const double volume = box.size().prod();
  Point<3> lengths = Point<3>::Ones();
  lengths.head<Dim>() = box.size();
  MeshFacets<Dim> facets = facets_of(medium.mesh);
  if (job.conditions == CellProblem::periodic) join_opposite_sides(medium.name, medium.mesh, medium.open_axes, facets);

  constexpr std::array both{Bound::lower, Bound::upper};
  const std::array networks{network_of(medium, facets, both[0]), network_of(medium, facets, both[1])};
  const std::vector<StepFlow> flows = step_flows(job.conditions, job.axes, medium.open_axes);
  const Solver solver = solver_for(networks[0], Dim, job.solver);
  std::vector<LeastEnergies> found(2 * flows.size()); // first all the lower bounds, which take the longest
  const auto solve = [&](int task) {
    const StepFlow& flow = flows[task % flows.size()];
    found[task] = least_energies(networks[task / flows.size()], flow, lengths, solver);
    job.on_progress({.done = static_cast<double>(flow.axes.size())});
  };
  const double bytes = bytes_for_simplices(medium.mesh.element_count(), Dim);
  if (solver == Solver::cholmod && thread_count() * bytes < available_bytes())
    parallel_for(static_cast<int>(found.size()), solve);
  else
    for (int task = 0; task < std::ssize(found); ++task) solve(task);

  BlockBounds bounds = means_of(medium, volume);
  for (std::size_t flow = 0; flow < flows.size(); ++flow) {
    bounds.lower += found[flow].lower / volume;
    bounds.upper += found[flows.size() + flow].upper / volume;
    bounds.connected_fraction += found[flow].connected_volume / volume;
  }
  return bounds;
}

double bytes_for_simplices(double elements, int dimension) {
  constexpr double bytes_per_triangle = 1200;
  constexpr double bytes_per_tetrahedron = 3000;
  return elements * (dimension == 2 ? bytes_per_triangle : bytes_per_tetrahedron);
}

template BlockBounds simplex_bounds(const SimplexMedium<2>&, const BlockJob&);
template BlockBounds simplex_bounds(const SimplexMedium<3>&, const BlockJob&);

} // namespace upscaling
