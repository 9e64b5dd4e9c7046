// Loads in files: at the fine nodes, or on cells.
#include "io/array/array_files.hpp"
#include "io/image/images.hpp"
#include "io/image/rasters.hpp"
#include "io/table/text_grids.hpp"
#include "support/input_error.hpp"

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

// From 0 or from 1.
bool counts_up(const Vector& column) {
  const double first = column[0];
  const double last = first + static_cast<double>(column.size() - 1);
  return (first == 0 || first == 1) && column == Vector::LinSpaced(column.size(), first, last);
}

class LoadReader {
public:
  LoadReader(const Darcy& problem, const ReadOptions& reading, bool flip, const Context& context)
      : nodes_(problem.nodes()), lines_(problem.grid_lines()), reading_(ReadSettings::of(reading, {})), flip_(flip),
        context_(context) {
    reading_.single_column = true;
    reading_.transformed = true; // a load may well be a logarithm
  }

  Load read(const Path& path) const {
    if (std::error_code ignored; is_directory(path, ignored)) return per_cell(path);
    Source source = load_source(path);
    if (std::vector<std::string> skipped; is_npz(source)) source = unpack_npz(source, reading_.array, skipped);
    if (is_npy(source)) return from_array(path, source);
    if (is_raster(path, source.bytes)) return on_own_cells(path);
    if (is_matlab(source) || is_png(source.bytes) || is_tiff(source.bytes) || is_hdf5(source.bytes))
      return per_cell(path);
    const std::string text = decode_text(source);
    if (is_esri(text)) return on_own_cells(path);
    if (is_modflow(text) || is_gslib(text)) return per_cell(path);
    return from_table(path, read_number_table(source.name, text, reading_));
  }

private:
  // Of a table or an array.
  struct Shape {
    std::size_t rows;
    std::size_t columns;
  };

  Load from_array(const Path& path, const Source& source) const {
    const NpyArray array = read_npy(source);
    const std::size_t columns = array.shape.size() == 1 ? 1 : array.shape.back();
    const Shape shape{.rows = array.values.size() / columns, .columns = columns};
    if (array.shape.size() > 2 || !fits_nodes(shape)) return per_cell(path, shape);
    check_loads(array.values, [&](std::size_t value) { return source.name + ": " + array_place(array.shape, value); });
    const Batch loads = by_node(array.values, columns);
    if (starts_with_nodes(loads))
      context_.warn(source.name +
                    ": its first columns are the nodes' coordinates, but every column of an array is taken for a load");
    return NodalLoads{loads};
  }

  Load from_table(const Path& path, const NumberTable& table) const {
    if (table.is_ragged() && !lines_.empty()) return per_cell(path);
    const Shape shape{.rows = table.lines.size(), .columns = table.columns()};
    if (!fits_nodes(shape)) return per_cell(path, shape);
    check_loads(table.values, [&](std::size_t value) { return table.name + ": " + table.place(value); });
    return NodalLoads{without_coordinates(table, by_node(table.values, shape.columns))};
  }

  std::size_t node_count() const { return nodes_.rows(); }
  bool fits_nodes(const Shape& shape) const { return shape.rows == node_count() || shape.columns == node_count(); }
  double tolerance() const {
    constexpr double rounding_of_coordinates = 1e-4;
    return rounding_of_coordinates * (nodes_.colwise().maxCoeff() - nodes_.colwise().minCoeff()).norm();
  }

  // Takes a row per node, or else a column per node.
  Batch by_node(const std::vector<double>& values, std::size_t columns) const {
    const auto rows = Batch::Map(values.data(), static_cast<Eigen::Index>(values.size() / columns),
                                 static_cast<Eigen::Index>(columns));
    if (rows.rows() == nodes_.rows()) return rows;
    return rows.transpose();
  }

  bool starts_with_nodes(const Batch& loads) const {
    return loads.cols() > nodes_.cols() &&
           (loads.leftCols(nodes_.cols()) - nodes_).cwiseAbs().maxCoeff() <= tolerance();
  }

  // The row that gives each node, if the rows' points are the nodes in some order.
  std::optional<std::vector<int>> match_nodes(const Batch& points) const {
    std::vector<int> row_of(node_count());
    std::iota(row_of.begin(), row_of.end(), 0);
    if ((points - nodes_).cwiseAbs().maxCoeff() <= tolerance()) return row_of;
    // Rounded coordinates may lie just outside the mesh, so they are matched by sorting along a skew direction.
    const Vector skew = Point<3>(0.8191, 0.5317, 0.2153).head(nodes_.cols());
    std::vector<int> sorted = row_of;
    std::ranges::sort(sorted, {}, [&](int row) { return points.row(row).dot(skew); });
    const double reach = tolerance();
    for (int node = 0; node < nodes_.rows(); ++node) {
      const auto within = [&](double offset) {
        return std::ranges::lower_bound(sorted, nodes_.row(node).dot(skew) + offset, {},
                                        [&](int row) { return points.row(row).dot(skew); });
      };
      const auto distance = [&](int row) { return (points.row(row) - nodes_.row(node)).norm(); };
      const auto nearest = std::ranges::min_element(within(-reach), within(reach), {}, distance);
      if (nearest == within(reach) || distance(*nearest) > reach) return std::nullopt;
      row_of[node] = *nearest;
    }
    return row_of;
  }

  Batch without_coordinates(const NumberTable& table, const Batch& loads) const {
    if (reading_.columns_are_plain() || table.lines.size() != node_count()) return loads;
    const bool named = table.has("x") && table.has("y");
    const bool labels_are_settled = named || reading_.skip_columns >= 0 || !table.row_labels.empty();
    if (!labels_are_settled && loads.cols() > 1 && counts_up(loads.col(0)))
      throw InputError("{}: the first column counts up by one: it could be a load or the rows' numbers; give "
                       "⟦skip_columns 0⟧ or ⟦skip_columns 1⟧",
                       table.name);
    if (!named && loads.cols() <= nodes_.cols()) return loads;
    std::vector<int> coordinates(nodes_.cols());
    std::vector<int> others;
    for (int axis = 0; axis < nodes_.cols(); ++axis)
      coordinates[axis] = named ? table.find(std::string(1, "xyz"[axis])) : axis;
    for (int column = 0; column < loads.cols(); ++column)
      if (std::ranges::count(coordinates, column) == 0 && (column != table.find("z") || loads.cols() == 3))
        others.push_back(column);
    if (others.empty() || std::ranges::min(coordinates) < 0)
      throw InputError("{}: it needs a column for each coordinate, and then one for each load", table.name);
    const std::optional<std::vector<int>> row_of = match_nodes(loads(Eigen::indexing::all, coordinates));
    if (!row_of && named)
      throw InputError("{}: its x and y are not those of the fine nodes, which ⟦nodes⟧ lists", table.name);
    if (!row_of) return loads;
    if (!named)
      context_.warn(
          table.name +
          ": its first columns are the nodes' coordinates, and are not taken for loads; ⟦columns none⟧ takes them");
    return loads(*row_of, others);
  }

  // The medium's cells. Refuses a file of a `shape` that fits neither those nor the nodes.
  Extents checked_cells(const Path& path, const std::optional<Shape>& shape) const {
    Extents cells{1, 1, 1};
    for (std::size_t axis = 0; axis < lines_.size(); ++axis) cells[axis] = lines_[axis].size() - 1;
    const std::size_t count = cells[0] * cells[1] * cells[2];
    const bool may_fit = !shape || shape->rows == count || shape->rows * shape->columns == count;
    if (!lines_.empty() && may_fit) return cells;
    const std::string found = shape ? fmt::format("it has {} rows of {}, but ", shape->rows, shape->columns) : "";
    const std::string other_way =
        lines_.empty() ? "" : fmt::format("; or a value for each of the grid's {} cells", fmt::join(cells, " x "));
    throw InputError("{}: {}loads need a row for each of the {} fine nodes, which ⟦nodes⟧ lists{}", path.string(),
                     found, nodes_.rows(), other_way);
  }

  // One load, constant on each cell of the medium's grid.
  Load per_cell(const Path& path, const std::optional<Shape>& shape = {}) const {
    return cell_load(path, open_volume(path, checked_cells(path, shape), reading_));
  }

  // The same on the cells of its own raster.
  Load on_own_cells(const Path& path) const {
    checked_cells(path, std::nullopt);
    return cell_load(path, open_volume(path, std::nullopt, reading_));
  }

  Load cell_load(const Path& path, Volume volume) const {
    for (const std::string& warning : volume.warnings) context_.warn(warning);
    if (flip_ && volume.row_order.empty()) {
      reverse_axis(volume, 1);
      volume.row_order = "the first row is the highest y";
    }
    return CellLoad{.name = path.string(), .values = std::move(volume)};
  }

  Batch nodes_;
  std::vector<std::vector<double>> lines_;
  ReadSettings reading_;
  bool flip_;
  const Context& context_;
};

} // namespace

Load read_load(const Path& path, const Darcy& problem, const ReadOptions& reading, bool flip, const Context& context) {
  problem.prepare(context);
  return LoadReader(problem, reading, flip, context).read(path);
}

} // namespace upscaling
