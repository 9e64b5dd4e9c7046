// ESRI's grids in text: a header of keys and values, and then the rows from north to south.
#include "io/table/table_grids.hpp"
#include "io/table/text_grids.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling {
namespace {

constexpr std::string_view esri_keys =
    "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value";
constexpr double default_nodata = -9999;

struct EsriHeader {
  std::map<std::string, double> entries{};
  std::size_t lines = 0;

  double entry(const std::string& key, double otherwise) const {
    return entries.contains(key) ? entries.at(key) : otherwise;
  }
};

EsriHeader read_esri_header(const std::string& name, std::string_view text) {
  EsriHeader header;
  for (const std::string_view line : first_lines(text)) {
    const std::string spaced = with_spaces_for(";:=", line);
    const Words parts = words(spaced);
    const bool starts_with_key = !parts.empty() && parts[0][0] >= 'a' && parts[0][0] <= 'z' && !parse_number(parts[0]);
    if (has_content(line) && !starts_with_key) break;
    ++header.lines;
    if (!has_content(line)) continue;
    const std::string key(parts[0]);
    std::string digits(parts.back());
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> value = parse_number(digits);
    if (!is_one_of(key, esri_keys) || parts.size() != 2 || !value || header.entries.contains(key))
      throw InputError("{}: line {}: {} has no place in the header of an ESRI grid", name, header.lines, excerpt(line));
    header.entries[key] = *value;
  }
  return header;
}

bool is_nodata(double value, double mark) {
  if (std::isnan(mark)) return std::isnan(value);
  // Writers round the largest float in several ways.
  const double rounding = std::abs(mark) > 1e30 ? 1e-5 * std::abs(mark) : 0;
  return std::abs(value - mark) <= rounding;
}

void place_esri_grid(const std::string& name, const EsriHeader& header, Volume& volume) {
  volume.origin.emplace();
  for (const int axis : {0, 1}) {
    const std::string letter(1, "xy"[axis]);
    const double size = header.entry("d" + letter, header.entry("cellsize", 0));
    if (!(size > 0) || std::isinf(size)) throw InputError("{}: its ESRI header needs a positive cellsize", name);
    volume.widths[axis].assign(volume.cells[axis], size);
    const double centre = header.entry(letter + "llcenter", size / 2);
    (*volume.origin)[axis] = header.entry(letter + "llcorner", centre - size / 2);
  }
  reverse_axis(volume, 1);
  volume.row_order = "the first row is north";

  const Path projection = Path(name).replace_extension(".prj");
  if (!exists(projection)) return;
  const std::string said = lower_case(trim(read_file(projection)));
  const bool old_form_says_so = said.starts_with("projection") && said.find("geographic") != std::string::npos;
  if (said.starts_with("geogc") || old_form_says_so) to_metres(name, volume);
  volume.files.push_back(projection);
}

} // namespace

bool is_esri(std::string_view text) {
  const Words lines = first_lines(text);
  const auto starts_a_line = [&](std::string_view key) {
    return std::ranges::any_of(
        lines, [&](std::string_view line) { return lower_case(trim(line).substr(0, key.size())) == key; });
  };
  return starts_a_line("ncols") && starts_a_line("nrows");
}

Volume read_esri(const std::string& name, std::string_view text, const ReadSettings& options) {
  const EsriHeader header = read_esri_header(name, text);
  const Extents cells{as_count(header.entry("ncols", 0)), as_count(header.entry("nrows", 0)), 1};
  const std::size_t count = cell_count(name, cells);
  NumberTable table = table_below(name, text, header.lines, options);
  if (table.values.size() != count)
    throw InputError("{}: it has {} values, but its ESRI header promises {} x {}", name, table.values.size(), cells[0],
                     cells[1]);
  const double mark = header.entry("nodata_value", default_nodata);
  std::vector<bool> inactive(count);
  for (std::size_t cell = 0; cell < count; ++cell) inactive[cell] = is_nodata(table.values[cell], mark);
  Volume volume = from_values_of(table, "an ESRI grid", cells);
  volume.inactive = std::move(inactive);
  volume.skipped = table.skipped;
  place_esri_grid(name, header, volume);
  return volume;
}

} // namespace upscaling
