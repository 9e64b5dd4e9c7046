#include "benchmark/charts.hpp"

#include "benchmark/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace upscaling {
namespace {

const Axis level_axis{"coarse level, −log_2(h/h_0)", Scale::integer};

} // namespace

std::vector<Series> scheme_series(std::span<const Scheme> schemes) {
  static const std::map<std::string, Style> styles{
      {"fem_psi", {colour::blue, 7}},   {"fem_xi", {colour::orange, 5}},    {"mbfem", {colour::green, 9}},
      {"fvm", {colour::pink, 13}},      {"lfem", {colour::black, 4, 2}},    {"fem_deformed", {colour::sky, 11}},
      {"spline", {colour::red, 15}},    {"p1", {colour::grey, 6, 4}},       {"msfem", {colour::red, 8, 2}},
      {"lod", {colour::indigo, 12, 2}}, {"enriched", {colour::olive, 3, 2}}};
  constexpr std::array guests{"#E7298A", "#663300", "#009999", "#7F00FF"};
  std::vector<Series> curves;
  for (std::size_t guest = 0; const Scheme& scheme : schemes) {
    const auto known = styles.find(scheme.key);
    if (known != styles.end()) {
      // The labels of the paper's methods are gnuplot's markup; all others are plain text.
      curves.push_back({scheme.key.starts_with("fem_") ? scheme.label : without_markup(scheme.label), known->second});
    } else {
      curves.push_back({without_markup(scheme.label),
                        {guests[guest % guests.size()], 14 + static_cast<int>(guest / guests.size()), 1, 3}});
      ++guest;
    }
  }
  return curves;
}

Series method_series(Method method) { return scheme_series(schemes_of({method})).front(); }

void add_slope(Chart& chart, const std::string& label, double power) {
  const auto curve = std::ranges::find_if(chart.series, [](const Series& series) { return series.x.size() > 1; });
  if (curve == chart.series.end()) return;
  Series guide{.label = label, .style = {colour::grey, 0, 3}, .labelled_in_place = true};
  const double start = curve->x.front();
  const bool logarithmic = chart.x.scale == Scale::log || chart.x.scale == Scale::log2;
  for (const double x : {start, curve->x.back()})
    guide.add(x, curve->y.front() / 2 * (logarithmic ? std::pow(x / start, power) : std::exp2(power * (x - start))));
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

// Bars and the paper's marks stand a little to the side of their level, so that those of two methods do not overlap.
void SweepCharts::add_comparison(Chart& chart, const std::string& mesh, const std::string& norm) const {
  std::vector<Series> legend;
  for (std::size_t k = 0; k < schemes_.size(); ++k) {
    const std::string name = error_key(mesh, schemes_[k].key, norm);
    const double offset = 0.07 * static_cast<double>(k + 1);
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
        {"", {bars.style.colour, 2, 0, 2.5}, {resolutions_.at(compared_level_) + offset}, {published_.at(name)}});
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
  add_slope(chart, "h", -1);
  if (norm.starts_with('L')) add_slope(chart, "h^2", -2);
  add_comparison(chart, mesh, norm);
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
