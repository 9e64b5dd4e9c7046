#include "error_study/charts.hpp"

#include "error_study/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace upscaling {
namespace {

const Axis level_axis{"coarse level, −log_2(h/h_0)", Scale::integer};

} // namespace

Series method_series(Method method) {
  constexpr std::array<Style, 8> styles{{{colour::blue, 7},
                                         {colour::orange, 5},
                                         {colour::green, 9},
                                         {colour::pink, 13},
                                         {colour::black, 4, 2},
                                         {colour::sky, 11},
                                         {colour::red, 15},
                                         {colour::grey, 6, 4}}};
  return {label(method), styles.at(static_cast<std::size_t>(method))};
}

void add_slope(Chart& chart, const std::string& label, double power) {
  const auto curve = std::ranges::find_if(chart.series, [](const Series& series) { return series.x.size() > 1; });
  if (curve == chart.series.end()) return;
  const bool first_guide =
      chart.series.back().style.colour != std::string_view(colour::grey) || chart.series.back().style.marker != 0;
  Series guide{label, {colour::grey, 0, first_guide ? 3 : 5}};
  const double start = curve->x.front();
  const bool logarithmic = chart.x.scale == Scale::log || chart.x.scale == Scale::log2;
  for (const double x : {start, curve->x.back()})
    guide.add(x, curve->y.front() / 2 * (logarithmic ? std::pow(x / start, power) : std::exp2(power * (x - start))));
  chart.series.push_back(guide);
}

SweepCharts::SweepCharts(const Study& study, const std::vector<int>& levels, Values values)
    : methods_(study.methods()), values_(std::move(values)) {
  for (const int level : levels) resolutions_[level] = resolution(study.problem().space().hierarchy(), level);
}

std::vector<Series> SweepCharts::curves(const std::string& group, const std::string& quantity, bool by_unknowns) const {
  std::vector<Series> result;
  for (const Method method : methods_) {
    Series& series = result.emplace_back(method_series(method));
    for (const auto& [level, position] : resolutions_) {
      const std::string prefix = fmt::format("sweep/{}/", level);
      if (const auto found = values_.find(prefix + error_key(group, method, quantity)); found != values_.end())
        series.add(by_unknowns ? values_.at(fmt::format("{}unknowns/{}", prefix, key(method))) : position,
                   found->second);
    }
  }
  return result;
}

Chart SweepCharts::condition_numbers() const {
  Chart chart{"Condition number",
              level_axis,
              {"largest over smallest singular value", Scale::log},
              curves("conditioning", "condition_number", false)};
  add_slope(chart, "h^{−2}", 2);
  return chart;
}

Chart SweepCharts::errors(const std::string& mesh, const std::string& norm) const {
  Chart chart{fmt::format("{} error on the {} mesh", norm == "energy" ? "Energy" : norm_label(norm), mesh),
              level_axis,
              {"relative error", Scale::log2},
              curves(mesh, norm, false)};
  add_slope(chart, "h", -1);
  if (norm.starts_with('L')) add_slope(chart, "h^2", -2);
  return chart;
}

Chart SweepCharts::errors_by_unknowns(const std::string& mesh, const std::string& norm) const {
  Chart chart = errors(mesh, norm);
  chart.x = {"unknowns, N", Scale::log};
  chart.series = curves(mesh, norm, true);
  add_slope(chart, norm.starts_with('L') ? "N^{−1}" : "N^{−1/2}", norm.starts_with('L') ? -1 : -0.5);
  return chart;
}

std::vector<Panel> SweepCharts::all_errors(const std::string& mesh) const {
  std::vector<Panel> panels;
  panels.reserve(norm_keys.size());
  for (const std::string& norm : norm_keys) panels.emplace_back(errors(mesh, norm));
  return panels;
}

} // namespace upscaling
