// The pressures and the rates of a coarse model, beside those of the fine grid.
#include "darcy/handover/coarse_model.hpp"
#include "io/write/writers.hpp"
#include "report/output.hpp"

namespace upscaling {
namespace {

Picture map_of(const std::string& level, const Vector& pressures, const CoarseModel& model) {
  const PressureMaps& maps = model.state->pressures;
  const int width = model.cells[0];
  const int height = model.cells[1];
  constexpr int pixels = 440;
  Picture picture{.title = without_markup(fmt::format("{} pressure: {}", level, maps.title)),
                  .window = {.low = {0.5, 0.5}, .high = {width + 0.5, height + 0.5}},
                  .raster = {.width = pixels, .height = pixels, .values = {}}};
  for (int row = 0; row < pixels; ++row)
    for (int column = 0; column < pixels; ++column)
      picture.raster.values.push_back(
          pressures[Eigen::Index{row} * height / pixels * width + Eigen::Index{column} * width / pixels]);
  const double least = maps.fine.minCoeff<Eigen::PropagateNumbers>();
  const double most = maps.fine.maxCoeff<Eigen::PropagateNumbers>();
  if (least < most) picture.range = Coordinates{least, most};
  picture.axes = {"I", "J"};
  Outline marks{.label = "", .colour = colour::red, .width = 2};
  const double reach = std::max(width, height) / 80.0;
  for (const Cell3& cell : maps.wells) {
    const double i = cell[0] + 1;
    const double j = cell[1] + 1;
    marks.lines.push_back({{i - reach, j}, {i, j + reach}, {i + reach, j}, {i, j - reach}, {i - reach, j}});
  }
  if (!marks.lines.empty()) picture.outlines.push_back(std::move(marks));
  return picture;
}

// Nothing if none of them flows.
std::optional<Chart> rates_of(const std::string& title, const std::string& kind, const std::vector<FlowCheck>& checks) {
  constexpr std::size_t most_names = 12;
  Chart chart{.title = title, .x = {.label = kind}, .y = {.label = "rate for a drop of 1", .scale = Scale::log}};
  Series fine{.label = "fine", .style = {.colour = colour::black, .marker = 6, .dash = 0}};
  Series coarse{.label = "coarsen", .style = {.colour = colour::blue, .marker = 2, .dash = 0}};
  Series local{.label = "local up-scaling", .style = {.colour = colour::orange, .marker = 9, .dash = 0}};
  for (double place = 0; const FlowCheck& check : checks) {
    if (checks.size() <= most_names) chart.x.names.push_back(without_markup(check.name));
    if (check.fine > 0) fine.add(place, check.fine);
    if (check.coarse > 0) coarse.add(place, check.coarse);
    if (check.local > 0) local.add(place, check.local);
    ++place;
  }
  chart.x.range = Coordinates{-0.5, static_cast<double>(checks.size()) - 0.5};
  for (Series* const series : {&local, &fine, &coarse})
    if (!series->x.empty()) chart.series.push_back(std::move(*series));
  return chart.series.empty() ? std::nullopt : std::optional(chart);
}

} // namespace

std::string picture_of_checks(const CoarseModel& model) {
  const PressureMaps& maps = model.state->pressures;
  Figure figure{.name = "", .caption = "", .panels = {}, .columns = 2};
  if (!maps.title.empty()) {
    figure.panels.emplace_back(map_of("Fine", maps.fine, model));
    figure.panels.emplace_back(map_of("Coarse", maps.coarse, model));
  }
  std::vector<FlowCheck> fitted = model.drops;
  fitted.insert(fitted.end(), model.wells.begin(), model.wells.end());
  for (const std::optional<Chart>& chart : {rates_of("Wells that were not fitted", "I,J", model.trial_wells),
                                            rates_of("Fitted flows", "drop or well", fitted)})
    if (chart) figure.panels.emplace_back(*chart);
  if (figure.panels.empty()) figure.panels.emplace_back(Picture{.title = "Nothing flows"});
  return to_png(figure);
}

} // namespace upscaling
