#include "benchmark/charts.hpp"

#include "benchmark/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace upscaling {
namespace {

constexpr double bar_spacing = 0.05; // in levels
const Axis level_axis{"coarse level, −log_2(h/h_0)", Scale::integer};

} // namespace

std::vector<Series> scheme_series(std::span<const Scheme> schemes) {
  static const std::map<std::string, Style> styles{
      {"fem_psi", {colour::blue, 7}},   {"fem_xi", {colour::orange, 5}},     {"mbfem", {colour::green, 9}},
      {"fvm", {colour::pink, 13}},      {"lfem", {colour::black, 4, 2}},     {"fem_deformed", {colour::sky, 11}},
      {"spline", {colour::red, 15}},    {"p1", {colour::grey, 6, 4}},        {"msfem", {colour::red, 8, 2}},
      {"lod", {colour::indigo, 12, 2}}, {"enriched", {colour::olive, 3, 2}}, {"gamblet", {colour::wine, 10, 5}},
      {"cem", {colour::brown, 1, 5}}};
  constexpr std::array guest_colours{"#E7298A", "#009999", "#7F00FF", "#66A61E"};
  constexpr int first_guest_marker = 14;
  std::vector<Series> curves;
  std::size_t guests = 0;
  for (const Scheme& scheme : schemes) {
    // The labels of the paper's methods are gnuplot's markup; all others are plain text.
    const bool is_markup = scheme.label == label(Method::fem_psi) || scheme.label == label(Method::fem_xi) ||
                           scheme.label == label(Method::fem_deformed);
    Series curve{.label = is_markup ? scheme.label : without_markup(scheme.label), .style = {}};
    if (styles.contains(scheme.key)) {
      curve.style = styles.at(scheme.key);
    } else {
      const auto round = static_cast<int>(guests / guest_colours.size());
      curve.style = {.colour = guest_colours[guests % guest_colours.size()],
                     .marker = first_guest_marker + round,
                     .dash = 1,
                     .weight = 3};
      ++guests;
    }
    curves.push_back(curve);
  }
  return curves;
}

Series method_series(Method method) { return scheme_series(schemes_of({method})).front(); }

void add_slope(Chart& chart, const std::string& label, double power) {
  const auto first = std::ranges::find_if(chart.series, [](const Series& series) { return series.x.size() > 1; });
  if (first == chart.series.end()) return;
  const double start = first->x.front();
  const double end = first->x.back();
  const bool is_logarithmic = chart.x.scale == Scale::log || chart.x.scale == Scale::log2;
  const auto shape = [&](double x) {
    return is_logarithmic ? std::pow(x / start, power) : std::exp2(power * (x - start));
  };
  double height = HUGE_VAL;
  for (const Series& series : chart.series)
    for (std::size_t k = 0; k < series.x.size(); ++k) {
      const double lowest = series.low.empty() ? series.y[k] : series.low[k];
      if (lowest > 0) height = std::min(height, lowest / shape(series.x[k]));
    }
  Series guide{.label = label, .style = {colour::grey, 0, 3}, .labelled_in_place = true};
  for (const double x : {start, end}) guide.add(x, height / 2 * shape(x));
  chart.series.push_back(guide);
}

SweepCharts::SweepCharts(const Hierarchy<2>& meshes, Schemes shown, const std::vector<int>& levels, Values values)
    : schemes_(std::move(shown)), values_(std::move(values)) {
  for (const int level : levels) resolutions_[level] = resolution(meshes, level);
}

std::vector<Series> SweepCharts::curves(const std::string& group, const std::string& quantity, bool by_unknowns) const {
  std::vector<Series> result = scheme_series(schemes_);
  for (std::size_t k = 0; Series & series : result) {
    const std::string& method = schemes_[k++].key;
    for (const auto& [level, position] : resolutions_) {
      const std::string prefix = fmt::format("sweep/{}/", level);
      if (const auto found = values_.find(prefix + error_key(group, method, quantity)); found != values_.end())
        series.add(by_unknowns ? values_.at(fmt::format("{}unknowns/{}", prefix, method)) : position, found->second);
    }
  }
  return result;
}

void SweepCharts::compare(int level, Values published, std::vector<Values> draws) {
  compared_level_ = level;
  published_ = std::move(published);
  draws_ = std::move(draws);
}

// Bars stand just beside their level, so that those of two methods do not overlap. The paper's marks stand on it.
void SweepCharts::add_comparison(Chart& chart, const std::string& mesh, const std::string& norm) const {
  std::vector<Series> legend;
  for (std::size_t k = 0; k < schemes_.size(); ++k) {
    const std::string name = error_key(mesh, schemes_[k].key, norm);
    const double offset = bar_spacing * (static_cast<double>(k) - static_cast<double>(schemes_.size() - 1) / 2);
    Series bars{"", {chart.series[k].style.colour, 0, 0}};
    for (const auto& [level, position] : resolutions_) {
      const std::string entry = level == compared_level_ ? name : fmt::format("sweep/{}/{}", level, name);
      std::vector<double> found;
      for (const Values& draw : draws_)
        if (draw.contains(entry)) found.push_back(draw.at(entry));
      if (found.size() < 2) continue;
      bars.add(position + offset, found.front());
      bars.low.push_back(std::ranges::min(found));
      bars.high.push_back(std::ranges::max(found));
    }
    if (k == 0 && !bars.x.empty())
      legend.push_back({fmt::format("range of {} draws", draws_.size()), {colour::grey, 0, 1, 0.8}});
    chart.series.push_back(bars);
    if (!published_.contains(name) || !resolutions_.contains(compared_level_)) continue;
    chart.series.push_back(
        {"", {bars.style.colour, 2, 0, 2.5}, {resolutions_.at(compared_level_)}, {published_.at(name)}});
    if (k == 0) legend.push_back({"the paper", {colour::grey, 2, 0, 2.5}});
  }
  for (Series& entry : legend) entry.legend_only = true;
  chart.series.insert(chart.series.end(), legend.begin(), legend.end());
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
              {"relative error", Scale::log},
              curves(mesh, norm, false)};
  add_comparison(chart, mesh, norm);
  if (norm.starts_with('L'))
    add_slope(chart, "h^2", -2);
  else
    add_slope(chart, "h", -1);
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
