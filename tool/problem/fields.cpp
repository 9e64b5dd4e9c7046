#include "problem/fields.hpp"

#include "formats/formula.hpp"
#include "formats/npy.hpp"
#include "output/output.hpp"
#include "output/pictures.hpp"
#include "output/program.hpp"
#include "output/vtu.hpp"
#include "problem/medium.hpp"

namespace upscaling {
namespace {

// Keeps the squares in the norms inside the range of a double.
void check_loads(std::span<const double> values, const std::function<std::string(std::size_t)>& place) {
  for (std::size_t k = 0; k < values.size(); ++k)
    if (std::isnan(values[k]) || std::abs(values[k]) > 1e50)
      throw InputError("{}: the load is {}, but must be finite and at most 1e50", place(k),
                       std::isnan(values[k]) ? "NaN" : fmt::to_string(values[k]));
}

Batch from_formula(const std::string& text, const Mesh<2>& mesh) {
  const Vector load = sample_at_nodes<2>(mesh, parse_formula("--load", text));
  check_loads({load.data(), mesh.nodes.size()}, [&](std::size_t node) {
    return fmt::format("--load {} at ({:.9g}, {:.9g})", excerpt(text), mesh.nodes[node].x(), mesh.nodes[node].y());
  });
  return load;
}

// Takes a row per node, or else a column per node.
Batch one_row_per_node(const std::string& name, const std::vector<double>& values, std::size_t columns,
                       const Mesh<2>& mesh) {
  const auto rows =
      Batch::Map(values.data(), static_cast<Eigen::Index>(values.size() / columns), static_cast<Eigen::Index>(columns));
  if (rows.rows() == mesh.node_count()) return rows;
  if (rows.cols() == mesh.node_count()) return rows.transpose();
  throw InputError("{}: it has {} rows of {}, but loads need a row for each of the {} fine nodes; upscale export MODEL "
                   "--nodes FILE lists them",
                   name, rows.rows(), rows.cols(), mesh.node_count());
}

Batch from_file(const Source& source, TextOptions options, const Mesh<2>& mesh) {
  if (is_npy(source)) {
    const NpyArray array = read_npy(source);
    if (array.shape.size() > 2)
      throw InputError("{}: the array has three axes, but loads need one or two", source.name);
    check_loads(array.values, [&](std::size_t value) { return source.name + ": " + array.place(value); });
    return one_row_per_node(source.name, array.values, array.shape.back(), mesh);
  }
  options.single_column = true;
  const NumberTable table = read_number_table(source, options);
  check_loads(table.values, [&](std::size_t value) { return source.name + ": " + table.place(value); });
  Batch loads = one_row_per_node(source.name, table.values, table.columns(), mesh);
  if (table.header.size() < 2 || table.header[0] != "x" || table.header[1] != "y") return loads;
  if (loads.cols() < 3 || table.lines.size() != mesh.nodes.size())
    throw InputError("{}: there is no column of loads after x and y", source.name);
  const double tolerance = 1e-4 * bounding_box(mesh.nodes).size().norm();
  for (int node = 0; node < mesh.node_count(); ++node)
    if ((loads.row(node).head<2>().transpose() - mesh.nodes[node]).norm() > tolerance)
      throw InputError(
          "{}: line {}: x and y are not those of fine node {}; keep the order of upscale export MODEL --nodes FILE",
          source.name, table.lines[node].number, node);
  return loads.rightCols(loads.cols() - 2);
}

std::vector<std::string> names_of(const Batch& solutions) {
  std::vector<std::string> names;
  for (int k = 1; k <= solutions.cols(); ++k) names.push_back(solutions.cols() == 1 ? "u" : fmt::format("u{}", k));
  return names;
}

// gnuplot works under a name of ours in a private folder, so the user's never enters a script.
std::string to_png(const Mesh<2>& mesh, const Batch& solutions) {
  const Canvas canvas(mesh, window_of(mesh), 400);
  Figure figure{"solution", "", {}, solutions.cols() > 1 ? 2 : 1};
  for (int k = 0; k < std::min<Eigen::Index>(solutions.cols(), 4); ++k)
    figure.panels.emplace_back(canvas.of_nodes(names_of(solutions)[k], solutions.col(k)));
  if (solutions.cols() > 4) warn("the picture shows only the first four solutions");
  const ScratchFolder scratch;
  Output output(scratch.path(), true);
  output.add(figure);
  output.save();
  return read_file(scratch.path() / "solution.png");
}

} // namespace

Batch read_loads(const std::vector<std::string>& arguments, const TextOptions& text, const Mesh<2>& mesh) {
  std::vector<Batch> parts;
  Eigen::Index count = 0;
  for (const std::string& load : arguments.empty() ? std::vector<std::string>{"1"} : arguments)
    count += parts.emplace_back(names_file(load) ? from_file(load_source(load), text, mesh) : from_formula(load, mesh))
                 .cols();
  Batch loads(mesh.node_count(), count);
  for (Eigen::Index first = 0; const Batch& part : parts) {
    loads.middleCols(first, part.cols()) = part;
    first += part.cols();
  }
  return loads;
}

std::string format_of(const Path& file, const std::vector<std::string>& extensions) {
  std::string extension = lower_case(file.extension().string());
  if (std::ranges::count(extensions, extension) == 0)
    throw InputError("{}: the name must end in one of {}, which says the format", file.string(),
                     fmt::join(extensions, ", "));
  return extension;
}

void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows) {
  if (format_of(file, row_formats) == ".npy") return write_file(file, to_npy(rows));
  std::string text = fmt::format("{}\n", fmt::join(header, ","));
  for (const auto& row : rows.rowwise()) text += fmt::format("{}\n", fmt::join(row.begin(), row.end(), ","));
  write_file(file, text);
}

Batch coordinates_of(const Mesh<2>& mesh) { return Batch::Map(mesh.nodes.front().data(), mesh.node_count(), 2); }

void write_solutions(const Path& file, const Mesh<2>& mesh, const Batch& solutions) {
  const std::string format = format_of(file, solution_formats);
  std::vector<std::string> names = names_of(solutions);
  if (format == ".png") return write_file(file, to_png(mesh, solutions));
  if (format == ".npy") return write_rows(file, names, solutions);
  if (format == ".csv") {
    names.insert(names.begin(), {"x", "y"});
    Batch rows(solutions.rows(), solutions.cols() + 2);
    rows << coordinates_of(mesh), solutions;
    return write_rows(file, names, rows);
  }
  std::vector<NamedField> fields(names.size());
  for (int k = 0; k < solutions.cols(); ++k) fields[k] = {names[k], solutions.col(k)};
  write_file(file, to_vtu(mesh, fields));
}

} // namespace upscaling
