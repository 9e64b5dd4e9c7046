// From a file to a Grid, and back to words.
#include "grid/deck_details.hpp"
#include "io/volume.hpp"

namespace upscaling {
namespace {

std::string sizes_text(const std::vector<double>& lines) {
  std::vector<double> widths(lines.size() - 1);
  for (std::size_t k = 0; k < widths.size(); ++k) widths[k] = lines[k + 1] - lines[k];
  const auto [least, most] = std::ranges::minmax(widths);
  return most > least * (1 + 1e-6) ? fmt::format("({:.6g} to {:.6g})", least, most) : fmt::format("{:.6g}", least);
}

std::string orientation_of(const Grid& grid) {
  const Cell3& axes = grid.volume_axes();
  std::string text = grid.is_flipped() ? "the first row is the highest y" : "the first row is the lowest y";
  if (axes[1] == 1 && !grid.volume().row_order.empty()) text = grid.volume().row_order;
  if (axes[1] != 1) text = fmt::format("x is the file's {} and y its z; {}", "xy"[axes[0]], text);
  return grid.cells()[2] > 1 ? text + ", and the first layer the lowest z" : text;
}

} // namespace

Grid read_grid(const Path& path, const GridOptions& options, const ReadOptions& reading, const Context& context) {
  ReadSettings settings = ReadSettings::of(reading, options.values);
  settings.has_spacing = !options.spacing.empty();
  Volume read = open_volume(path, reading.cells, settings);
  if (read.reservoir && read.reservoir->details->has_corner_points && !options.spacing.empty())
    read.left_out.push_back(path.string() + ": the corner-point geometry of COORD and ZCORN, which ⟦spacing⟧ replaces");
  Grid grid(path.string(), std::move(read), options);
  for (const std::string& text : warnings_of(grid)) context.warn(text);
  return grid;
}

std::vector<std::string> warnings_of(const Grid& grid) {
  const Volume& volume = grid.volume();
  std::vector<std::string> texts = volume.warnings;
  for (const std::string& text : volume.left_out) texts.push_back("answers will leave out: " + text);
  if (grid.options().flip && !grid.is_flipped())
    texts.push_back(fmt::format("{}: ⟦flip⟧ changes nothing, because {}", grid.name(), volume.row_order));
  if (!grid.is_flipped() && !volume.unless_flipped.empty()) texts.push_back(volume.unless_flipped);
  if (grid.options().spacing.empty() && !volume.unless_sized.empty()) texts.push_back(volume.unless_sized);
  return texts;
}

std::vector<Fact> describe(const Grid& grid, bool with_values) {
  const Volume& volume = grid.volume();
  const std::size_t given = grid.options().spacing.size();
  const auto is_known = [&](int axis) {
    return (given > 0 && (axis < 2 || given != 2)) || !volume.widths[grid.volume_axes()[axis]].empty();
  };
  const int shown = grid.cells()[2] == 1 && !is_known(2) ? 2 : grid.dimension();
  std::vector<std::string> sizes;
  std::vector<double> origin;
  for (int axis = 0; axis < shown; ++axis) {
    sizes.push_back(is_known(axis) ? sizes_text(grid.lines(axis)) : "?");
    origin.push_back(grid.lines(axis).front());
  }
  const std::string unit = given == 0 && metres_in_unit(volume.length_unit) ? ' ' + volume.length_unit : "";
  std::vector<Fact> facts{
      {"format", volume.format},
      {"shape", fmt::format("{} cells", fmt::join(grid.cells().begin(), grid.cells().begin() + shown, " x "))},
      {"cell sizes", is_known(0) || is_known(1) ? fmt::format("each {}{}, from ({:.9g})", fmt::join(sizes, " x "), unit,
                                                              fmt::join(origin, ", "))
                                                : "no cell size"},
      {"orientation", orientation_of(grid)}};
  if (has_true_corners(grid)) facts.push_back({"geometry", "corner points, so those sizes are the means of each row"});
  const double sample_share = volume.sample ? volume.sample->share : 1;
  if (volume.sample)
    facts.push_back({"core", fmt::format("a core along {} fills {} of the grid", "xyz"[volume.sample->axis],
                                         percent(sample_share))});
  if (with_values) {
    const Survey& survey = grid.survey();
    facts.push_back(
        {"range", survey.most == 0 ? "no values" : fmt::format("from {:.6g} to {:.6g}", survey.least, survey.most)});
    facts.push_back({"inactive", fmt::format("{} inactive cells", survey.inactive)});
    std::vector<std::string> shares;
    shares.reserve(survey.labels.size());
    for (const auto& [label, count] : survey.labels)
      shares.push_back(fmt::format(
          "{} ({})", label, percent(static_cast<double>(count) / (sample_share * static_cast<double>(survey.cells)))));
    if (!shares.empty()) facts.push_back({"labels", fmt::to_string(fmt::join(shares, ", "))});
  }
  if (!volume.skipped.empty()) facts.push_back({"skipped", fmt::to_string(fmt::join(volume.skipped, "; "))});
  return facts;
}

} // namespace upscaling
