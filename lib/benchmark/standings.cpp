#include "benchmark/standings.hpp"

#include "benchmark/charts.hpp"

#include <fmt/format.h>

#include <set>

namespace upscaling {
namespace {

Table table_of(const std::string& medium, const Values& results, std::span<const Scheme> schemes) {
  Table table{medium,
              fmt::format("The {} medium: relative errors for g = 1, and the worst case over all loads. The width is "
                          "the least worst case that so many unknowns can have.",
                          medium),
              {"method", "unknowns", "coarse L1", "fine L1", "energy", "worst case", "width", "worst case / width"}};
  for (const Scheme& scheme : schemes) {
    const Values found = under_prefix(medium + '/' + scheme.key + '/', results);
    if (found.empty())
      throw std::invalid_argument(fmt::format("the results have nothing for {} on the {} medium", scheme.key, medium));
    const double width = found.at("width");
    table.rows.push_back({scheme.label, static_cast<int>(found.at("unknowns")), found.at("coarse_L1"), found.at("L1"),
                          found.at("energy"), found.at("worst"), width,
                          width > 0 ? Cell(found.at("worst") / width, ".2f") : Cell()});
  }
  return table;
}

Figure figure_of(const std::string& quantity, const std::string& meaning, const Values& results,
                 std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  std::set<int> levels(options.sweep.begin(), options.sweep.end());
  levels.insert(options.coarse_level);
  Figure figure{quantity,
                fmt::format("The {} against the coarse level, on fine level {}.", meaning, options.fine_level),
                {},
                std::min(3, static_cast<int>(options.media.size()))};
  for (const std::string& medium : options.media) {
    const auto filled = [&](Series series, const std::string& name) {
      for (const int level : levels)
        series.add(level,
                   results.at(fmt::format(
                       "{}{}/{}", level == options.coarse_level ? "" : fmt::format("sweep/{}/", level), medium, name)));
      return series;
    };
    Chart chart{"The " + medium + " medium",
                {"coarse level", Scale::integer, Coordinates{*levels.begin() - 0.2, *levels.rbegin() + 0.2}},
                {meaning, Scale::log}};
    for (std::size_t k = 0; const Series& empty : scheme_series(schemes))
      chart.series.push_back(filled(empty, schemes[k++].key + '/' + quantity));
    if (quantity == "worst")
      chart.series.push_back(filled({"the width", {colour::black, levels.size() > 1 ? 0 : 1, 1, 4}}, "width"));
    figure.panels.emplace_back(std::move(chart));
  }
  if (quantity == "worst")
    figure.caption += " No method with an unknown for each interior coarse node can lie below the width.";
  return figure;
}

} // namespace

Standings standings(const Values& results, std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  Standings found;
  for (const std::string& medium : options.media) found.tables.push_back(table_of(medium, results, schemes));
  found.figures = {figure_of("worst", "worst case over all loads", results, schemes, options),
                   figure_of("energy", "energy error for g = 1", results, schemes, options),
                   figure_of("coarse_L1", "coarse L1 error for g = 1", results, schemes, options)};
  return found;
}

std::string benchmark_tables(const Values& results, std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  std::string text;
  for (const std::string& medium : options.media) {
    const Table table = table_of(medium, results, schemes);
    text += fmt::format("{}\n\n{}\n", table.caption, to_markdown(table));
  }
  return text;
}

void write_benchmark(const Path& folder, const Values& results, std::span<const Scheme> schemes,
                     const BenchmarkOptions& options) {
  const Standings found = standings(results, schemes, options);
  Output output(folder, true);
  output.add_text(
      fmt::format("# Methods side by side\n\n−div(a∇u) = g on the unit disk, on coarse level {} and fine level {}.",
                  options.coarse_level, options.fine_level));
  for (const Figure& figure : found.figures) output.add(figure);
  for (const Table& table : found.tables) output.add(table);
  output.add_file("README.md", output.report());
  output.add_file("results.json", to_json({{"fine_level", std::to_string(options.fine_level)},
                                           {"coarse_level", std::to_string(options.coarse_level)},
                                           {"seed", std::to_string(options.seed)}},
                                          results));
  output.save();
}

} // namespace upscaling
