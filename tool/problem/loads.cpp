#include "problem/loads.hpp"

#include "formats/array_files.hpp"
#include "formats/formula.hpp"
#include "formats/images.hpp"
#include "formats/text_grids.hpp"
#include "output/program.hpp"
#include "problem/grid_meshes.hpp"
#include "problem/input.hpp"

#include <numeric>

namespace upscaling {
namespace {

// Keeps the squares in the norms inside the range of a double.
void check_loads(std::span<const double> values, const std::function<std::string(std::size_t)>& place) {
  for (std::size_t k = 0; k < values.size(); ++k)
    if (std::isnan(values[k]) || std::abs(values[k]) > 1e50)
      throw InputError("{}: the load is {}, but must be finite and at most 1e50", place(k),
                       std::isnan(values[k]) ? "NaN" : fmt::to_string(values[k]));
}

template <int Dim> class LoadReader {
public:
  LoadReader(const FlowProblem<Dim>& problem, LoadContext context)
      : problem_(problem), mesh_(problem.mesh()), context_(std::move(context)) {
    context_.reading.single_column = context_.reading.transformed = true;
  }

  Batch from_formula(const std::string& text) const {
    const Vector load = sample_at_nodes<Dim>(mesh_, parse_formula<Dim>("--load", text));
    check_loads({load.data(), mesh_.nodes.size()}, [&](std::size_t node) {
      return fmt::format("--load {} at {}", excerpt(text), to_text(mesh_.nodes[node]));
    });
    return integrated(load);
  }

  Batch from_file(Source source) const {
    if (std::vector<std::string> skipped; is_npz(source)) source = unpack_npz(source, context_.reading.array, skipped);
    if (is_npy(source)) {
      const NpyArray array = read_npy(source);
      const std::size_t columns = array.shape.size() == 1 ? 1 : array.shape.back();
      if (array.shape.size() > 2 || !fits_nodes(array.values.size() / columns, columns))
        return per_cell(source, array.values.size() / columns, columns);
      check_loads(array.values,
                  [&](std::size_t value) { return source.name + ": " + array_place(array.shape, value); });
      const Batch loads = by_node(array.values, columns);
      if (starts_with_nodes(loads))
        warn(source.name +
             ": its first columns are the nodes' coordinates, but every column of an array is taken for a load");
      return integrated(loads);
    }
    if (source.bytes.find('\0') != std::string::npos && (is_matlab(source) || is_png(source) || is_tiff(source)))
      return per_cell(source, 0, 0);
    const std::string text = decode_text(source);
    if (is_esri(text) || is_modflow(text) || is_gslib(text)) return per_cell(source, 0, 0);
    const NumberTable table = read_number_table(source.name, text, context_.reading);
    if (table.is_ragged() && !context_.grid.along.empty()) return per_cell(source, 0, 0);
    if (!fits_nodes(table.lines.size(), table.columns())) return per_cell(source, table.lines.size(), table.columns());
    check_loads(table.values, [&](std::size_t value) { return source.name + ": " + table.place(value); });
    return integrated(without_coordinates(table, by_node(table.values, table.columns())));
  }

private:
  Batch integrated(const Batch& loads) const { return problem_.weights().asDiagonal() * loads; }
  bool fits_nodes(std::size_t rows, std::size_t columns) const {
    return rows == mesh_.nodes.size() || columns == mesh_.nodes.size();
  }
  double tolerance() const { return 1e-4 * bounding_box(mesh_.nodes).size().norm(); }

  // Takes a row per node, or else a column per node.
  Batch by_node(const std::vector<double>& values, std::size_t columns) const {
    const auto rows = Batch::Map(values.data(), static_cast<Eigen::Index>(values.size() / columns),
                                 static_cast<Eigen::Index>(columns));
    if (rows.rows() == mesh_.node_count()) return rows;
    return rows.transpose();
  }

  bool starts_with_nodes(const Batch& loads) const {
    return loads.cols() > Dim && (loads.leftCols(Dim) - Batch::Map(mesh_.nodes.front().data(), mesh_.node_count(), Dim))
                                         .cwiseAbs()
                                         .maxCoeff() <= tolerance();
  }

  // The row that gives each node, if the rows' points are the nodes in some order.
  std::optional<std::vector<int>> match_nodes(const Batch& points) const {
    std::vector<int> row_of(mesh_.nodes.size());
    std::iota(row_of.begin(), row_of.end(), 0);
    if ((points - Batch::Map(mesh_.nodes.front().data(), mesh_.node_count(), Dim)).cwiseAbs().maxCoeff() <= tolerance())
      return row_of;
    // Rounded coordinates may lie just outside the mesh, so they are matched by sorting along a skew direction.
    const Point<Dim> skew = Point<3>(0.8191, 0.5317, 0.2153).head<Dim>();
    std::vector<int> sorted = row_of;
    std::ranges::sort(sorted, {}, [&](int row) { return points.row(row).dot(skew); });
    const double reach = tolerance();
    for (int node = 0; node < mesh_.node_count(); ++node) {
      const auto within = [&](double offset) {
        return std::ranges::lower_bound(sorted, mesh_.nodes[node].dot(skew) + offset, {},
                                        [&](int row) { return points.row(row).dot(skew); });
      };
      const auto distance = [&](int row) { return (points.row(row).transpose() - mesh_.nodes[node]).norm(); };
      const auto nearest = std::ranges::min_element(within(-reach), within(reach), {}, distance);
      if (nearest == within(reach) || distance(*nearest) > reach) return std::nullopt;
      row_of[node] = *nearest;
    }
    return row_of;
  }

  Batch without_coordinates(const NumberTable& table, const Batch& loads) const {
    if (context_.reading.columns_are_plain() || table.lines.size() != mesh_.nodes.size()) return loads;
    const bool named = table.find("x") >= 0 && table.find("y") >= 0;
    if (!named && loads.cols() > 1 && context_.reading.skip_columns < 0 && table.row_labels.empty() &&
        loads(0, 0) * (loads(0, 0) - 1) == 0 &&
        loads.col(0) ==
            Vector::LinSpaced(loads.rows(), loads(0, 0), loads(0, 0) + static_cast<double>(loads.rows() - 1)))
      throw InputError("{}: the first column counts up by one: it could be a load or the rows' numbers; give "
                       "--skip-columns 0 or --skip-columns 1",
                       table.name);
    if (!named && loads.cols() <= Dim) return loads;
    std::vector<int> coordinates(Dim);
    std::vector<int> others;
    for (int axis = 0; axis < Dim; ++axis) coordinates[axis] = named ? table.find(std::string(1, "xyz"[axis])) : axis;
    for (int column = 0; column < loads.cols(); ++column)
      if (std::ranges::count(coordinates, column) == 0 && (column != table.find("z") || loads.cols() == 3))
        others.push_back(column);
    if (others.empty() || std::ranges::min(coordinates) < 0)
      throw InputError("{}: it needs a column for each coordinate, and then one for each load", table.name);
    const std::optional<std::vector<int>> row_of = match_nodes(loads(Eigen::indexing::all, coordinates));
    if (!row_of && named)
      throw InputError("{}: its x and y are not those of the fine nodes, which upscale export MODEL --nodes FILE lists",
                       table.name);
    if (!row_of) return loads;
    if (!named)
      warn(table.name +
           ": its first columns are the nodes' coordinates, and are not taken for loads; --columns none takes them");
    return loads(*row_of, others);
  }

  // One load, constant on each cell of the medium's grid.
  Batch per_cell(const Source& source, std::size_t rows, std::size_t columns) const {
    const std::vector<std::vector<double>>& lines = context_.grid.along;
    Extents cells{1, 1, 1};
    for (std::size_t axis = 0; axis < lines.size(); ++axis) cells[axis] = lines[axis].size() - 1;
    const std::size_t count = cells[0] * cells[1] * cells[2];
    if (lines.empty() || (rows > 0 && rows * columns != count && rows != count))
      throw InputError(
          "{}: {}loads need a row for each of the {} fine nodes, which upscale export MODEL --nodes FILE lists{}",
          source.name, rows > 0 ? fmt::format("it has {} rows of {}, but ", rows, columns) : "", mesh_.node_count(),
          lines.empty() ? "" : fmt::format("; or a value for each of the grid's {} cells", fmt::join(cells, " x ")));
    Volume volume = read_volume(source, cells, context_.reading);
    if (volume.components != 1)
      throw InputError("{}: it has three values for each cell, but a load has one", source.name);
    for (const std::string& warning : volume.warnings) warn(warning);
    if (context_.grid.flipped && volume.row_order.empty()) reverse_rows(volume);
    Vector sources = Vector::Zero(mesh_.node_count());
    for (int e = 0; const int cell : cells_of_elements(context_.grid, mesh_)) {
      const double load = !volume.inactive.empty() && volume.inactive[cell] ? 0 : volume.value(0, cell);
      check_loads({&load, 1}, [&](std::size_t) { return source.name + ": " + volume.place(0, cell); });
      const Element<Dim>& element = mesh_.elements[e++];
      sources(element).array() += load * std::abs(signed_volume(mesh_.nodes, element)) / (Dim + 1);
    }
    return sources;
  }

  const FlowProblem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  LoadContext context_;
};

} // namespace

template <int Dim>
Batch read_loads(const std::vector<std::string>& arguments, const FlowProblem<Dim>& problem,
                 const LoadContext& context) {
  const LoadReader<Dim> reader(problem, context);
  std::vector<Batch> parts;
  Eigen::Index count = 0;
  for (const std::string& load : arguments)
    count +=
        parts.emplace_back(names_file(load) ? reader.from_file(load_source(load)) : reader.from_formula(load)).cols();
  Batch loads(problem.mesh().node_count(), count);
  for (Eigen::Index first = 0; const Batch& part : parts) {
    loads.middleCols(first, part.cols()) = part;
    first += part.cols();
  }
  return loads;
}

template Batch read_loads(const std::vector<std::string>&, const FlowProblem<2>&, const LoadContext&);
template Batch read_loads(const std::vector<std::string>&, const FlowProblem<3>&, const LoadContext&);

} // namespace upscaling
