#include "support/input_error.hpp"
#include "upscaling/geometry.hpp"
#include "upscaling/grid.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// The cell between these lines that holds `place`, if the lines are stretched from −1 to 1.
int stretched_cell(const std::vector<double>& lines, double place) {
  const double unstretched = std::lerp(lines.front(), lines.back(), (place + 1) / 2);
  const auto above = std::upper_bound(lines.begin() + 1, lines.end() - 1, unstretched);
  return static_cast<int>(above - lines.begin()) - 1;
}

} // namespace

std::function<Coefficient<2>(const Mesh<2>&, int)> stretched_over_square(const Grid& grid) {
  if (grid.dimension() != 2)
    throw InputError("{}: this needs a plane; pick one with ⟦layer⟧ or ⟦section⟧", grid.name());
  std::vector<Point<3>> values = grid.all();
  const auto conducts = [](const Point<3>& value) { return value.x() > 0 && value.y() > 0; };
  if (!std::ranges::all_of(values, conducts))
    throw InputError("{}: some cells are inactive or insulate, but here all must conduct; ⟦floor⟧ raises zeros",
                     grid.name());
  return
      [values = std::move(values), columns = grid.lines(0), rows = grid.lines(1)](const Mesh<2>& mesh, int /*seed*/) {
        std::vector<Point<2>> diagonals;
        diagonals.reserve(mesh.elements.size());
        for (const Element<2>& element : mesh.elements) {
          const Point<2> x = centroid(mesh.nodes, element);
          const std::size_t cell = stretched_cell(rows, x.y()) * (columns.size() - 1) + stretched_cell(columns, x.x());
          diagonals.emplace_back(values[cell].head<2>());
        }
        return Coefficient<2>::diagonal(std::move(diagonals));
      };
}

} // namespace upscaling
