#include "io/array/array_files.hpp"
#include "output/input_error.hpp"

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

} // namespace

Volume read_matlab(const Source& source, const std::optional<Extents>& cells, const std::string& chosen) {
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

  std::vector<std::string> names;
  std::vector<std::vector<std::size_t>> shapes;
  std::vector<std::string> others;
  while (const Variable variable{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
    if (variable->name == nullptr) continue;
    const std::vector<std::size_t> shape(variable->dims, variable->dims + variable->rank);
    others.emplace_back(variable->name);
    if (variable->class_type < MAT_C_DOUBLE || variable->class_type > MAT_C_UINT64 || variable->isComplex != 0 ||
        shape.size() < 2 || std::ranges::max(shape) < 2)
      continue;
    names.emplace_back(variable->name);
    shapes.push_back(shape);
  }
  // What matio says of variables that nobody asked for is no reason to refuse.
  const std::string about_others = std::exchange(complaint, "");
  if (names.empty() && !about_others.empty())
    throw InputError("{}: this MATLAB file is damaged: {}", source.name, excerpt(about_others));
  if (names.empty())
    throw InputError(
        "{}: it holds no full, real array; one in a struct or a cell must be saved as a variable of its own",
        source.name);
  const std::size_t index = choose_array(source.name, names, chosen);
  std::vector<std::size_t> shape = shapes[index];
  if (shape.size() > 3)
    throw InputError("{}: the array {} has more than three axes", source.name, excerpt(names[index]));
  shape.resize(3, 1);
  const Extents stored{shape[1], shape[0], shape[2]};
  const std::size_t count = cell_count(source.name, stored);
  const Variable variable(Mat_VarRead(file.get(), names[index].c_str()), Mat_VarFree);
  if (!variable || variable->data == nullptr || (!complaint.empty() && complaint != about_others)) throw damaged();
  std::vector<double> by_columns = values_of(*variable, count);
  if (by_columns.empty()) throw damaged();

  // A vector, or a row of kx, ky and kz for each cell, is already in the order of a list.
  const bool list = shape[2] == 1 && (std::min(shape[0], shape[1]) == 1 ||
                                      (cells && shape[1] == 3 && shape[0] == cell_count(source.name, *cells)));
  if (list && !cells)
    throw InputError("{}: the array {} is a vector; give the grid's shape with ⟦cells NX,NY[,NZ]⟧", source.name,
                     excerpt(names[index]));
  const auto stored_index = [=](std::size_t cell) {
    return list ? cell
                : cell / (shape[0] * shape[1]) * shape[0] * shape[1] + cell % shape[1] * shape[0] +
                      cell / shape[1] % shape[0];
  };
  std::vector<double> values(count);
  for (std::size_t cell = 0; cell < count; ++cell) values[cell] = by_columns[stored_index(cell)];
  Volume volume = from_list(source.name, "a MATLAB array", std::move(values), list ? *cells : stored,
                            [stored_index, name = excerpt(names[index])](std::size_t cell) {
                              return fmt::format("element {} of {}", stored_index(cell) + 1, name);
                            });
  if (!about_others.empty()) volume.skipped.push_back("what cannot be read: " + excerpt(about_others));
  for (const std::string& other : others)
    if (other != names[index]) volume.skipped.push_back("the variable " + excerpt(other));
  return volume;
}

} // namespace upscaling
