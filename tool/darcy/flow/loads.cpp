#include "darcy/flow/sources.hpp"
#include "grid/cell_box.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// Keeps the squares in the norms inside the range of a double.
void check_load(double value, const std::function<std::string()>& place) {
  if (!(std::abs(value) <= 1e50))
    throw InputError("{}: the load is {}, but must be finite and at most 1e50", place(),
                     std::isnan(value) ? "NaN" : fmt::to_string(value));
}

// The places of a placed load's faces along one axis. Where they nearly are the medium's, they are made so.
std::vector<double> faces_of(const CellLoad& load, const GridLines& grid, int axis) {
  const Volume& raster = load.values;
  const double scale = axis == 0 && raster.metres_per_degree * grid.metres_per_degree > 0
                           ? grid.metres_per_degree / raster.metres_per_degree
                           : 1;
  std::vector<double> faces{scale * (*raster.origin)[axis]};
  for (const double width : raster.widths[axis]) faces.push_back(faces.back() + scale * width);
  const std::vector<double>& lines = grid.along[axis];
  constexpr double rounding = 1e-2; // of coordinates, as a share of a cell
  const double slack = rounding * (lines.back() - lines.front()) / static_cast<double>(lines.size() - 1);
  if (faces.front() > lines.front() + slack || faces.back() < lines.back() - slack)
    throw InputError("{}: it does not cover the medium: it lies from {} = {:.9g} to {:.9g}, and the medium from {:.9g} "
                     "to {:.9g}. Both need the same coordinates",
                     load.name, "xyz"[axis], faces.front(), faces.back(), lines.front(), lines.back());
  if (std::ranges::equal(faces, lines, [&](double a, double b) { return std::abs(a - b) <= slack; })) return lines;
  faces.front() = std::min(faces.front(), lines.front());
  faces.back() = std::max(faces.back(), lines.back());
  return faces;
}

// Row k has the share of the medium's cell k that each of the load's cells covers, along one axis.
SparseMatrix overlaps(const CellLoad& load, const GridLines& grid, int axis) {
  const Volume& raster = load.values;
  const int count = static_cast<int>(raster.cells[axis]);
  const bool is_used = axis < std::ssize(grid.along);
  const int cells = is_used ? static_cast<int>(grid.along[axis].size()) - 1 : 1;
  SparseMatrix shares(cells, count);
  const bool both_are_placed = is_used && grid.placed && raster.origin && !raster.widths[axis].empty();
  if (!both_are_placed) {
    if (cells != count)
      throw InputError("{}: it has {} cells, but the medium has {} along {}", load.name, fmt::join(raster.cells, " x "),
                       cells, "xyz"[axis]);
    const bool reversed = axis == 1 && grid.flipped && raster.row_order.empty();
    for (int k = 0; k < cells; ++k) shares.insert(k, reversed ? cells - 1 - k : k) = 1;
    return shares;
  }
  const std::vector<double> faces = faces_of(load, grid, axis);
  const std::vector<double>& lines = grid.along[axis];
  int first = 0; // the first of the load's cells that reaches into the cell k
  for (int k = 0; k < cells; ++k) {
    while (faces[first + 1] <= lines[k]) ++first;
    for (int other = first; other < count && faces[other] < lines[k + 1]; ++other) {
      const double overlap = std::min(faces[other + 1], lines[k + 1]) - std::max(faces[other], lines[k]);
      shares.insert(k, other) = overlap / (lines[k + 1] - lines[k]);
    }
  }
  return shares;
}

// 0 where the load has no data.
double value_of(const CellLoad& load, std::size_t cell) {
  const Volume& raster = load.values;
  const double value = raster.value(0, cell);
  if ((!raster.inactive.empty() && raster.inactive[cell]) || (raster.nan_is_inactive && std::isnan(value))) return 0;
  check_load(value, [&] { return load.name + ": " + raster.place(0, cell); });
  return value;
}

double mean_over(const Cell3& cell, const CellLoad& load, const std::array<SparseMatrix, 3>& shares) {
  const Extents& counts = load.values.cells;
  double mean = 0;
  for (SparseMatrix::InnerIterator z(shares[2], cell[2]); z; ++z)
    for (SparseMatrix::InnerIterator y(shares[1], cell[1]); y; ++y)
      for (SparseMatrix::InnerIterator x(shares[0], cell[0]); x; ++x)
        mean += x.value() * y.value() * z.value() *
                value_of(load, (z.index() * counts[1] + y.index()) * counts[0] + x.index());
  return mean;
}

// The mean over each cell of the medium's grid.
std::vector<double> on_cells(const CellLoad& load, const GridLines& grid) {
  const Volume& raster = load.values;
  if (grid.along.empty()) throw InputError("{}: a load for each cell needs a medium on a grid", load.name);
  if (raster.components != 1) throw InputError("{}: it has three values for each cell, but a load has one", load.name);
  if (!raster.left_out.empty())
    throw InputError("{}: this cannot be placed as a load: {}", load.name, raster.left_out.front());
  const std::array shares{overlaps(load, grid, 0), overlaps(load, grid, 1), overlaps(load, grid, 2)};
  CellBox cells;
  for (int axis = 0; axis < 3; ++axis) cells.count[axis] = static_cast<int>(shares[axis].rows());
  std::vector<double> means;
  for_each_cell(cells, [&](const Cell3& cell) { means.push_back(mean_over(cell, load, shares)); });
  return means;
}

template <int Dim> Batch integrals_of(const Field& load, const FineFlow<Dim>& flow) {
  return flow.problem.weights().cwiseProduct(sample_at_nodes<Dim>(flow.problem.mesh(), [&](const Point<Dim>& point) {
    const double value = load.at(in_space(point));
    if (!(std::abs(value) <= 1e50))
      check_load(value, [&] { return fmt::format("⟦loads⟧ {} at {}", excerpt(load.text), to_text(point)); });
    return value;
  }));
}

template <int Dim> Batch integrals_of(const NodalLoads& loads, const FineFlow<Dim>& flow) {
  if (loads.values.rows() != flow.problem.mesh().node_count() || loads.values.cols() == 0)
    throw InputError("⟦loads⟧: there are {} rows of {}, but nodal loads need a row for each of the {} fine nodes",
                     loads.values.rows(), loads.values.cols(), flow.problem.mesh().node_count());
  check_load(loads.values.cwiseAbs().maxCoeff<Eigen::PropagateNaN>(), [] { return "⟦loads⟧"; });
  return flow.problem.weights().asDiagonal() * loads.values;
}

template <int Dim> Batch integrals_of(const CellLoad& load, const FineFlow<Dim>& flow) {
  const Mesh<Dim>& mesh = flow.problem.mesh();
  const std::vector<double> means = on_cells(load, flow.grid);
  Vector sources = Vector::Zero(mesh.node_count());
  const std::vector<int> cells = cells_of_elements(flow.grid, mesh);
  for (int e = 0; e < mesh.element_count(); ++e) {
    const Element<Dim>& element = mesh.elements[e];
    sources(element).array() += means[cells[e]] * std::abs(signed_volume(mesh.nodes, element)) / (Dim + 1);
  }
  return sources;
}

} // namespace

template <int Dim> Sources integrate(const std::vector<Load>& loads, const FineFlow<Dim>& flow) {
  std::vector<Batch> parts;
  Eigen::Index count = 0;
  for (const Load& load : loads) {
    parts.push_back(std::visit([&](const auto& kind) { return integrals_of(kind, flow); }, load));
    count += parts.back().cols();
  }
  if (parts.size() == 1) return {std::move(parts.front())};
  Sources sources{Batch(flow.problem.mesh().node_count(), count)};
  for (Eigen::Index first = 0; const Batch& part : parts) {
    sources.integrals.middleCols(first, part.cols()) = part;
    first += part.cols();
  }
  return sources;
}

template Sources integrate(const std::vector<Load>&, const FineFlow<2>&);
template Sources integrate(const std::vector<Load>&, const FineFlow<3>&);

} // namespace upscaling
