#include "benchmark/charts.hpp"
#include "benchmark/measurement.hpp"
#include "benchmark/standings.hpp"

#include <fmt/format.h>

#include <set>

namespace upscaling {
namespace {

constexpr const char* note_on_exact_results = " A result that is exact to round-off has no point.";

enum class Abscissa { level, unknowns, seconds };

struct Quantity {
  std::string key;
  std::string meaning;
};

class Plotter {
public:
  Plotter(const Standings& standings, Quantity quantity, Abscissa abscissa)
      : standings_(standings), values_(standings.comparison.values), levels_(levels_of(standings.options)),
        quantity_(std::move(quantity)), abscissa_(abscissa) {}

  Figure figure(std::string name, std::string caption) const {
    Figure figure{.name = std::move(name), .caption = std::move(caption) + note_on_exact_results, .panels = {}};
    for (const BenchmarkMedium& medium : media_of(standings_.options)) figure.panels.emplace_back(chart(medium.name));
    const auto panels = static_cast<int>(figure.panels.size());
    figure.columns = std::min(panels, panels == 4 ? 2 : 3);
    return figure;
  }

private:
  Chart chart(const std::string& medium) const {
    Chart chart{
        .title = "The " + without_markup(medium) + " medium", .x = axis(), .y = {quantity_.meaning, Scale::log}};
    chart.series = scheme_series(standings_.schemes);
    for (std::size_t k = 0; k < chart.series.size(); ++k) {
      const std::string& method = standings_.schemes[k].key;
      for (const int level : levels_) add_point(chart.series[k], prefix(medium, level) + method + '/', level);
      if (abscissa_ == Abscissa::level) chart.series[k].label += note_on_unknowns(medium, method);
    }
    if (quantity_.key == "worst" && abscissa_ != Abscissa::seconds) chart.series.push_back(widths(medium));
    return chart;
  }

  Axis axis() const {
    if (abscissa_ == Abscissa::unknowns) return {"unknowns", Scale::log};
    if (abscissa_ == Abscissa::seconds) return {"seconds to build and to solve once", Scale::log};
    return {"coarse level", Scale::integer, Coordinates{levels_.front() - 0.2, levels_.back() + 0.2}};
  }

  std::string prefix(const std::string& medium, int level) const {
    return prefix_of(medium, level, standings_.options);
  }

  void add_point(Series& series, const std::string& entrant, int level) const {
    const auto error = values_.find(entrant + quantity_.key);
    if (error == values_.end() || error->second < exact_error) return;
    const Values& seconds = standings_.comparison.seconds;
    double place = level;
    if (abscissa_ == Abscissa::unknowns) place = values_.at(entrant + "unknowns");
    if (abscissa_ == Abscissa::seconds) place = seconds.at(entrant + "build") + seconds.at(entrant + "solve");
    series.add(place, error->second);
  }

  // Where a method has other unknowns than one for each interior node of the main level.
  std::string note_on_unknowns(const std::string& medium, const std::string& method) const {
    const auto unknowns = values_.find(fmt::format("{}/{}/unknowns", medium, method));
    const double usual = std::pow((2 << standings_.options.coarse_level) - 1, 2);
    if (unknowns == values_.end() || std::abs(unknowns->second / usual - 1) < 0.1) return "";
    return fmt::format(" ({:.2g}× the unknowns)", unknowns->second / usual);
  }

  Series widths(const std::string& medium) const {
    std::map<double, double> points;
    for (const int level : levels_) {
      if (abscissa_ == Abscissa::level) points[level] = values_.at(prefix(medium, level) + "width");
      for (const Scheme& scheme : standings_.schemes) {
        const std::string entrant = prefix(medium, level) + scheme.key;
        if (abscissa_ == Abscissa::unknowns && values_.contains(entrant + "/width"))
          points[values_.at(entrant + "/unknowns")] = values_.at(entrant + "/width");
      }
    }
    Series series{.label = "the width",
                  .style = {.colour = colour::black, .marker = points.size() > 1 ? 0 : 1, .dash = 1, .weight = 4}};
    for (const auto& [place, width] : points) series.add(place, width);
    return series;
  }

  const Standings& standings_;
  const Values& values_;
  std::vector<int> levels_;
  Quantity quantity_;
  Abscissa abscissa_;
};

Quantity worst_case() { return {.key = "worst", .meaning = "worst case over all loads"}; }

} // namespace

std::vector<Figure> Standings::figures() const {
  std::vector<Quantity> quantities{
      worst_case(), {"energy", "energy error for g = 1"}, {"coarse_L1", "coarse L1 error for g = 1"}};
  for (const BenchmarkProblem problem : std::set(options.problems.begin(), options.problems.end())) {
    if (problem == BenchmarkProblem::heat) quantities.push_back({"heat", "L2 error of heat"});
    if (problem == BenchmarkProblem::wave) quantities.push_back({"wave", "L2 error of the wave"});
    if (problem == BenchmarkProblem::eigenvalues) quantities.push_back({"eigenvalues", "error of ten eigenvalues"});
  }
  std::vector<Figure> figures;
  for (const Quantity& quantity : quantities) {
    const bool is_worst = quantity.key == "worst";
    figures.push_back(against_level(quantity.key, quantity.meaning));
    if (!is_worst && quantity.key != "energy") continue;
    std::string caption = fmt::format("The {} against the number of unknowns.", quantity.meaning);
    if (is_worst) caption += " No method can lie below the width.";
    figures.push_back(Plotter(*this, quantity, Abscissa::unknowns).figure(quantity.key + "_by_unknowns", caption));
  }
  return figures;
}

Figure Standings::against_level(const std::string& key, const std::string& meaning) const {
  std::string caption = fmt::format("The {} against the coarse level, on fine level {}.", meaning, options.fine_level);
  if (key == "worst") caption += " No method with an unknown for each interior coarse node can lie below the width.";
  return Plotter(*this, {.key = key, .meaning = meaning}, Abscissa::level).figure(key, caption);
}

Figure Standings::seconds_figure() const {
  return Plotter(*this, worst_case(), Abscissa::seconds)
      .figure("seconds", "The worst case against the time that each method took in this run.");
}

} // namespace upscaling
