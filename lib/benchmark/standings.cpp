#include "benchmark/standings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace upscaling {
namespace {

std::vector<Table> all_tables(const Standings& standings) {
  std::vector<Table> tables = standings.main_tables();
  std::ranges::move(standings.further_tables(), std::back_inserter(tables));
  if (!standings.comparison.seconds.empty()) tables.push_back(standings.seconds_table());
  return tables;
}

std::string list_of_warnings(const Comparison& comparison) {
  std::string text;
  for (const std::string& warning : comparison.warnings) text += fmt::format("- Warning: {}\n", as_markdown(warning));
  return text;
}

} // namespace

std::string comparison_tables(const Comparison& comparison, std::span<const Scheme> schemes,
                              const BenchmarkOptions& options) {
  std::string text;
  for (const Table& table : all_tables({comparison, schemes, options}))
    text += fmt::format("{}\n\n{}\n", as_markdown(table.caption), to_markdown(table));
  return text + list_of_warnings(comparison);
}

void write_comparison(const Path& folder, const Comparison& comparison, std::span<const Scheme> schemes,
                      const BenchmarkOptions& options) {
  const Standings standings{comparison, schemes, options};
  const std::vector<Table> tables = all_tables(standings);
  Output output(folder, true);
  output.add_text(fmt::format(
      "# Methods side by side\n\n−div(a∇u) = g, with u = 0 on the boundary, on coarse level {} and fine level {}.",
      options.coarse_level, options.fine_level));
  if (!comparison.warnings.empty()) output.add_text(list_of_warnings(comparison));
  for (const Figure& figure : standings.figures()) output.add(figure);
  if (!comparison.seconds.empty()) output.add(standings.seconds_figure());
  for (const Table& table : tables) output.add(table);
  output.add_file("README.md", output.report());
  const Labels parameters{{"fine_level", std::to_string(options.fine_level)},
                          {"coarse_level", std::to_string(options.coarse_level)},
                          {"seed", options.seeds.empty() ? std::to_string(options.seed)
                                                         : fmt::format("{}", fmt::join(options.seeds, ","))}};
  output.add_file("results.json", to_json(parameters, comparison.values));
  output.save();
}

std::string benchmark_tables(const Values& results, std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  return comparison_tables({.values = results}, schemes, options);
}

void write_benchmark(const Path& folder, const Values& results, std::span<const Scheme> schemes,
                     const BenchmarkOptions& options) {
  write_comparison(folder, {.values = results}, schemes, options);
}

} // namespace upscaling
