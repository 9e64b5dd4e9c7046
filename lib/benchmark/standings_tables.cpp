#include "benchmark/measurement.hpp"
#include "benchmark/standings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace upscaling {
namespace {

// Makes the cells of one row, from the values of one method on one medium.
using RowMaker = std::function<Row(const Values& found)>;

// Empty where there is no value. An error far beyond 1 would fill the line with digits.
Cell cell_of(const Values& found, const std::string& key, std::string_view format = ".4f") {
  constexpr double most_in_full = 1e5;
  const auto place = found.find(key);
  if (place == found.end()) return {};
  return {place->second, std::abs(place->second) < most_in_full ? format : ".2e"};
}

// A medium's name, if it can serve as that of a file and is not taken by another table.
std::string file_name_for(const std::string& medium, std::size_t number) {
  constexpr std::size_t longest = 60;
  const std::set<std::string> taken{"README", "loads", "evolution", "rates", "spread", "seconds"};
  const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  const bool serves = std::ranges::all_of(medium, is_plain) && medium.size() <= longest && !taken.contains(medium);
  return serves ? medium : fmt::format("medium-{}", number + 1);
}

Row main_row(const Scheme& scheme, const Values& found) {
  if (!found.contains("worst")) return {scheme.label, "broke down"};
  const double width = found.at("width");
  return {scheme.label,
          static_cast<int>(found.at("unknowns")),
          cell_of(found, "entries", ".1f"),
          cell_of(found, "coarse_L1"),
          cell_of(found, "L1"),
          cell_of(found, "energy"),
          cell_of(found, "worst"),
          width,
          width > 0 ? Cell(found.at("worst") / width, ".2f") : Cell()};
}

// With a row for each medium and method.
Table joint_table(Table table, const Standings& standings, const Values& values, const RowMaker& make) {
  table.header.insert(table.header.begin(), {"medium", "method"});
  for (const BenchmarkMedium& medium : media_of(standings.options))
    for (const Scheme& scheme : standings.schemes) {
      Row row = make(under_prefix(medium.name + '/' + scheme.key + '/', values));
      row.insert(row.begin(), {medium.name, scheme.label});
      table.rows.push_back(std::move(row));
    }
  return table;
}

struct Column {
  std::string heading;
  std::string key;
};

Table table_of_columns(Table table, const Standings& standings, const std::vector<Column>& columns,
                       std::string_view format) {
  for (const Column& column : columns) table.header.push_back(column.heading);
  return joint_table(std::move(table), standings, standings.comparison.values, [&](const Values& found) {
    Row row;
    for (const Column& column : columns) row.push_back(cell_of(found, column.key, format));
    return row;
  });
}

Table loads_table(const Standings& standings) {
  std::vector<Column> columns;
  for (const BenchmarkLoad& load : standings.options.loads) {
    columns.push_back({.heading = load.name + ": fine L1", .key = "load/" + load.name + "/L1"});
    columns.push_back({.heading = load.name + ": energy", .key = "load/" + load.name + "/energy"});
  }
  return table_of_columns({.name = "loads", .caption = "Relative errors for other loads.", .header = {}}, standings,
                          columns, ".4f");
}

Table evolution_table(const Standings& standings) {
  const Table empty{
      .name = "evolution",
      .caption = "Relative L2 errors of heat at t = 0.1 and of a wave at t = 1, and the largest relative error of the "
                 "lowest ten eigenvalues. A method whose matrix is not that of its own bases, such as the paper's "
                 "cell-wise ones, has the mass matrix of its trial basis. Under unstable steps a disturbance grows "
                 "without bound.",
      .header = {"heat", "wave", "eigenvalues", "unstable for"}};
  return joint_table(empty, standings, standings.comparison.values, [](const Values& found) -> Row {
    return {cell_of(found, "heat"), cell_of(found, "wave"), cell_of(found, "eigenvalues"), unstable_problems(found)};
  });
}

Table rates_table(const Standings& standings) {
  const std::string caption = fmt::format("The p of the least-squares fit of each error to C h^p, over those of the "
                                          "coarse levels {} that it was measured on.",
                                          fmt::join(levels_of(standings.options), ", "));
  const std::vector<Column> columns{
      {"coarse L1", "rate/coarse_L1"}, {"fine L1", "rate/L1"}, {"energy", "rate/energy"}, {"worst case", "rate/worst"}};
  return table_of_columns({.name = "rates", .caption = caption, .header = {}}, standings, columns, ".2f");
}

Table spread_table(const Standings& standings) {
  const std::string caption = fmt::format("The range over the seeds {}. The other tables have the medians.",
                                          fmt::join(standings.options.seeds, ", "));
  const std::vector<Column> columns{{"energy: min", "energy/min"},    {"median", "energy"}, {"max", "energy/max"},
                                    {"worst case: min", "worst/min"}, {"median", "worst"},  {"max", "worst/max"}};
  return table_of_columns({.name = "spread", .caption = caption, .header = {}}, standings, columns, ".4f");
}

} // namespace

std::vector<Table> Standings::main_tables() const {
  std::vector<Table> tables;
  for (const BenchmarkMedium& medium : media_of(options)) {
    Table table{.name = file_name_for(medium.name, tables.size()),
                .caption =
                    fmt::format("The {} medium, on the {}: relative errors for g = 1, and the worst case over all "
                                "loads. Entries are those of the basis for each fine node. The width is the least "
                                "worst case that so many unknowns can have.",
                                medium.name, medium.domain == BenchmarkDomain::disk ? "disk" : "square"),
                .header = {"method", "unknowns", "entries", "coarse L1", "fine L1", "energy", "worst case", "width",
                           "worst case / width"}};
    for (const Scheme& scheme : schemes) {
      const Values found = under_prefix(medium.name + '/' + scheme.key + '/', comparison.values);
      if (found.empty() && comparison.warnings.empty())
        throw std::invalid_argument(
            fmt::format("the results have nothing for {} on the {} medium", scheme.key, medium.name));
      table.rows.push_back(main_row(scheme, found));
    }
    tables.push_back(std::move(table));
  }
  return tables;
}

std::vector<Table> Standings::further_tables() const {
  std::vector<Table> tables;
  if (!options.loads.empty()) tables.push_back(loads_table(*this));
  if (!options.problems.empty()) tables.push_back(evolution_table(*this));
  if (levels_of(options).size() > 1) tables.push_back(rates_table(*this));
  if (options.seeds.size() > 1) tables.push_back(spread_table(*this));
  return tables;
}

Table Standings::seconds_table() const {
  const Table empty{.name = "seconds",
                    .caption = "Times in this run, in milliseconds: to build a method, and to solve for one load. The "
                               "paper's methods pay for F, which takes a fine factorisation; add that for a method of "
                               "your own that uses F.",
                    .header = {"build", "solve"}};
  const auto in_milliseconds = [](Values found) -> Row {
    for (auto& [key, value] : found) value *= 1000;
    return {cell_of(found, "build", ".1f"), cell_of(found, "solve", ".2f")};
  };
  Table table = joint_table(empty, *this, comparison.seconds, in_milliseconds);
  for (const BenchmarkMedium& medium : media_of(options)) {
    Row row = in_milliseconds(under_prefix(medium.name + '/', comparison.seconds));
    row.insert(row.begin(), {medium.name, "the fine problem, with F"});
    table.rows.push_back(std::move(row));
  }
  return table;
}

} // namespace upscaling
