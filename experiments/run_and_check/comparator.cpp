#include "run_and_check/comparator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace upscaling {
namespace {

std::string difference(std::string_view key, double stored, double found) {
  if (tolerance_for(key).accepts(stored, found)) return "";
  if (!std::isfinite(found) || !std::isfinite(stored)) return "not finite";
  return found > stored ? "high" : "low";
}

std::string difference(std::string_view /*key*/, const std::string& stored, const std::string& found) {
  return stored == found ? "" : "changed";
}

template <class Map>
void compare(std::string_view kind, const Map& stored, const Map& found, std::vector<std::string>& lines) {
  for (const auto& [key, value] : stored) {
    const auto match = found.find(key);
    if (match == found.end())
      lines.push_back(fmt::format("{} {} is missing: stored {}, found none", kind, key, value));
    else if (const std::string how = difference(key, value, match->second); !how.empty())
      lines.push_back(fmt::format("{} {} is {}: stored {}, found {}", kind, key, how, value, match->second));
  }
  for (const auto& [key, value] : found)
    if (!stored.contains(key)) lines.push_back(fmt::format("{} {} is extra: stored none, found {}", kind, key, value));
}

} // namespace

bool Allowance::accepts(double stored, double found) const {
  return std::isfinite(stored) && std::abs(found - stored) <= std::max(relative * std::abs(stored), floor);
}

Allowance tolerance_for(std::string_view key) {
  // docs/experiments.md has the spread between meshes from which these follow.
  if (key.starts_with("rings/") || key.starts_with("sweep/rings/"))
    return {.relative = 0.15, .floor = key.ends_with("beta_sigma") ? 0.1 : 0.002};
  if (key.starts_with("variant/contrast/")) return {.relative = 2e-3}; // these have four digits
  return {};
}

bool needs_full_run(std::string_view key) {
  if (key.starts_with(reconstructed_prefix)) key.remove_prefix(reconstructed_prefix.size());
  if (key.find("/fvm_") != std::string_view::npos) return true; // the range over the tie rules
  if (key.find("/rate/") != std::string_view::npos) return true;
  constexpr std::array prefixes{"sweep/", "rate/", "ensemble/", "variant/", "diagnostic/", "conditioning/"};
  return std::ranges::any_of(prefixes, [&](const char* prefix) { return key.starts_with(prefix); });
}

std::vector<std::string> differences(const Reference& stored, const Reference& found, Scope scope) {
  std::vector<std::string> lines;
  Values expected = stored.values;
  if (scope == Scope::main_tables) std::erase_if(expected, [](const auto& item) { return needs_full_run(item.first); });
  compare("value", expected, found.values, lines);
  if (scope == Scope::everything) {
    compare("verdict", stored.verdicts, found.verdicts, lines);
    compare("claim", stored.claims, found.claims, lines);
  }
  return lines;
}

} // namespace upscaling
