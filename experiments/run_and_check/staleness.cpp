#include "run_and_check/staleness.hpp"

#include "run_and_check/comparator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <set>

namespace upscaling {
namespace {

// Takes a number off the front of `text`, if one stands there.
std::optional<double> take_number(std::string_view& text) {
  const std::size_t first_digit = text.starts_with('-') ? 1 : 0;
  if (text.size() <= first_digit || text[first_digit] < '0' || text[first_digit] > '9') return std::nullopt;
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

// Spaces and the dashes of a table's rule follow the widths of its numbers.
void skip_padding(std::string_view& text) {
  while (text.starts_with(' ') || text.starts_with("--")) text.remove_prefix(1);
}

std::string text_difference(std::string_view committed, std::string_view fresh) {
  for (int line = 1; !committed.empty() || !fresh.empty();) {
    skip_padding(committed);
    skip_padding(fresh);
    const std::optional<double> old_number = take_number(committed);
    const std::optional<double> new_number = take_number(fresh);
    if (old_number && new_number) {
      if (Allowance().accepts(*old_number, *new_number)) continue;
      return fmt::format("line {} has {}, but a new run gives {}", line, *old_number, *new_number);
    }
    if (old_number || new_number || committed.substr(0, 1) != fresh.substr(0, 1))
      return fmt::format("line {} differs from a new run", line);
    if (committed.empty()) break;
    if (committed.front() == '\n') ++line;
    committed.remove_prefix(1);
    fresh.remove_prefix(1);
  }
  return "";
}

std::string difference(const Path& committed, const Path& fresh) {
  if (!exists(committed)) return "a new run writes it, but it is not committed";
  if (!exists(fresh)) return "no experiment writes it";
  if (committed.extension() == ".png") return read_file(committed).starts_with("\x89PNG") ? "" : "it is not a PNG";
  if (committed.extension() != ".pgm") return text_difference(read_file(committed), read_file(fresh));
  const auto close = [](unsigned char a, unsigned char b) { return std::abs(a - b) <= 1; };
  return std::ranges::equal(read_file(committed), read_file(fresh), close) ? "" : "its pixels differ from a new run";
}

// The others are in .gitignore.
bool belongs_in_git(const Path& file) {
  if (file.parent_path().filename().string().starts_with(".scratch-")) return false;
  const std::string name = file.filename();
  return name != "results.json" && !name.starts_with("seconds") && !name.ends_with(".vtu") && !name.ends_with(".pdf");
}

bool is_drawn_from(const Path& picture, const Path& file) {
  const Path kind = file.extension();
  return (kind == ".gp" || kind == ".dat" || kind == ".pgm") &&
         file.stem().string().starts_with(picture.stem().string());
}

} // namespace

bool is_unchanged(const Path& old, const Path& fresh) {
  if (!belongs_in_git(old.filename()) || !difference(old, fresh).empty()) return false;
  if (fresh.extension() != ".png") return true;
  const std::vector<Path> files(std::filesystem::directory_iterator(fresh.parent_path()), {});
  return std::ranges::all_of(files, [&](const Path& file) {
    return !is_drawn_from(fresh, file) || difference(old.parent_path() / file.filename(), file).empty();
  });
}

Staleness compare_figures(const Path& committed, const Path& fresh) {
  std::set<Path> names;
  for (const Path& folder : {committed, fresh})
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder))
      if (entry.is_regular_file() && belongs_in_git(entry.path().lexically_relative(folder)))
        names.insert(entry.path().lexically_relative(folder));
  Staleness result;
  for (const Path& name : names) {
    const Path meshes = name.parent_path() / "rings_mesh.txt";
    if (name.filename().string().starts_with("rings") && exists(committed / meshes) && exists(fresh / meshes) &&
        read_file(committed / meshes) != read_file(fresh / meshes))
      result.skipped.push_back(name.string());
    else if (const std::string reason = difference(committed / name, fresh / name); !reason.empty())
      result.stale.push_back(fmt::format("{}: {}", (committed / name).string(), reason));
  }
  return result;
}

} // namespace upscaling
