// A scalar or a tensor for each element of a mesh file.
#include "io/array/array_files.hpp"
#include "io/table/headings.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

struct ElementValues {
  std::string name;                // for messages
  Batch rows;                      // one for each element of the file
  std::vector<std::string> header; // the columns' names, if they have any
};

// The column of each entry of the tensor, or −1 for zero.
template <int Dim> using Columns = Eigen::Matrix<int, Dim, Dim>;

int column_named(const ElementValues& values, int i, int j) {
  const std::string role{"xyz"[i], "xyz"[j]};
  const auto found = std::ranges::find(values.header, role, [](const std::string& word) { return column_role(word); });
  return found == values.header.end() ? -1 : static_cast<int>(found - values.header.begin());
}

// Without names, the columns are a scalar, a diagonal, or a whole tensor row by row.
int column_of_entry(const ElementValues& values, int dimension, int i, int j) {
  if (column_named(values, 0, 0) >= 0)
    return column_named(values, i, j) >= 0 ? column_named(values, i, j) : column_named(values, j, i);
  const Eigen::Index width = values.rows.cols();
  if (width == 9) return 3 * i + j;
  if (width == 4 && dimension == 2) return 2 * i + j;
  if (i != j) return -1;
  if (width == 1) return 0;
  return width == dimension ? i : -1;
}

template <int Dim> Columns<Dim> columns_of(const ElementValues& values) {
  const Eigen::Index width = values.rows.cols();
  Columns<Dim> columns;
  for (int i = 0; i < Dim; ++i)
    for (int j = 0; j < Dim; ++j) columns(i, j) = column_of_entry(values, Dim, i, j);
  if (columns.diagonal().minCoeff() < 0)
    throw InputError("{}: it is not plain which of its {} columns is which entry of the tensor; name them in a header "
                     "or with ⟦columns⟧, such as {}",
                     values.name, width, Dim == 2 ? "kxx,kxy,kyy" : "kxx,kyy,kzz,kxy,kxz,kyz");
  return columns;
}

// The file as rows, if it is an array or a table at all.
std::optional<ElementValues> read_rows(const Path& path, ReadSettings reading, bool certain) {
  Source source = load_source(path);
  if (std::vector<std::string> skipped; is_npz(source)) source = unpack_npz(source, reading.array, skipped);
  if (is_npy(source)) {
    const NpyArray array = read_npy(source);
    if (array.shape.size() == 4 || (array.shape.size() == 3 && array.shape[1] != array.shape[2])) return std::nullopt;
    const auto rows = static_cast<Eigen::Index>(array.shape[0]);
    return ElementValues{path.string(), Batch::Map(array.values.data(), rows, std::ssize(array.values) / rows),
                         reading.columns};
  }

  reading.single_column = true;
  const NumberTable table = read_number_table(source, reading);
  if (table.find("x") >= 0 && !certain) return std::nullopt;
  ElementValues values{
      path.string(),
      Batch::Map(table.values.data(), std::ssize(table.lines), static_cast<Eigen::Index>(table.columns())),
      table.header};
  if (!table.row_labels.empty() && !std::ranges::is_sorted(table.row_labels))
    throw InputError("{}: its rows are numbered out of order; sort them by the tags of the elements", path.string());
  return values;
}

template <int Dim> Medium medium_of(const ElementValues& values, const MeshInput& mesh, const ValueRule& rule) {
  const Columns<Dim> columns = columns_of<Dim>(values);
  ElementTensors given;
  for (const int row : mesh.row_of) {
    Tensor<3> tensor = Tensor<3>::Zero();
    tensor.topLeftCorner<Dim, Dim>() =
        columns.unaryExpr([&](int column) { return column < 0 ? 0 : values.rows(row, column); });
    given.tensors.push_back(tensor);
    given.numbers.push_back(row + 1);
  }
  return {.name = values.name, .values = std::move(given), .rule = rule};
}

int dimension_of(const MeshInput& mesh) { return std::holds_alternative<TaggedMesh<3>>(mesh.domain.mesh) ? 3 : 2; }

} // namespace

Medium element_medium(const MeshInput& mesh, const std::string& data, const ValueRule& rule) {
  const std::string& mesh_name = mesh.domain.name;
  std::vector<std::string> names;
  names.reserve(mesh.data.size());
  for (const auto& [name, rows] : mesh.data) names.push_back(name);
  if (names.empty()) throw InputError("{}: it has no $ElementData", mesh_name);
  const std::string& name = names[choose_array(mesh_name, names, data)];
  const std::vector<std::vector<double>>& rows = mesh.data.at(name);
  ElementValues values{mesh_name + ", data " + excerpt(name), Batch(std::ssize(rows), std::ssize(rows.front())), {}};
  for (int row = 0; row < values.rows.rows(); ++row) {
    if (rows[row].empty() || std::ssize(rows[row]) != values.rows.cols())
      throw InputError("{}: there is no value for element {}, counting from 1", values.name, row + 1);
    values.rows.row(row) = Vector::Map(rows[row].data(), values.rows.cols());
  }
  if (values.rows.cols() == 3) values.header = {"kx", "ky", "kz"}; // Gmsh's vectors
  return (dimension_of(mesh) == 2 ? medium_of<2> : medium_of<3>)(values, mesh, rule);
}

std::optional<Medium> read_element_medium(const Path& path, const MeshInput& mesh, bool certain, const ValueRule& rule,
                                          const ReadOptions& reading) {
  if (mesh.row_of.empty()) throw InputError("{}: values for each element need a mesh file", path.string());
  const int elements = std::ranges::max(mesh.row_of) + 1;
  const int dimension = dimension_of(mesh);
  std::optional<ElementValues> values;
  try {
    values = read_rows(path, ReadSettings::of(reading, rule), certain);
  } catch (const Error&) { // it may be a grid of another format, whose reader will have its say
    if (certain) throw;
    return std::nullopt;
  }
  const bool fits = values && values->rows.rows() == elements && values->rows.cols() <= 9 + dimension;
  const bool is_list =
      values && (values->rows.cols() == 1 || std::ranges::any_of(values->header, [](const std::string& word) {
                   return column_role(word) == "xx";
                 }));
  if (!fits && (certain || is_list))
    throw InputError(
        "{}: it has {} rows, but the mesh has {} elements. For a list of a grid's cells, give ⟦cells NX,NY[,NZ]⟧",
        path.string(), values ? values->rows.rows() : 0, elements);
  if (!fits) return std::nullopt;
  if (!certain && !is_list && elements <= 8 * values->rows.cols())
    throw InputError(
        "{0}: it could be a row for each of the mesh's {1} elements, or a grid; give ⟦per_element⟧ or ⟦cells {2},{1}⟧",
        path.string(), elements, values->rows.cols());
  return (dimension == 2 ? medium_of<2> : medium_of<3>)(*values, mesh, rule);
}

} // namespace upscaling
