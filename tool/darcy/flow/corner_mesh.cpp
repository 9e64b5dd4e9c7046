// The fine mesh of a grid of corner points.
#include "darcy/flow/fine_problem.hpp"
#include "grid/deck_details.hpp"
#include "grid/deck_layout.hpp"
#include "grid/tetrahedra.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

constexpr double bytes_per_corner_point_cell = 1200; // as for any fine mesh in space

// The outer faces of the first and last cells along each axis, as xmin … zmax.
std::vector<Group<Facet<3>>> sides_of(const CellTetrahedra& cut) {
  const std::vector<Facet<3>> outer = boundary_facets(cut.mesh);
  std::vector<Group<Facet<3>>> sides;
  for (int axis = 0; axis < 3; ++axis) {
    std::array<Group<Facet<3>>, 2> ends;
    std::array<double, 2> places{};
    for (const int end : {0, 1}) {
      const auto is_on_it = [&](int node) { return (cut.sides[node] >> (2 * axis + end) & 1) != 0; };
      std::vector<Facet<3>>& members = ends[end].members;
      std::ranges::copy_if(outer, std::back_inserter(members),
                           [&](const Facet<3>& facet) { return std::ranges::all_of(facet, is_on_it); });
      std::ranges::sort(members);
      for (const Facet<3>& facet : members)
        places[end] += cut.mesh.nodes[facet[0]][axis] / static_cast<double>(members.size());
    }
    if (places[1] < places[0]) std::swap(ends[0], ends[1]);
    for (const int end : {0, 1}) {
      ends[end].tag = 2 * axis + end + 1;
      ends[end].name = "xyz"[axis] + std::string(end == 0 ? "min" : "max");
      sides.push_back(std::move(ends[end]));
    }
  }
  return sides;
}

} // namespace

void mesh_corner_points(ProblemDescription& description) {
  const Grid* const grid = description.grid();
  if (grid == nullptr || description.has_mesh() || !has_true_corners(*grid) || grid->dimension() == 2) return;
  check_memory(grid->name(), bytes_per_corner_point_cell * static_cast<double>(grid->cell_count()),
               "take a part of the grid");
  const DeckLayout layout(*grid);
  const Cell3& counts = layout.part.count;
  const auto is_active = [&](const Cell3& cell) { return !grid->at(layout.to_grid(cell, counts)).hasNaN(); };
  std::optional<CellTetrahedra> cut = tetrahedra_of(layout.points, layout.part, MapAxes(layout.points), is_active);
  if (!cut) return;
  TaggedMesh<3> tagged{.sides = sides_of(*cut)};
  tagged.mesh = std::move(cut->mesh);
  for (const Facet<3>& facet : boundary_facets(tagged.mesh))
    for (const int node : facet) tagged.mesh.on_boundary[node] = true;
  for (const Cell3& cell : cut->cells)
    description.cell_of_element.push_back(static_cast<int>(index_of_cell(layout.to_grid(cell, counts), grid->cells())));
  description.domain.name = grid->name();
  description.domain.mesh = std::move(tagged);
}

} // namespace upscaling
