#include "io/array/array_files.hpp"
#include "support/input_error.hpp"

#include <matio.h>

#include <cstring>
#include <memory>
#include <utility>

namespace upscaling {
namespace {

using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

std::string complaint; // matio's last; it reports some failures in no other way

// matio fills what is missing from a file of version 5 with zeros, so the lengths of its elements are checked here.
void check_not_cut_short(const Source& source) {
  const std::string& bytes = source.bytes;
  if (bytes.size() < 128 || bytes.compare(124, 4, std::string("\0\1IM", 4)) != 0) return;
  for (std::size_t at = 128; at + 8 <= bytes.size();) {
    std::uint32_t length = 0;
    std::memcpy(&length, &bytes[at + 4], sizeof length);
    if (length > bytes.size() - at - 8)
      throw InputError("{}: byte {}: the file ends inside this variable", source.name, at);
    at += 8 + std::size_t{length};
  }
}

template <class T> std::vector<double> as_doubles(const matvar_t& variable, std::size_t count) {
  if (variable.nbytes < count * sizeof(T)) return {};
  const T* const first = static_cast<const T*>(variable.data);
  return {first, first + count};
}

std::vector<double> values_of(const matvar_t& variable, std::size_t count) {
  switch (variable.class_type) {
  case MAT_C_DOUBLE: return as_doubles<double>(variable, count);
  case MAT_C_SINGLE: return as_doubles<float>(variable, count);
  case MAT_C_INT8: return as_doubles<std::int8_t>(variable, count);
  case MAT_C_UINT8: return as_doubles<std::uint8_t>(variable, count);
  case MAT_C_INT16: return as_doubles<std::int16_t>(variable, count);
  case MAT_C_UINT16: return as_doubles<std::uint16_t>(variable, count);
  case MAT_C_INT32: return as_doubles<std::int32_t>(variable, count);
  case MAT_C_UINT32: return as_doubles<std::uint32_t>(variable, count);
  case MAT_C_INT64: return as_doubles<std::int64_t>(variable, count);
  default: return as_doubles<std::uint64_t>(variable, count);
  }
}

struct Catalogue {
  std::vector<std::string> variables{};
  // Those that are full, real arrays of more than one number.
  std::vector<std::string> arrays{};
  std::vector<std::vector<std::size_t>> shapes{};
};

Catalogue catalogue_of(mat_t* file) {
  Catalogue found;
  while (const Variable variable{Mat_VarReadNextInfo(file), Mat_VarFree}) {
    if (variable->name == nullptr) continue;
    found.variables.emplace_back(variable->name);
    const std::vector<std::size_t> shape(variable->dims, variable->dims + variable->rank);
    const bool is_real =
        variable->class_type >= MAT_C_DOUBLE && variable->class_type <= MAT_C_UINT64 && variable->isComplex == 0;
    if (!is_real || shape.size() < 2 || std::ranges::max(shape) < 2) continue;
    found.arrays.emplace_back(variable->name);
    found.shapes.push_back(shape);
  }
  return found;
}

// MATLAB stores a matrix column by column.
LabelledArray array_of_columns(const std::string& name, const std::string& variable, std::vector<double> stored,
                               const std::vector<std::size_t>& shape, const std::optional<Extents>& cells,
                               const std::string& order) {
  const auto kept = std::make_shared<const std::vector<double>>(std::move(stored));
  LabelledArray array{.values = {.data = kept->data(), .shape = shape, .owner = kept},
                      .notes = {.format = "a MATLAB array"}};
  // A vector, or a row of kx, ky and kz for each cell, is already in the order of a list.
  const bool has_row_for_each_cell = cells && shape[1] == 3 && shape[0] == cell_count(name, *cells);
  if (shape.size() == 2 && (std::ranges::min(shape) == 1 || has_row_for_each_cell)) {
    if (!cells)
      throw InputError("{}: the array {} is a vector; give the grid's shape with ⟦cells NX,NY[,NZ]⟧", name,
                       excerpt(variable));
    array.values.shape = {kept->size()};
    lay_out_list(name, *cells, order, array);
    array.notes.place = [shown = excerpt(variable)](int, std::size_t entry) {
      return fmt::format("element {} of {}", entry + 1, shown);
    };
    return array;
  }
  std::size_t stride = sizeof(double);
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    array.axes.push_back({.name = std::string(1, "yxz"[axis])});
    array.values.strides.push_back(static_cast<std::ptrdiff_t>(stride));
    stride *= shape[axis];
  }
  array.notes.place = [shape, shown = excerpt(variable)](int, std::size_t entry) {
    const std::size_t pages = shape.size() > 2 ? shape[2] : 1;
    const std::size_t row = entry / pages / shape[1];
    return fmt::format("element {} of {}", (entry % pages * shape[1] + entry / pages % shape[1]) * shape[0] + row + 1,
                       shown);
  };
  return array;
}

} // namespace

LabelledArray read_matlab(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options) {
  check_not_cut_short(source);
  const ScratchFolder scratch; // matio opens only files, and the user's may be packed
  write_file(scratch.path() / "copy.mat", source.bytes);
  complaint.clear();
  Mat_LogInitFunc("upscale",
                  [](int /*level*/, auto* message) { complaint = message; }); // const in newer versions of matio
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(Mat_Open((scratch.path() / "copy.mat").c_str(), MAT_ACC_RDONLY),
                                                     Mat_Close);
  const auto damaged = [&] {
    return InputError("{}: this MATLAB file is damaged: {}", source.name, excerpt(complaint));
  };
  if (!file) throw damaged();

  const Catalogue catalogue = catalogue_of(file.get());
  const std::vector<std::string>& names = catalogue.arrays;
  // What matio says of variables that nobody asked for is no reason to refuse.
  const std::string about_others = std::exchange(complaint, "");
  if (names.empty() && !about_others.empty())
    throw InputError("{}: this MATLAB file is damaged: {}", source.name, excerpt(about_others));
  if (names.empty())
    throw InputError(
        "{}: it holds no full, real array; one in a struct or a cell must be saved as a variable of its own",
        source.name);
  const std::size_t index = choose_array(source.name, names, options.array);
  std::vector<std::size_t> shape = catalogue.shapes[index];
  if (shape.size() > 3)
    throw InputError("{}: the array {} has more than three axes", source.name, excerpt(names[index]));
  if (shape.size() == 3 && shape[2] == 1) shape.pop_back();
  const std::size_t count = cell_count(source.name, {shape[0], shape[1], shape.size() == 3 ? shape[2] : 1});
  const Variable variable(Mat_VarRead(file.get(), names[index].c_str()), Mat_VarFree);
  if (!variable || variable->data == nullptr || (!complaint.empty() && complaint != about_others)) throw damaged();
  std::vector<double> by_columns = values_of(*variable, count);
  if (by_columns.empty()) throw damaged();

  LabelledArray array = array_of_columns(source.name, names[index], std::move(by_columns), shape, cells, options.order);
  if (!about_others.empty()) array.notes.skipped.push_back("what cannot be read: " + excerpt(about_others));
  for (const std::string& other : catalogue.variables)
    if (other != names[index]) array.notes.skipped.push_back("the variable " + excerpt(other));
  return array;
}

} // namespace upscaling
