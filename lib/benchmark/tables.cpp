#include "benchmark/tables.hpp"

#include <fmt/format.h>

namespace upscaling {
namespace {

Cell lookup(const Values& values, const std::string& key, std::string_view format, const char* otherwise = "") {
  const auto found = values.find(key);
  return found == values.end() ? Cell(otherwise) : Cell(found->second, format);
}

} // namespace

std::string norm_label(const std::string& norm) { return norm == "Linf" ? "L∞" : norm; }

Table norm_table(std::string name, std::string caption, const std::string& prefix, const Schemes& schemes,
                 const Values& values, const Values& published) {
  const std::string_view format = prefix.starts_with("rate") ? ".2f" : ".4f";
  const bool beside_paper = published.contains(fmt::format("{}/{}/L1", prefix, schemes.front().key));
  std::vector<std::string> norms = norm_keys;
  if (prefix.ends_with("fine")) norms.insert(beside_paper ? norms.end() : norms.begin(), "energy");
  Table table{std::move(name), std::move(caption), {"method"}};
  for (const std::string& norm : norms) {
    table.header.push_back(norm_label(norm) + (beside_paper ? " ours" : ""));
    if (beside_paper && norm != "energy") table.header.push_back(norm_label(norm) + " paper");
  }
  for (const Scheme& scheme : schemes) {
    Row& row = table.rows.emplace_back(Row{scheme.label});
    for (const std::string& norm : norms) {
      const std::string entry = fmt::format("{}/{}/{}", prefix, scheme.key, norm);
      row.push_back(lookup(values, entry, format, "none"));
      if (beside_paper && norm != "energy") row.push_back(lookup(published, entry, format));
    }
  }
  return table;
}

Table sweep_table(std::string name, const std::vector<int>& levels, const Schemes& schemes, const Values& values) {
  Table table{std::move(name), "Errors and condition numbers on each coarse level.", {"level", "method"}};
  std::vector<std::array<std::string, 2>> columns{{"fine", "energy"}};
  for (const char* mesh : {"coarse", "fine"})
    for (const std::string& norm : norm_keys) columns.push_back({mesh, norm});
  for (const auto& [mesh, norm] : columns) table.header.push_back(mesh + ' ' + norm_label(norm));
  table.header.emplace_back("condition number");
  for (const int level : levels) {
    const Values here = under_prefix(fmt::format("sweep/{}/", level), values);
    for (const Scheme& scheme : schemes) {
      Row& row = table.rows.emplace_back(Row{level, scheme.label});
      for (const auto& [mesh, norm] : columns)
        row.push_back(lookup(here, error_key(mesh, scheme.key, norm), ".2e", "none"));
      row.push_back(lookup(here, error_key("conditioning", scheme.key, "condition_number"), ".4g", "singular"));
    }
  }
  return table;
}

Table metric_table(std::string name, const Values& values, const Values& published) {
  struct Quantity {
    const char* key;
    const char* meaning;
    const char* format;
  };
  Table table{std::move(name), "The fine solution, and what F does to the coarse mesh.", {"quantity", "key", "ours"}};
  if (published.contains("eta_min")) table.header = {"quantity", "key", "ours", "paper"};
  for (const Quantity& quantity : {Quantity{"u_max", "largest value of u", ".8g"},
                                   {"eta_min", "weak aspect ratio of T^F", ".4f"},
                                   {"eta_max", "aspect ratio of the coarse mesh", ".4f"},
                                   {"eta_star_max", "aspect ratio of T^F", ".4f"},
                                   {"nu_star", "area of a triangle of T^F over that of F(K)", ".4f"},
                                   {"inverted_triangles", "inverted triangles of T^F", ".0f"}}) {
    table.rows.push_back({quantity.meaning, quantity.key, lookup(values, quantity.key, quantity.format, "unbounded")});
    if (published.contains(quantity.key)) table.rows.back().emplace_back(published.at(quantity.key));
  }
  return table;
}

Table conditioning_table(const Schemes& schemes, const Values& values) {
  Table table{"conditioning",
              "Condition number, and the stability constant that the paper calls S^m for MBFEM and S^v for FVM.",
              {"method", "condition number", "stability constant"}};
  for (const Scheme& scheme : schemes)
    table.rows.push_back({scheme.label,
                          lookup(values, error_key("conditioning", scheme.key, "condition_number"), ".1f", "singular"),
                          lookup(values, error_key("conditioning", scheme.key, "stability"), ".4g")});
  return table;
}

} // namespace upscaling
