// The lines and records of a deck, through its included files.
#pragma once

#include "io/text.hpp"

#include <deque>
#include <functional>

namespace upscaling {

struct DeckLine {
  std::vector<std::string_view> words; // without their quotes, up to a comment or a '/'
  bool closed = false;                 // by a '/'
  bool starts_quoted = false;

  // If it holds one bare word and nothing else, as the line of a keyword does. Otherwise empty.
  std::string_view lone_word() const { return words.size() == 1 && !closed && !starts_quoted ? words[0] : ""; }
};

// The items up to a '/', with an empty one for each default.
using Record = std::vector<std::string>;

// COUNT*VALUE or a plain value, with where it stands.
struct Run {
  std::size_t count;
  double value;
  std::uint32_t file;
  std::uint32_t line;
  bool is_default = false; // COUNT* alone, which leaves the cells as they are
};

class DeckLines {
public:
  DeckLines(const std::string& name, std::string_view text);

  // The next line that has a word or a '/', or nothing at the end. What lies between SKIP and ENDSKIP is left out.
  std::optional<DeckLine> next();
  // Makes `line` the next one.
  void put_back(DeckLine line) { waiting_ = std::move(line); }
  // Passes over one line of free text.
  void skip_text_line();
  // Goes on in another file, and then comes back. Refuses a loop.
  void include(const Path& path);
  void leave_file() { open_.back().rest = {}; }

  // `keyword` is for messages.
  Record record(std::string_view keyword);
  std::vector<Run> numbers(std::string_view keyword);
  void for_numbers(std::string_view keyword, const std::function<void(const Run&)>& visit);
  // Up to the empty one that ends them.
  void for_records(std::string_view keyword, const std::function<void(const Record&)>& visit);

  // "FILE: line 3", of the last line that was read.
  std::string where() const { return where(file_, line_); }
  const std::vector<std::string>& names() const { return names_; }
  Run here() const { return {.count = 1, .value = 0, .file = file_, .line = line_}; }

private:
  struct OpenFile {
    std::uint32_t file;
    std::string_view rest;
    std::uint32_t line = 0;
  };
  std::string where(std::uint32_t file, std::uint32_t line) const;
  std::optional<std::string_view> next_raw();
  template <class Visit> void for_words_of_record(std::string_view keyword, const Visit& visit);

  std::vector<std::string> names_;
  std::deque<std::string> texts_; // of the included files
  std::vector<OpenFile> open_;
  std::optional<DeckLine> waiting_;
  std::size_t included_bytes_ = 0;
  std::uint32_t file_ = 0;
  std::uint32_t line_ = 0;
};

} // namespace upscaling
