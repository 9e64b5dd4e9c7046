#include "darcy/flow/sources.hpp"
#include "output/input_error.hpp"
#include "output/text.hpp"

namespace upscaling {
namespace {

// Keeps the squares in the norms inside the range of a double.
void check_load(double value, const std::function<std::string()>& place) {
  if (!(std::abs(value) <= 1e50))
    throw InputError("{}: the load is {}, but must be finite and at most 1e50", place(),
                     std::isnan(value) ? "NaN" : fmt::to_string(value));
}

// Row k has the share of the medium's cell k that each of the load's cells covers, along one axis.
SparseMatrix overlaps(const CellLoad& load, const GridLines& grid, int axis) {
  const Volume& raster = load.values;
  const int count = static_cast<int>(raster.cells[axis]);
  const bool used = axis < std::ssize(grid.along);
  const int cells = used ? static_cast<int>(grid.along[axis].size()) - 1 : 1;
  SparseMatrix shares(cells, count);
  if (!used || !grid.placed || !raster.origin || raster.widths[axis].empty()) {
    if (cells != count)
      throw InputError("{}: it has {} cells, but the medium has {} along {}", load.name, fmt::join(raster.cells, " x "),
                       cells, "xyz"[axis]);
    const bool reversed = axis == 1 && grid.flipped && raster.row_order.empty();
    for (int k = 0; k < cells; ++k) shares.insert(k, reversed ? cells - 1 - k : k) = 1;
    return shares;
  }
  const double scale = axis == 0 && raster.metres_per_degree * grid.metres_per_degree > 0
                           ? grid.metres_per_degree / raster.metres_per_degree
                           : 1;
  std::vector<double> faces{scale * (*raster.origin)[axis]};
  for (const double width : raster.widths[axis]) faces.push_back(faces.back() + scale * width);
  const std::vector<double>& lines = grid.along[axis];
  const double slack = 1e-2 * (lines.back() - lines.front()) / cells; // coordinates are often rounded
  if (faces.front() > lines.front() + slack || faces.back() < lines.back() - slack)
    throw InputError("{}: it does not cover the medium: it lies from {} = {:.9g} to {:.9g}, and the medium from {:.9g} "
                     "to {:.9g}. Both need the same coordinates",
                     load.name, "xyz"[axis], faces.front(), faces.back(), lines.front(), lines.back());
  if (count == cells && std::ranges::equal(faces, lines, [&](double a, double b) { return std::abs(a - b) <= slack; }))
    faces = lines;
  faces.front() = std::min(faces.front(), lines.front());
  faces.back() = std::max(faces.back(), lines.back());
  for (int k = 0, first = 0; k < cells; ++k) {
    while (faces[first + 1] <= lines[k]) ++first;
    for (int other = first; other < count && faces[other] < lines[k + 1]; ++other)
      shares.insert(k, other) =
          (std::min(faces[other + 1], lines[k + 1]) - std::max(faces[other], lines[k])) / (lines[k + 1] - lines[k]);
  }
  return shares;
}

// The mean over each cell of the medium's grid. Where the load has no data it is 0.
std::vector<double> on_cells(const CellLoad& load, const GridLines& grid) {
  const Volume& raster = load.values;
  if (grid.along.empty()) throw InputError("{}: a load for each cell needs a medium on a grid", load.name);
  if (raster.components != 1) throw InputError("{}: it has three values for each cell, but a load has one", load.name);
  if (!raster.left_out.empty())
    throw InputError("{}: this cannot be placed as a load: {}", load.name, raster.left_out.front());
  const std::array shares{overlaps(load, grid, 0), overlaps(load, grid, 1), overlaps(load, grid, 2)};
  std::vector<double> means;
  for (int k = 0; k < shares[2].rows(); ++k)
    for (int j = 0; j < shares[1].rows(); ++j)
      for (int i = 0; i < shares[0].rows(); ++i) {
        double& mean = means.emplace_back();
        for (SparseMatrix::InnerIterator z(shares[2], k); z; ++z)
          for (SparseMatrix::InnerIterator y(shares[1], j); y; ++y)
            for (SparseMatrix::InnerIterator x(shares[0], i); x; ++x) {
              const std::size_t cell = (z.index() * raster.cells[1] + y.index()) * raster.cells[0] + x.index();
              const double value = raster.value(0, cell);
              if ((!raster.inactive.empty() && raster.inactive[cell]) || (raster.nan_is_inactive && std::isnan(value)))
                continue;
              check_load(value, [&] { return load.name + ": " + raster.place(0, cell); });
              mean += x.value() * y.value() * z.value() * value;
            }
      }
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
  for (int e = 0; const int cell : cells_of_elements(flow.grid, mesh)) {
    const Element<Dim>& element = mesh.elements[e++];
    sources(element).array() += means[cell] * std::abs(signed_volume(mesh.nodes, element)) / (Dim + 1);
  }
  return sources;
}

} // namespace

template <int Dim> Sources integrate(const std::vector<Load>& loads, const FineFlow<Dim>& flow) {
  std::vector<Batch> parts;
  Eigen::Index count = 0;
  for (const Load& load : loads)
    count += parts.emplace_back(std::visit([&](const auto& kind) { return integrals_of(kind, flow); }, load)).cols();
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
