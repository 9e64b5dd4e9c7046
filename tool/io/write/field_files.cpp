// Solutions, fluxes and media on a fine mesh.
#include "darcy/handover/fine_mesh.hpp"
#include "io/array/npy.hpp"
#include "io/write/writers.hpp"
#include "report/output.hpp"
#include "report/pictures.hpp"
#include "report/vtu.hpp"
#include "support/input_error.hpp"

#include <numbers>

namespace upscaling {
namespace {

std::string numbered(std::string_view name, Eigen::Index load, const Batch& solutions) {
  return solutions.cols() == 1 ? std::string(name) : fmt::format("{}{}", name, load + 1);
}

// For a tensor, the geometric mean of its eigenvalues.
template <int Dim> double size_of(const Tensor<Dim>& a) { return std::pow(a.determinant(), 1.0 / Dim); }

template <int Dim> NamedField medium_field(const FlowProblem<Dim>& problem) {
  return {"a", Vector::NullaryExpr(problem.mesh().element_count(), [&](Eigen::Index e) {
            return size_of<Dim>(problem.coefficient()[static_cast<int>(e)]);
          })};
}

// The pixels of a plane mesh, or of the slice through the middle of a solid one.
template <int Dim> class PixelSlice {
public:
  PixelSlice(const Mesh<Dim>& mesh, int normal) : mesh_(mesh), axes_{normal == 0 ? 1 : 0, normal == 2 ? 1 : 2} {
    const Box<Dim> box = bounding_box(mesh.nodes);
    blank_.window = {{box.low[axes_[0]], box.low[axes_[1]]}, {box.high[axes_[0]], box.high[axes_[1]]}};
    blank_.axes = {std::string(1, "xyz"[axes_[0]]), std::string(1, "xyz"[axes_[1]])};
    Point<Dim> point = box.low + 0.50001 * box.size(); // just off the middle, which is often between two layers
    if (Dim == 3) where_ = fmt::format(" at {} = {:.4g}", "xyz"[normal], point[normal % Dim]);
    Mesh<Dim> crossing{mesh.nodes, {}, {}};
    for (int e = 0; e < mesh.element_count(); ++e) {
      const auto below = [&](int node) { return mesh.nodes[node][normal % Dim] < point[normal % Dim]; };
      if (Dim == 3 && std::ranges::count_if(mesh.elements[e], below) % 4 == 0) continue;
      crossing.elements.push_back(mesh.elements[e]);
      elements_.push_back(e);
    }
    std::vector<Point<Dim>> points;
    for (const Point<2>& pixel : pixel_centres(blank_.window, pixels, pixels)) {
      point(axes_) = pixel;
      points.push_back(point);
    }
    found_ = elements_.empty() ? decltype(found_)(points.size()) : locate(crossing, points);
  }

  Picture of_medium(const Coefficient<Dim>& a, const std::string& title) const {
    return paint(title, Shading::log, [&](int e, const CornerValues<Dim>&) { return size_of<Dim>(a[e]); });
  }

  Picture of_nodes(const Vector& values, const std::string& title) const {
    return paint(title, Shading::linear,
                 [&](int e, const CornerValues<Dim>& weights) { return weights.dot(values(mesh_.elements[e])); });
  }

  // A ring around each well, or a line along a vertical one.
  Outline marks(const std::vector<Well>& wells) const {
    Outline outline{"", colour::red, 2.5};
    const auto& [low, high] = blank_.window;
    const double aspect = std::clamp((high[1] - low[1]) / (high[0] - low[0]), 0.25, 2.0); // as it is drawn
    for (const Well& well : wells) {
      Polyline& line = outline.lines.emplace_back();
      if (axes_[1] >= std::ssize(well.place)) {
        line = {{well.place[axes_[0]], low[1]}, {well.place[axes_[0]], high[1]}};
        continue;
      }
      for (int k = 0; k <= sides_of_ring; ++k) {
        const double angle = 2 * std::numbers::pi * k / sides_of_ring;
        line.push_back({well.place[axes_[0]] + ring_radius * (high[0] - low[0]) * std::cos(angle),
                        well.place[axes_[1]] + ring_radius * (high[1] - low[1]) / aspect * std::sin(angle)});
      }
    }
    return outline;
  }

private:
  static constexpr int pixels = 400;
  static constexpr int sides_of_ring = 16;
  static constexpr double ring_radius = 0.025; // as a share of the picture's width

  Picture paint(const std::string& title, Shading shading,
                const std::function<double(int, const CornerValues<Dim>&)>& value) const {
    Picture picture = blank_;
    picture.title = title + where_;
    picture.shading = shading;
    picture.raster = {pixels, pixels, {}};
    for (const auto& pixel : found_)
      picture.raster.values.push_back(pixel ? value(elements_[pixel->element], pixel->weights) : std::nan(""));
    return picture;
  }

  const Mesh<Dim>& mesh_;
  std::array<int, 2> axes_;
  Picture blank_;
  std::string where_;
  std::vector<int> elements_;
  std::vector<std::optional<Location<Dim>>> found_;
};

constexpr std::array<int, 3> normals{2, 1, 0};

template <int Dim>
std::string picture_of(const FlowProblem<Dim>& problem, const Mesh<Dim>& mesh, const Batch& solutions,
                       const std::vector<Well>& wells, const Context& context) {
  const Eigen::Index shown = std::min<Eigen::Index>(solutions.cols(), Dim == 2 ? 4 : 1);
  if (shown < solutions.cols())
    context.warn(fmt::format("the picture shows only {} of the {} solutions", shown, solutions.cols()));
  Figure figure{"", "", {}, 2};
  for (const int normal : std::span(normals).first(Dim == 2 ? 1 : 3)) {
    const PixelSlice<Dim> slice(mesh, normal);
    const Picture medium = PixelSlice<Dim>(problem.mesh(), normal).of_medium(problem.coefficient(), "");
    for (Eigen::Index k = 0; k < shown; ++k) {
      Picture u = slice.of_nodes(solutions.col(k), numbered("u", k, solutions));
      Picture both = medium;
      both.title = "Its contours, over the medium";
      u.outlines = {slice.marks(wells)};
      both.outlines = {contours_of(u, 20, "#FFFFFF"), slice.marks(wells)};
      figure.panels.insert(figure.panels.end(), {u, both});
    }
  }
  return to_png(figure);
}

template <int Dim>
void write_solutions(const Path& file, const FlowProblem<Dim>& problem, const Mesh<Dim>& mesh, const Batch& solutions,
                     const std::vector<Well>& wells, const Context& context) {
  const std::string format = format_of(file, Product::solution);
  if (format == ".png") return write_file(file, picture_of(problem, mesh, solutions, wells, context));
  if (format == ".npy") return write_rows(file, {}, solutions);
  std::vector<std::string> header = coordinate_names(Dim);
  std::vector<NamedField> fields;
  for (Eigen::Index k = 0; k < solutions.cols(); ++k) {
    header.push_back(numbered("u", k, solutions));
    if (format == ".vtu") fields.push_back({header.back(), solutions.col(k)});
  }
  if (format == ".vtu")
    return write_file(
        file, to_vtu(mesh, fields,
                     &mesh == &problem.mesh() ? std::vector{medium_field(problem)} : std::vector<NamedField>()));
  Batch rows(solutions.rows(), Dim + solutions.cols());
  rows << coordinates_of(mesh), solutions;
  write_rows(file, header, rows);
}

template <int Dim> void write_fluxes(const Path& file, const FlowProblem<Dim>& problem, const Batch& solutions) {
  const Mesh<Dim>& mesh = problem.mesh();
  const bool for_paraview = format_of(file, Product::flux) == ".vtu";
  std::vector<std::string> header = coordinate_names(Dim);
  Batch rows(mesh.element_count(), Dim * (1 + solutions.cols()));
  for (int e = 0; e < mesh.element_count(); ++e) rows.row(e).head<Dim>() = centroid(mesh.nodes, mesh.elements[e]);
  std::vector<NamedField> fields{medium_field(problem)};
  for (Eigen::Index k = 0; k < solutions.cols(); ++k) {
    const Vector u = solutions.col(k);
    for (int e = 0; e < mesh.element_count(); ++e) rows.row(e).segment<Dim>(Dim * (k + 1)) = problem.flux(u, e);
    for (const std::string& axis : coordinate_names(Dim)) header.push_back(numbered("q" + axis, k, solutions));
    if (!for_paraview) continue;
    Matrix vectors = Matrix::Zero(3, rows.rows());
    vectors.topRows<Dim>() = rows.middleCols<Dim>(Dim * (k + 1)).transpose();
    fields.push_back({numbered("flux", k, solutions), vectors.reshaped(), 3});
  }
  if (for_paraview) return write_file(file, to_vtu(mesh, {}, fields));
  write_rows(file, header, rows);
}

template <int Dim> void write_coefficient(const Path& file, const FlowProblem<Dim>& problem) {
  const std::string format = format_of(file, Product::medium);
  if (format == ".vtu") return write_file(file, to_vtu(problem.mesh(), {}, {medium_field(problem)}));
  if (format == ".png") {
    Figure figure{"", "", {}};
    for (const int normal : std::span(normals).first(Dim == 2 ? 1 : 3))
      figure.panels.emplace_back(
          PixelSlice<Dim>(problem.mesh(), normal).of_medium(problem.coefficient(), "The medium"));
    return write_file(file, to_png(figure));
  }
  std::vector<double> values;
  for (int e = 0; e < problem.mesh().element_count(); ++e)
    std::ranges::copy_n(problem.coefficient()[e].data(), Dim * Dim, std::back_inserter(values));
  write_file(file, to_npy({problem.mesh().elements.size(), Dim, Dim}, values));
}

} // namespace

void write_solution(const Path& path, const Solution& solution, const Mesh<2>* coarse, const Context& context) {
  protect_inputs(path, solution.problem.input_files());
  const AnyFlowProblem fine = flow_problem_of(solution.problem);
  const auto* const plane = std::get_if<FlowProblem<2>>(&fine);
  if (coarse != nullptr && plane != nullptr) {
    if (coarse->node_count() > solution.u.rows()) throw InputError("the coarse mesh is not that of this solution");
    write_solutions(path, *plane, *coarse, solution.u.topRows(coarse->node_count()), solution.wells, context);
    return;
  }
  std::visit([&](const auto& own) { write_solutions(path, own, own.mesh(), solution.u, solution.wells, context); },
             fine);
}

void write_flux(const Path& path, const Solution& solution) {
  protect_inputs(path, solution.problem.input_files());
  std::visit([&](const auto& fine) { write_fluxes(path, fine, solution.u); }, flow_problem_of(solution.problem));
}

void write_medium(const Path& path, const Darcy& problem) {
  protect_inputs(path, problem.input_files());
  const std::optional<Grid> grid = grid_of_medium(problem);
  const std::string format = format_of(path, Product::medium);
  if (!grid && format == ".csv") throw InputError("{}: only a grid has connections between cells", path.string());
  if (grid && (format == ".npy" || format == ".csv"))
    write_medium(path, *grid);
  else
    std::visit([&](const auto& fine) { write_coefficient(path, fine); }, flow_problem_of(problem));
}

} // namespace upscaling
