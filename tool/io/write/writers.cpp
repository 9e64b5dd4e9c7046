#include "io/write/writers.hpp"

#include "io/array/npy.hpp"
#include "support/input_error.hpp"
#include "support/process.hpp"

namespace upscaling {

std::string format_of(const Path& file, Product product) {
  constexpr std::array<std::string_view, 6> formats{".npy .png .vtu .csv",    ".vtu .npy .csv .png", ".vtu .npy .csv",
                                                    ".grdecl .csv .npy .vtu", ".npy .vti .png",      ".npy .csv"};
  std::string extension = lower_case(file.extension().string());
  if (const std::string_view known = formats.at(static_cast<std::size_t>(product)); !is_one_of(extension, known))
    throw InputError("{}: the name must end in one of {}, which says the format", file.string(),
                     fmt::join(words(known), ", "));
  return extension;
}

void check_output(const Path& path, Product product, const std::vector<std::string>& inputs) {
  if (product != Product::any && format_of(path, product) == ".png" && !find_program("gnuplot"))
    throw InputError("{}: a picture needs gnuplot, which is not on the PATH (Debian: gnuplot-nox)", path.string());
  check_output(path, inputs);
}

void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows) {
  if (format_of(file, Product::rows) == ".npy") return write_file(file, to_npy(rows));
  std::string text = fmt::format("{}\n", fmt::join(header, ","));
  for (const auto& row : rows.rowwise()) text += fmt::format("{}\n", fmt::join(row.begin(), row.end(), ","));
  write_file(file, text);
}

std::vector<std::string> coordinate_names(int dimension) {
  std::vector<std::string> names{"x", "y", "z"};
  names.resize(dimension);
  return names;
}

} // namespace upscaling
