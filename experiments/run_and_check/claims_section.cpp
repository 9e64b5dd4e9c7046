#include "run_and_check/claims_section.hpp"

#include "report/table.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// A column for the reconstruction stands only where something was tested on it.
Row claim_row(const Claim& printed, const Claim* reconstructed, bool with_reconstruction,
              const std::string& experiment) {
  const std::string& place = printed.counted_as.tested_on;
  const bool names_place = place != experiment && printed.counted_as.statement.empty();
  Row row{names_place ? printed.section + ", " + place : printed.section, printed.statement, label(printed.finding)};
  if (with_reconstruction) row.emplace_back(reconstructed == nullptr ? "" : label(reconstructed->finding));
  std::string evidence = printed.evidence + ' ' + printed.control;
  if (reconstructed != nullptr && reconstructed->evidence != printed.evidence)
    evidence += " As reconstructed: " + reconstructed->evidence;
  row.emplace_back(evidence);
  return row;
}

} // namespace

std::string claims_section(const std::map<std::string, Claim>& claims, const std::string& experiment) {
  const auto is_reconstructed = [](const auto& item) { return item.first.starts_with(reconstructed_prefix); };
  const bool with_reconstruction = std::ranges::any_of(claims, is_reconstructed);
  Table counted{.name = "", .caption = "", .header = {"where", "claim", "finding", "evidence"}};
  if (with_reconstruction) counted.header = {"where", "claim", "as printed", "as reconstructed", "evidence"};
  Table diagnostics{.name = "", .caption = "", .header = {"near", "statement", "finding", "evidence"}};
  for (const auto& [key, claim] : claims) {
    if (key.starts_with(reconstructed_prefix)) continue;
    const auto other = claims.find(reconstructed_prefix + key);
    if (claim.counted_as.claim.empty())
      diagnostics.rows.push_back({claim.section, claim.statement, label(claim.finding), claim.evidence});
    else
      counted.rows.push_back(
          claim_row(claim, other == claims.end() ? nullptr : &other->second, with_reconstruction, experiment));
  }
  std::ranges::stable_sort(counted.rows, {}, [](const Row& row) { return row.front().text(); });

  std::string text;
  if (!counted.rows.empty())
    text +=
        "## What the paper claims\n\nThe criteria are ours. A *control* is a method or a medium for which the claim is "
        "false, and which the criterion must therefore reject.\n\n" +
        to_markdown(counted) + '\n';
  if (!diagnostics.rows.empty())
    text += "## Diagnostics\n\nThe paper does not make these statements, or not in this form. None is counted.\n\n" +
            to_markdown(diagnostics);
  return text;
}

} // namespace upscaling
