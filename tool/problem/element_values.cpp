#include "problem/element_values.hpp"

#include "formats/array_files.hpp"
#include "formats/headings.hpp"
#include "output/program.hpp"

#include <Eigen/Cholesky>

namespace upscaling {
namespace {

// The column of each entry of the tensor, or −1 for zero.
template <int Dim> using Columns = Eigen::Matrix<int, Dim, Dim>;

template <int Dim> Columns<Dim> columns_of(const ElementValues& values) {
  const auto find = [&](int i, int j) {
    const std::string role{"xyz"[i], "xyz"[j]};
    const auto found =
        std::ranges::find(values.header, role, [](const std::string& word) { return column_role(word); });
    return found == values.header.end() ? -1 : static_cast<int>(found - values.header.begin());
  };
  const int width = static_cast<int>(values.rows.cols());
  Columns<Dim> columns = Columns<Dim>::Constant(-1);
  for (int i = 0; i < Dim; ++i)
    for (int j = 0; j < Dim; ++j) {
      if (find(0, 0) >= 0)
        columns(i, j) = find(i, j) >= 0 ? find(i, j) : find(j, i);
      else if (width == 9 || (Dim == 2 && width == 4))
        columns(i, j) = i * (width == 9 ? 3 : 2) + j;
      else if (i == j && (width == 1 || width == Dim))
        columns(i, j) = width == 1 ? 0 : i;
    }
  if (columns.diagonal().minCoeff() < 0)
    throw InputError("{}: it is not plain which of its {} columns is which entry of the tensor; name them in a header "
                     "or with --columns, such as {}",
                     values.name, width, Dim == 2 ? "kxx,kxy,kyy" : "kxx,kyy,kzz,kxy,kxz,kyz");
  return columns;
}

// The file as rows, if it is an array or a table at all.
std::optional<ElementValues> read_rows(const MediumOptions& medium) {
  Source source = load_source(medium.name);
  if (std::vector<std::string> skipped; is_npz(source)) source = unpack_npz(source, medium.reading.array, skipped);
  if (is_npy(source)) {
    const NpyArray array = read_npy(source);
    if (array.shape.size() == 4 || (array.shape.size() == 3 && array.shape[1] != array.shape[2])) return std::nullopt;
    const auto rows = static_cast<Eigen::Index>(array.shape[0]);
    return ElementValues{medium.name, Batch::Map(array.values.data(), rows, std::ssize(array.values) / rows),
                         medium.reading.columns};
  }
  ReadOptions reading = reading_of(medium);
  reading.single_column = true;
  const NumberTable table = read_number_table(source, reading);
  if (table.find("x") >= 0 && !medium.per_element) return std::nullopt;
  ElementValues values{
      medium.name, Batch::Map(table.values.data(), std::ssize(table.lines), static_cast<Eigen::Index>(table.columns())),
      table.header};
  if (!table.row_labels.empty() && !std::ranges::is_sorted(table.row_labels))
    throw InputError("{}: its rows are numbered out of order; sort them by the tags of the elements", medium.name);
  return values;
}

} // namespace

ElementValues element_data(const std::string& mesh_name,
                           const std::map<std::string, std::vector<std::vector<double>>>& data,
                           const std::string& chosen) {
  std::vector<std::string> names;
  names.reserve(data.size());
  for (const auto& [name, rows] : data) names.push_back(name);
  if (names.empty()) throw InputError("{}: it has no $ElementData", mesh_name);
  const std::string& name = names[choose_array(mesh_name, names, chosen)];
  const std::vector<std::vector<double>>& rows = data.at(name);
  ElementValues values{mesh_name + ", data " + excerpt(name), Batch(std::ssize(rows), std::ssize(rows.front())), {}};
  for (int row = 0; row < values.rows.rows(); ++row) {
    if (rows[row].empty() || std::ssize(rows[row]) != values.rows.cols())
      throw InputError("{}: there is no value for element {}, counting from 1", values.name, row + 1);
    values.rows.row(row) = Vector::Map(rows[row].data(), values.rows.cols());
  }
  if (values.rows.cols() == 3) values.header = {"kx", "ky", "kz"}; // Gmsh's vectors
  return values;
}

std::optional<ElementValues> read_element_values(const MediumOptions& medium, int elements, int dimension) {
  if (!medium.per_element &&
      (!medium.grid.cells.empty() || medium.grid.layer > 0 || !medium.grid.section.empty() || medium.grid.flip))
    return std::nullopt;
  std::optional<ElementValues> values;
  try {
    values = read_rows(medium);
  } catch (const InputError&) { // it may be a grid of another format, whose reader will have its say
    if (medium.per_element) throw;
    return std::nullopt;
  }
  const bool fits = values && values->rows.rows() == elements && values->rows.cols() <= 9 + dimension;
  const bool is_list =
      values && (values->rows.cols() == 1 || std::ranges::any_of(values->header, [](const std::string& word) {
                   return column_role(word) == "xx";
                 }));
  if (!fits && (medium.per_element || is_list))
    throw InputError(
        "{}: it has {} rows, but the mesh has {} elements. For a list of a grid's cells, give --grid NX,NY[,NZ]",
        medium.name, values ? values->rows.rows() : 0, elements);
  if (!fits) return std::nullopt;
  if (!medium.per_element && !is_list && elements <= 8 * values->rows.cols())
    throw InputError(
        "{0}: it could be a row for each of the mesh's {1} elements, or a grid; give --per-element or --grid {2},{1}",
        medium.name, elements, values->rows.cols());
  return values;
}

template <int Dim> std::vector<Tensor<Dim>> to_tensors(const ElementValues& values, CoefficientRule& rule) {
  const Columns<Dim> columns = columns_of<Dim>(values);
  std::vector<Tensor<Dim>> tensors(values.rows.rows());
  for (int row = 0; row < values.rows.rows(); ++row) {
    const Place place = [&] { return fmt::format("{}: element {}, counting from 1", values.name, row + 1); };
    Tensor<Dim> tensor = columns.unaryExpr([&](int column) { return column < 0 ? 0 : values.rows(row, column); });
    if (rule.changes_values() && !tensor.isDiagonal(0))
      throw InputError("{}: --map and --transform do not apply to a full tensor", place());
    for (int axis = 0; axis < Dim; ++axis) tensor(axis, axis) = rule(tensor(axis, axis), place);
    if (tensor.diagonal().array().isNaN().all())
      tensor.setConstant(std::nan(""));
    else if (!tensor.allFinite() || !tensor.isApprox(tensor.transpose(), 1e-6) || tensor.llt().info() != Eigen::Success)
      throw InputError("{}: the tensor is not symmetric and positive definite", place());
    tensors[row] = (tensor + tensor.transpose()) / 2;
  }
  return tensors;
}

template std::vector<Tensor<2>> to_tensors(const ElementValues&, CoefficientRule&);
template std::vector<Tensor<3>> to_tensors(const ElementValues&, CoefficientRule&);

} // namespace upscaling
