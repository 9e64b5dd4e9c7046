#include "formats/writers.hpp"

#include "formats/npy.hpp"
#include "output/process.hpp"
#include "output/program.hpp"

namespace upscaling {

std::string format_of(const Path& file, const std::vector<std::string>& extensions) {
  std::string extension = lower_case(file.extension().string());
  if (std::ranges::count(extensions, extension) == 0)
    throw InputError("{}: the name must end in one of {}, which says the format", file.string(),
                     fmt::join(extensions, ", "));
  return extension;
}

void check_outputs(const std::vector<Path>& files, const std::vector<std::string>& extensions,
                   const std::vector<std::string>& inputs) {
  for (const Path& file : files) {
    if (file.empty()) continue;
    if (!extensions.empty() && format_of(file, extensions) == ".png" && !find_program("gnuplot"))
      throw InputError("{}: a picture needs gnuplot, which is not on the PATH (Debian: gnuplot-nox)", file.string());
    check_output(file, inputs);
  }
}

void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows) {
  if (format_of(file, row_formats) == ".npy") return write_file(file, to_npy(rows));
  std::string text = fmt::format("{}\n", fmt::join(header, ","));
  for (const auto& row : rows.rowwise()) text += fmt::format("{}\n", fmt::join(row.begin(), row.end(), ","));
  write_file(file, text);
}

void write_report(const Path& file, const Labels& parameters, const Values& values) {
  if (!file.empty()) write_file(file, to_json(parameters, values));
}

std::vector<std::string> coordinate_names(int dimension) {
  std::vector<std::string> names{"x", "y", "z"};
  names.resize(dimension);
  return names;
}

std::string percent(double share) {
  return share > 0 && share < 1e-4 ? fmt::format("{:.1e}%", 100 * share)
                                   : fmt::format("{:.{}f}%", 100 * share, share < 0.1 ? 2 : 1);
}

} // namespace upscaling
