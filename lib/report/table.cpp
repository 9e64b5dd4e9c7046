#include "report/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace upscaling {
namespace {

using Replacements = std::map<std::string_view, std::string_view, std::greater<>>; // so the longest match wins

std::string replace_all(std::string_view text, const Replacements& replacements) {
  std::string result;
  while (!text.empty()) {
    const auto match =
        std::ranges::find_if(replacements, [&](const auto& item) { return text.starts_with(item.first); });
    result += match == replacements.end() ? text.substr(0, 1) : match->second;
    text.remove_prefix(match == replacements.end() ? 1 : match->first.size());
  }
  return result;
}

std::string markdown_text(const Cell& cell) {
  const std::string text = as_markdown(cell.text());
  return cell.target().empty() ? text : fmt::format("[{}]({})", text, cell.target());
}

std::string csv_text(const Cell& cell) {
  if (const auto& number = cell.number()) return fmt::format("{:.8g}", *number);
  if (cell.text().find_first_of(",\"\n") == std::string::npos) return cell.text();
  return '"' + replace_all(cell.text(), {{"\"", "\"\""}}) + '"';
}

std::string latex_text(const Cell& cell) {
  // clang-format off
  static const Replacements escapes{
      {"\\", "\\textbackslash{}"}, {"_", "\\_"}, {"%", "\\%"}, {"&", "\\&"}, {"#", "\\#"}, {"$", "\\$"}, {"{", "\\{"},
      {"}", "\\}"}, {"^", "\\^{}"}, {"~", "\\~{}"}, {"<", "$<$"}, {">", "$>$"}, {"|", "$|$"}, {"–", "--"}, {"−", "$-$"},
      {"§", "\\S{}"}, {"ö", "\\\"o"}, {"×", "$\\times$"}, {"∞", "$\\infty$"}, {"∇", "$\\nabla$"}, {"∘", "$\\circ$"},
      {"·", "$\\cdot$"}, {"⁻¹", "$^{-1}$"}, {"²", "$^2$"}, {"³", "$^3$"}, {"₁", "$_1$"}, {"₂", "$_2$"}, {"₊", "$_+$"},
      {"∂", "$\\partial$"}, {"α", "$\\alpha$"}, {"β", "$\\beta$"}, {"ε", "$\\varepsilon$"}, {"η", "$\\eta$"},
      {"μ", "$\\mu$"}, {"ν", "$\\nu$"}, {"ξ", "$\\xi$"}, {"ρ", "$\\rho$"}, {"σ", "$\\sigma$"}, {"φ", "$\\varphi$"},
      {"ψ", "$\\psi$"}, {"π", "$\\pi$"}, {"⟨", "$\\langle$"}, {"⟩", "$\\rangle$"}, {"[", "{[}"},
      // Our own symbols. Any other _ or ^ is a user's text, or part of a key.
      {"T^F", "$T^F$"}, {"FEM_ψ", "FEM$_\\psi$"}, {"FEM_ξ", "FEM$_\\xi$"}, {"μ_σ", "$\\mu_\\sigma$"},
      {"β_σ", "$\\beta_\\sigma$"}, {"S^m", "$S^m$"}, {"S^v", "$S^v$"}, {"J_h", "$J_h$"}, {"c_i", "$c_i$"},
      {"h^p", "$h^p$"}, {"L∞", "$L^\\infty$"}, {"L1", "$L^1$"}, {"L2", "$L^2$"}, {"H1", "$H^1$"}, {"ν*", "$\\nu^*$"},
      {"c*", "$c^*$"}, {"å", "\\aa{}"}};
  // clang-format on
  return replace_all(cell.text(), escapes);
}

using Texts = std::vector<std::vector<std::string>>;

// The header and then the rows, all of one length.
Texts texts(const Table& table, std::string (*convert)(const Cell&)) {
  Texts lines(table.rows.size() + 1, std::vector<std::string>(table.header.size()));
  std::ranges::transform(table.header, lines[0].begin(), convert);
  for (std::size_t row = 0; row < table.rows.size(); ++row)
    for (std::size_t column = 0; column < table.rows[row].size(); ++column)
      lines[row + 1].at(column) = convert(table.rows[row][column]);
  return lines;
}

bool is_numeric(const Table& table, std::size_t column) {
  return std::ranges::any_of(table.rows, [&](const Row& row) { return column < row.size() && row[column].number(); });
}

std::size_t characters(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

} // namespace

Cell::Cell(double number, std::string_view format)
    : text_(fmt::format(fmt::runtime("{:" + std::string(format) + "}"), number)), number_(number) {
  // The sign of round-off differs between machines.
  if (text_.starts_with('-') && text_.find_first_not_of("-0.") == std::string::npos) text_.erase(0, 1);
}

Cell Cell::link(std::string text, std::string target) {
  Cell cell(std::move(text));
  cell.target_ = std::move(target);
  return cell;
}

std::string as_markdown(std::string_view text) {
  static const Replacements escapes{{"|", "\\|"}, {"*", "\\*"}, {"\\", "\\\\"}, {"\n", " "},
                                    {"\r", " "},  {"<", "\\<"}, {"](", "\\]("}};
  return replace_all(text, escapes);
}

std::string to_markdown(const Table& table) {
  Texts lines = texts(table, markdown_text);
  std::vector<std::string> rule(table.header.size());
  for (std::size_t column = 0; column < rule.size(); ++column) {
    std::size_t width = 3;
    for (const auto& line : lines) width = std::max(width, characters(line[column]));
    const bool numeric = is_numeric(table, column);
    for (auto& line : lines)
      line[column].insert(numeric ? 0 : line[column].size(), width - characters(line[column]), ' ');
    rule[column] = std::string(width - 1, '-') + (numeric ? ':' : '-');
  }
  lines.insert(lines.begin() + 1, rule);
  std::string result;
  for (const auto& line : lines) result += fmt::format("| {} |\n", fmt::join(line, " | "));
  return result;
}

std::string to_csv(const Table& table) {
  std::string result;
  for (const auto& line : texts(table, csv_text)) result += fmt::format("{}\n", fmt::join(line, ","));
  return result;
}

std::string to_latex(const Table& table) {
  std::string alignment;
  for (std::size_t column = 0; column < table.header.size(); ++column)
    alignment += is_numeric(table, column) ? 'r' : 'l';
  std::string result = "\\begin{table}\n\\centering\n";
  result += fmt::format("\\caption{{{}}}\n\\label{{tab:{}}}\n", latex_text(table.caption), table.name);
  result += "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n";
  result += fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n", alignment);
  const Texts lines = texts(table, latex_text);
  for (const auto& line : lines)
    result += fmt::format("{} \\\\\n{}", fmt::join(line, " & "), &line == lines.data() ? "\\midrule\n" : "");
  return result + "\\bottomrule\n\\end{tabular}}\n\\end{table}\n";
}

} // namespace upscaling
