// What each keyword does. One that could change a permeability, a connection or the geometry is applied, refused, or
// named in a warning; so is one that we do not know.
#include "formats/deck.hpp"

#include "formats/deck_grid.hpp"
#include "formats/deck_keywords.hpp"
#include "output/program.hpp"

#include <algorithm>
#include <set>

namespace upscaling {
namespace deck {
namespace {

class Deck {
public:
  Deck(const std::string& name, std::string_view text, const std::optional<Extents>& cells)
      : name_(name), lines_(name, text), grid_(lines_, cells) {}

  Volume read() {
    while (std::optional<DeckLine> line = lines_.next()) {
      if (!is_keyword(*line)) {
        if (!in_unknown_ && !line->words.empty())
          throw InputError("{}: {} stands where a keyword should; is there a '/' too many above it?", lines_.where(),
                           excerpt(line->words[0]));
        in_record_ = !line->closed;
        continue;
      }
      const std::string keyword = canonical(line->words[0]);
      if (keyword == "end") break;
      line->words.erase(line->words.begin());
      const bool more = line->closed || !line->words.empty();
      if (more) lines_.put_back(std::move(*line));
      in_unknown_ = in_record_ = false;
      obey(keyword, more);
    }
    return grid_.finish(warnings_, {skipped_.begin(), skipped_.end()});
  }

private:
  bool is_keyword(const DeckLine& line) const {
    if (line.words.empty() || line.starts_quoted) return false;
    const std::string word = canonical(line.words[0]);
    if (word.empty() || word[0] < 'a' || word[0] > 'z') return false;
    // The records of a keyword that we do not know may start with words too.
    return !in_unknown_ || (line.words.size() == 1 && !line.closed) ||
           (!in_record_ && in_grid_ &&
            (is_one_of(word, used_arrays) || is_one_of(word, "include dimens specgrid box")));
  }

  void obey(const std::string& keyword, bool more_on_line) {
    const std::string shown = upper_case(keyword);
    if (keyword == "title") return more_on_line ? static_cast<void>(lines_.next()) : lines_.skip_text_line();
    if (keyword == "include") return include();
    if (keyword == "endinc") return lines_.leave_file();
    if (is_one_of(keyword, "runspec grid edit") || is_one_of(keyword, later_sections)) {
      in_grid_ = is_one_of(keyword, "grid edit");
      past_grid_ = is_one_of(keyword, later_sections);
      grid_.open_box.reset();
      if (past_grid_) skipped_.insert("the section " + shown);
      in_unknown_ = true;
      return;
    }
    if (is_one_of(keyword, connections) ||
        (past_grid_ && keyword.starts_with("mult") && is_one_of(keyword, other_arrays)))
      warn_once(keyword, "changes connections or removes cells, but is not applied");
    if (is_one_of(keyword, refused) && (!past_grid_ || keyword == "pyinput"))
      throw InputError("{}: {} is not supported{}", lines_.where(), shown,
                       keyword.starts_with("py") ? ": a deck runs no code here"
                                                 : "; write the grid out with DX, DY, DZ and PERMX, PERMY, PERMZ");
    if (!past_grid_ && obey_grid_keyword(keyword, shown)) return;
    in_unknown_ = true;
    if (keyword.starts_with("rpt") && !past_grid_) lines_.record(shown); // its items are named like keywords
    if (past_grid_ || is_one_of(keyword, connections)) return;
    if (!in_grid_ || is_one_of(keyword, harmless) || keyword.starts_with("rpt"))
      skipped_.insert(shown);
    else
      warn_once(keyword, "is not a keyword that we apply");
  }

  bool obey_grid_keyword(const std::string& keyword, const std::string& shown) {
    if (is_one_of(keyword, "specgrid dimens")) {
      grid_.read_dimensions(shown);
    } else if (is_one_of(keyword, used_arrays) || is_one_of(keyword, other_arrays)) {
      grid_.read_array(keyword, shown);
    } else if (is_one_of(keyword, lists)) {
      grid_.read_list(keyword, shown);
    } else if (keyword == "box") {
      grid_.open_box = grid_.box_of(lines_.record(shown), 0, grid_.whole(shown), shown);
    } else if (keyword == "endbox") {
      grid_.open_box.reset();
    } else if (is_one_of(keyword, edits) || is_one_of(keyword, other_edits)) {
      read_edits(keyword, shown);
    } else if (keyword == "paths") {
      for (std::vector<std::string> items; !(items = lines_.record(shown)).empty();)
        paths_['$' + items.front()] = items.back();
    } else if (is_one_of(keyword, "carfin radfin radfin4 refine")) {
      skip_local_grid(keyword);
    } else {
      return false;
    }
    return true;
  }

  void skip_local_grid(const std::string& keyword) {
    const std::string start = lines_.where();
    warn_once(keyword, "starts a local refinement, which is left out; the main grid keeps its own values");
    while (const std::optional<DeckLine> line = lines_.next())
      if (!line->words.empty() && canonical(line->words[0]) == "endfin") return;
    throw InputError("{}: {} has no ENDFIN, so we cannot tell which values belong to the main grid", start,
                     upper_case(keyword));
  }

  void warn_once(const std::string& keyword, std::string_view what) {
    if (warned_.insert(keyword).second)
      warnings_.push_back(fmt::format("{}: {} {}", lines_.where(), upper_case(keyword), what));
  }

  void include() {
    const std::string including = lines_.names()[lines_.here().file];
    const std::vector<std::string> items = lines_.record("INCLUDE");
    if (items.size() != 1)
      throw InputError("{}: INCLUDE needs one file name, in quotes if it has a space or a '/'", lines_.where());
    std::string file(trim(items[0]));
    std::ranges::replace(file, '\\', '/');
    if (const auto alias = paths_.find(file.substr(0, file.find('/'))); alias != paths_.end())
      file.replace(0, alias->first.size(), alias->second);
    std::error_code ignored;
    Path path = Path(name_).parent_path() / file; // from the main file, as Eclipse has it
    if (!exists(path, ignored) && exists(Path(including).parent_path() / file, ignored))
      path = Path(including).parent_path() / file;
    if (past_grid_ && !exists(path, ignored))
      warnings_.push_back(fmt::format("{}: INCLUDE names {}, which is missing; it comes after the grid", lines_.where(),
                                      excerpt(file)));
    else
      lines_.include(path);
  }

  // Each record may have a box, which by default is that of the record before it.
  void read_edits(const std::string& keyword, const std::string& shown) {
    std::optional<CellBox> box = grid_.open_box;
    for (std::vector<std::string> items; !(items = lines_.record(shown)).empty();) {
      const std::string target =
          canonical(items[keyword == "copy" || keyword == "copyreg" ? std::min<std::size_t>(1, items.size() - 1) : 0]);
      const bool kept = is_one_of(target, used_arrays) || is_one_of(target, other_arrays);
      if (is_one_of(target, refused) || (is_one_of(keyword, other_edits) && is_one_of(target, used_arrays)))
        throw InputError("{}: {} changes {}, which is not supported; write the final values out", lines_.where(), shown,
                         upper_case(target));
      if (is_one_of(keyword, edits)) box = grid_.box_of(items, 2, box.value_or(grid_.whole(shown)), shown);
      const bool moot = keyword == "copy" && !is_one_of(target, used_arrays) && !grid_.is_known(canonical(items[0]));
      if (kept && is_one_of(keyword, edits) && !moot) {
        grid_.edit(keyword, target, items, *box);
        continue;
      }
      grid_.forget(target);
      if (!is_one_of(target, harmless)) warn_once(target, "is changed by " + shown + ", which is not applied");
    }
  }

  std::string name_;
  DeckLines lines_;
  DeckGrid grid_;
  std::map<std::string, std::string> paths_;
  std::set<std::string> skipped_;
  std::set<std::string> warned_;
  std::vector<std::string> warnings_;
  bool in_grid_ = true;
  bool past_grid_ = false;
  bool in_unknown_ = false; // among the records of a keyword whose form we do not know
  bool in_record_ = false;
};

} // namespace
} // namespace deck

bool is_deck(const std::string& name, std::string_view text) {
  const std::string extension = lower_case(Path(name).extension().string());
  if (extension == ".grdecl") return true;
  if (extension == ".csv" || (extension != ".inc" && text.find('/') == std::string_view::npos)) return false;
  return std::ranges::any_of(split(text, '\n'), [](std::string_view line) {
    line = trim(line);
    return is_one_of(deck::canonical(line.substr(0, line.find_first_of(" \t"))),
                     "permx runspec dimens specgrid include equals");
  });
}

Volume read_deck(const std::string& name, std::string_view text, const std::optional<Extents>& cells) {
  return deck::Deck(name, text, cells).read();
}

} // namespace upscaling
