#include "darcy/effective/facet_pairs.hpp"

#include "darcy/effective/simplex_bounds.hpp"
#include "support/input_error.hpp"

#include <set>

namespace upscaling {
namespace {

// Nodes on opposite sides match if they agree to this share of the box. Decks round their depths.
constexpr double matching_share = 1e-4;

template <int Dim> struct OwnedFacet {
  Facet<Dim> nodes;
  int element;
  int opposite;
};

// `nodes` are those of one of its facets.
template <int Dim>
std::array<std::uint8_t, Dim + 1> places_in(const Element<Dim>& element, const Facet<Dim>& nodes, int opposite) {
  std::array<std::uint8_t, Dim + 1> places{};
  for (int k = 0; k < Dim; ++k)
    places[k] = static_cast<std::uint8_t>(std::ranges::find(element, nodes[k]) - element.begin());
  places[Dim] = static_cast<std::uint8_t>(opposite);
  return places;
}

template <int Dim>
FacetPair<Dim> pair_of(const Mesh<Dim>& mesh, const OwnedFacet<Dim>& one, const OwnedFacet<Dim>& other) {
  return {.elements = {one.element, other.element},
          .corners = {places_in<Dim>(mesh.elements[one.element], one.nodes, one.opposite),
                      places_in<Dim>(mesh.elements[other.element], other.nodes, other.opposite)}};
}

template <int Dim>
void add_if_on_a_side(const Mesh<Dim>& mesh, const Box<Dim>& box, const OwnedFacet<Dim>& facet,
                      std::vector<SideFacet>& found) {
  double nearest = box_rounding; // a sliver along an edge of the box is near two sides
  std::optional<SideFacet> side;
  for (int axis = 0; axis < Dim; ++axis)
    for (const int end : {0, 1}) {
      const double plane = end == 0 ? box.low[axis] : box.high[axis];
      double farthest = 0;
      for (const int node : facet.nodes)
        farthest = std::max(farthest, std::abs(mesh.nodes[node][axis] - plane) / box.size()[axis]);
      if (farthest > nearest) continue;
      nearest = farthest;
      side = {.element = facet.element, .opposite = facet.opposite, .axis = axis, .end = end};
    }
  if (side) found.push_back(*side);
}

// The facets on one side, in coordinates that run from 0 to 1 over it.
template <int Dim> class SideOfBox {
public:
  struct Entry {
    double key; // near for facets that are near
    OwnedFacet<Dim> facet;
  };
  std::vector<Entry> entries;

  SideOfBox(const Mesh<Dim>& mesh, const std::vector<SideFacet>& facets, int axis, int end)
      : mesh_(mesh), scales_(bounding_box(mesh.nodes).size().cwiseInverse()) {
    scales_[axis] = 0;
    const Point<Dim> direction = Point<3>(0.2718281828, 0.3141592654, 0.4140125518).head<Dim>(); // of no row of a mesh
    for (const SideFacet& side : facets) {
      if (side.axis != axis || side.end != end) continue;
      const Facet<Dim> nodes = facet_of<Dim>(mesh.elements[side.element], side.opposite);
      double key = 0;
      for (const int node : nodes) key += direction.dot(mesh.nodes[node].cwiseProduct(scales_)) / Dim;
      entries.push_back({.key = key, .facet = {.nodes = nodes, .element = side.element, .opposite = side.opposite}});
    }
    std::ranges::sort(entries, {}, &Entry::key);
  }

  // Ours that fits the other side's best, with its nodes in the same order.
  std::optional<OwnedFacet<Dim>> partner_of(const Entry& other) const {
    std::optional<OwnedFacet<Dim>> best;
    double least_misfit = matching_share;
    auto entry = std::ranges::lower_bound(entries, other.key - matching_share, {}, &Entry::key);
    for (; entry != entries.end() && entry->key <= other.key + matching_share; ++entry) {
      OwnedFacet<Dim> turned = entry->facet;
      do {
        if (const double found = misfit(turned.nodes, other.facet.nodes); found <= least_misfit) {
          least_misfit = found;
          best = turned;
        }
      } while (std::ranges::next_permutation(turned.nodes).found);
    }
    return best;
  }

private:
  double misfit(const Facet<Dim>& one, const Facet<Dim>& other) const {
    double most = 0;
    for (int k = 0; k < Dim; ++k)
      most = std::max(most, (mesh_.nodes[one[k]] - mesh_.nodes[other[k]]).cwiseProduct(scales_).cwiseAbs().maxCoeff());
    return most;
  }

  const Mesh<Dim>& mesh_;
  Point<Dim> scales_;
};

} // namespace

template <int Dim> MeshFacets<Dim> facets_of(const Mesh<Dim>& mesh) {
  std::vector<OwnedFacet<Dim>> all;
  all.reserve((Dim + 1) * mesh.elements.size());
  for (int element = 0; element < mesh.element_count(); ++element)
    for (int corner = 0; corner <= Dim; ++corner)
      all.push_back({.nodes = facet_of<Dim>(mesh.elements[element], corner), .element = element, .opposite = corner});
  std::ranges::sort(all, {}, &OwnedFacet<Dim>::nodes);
  const Box<Dim> box = bounding_box(mesh.nodes);
  MeshFacets<Dim> found;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const bool is_second = k > 0 && all[k - 1].nodes == all[k].nodes;
    const bool is_first = k + 1 < all.size() && all[k + 1].nodes == all[k].nodes;
    if (is_second) found.pairs.push_back(pair_of(mesh, all[k - 1], all[k]));
    if (!is_first && !is_second) add_if_on_a_side(mesh, box, all[k], found.on_sides);
  }
  return found;
}

template <int Dim>
void join_opposite_sides(const std::string& name, const Mesh<Dim>& mesh, const std::vector<int>& axes,
                         MeshFacets<Dim>& facets) {
  for (const int axis : axes) {
    const SideOfBox<Dim> low(mesh, facets.on_sides, axis, 0);
    const SideOfBox<Dim> high(mesh, facets.on_sides, axis, 1);
    std::set<std::array<int, 2>> taken;
    for (const auto& entry : low.entries) {
      const std::optional<OwnedFacet<Dim>> partner = high.partner_of(entry);
      if (!partner || low.entries.size() != high.entries.size() ||
          !taken.insert({partner->element, partner->opposite}).second)
        throw InputError(
            "{}: its two sides across {} do not match node for node, so it is not periodic; use ⟦conditions "
            "fixed⟧ or ⟦conditions linear⟧",
            name, "xyz"[axis]);
      facets.pairs.push_back(pair_of(mesh, entry.facet, *partner));
    }
  }
}

template MeshFacets<2> facets_of(const Mesh<2>&);
template MeshFacets<3> facets_of(const Mesh<3>&);
template void join_opposite_sides(const std::string&, const Mesh<2>&, const std::vector<int>&, MeshFacets<2>&);
template void join_opposite_sides(const std::string&, const Mesh<3>&, const std::vector<int>&, MeshFacets<3>&);

} // namespace upscaling
