// What each keyword does. One that could change a permeability, a connection or the geometry is applied, refused, or
// named as left out; so is one that we do not know.
#include "io/deck/deck.hpp"

#include "io/deck/deck_connections.hpp"
#include "io/deck/deck_grid.hpp"
#include "io/deck/deck_keywords.hpp"
#include "io/deck/deck_wells.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <set>

namespace upscaling {
namespace deck {
namespace {

bool is_value(std::string_view word) {
  const std::size_t star = word.find('*');
  if (star != std::string_view::npos && !parse_count(word.substr(0, star))) return false;
  return star + 1 == word.size() || parse_number(word.substr(star + 1));
}

// To a simulator, what follows a keyword on its line is a comment. We take it as data only if it has their shape.
bool is_data(const std::string& keyword, const DeckLine& rest) {
  const std::vector<std::string_view>& words = rest.words;
  if (words.empty()) return rest.closed;
  if (is_kept_array(keyword) || is_one_of(keyword, lists) || is_one_of(keyword, region_arrays) ||
      is_one_of(keyword, transmissibilities) || is_one_of(keyword, "box dimens minpv minporv mapaxes"))
    return std::ranges::all_of(words, is_value);
  if (is_one_of(keyword, "specgrid pinch"))
    return is_value(words[0]) && (words.size() < 2 || is_value(words[1]) || rest.closed);
  if (keyword == "include") return words.size() == 1 && (rest.closed || words[0].find('.') != std::string_view::npos);
  if (keyword == "copy")
    return rest.closed && words.size() > 1 && is_kept_array(canonical(words[1])) &&
           std::all_of(words.begin() + 2, words.end(), is_value);
  if (keyword == "faults") return rest.closed && words.size() == 8 && is_value(words[1]);
  if (is_one_of(keyword, edits) || keyword == "multflt")
    return rest.closed && words.size() > 1 && std::all_of(words.begin() + 1, words.end(), is_value);
  return rest.closed;
}

// Those whose names start a line of the main file, as keywords and as the targets of edits do.
std::set<std::string> arrays_named_in(std::string_view text) {
  std::set<std::string> arrays;
  for (std::string_view line : split(text, '\n')) {
    line = trim(line);
    if (line.starts_with('\'')) line.remove_prefix(1);
    if (line.empty() || std::isalpha(static_cast<unsigned char>(line[0])) == 0) continue;
    const std::string word = canonical(line.substr(0, line.find_first_of(" \t'")));
    if (is_kept_array(word)) arrays.insert(word);
  }
  return arrays;
}

class Deck {
public:
  Deck(const std::string& name, std::string_view text, const std::optional<Extents>& cells)
      : name_(name), lines_(name, text), grid_(lines_, cells, arrays_named_in(text)),
        schedule_(lines_, grid_.contents.details) {}

  Volume read() {
    while (std::optional<DeckLine> line = lines_.next()) {
      if (!is_keyword(*line)) {
        pass_over_line(*line);
        continue;
      }
      const std::string keyword = canonical(line->words[0]);
      if (keyword == "end") break;
      line->words.erase(line->words.begin());
      take_keyword(keyword, std::move(*line));
    }
    Volume volume = grid_.finish();
    volume.warnings.insert(volume.warnings.end(), warnings_.begin(), warnings_.end());
    volume.left_out.insert(volume.left_out.end(), left_out_.begin(), left_out_.end());
    volume.skipped.assign(skipped_.begin(), skipped_.end());
    volume.files = lines_.names();
    return volume;
  }

private:
  // The records that we are passing over: of a keyword that we know, or of one whose records may start with words.
  enum class Passing { nothing, numbers, anything };

  bool is_keyword(const DeckLine& line) const {
    if (line.words.empty() || line.starts_quoted) return false;
    const std::string word = canonical(line.words[0]);
    if (word.empty() || word[0] < 'a' || word[0] > 'z') return false;
    if (passing_ == Passing::nothing || (line.words.size() == 1 && !line.closed)) return true;
    if (in_record_) return false;
    if (passing_ == Passing::numbers) return true;
    if (in_grid_) return is_weighty(word);
    return is_section(word) || is_one_of(word, "include dimens multflt field lab welspecs compdat");
  }

  void pass_over_line(const DeckLine& line) {
    if (passing_ == Passing::nothing && !line.words.empty())
      throw InputError("{}: {} stands where a keyword should; is there a '/' too many above it?", lines_.where(),
                       excerpt(line.words[0]));
    in_record_ = !line.closed;
  }

  // `rest` is what follows it on its line.
  void take_keyword(const std::string& keyword, DeckLine rest) {
    passing_ = Passing::nothing;
    in_record_ = false;
    if (keyword == "title") {
      if (rest.words.empty() && !rest.closed) lines_.skip_text_line();
      return;
    }
    const bool has_records = !is_one_of(keyword, "endbox endinc") && !is_section(keyword);
    if (has_records && is_data(keyword, rest)) lines_.put_back(std::move(rest));
    if (keyword == "include")
      include();
    else if (keyword == "endinc")
      lines_.leave_file();
    else if (is_section(keyword))
      enter_section(keyword);
    else
      obey(keyword, upper_case(keyword));
  }

  void enter_section(const std::string& keyword) {
    in_grid_ = is_one_of(keyword, "grid edit");
    section_ = keyword;
    past_grid_ = is_one_of(keyword, later_sections);
    grid_.open_box.reset();
    grid_.in_edit = keyword == "edit";
    if (past_grid_) skipped_.insert("the section " + upper_case(keyword));
    passing_ = in_grid_ ? Passing::numbers : Passing::anything;
  }

  void obey(const std::string& keyword, const std::string& shown) {
    if (is_one_of(keyword, refused) && (!past_grid_ || keyword == "pyinput"))
      throw InputError("{}: {} is not supported{}", lines_.where(), shown,
                       keyword.starts_with("py") ? ": a deck runs no code here"
                                                 : "; write the grid out with DX, DY, DZ and PERMX, PERMY, PERMZ");
    const bool may_give_regions = in_grid_ || section_ == "regions";
    if (may_give_regions && is_one_of(keyword, region_arrays))
      read_regions(keyword, shown);
    else if (past_grid_)
      pass_over_late_keyword(keyword);
    else if (!obey_grid_keyword(keyword, shown))
      pass_over_early_keyword(keyword, shown);
  }

  // In the sections after the grid.
  void pass_over_late_keyword(const std::string& keyword) {
    passing_ = Passing::anything;
    if (is_one_of(keyword, connections) || is_one_of(keyword, transmissibilities) ||
        is_one_of(keyword, "nnc editnnc")) {
      leave_out(keyword, "which changes the connections between cells");
    } else if (is_one_of(keyword, "multflt multregt") || is_one_of(keyword, face_multipliers)) {
      leave_out(keyword, "which changes the flow in the course of a run");
      schedule_.note_fault(left_out_.back());
    } else if (section_ == "schedule") {
      schedule_.take(keyword);
    } else if (section_ == "regions") {
      edit_regions(keyword);
    }
  }

  // Most answers need no regions, so a fault in them refuses no deck.
  void read_regions(const std::string& keyword, const std::string& shown) {
    if (in_grid_) skipped_.insert(shown);
    try {
      grid_.read_array(keyword, shown);
    } catch (const Error&) {
      grid_.forget(keyword);
    }
    passing_ = in_grid_ ? Passing::numbers : Passing::anything;
  }

  void edit_regions(const std::string& keyword) {
    try {
      if (is_one_of(keyword, "box endbox") || is_edit(keyword)) obey_grid_keyword(keyword, upper_case(keyword));
    } catch (const Error&) {
      for (const std::string_view array : words(region_arrays))
        if (grid_.contents.arrays.contains(array)) grid_.forget(std::string(array));
    }
  }

  void pass_over_early_keyword(const std::string& keyword, const std::string& shown) {
    const bool is_report = keyword.starts_with("rpt");
    const bool is_known = is_report || is_one_of(keyword, harmless) || is_one_of(keyword, connections);
    passing_ = in_grid_ && is_known ? Passing::numbers : Passing::anything;
    if (is_one_of(keyword, "metric field lab")) grid_.contents.details.units.system = keyword;
    if (keyword == "gridopts") {
      const Record items = lines_.record(shown);
      grid_.contents.regions_are_multnum = items.size() > 1 && parse_count(items[1]).value_or(0) > 0;
    }
    if (is_one_of(keyword, connections))
      leave_out(keyword, "which changes the connections between cells");
    else if (in_grid_ && !is_known)
      leave_out(keyword, "a keyword that we do not apply");
    else
      skipped_.insert(shown);
    if (is_report || is_one_of(keyword, one_worded_record)) lines_.record(shown);
    if (in_grid_ && is_one_of(keyword, worded_records)) for_listed_records(shown, [](const Record&) {});
  }

  // Returns whether it is one.
  bool obey_grid_keyword(const std::string& keyword, const std::string& shown) {
    if (is_one_of(keyword, "specgrid dimens"))
      grid_.read_dimensions(shown);
    else if (is_kept_array(keyword))
      grid_.read_array(keyword, shown);
    else if (is_one_of(keyword, lists))
      grid_.read_list(keyword, shown);
    else if (keyword == "box")
      grid_.open_box = grid_.box_of(lines_.record(shown), 0, grid_.open_box, shown);
    else if (keyword == "endbox")
      grid_.open_box.reset();
    else if (is_edit(keyword))
      read_edits(keyword, shown);
    else if (keyword == "faults")
      read_faults();
    else if (keyword == "multflt")
      read_fault_multipliers();
    else if (is_one_of(keyword, transmissibilities))
      grid_.read_transmissibilities(keyword, shown);
    else if (is_one_of(keyword, "nnc editnnc"))
      read_named_connections(keyword, shown);
    else if (keyword == "multregt")
      read_region_multipliers();
    else if (is_one_of(keyword, "minpv minporv pinch pinchout mapaxes mapunits gridunit"))
      read_setting(keyword, shown);
    else if (keyword == "paths")
      lines_.for_records(shown, [&](const Record& items) { paths_['$' + items.front()] = items.back(); });
    else if (is_one_of(keyword, "carfin radfin radfin4 refine"))
      skip_local_grid(keyword);
    else
      return false;
    return true;
  }

  // Up to the empty record; or up to a keyword, if that is missing.
  void for_listed_records(const std::string& shown, const std::function<void(const Record&)>& visit) {
    while (std::optional<DeckLine> line = lines_.next()) {
      const std::string word = canonical(line->lone_word());
      lines_.put_back(std::move(*line));
      if (!word.empty() && (is_weighty(word) || is_one_of(word, harmless))) return;
      const Record items = lines_.record(shown);
      if (items.empty()) return;
      visit(items);
    }
  }

  void read_faults() {
    for_listed_records("FAULTS", [&](const Record& items) {
      if (!grid_.add_fault_face(items))
        leave_out("faults", fmt::format("whose record for {} is no face in the grid", excerpt(items[0])));
    });
  }

  void read_fault_multipliers() {
    for_listed_records("MULTFLT", [&](const Record& items) {
      if (!grid_.multiply_faults(items))
        leave_out("multflt",
                  fmt::format("whose record for {} names no fault, or has no multiplier", excerpt(items[0])));
    });
  }

  void read_named_connections(const std::string& keyword, const std::string& shown) {
    DeckDetails& details = grid_.contents.details;
    for_listed_records(shown, [&](const Record& items) {
      if (const std::optional<NamedConnection> named = named_connection(items, grid_.cells(shown)))
        (keyword == "nnc" ? details.added : details.scaled).push_back(*named);
      else
        leave_out(keyword, "whose record names no two cells of the grid, or has no usable number");
    });
  }

  void read_region_multipliers() {
    std::vector<RegionMultiplier>& records = grid_.contents.details.region_multipliers;
    for_listed_records("MULTREGT", [&](const Record& items) {
      if (const auto record = region_multiplier(items, records.empty() ? "" : records.back().array))
        records.push_back(*record);
      else
        leave_out("multregt", "whose record is not for the faces between two regions");
    });
  }

  void read_setting(const std::string& keyword, const std::string& shown) {
    const Record items = keyword == "pinchout" ? Record() : lines_.record(shown);
    grid_.take_setting(keyword, items);
    if (keyword == "pinch" && items.size() > 3 && canonical(items[3]) == "all")
      leave_out(keyword, "whose fourth item asks for the resistance of the cells that it bridges");
  }

  void skip_local_grid(const std::string& keyword) {
    const std::string start = lines_.where();
    leave_out(keyword, "a local refinement; the main grid keeps its own values");
    while (const std::optional<DeckLine> line = lines_.next())
      if (!line->words.empty() && canonical(line->words[0]) == "endfin") return;
    throw InputError("{}: {} has no ENDFIN, so we cannot tell which values belong to the main grid", start,
                     upper_case(keyword));
  }

  void leave_out(const std::string& keyword, std::string_view what) {
    if (named_.insert(keyword).second)
      left_out_.push_back(fmt::format("{}: {}, {}", lines_.where(), upper_case(keyword), what));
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
    if (!past_grid_ || exists(path, ignored)) return lines_.include(path);
    const std::string missing = fmt::format("{}: INCLUDE names {}, which is missing", lines_.where(), excerpt(file));
    warnings_.push_back(missing + "; it comes after the grid");
    if (section_ == "schedule") schedule_.note_fault(missing);
  }

  void read_edits(const std::string& keyword, const std::string& shown) {
    std::optional<IndexBox> box = grid_.open_box;
    lines_.for_records(shown, [&](const Record& items) {
      const bool names_source_first = (keyword == "copy" || keyword == "copyreg") && items.size() > 1;
      const std::string target = canonical(items[names_source_first ? 1 : 0]);
      if (past_grid_ && !is_one_of(target, region_arrays)) return;
      if (is_one_of(target, refused) || (is_one_of(keyword, other_edits) && is_one_of(target, used_arrays)))
        throw InputError("{}: {} changes {}, which is not supported; write the final values out", lines_.where(), shown,
                         upper_case(target));
      if (is_one_of(keyword, edits)) {
        box = grid_.box_of(items, 2, box, shown);
        if (grid_.edit(keyword, target, items, *box)) return;
      }
      grid_.forget(target);
      if (!is_one_of(target, harmless)) leave_out(target, "as " + shown + " changes it");
    });
  }

  std::string name_;
  DeckLines lines_;
  DeckGrid grid_;
  Schedule schedule_;
  std::map<std::string, std::string> paths_;
  std::set<std::string> skipped_;
  std::set<std::string> named_;
  std::vector<std::string> warnings_;
  std::vector<std::string> left_out_;
  bool in_grid_ = true;
  bool past_grid_ = false;
  std::string section_;
  Passing passing_ = Passing::nothing;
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
