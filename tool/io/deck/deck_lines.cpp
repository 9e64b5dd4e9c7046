#include "io/deck/deck_lines.hpp"

#include "io/volume.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <utility>

namespace upscaling {
namespace {

constexpr std::size_t max_included_files = 10000;
constexpr std::size_t max_run_values = 8 * max_grid_cells; // ZCORN has eight for each cell

constexpr std::size_t most_repeats_in_a_record = 100; // no keyword has so many items

// The word that `text` starts with. A '/' ends it, unless that lies inside a path and another closes the record.
std::string_view first_word(std::string_view text) {
  std::string_view word = text.substr(0, text.find_first_of(" \t,"));
  word = word.substr(0, word.find("--"));
  const std::size_t slash = word.find('/');
  if (slash == std::string_view::npos) return word;
  const std::string_view head = word.substr(0, slash);
  const bool is_value = head.ends_with('*') || parse_number(head.substr(head.find('*') + 1));
  const bool is_closed_later = text.find('/', word.size()) != std::string_view::npos;
  return !is_value && slash + 1 < word.size() && is_closed_later ? word : head;
}

DeckLine split_line(std::string_view text) {
  DeckLine line;
  for (text = trim(text); !text.empty() && !text.starts_with("--"); text = trim(text)) {
    if (text[0] == '/') {
      line.closed = true;
      break;
    }
    if (text[0] == '\'' || text[0] == '"') {
      const std::size_t end = std::min(text.find(text[0], 1), text.size());
      if (line.words.empty()) line.starts_quoted = true;
      line.words.push_back(text.substr(1, end - 1));
      text.remove_prefix(std::min(end + 1, text.size()));
      continue;
    }
    const std::string_view word = first_word(text);
    if (!word.empty()) line.words.push_back(word);
    text.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
  return line;
}

} // namespace

DeckLines::DeckLines(const std::string& name, std::string_view text) : names_{name}, open_{{0, text}} {}

std::string DeckLines::where(std::uint32_t file, std::uint32_t line) const {
  return fmt::format("{}: line {}", names_[file], line);
}

std::optional<std::string_view> DeckLines::next_raw() {
  while (open_.back().rest.empty() && open_.size() > 1) open_.pop_back();
  OpenFile& open = open_.back();
  if (open.rest.empty()) return std::nullopt;
  const std::string_view text = open.rest.substr(0, open.rest.find('\n'));
  open.rest.remove_prefix(std::min(text.size() + 1, open.rest.size()));
  file_ = open.file;
  ++open.line;
  line_ = open.line;
  return text;
}

void DeckLines::skip_text_line() {
  while (const std::optional<std::string_view> text = next_raw())
    if (!trim(*text).starts_with("--")) return;
}

std::optional<DeckLine> DeckLines::next() {
  if (waiting_) return std::exchange(waiting_, std::nullopt);
  bool skipping = false;
  while (const std::optional<std::string_view> text = next_raw()) {
    DeckLine line = split_line(*text);
    // We read a deck as Eclipse 100 does, which passes over SKIP300 itself.
    const bool may_be_keyword = !line.words.empty() && !line.starts_quoted && (skipping || !line.closed);
    const std::string word = may_be_keyword ? lower_case(line.words[0]) : ""; // text after it is a comment
    if (word == "skip" || word == "skip100")
      skipping = true;
    else if (word == "endskip")
      skipping = false;
    else if (!skipping && word != "skip300" && (line.closed || !line.words.empty()))
      return line;
  }
  return std::nullopt;
}

void DeckLines::include(const Path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored))
    throw InputError("{}: INCLUDE names {}, which is not a file here", where(), excerpt(path.string()));
  for (const OpenFile& open : open_)
    if (equivalent(Path(names_[open.file]), path, ignored))
      throw InputError("{}: INCLUDE of {} would loop, because that file is still being read", where(),
                       excerpt(path.string()));
  texts_.push_back(decode_text(load_source(path)));
  included_bytes_ += texts_.back().size();
  if (names_.size() > max_included_files || included_bytes_ > max_file_size)
    throw InputError("{}: INCLUDE goes beyond the limit of {} files or 4 GiB in all", where(), max_included_files);
  open_.push_back({static_cast<std::uint32_t>(names_.size()), texts_.back()});
  names_.push_back(path.string());
}

template <class Visit> void DeckLines::for_words_of_record(std::string_view keyword, const Visit& visit) {
  const std::string start = where();
  while (const std::optional<DeckLine> line = next()) {
    try {
      std::ranges::for_each(line->words, visit);
    } catch (const Error&) {
      if (!line->lone_word().empty()) put_back(*line); // it may be the next keyword, for a caller that goes on
      throw;
    }
    if (line->closed) return;
  }
  throw InputError("{}: {} is not closed by a '/'; is the file cut short?", start, keyword);
}

Record DeckLines::record(std::string_view keyword) {
  Record items;
  for_words_of_record(keyword, [&](std::string_view word) {
    const std::size_t star = word.find('*');
    const std::optional<std::size_t> count = star == 0 ? 1 : parse_count(word.substr(0, star));
    if (star == std::string_view::npos || !count)
      items.emplace_back(word);
    else
      items.insert(items.end(), std::min(*count, most_repeats_in_a_record), std::string(word.substr(star + 1)));
  });
  return items;
}

void DeckLines::for_records(std::string_view keyword, const std::function<void(const Record&)>& visit) {
  while (true) {
    const Record items = record(keyword);
    if (items.empty()) return;
    visit(items);
  }
}

std::vector<Run> DeckLines::numbers(std::string_view keyword) {
  std::vector<Run> runs;
  for_numbers(keyword, [&](const Run& run) { runs.push_back(run); });
  return runs;
}

void DeckLines::for_numbers(std::string_view keyword, const std::function<void(const Run&)>& visit) {
  std::size_t total = 0;
  for_words_of_record(keyword, [&](std::string_view word) {
    const std::size_t star = word.find('*');
    const std::size_t count = star == std::string_view::npos ? 1 : parse_count(word.substr(0, star)).value_or(0);
    const bool is_default = star + 1 == word.size() && star != std::string_view::npos;
    const std::optional<double> value = is_default ? 0 : parse_number(word.substr(star + 1));
    if (count == 0 || !value)
      throw InputError("{}: in {}, {} is neither a number nor COUNT*VALUE", where(), keyword, excerpt(word));
    if (count > max_run_values - total)
      throw InputError("{}: {} goes beyond the limit of {} cells", where(), excerpt(word), max_grid_cells);
    total += count;
    visit({.count = count, .value = *value, .file = file_, .line = line_, .is_default = is_default});
  });
}

} // namespace upscaling
