// The arrays of a deck, as its keywords fill and edit them. `shown` is a keyword as messages name it.
#pragma once

#include "io/deck/deck_contents.hpp"
#include "io/deck/deck_lines.hpp"

#include <memory>
#include <set>

namespace upscaling::deck {

class DeckGrid {
public:
  // `expected_arrays` are those that the deck is known to have, by which one that cannot fit is refused at its start.
  DeckGrid(DeckLines& lines, const std::optional<Extents>& cells, const std::set<std::string>& expected_arrays);

  Contents contents;
  std::optional<IndexBox> open_box; // between BOX and ENDBOX
  bool in_edit = false;

  // Each of these reads the record that follows its keyword.
  void read_dimensions(const std::string& shown);
  void read_array(const std::string& keyword, const std::string& shown);
  void read_list(const std::string& keyword, const std::string& shown);
  void read_transmissibilities(const std::string& keyword, const std::string& shown);

  // The box in `items`, from `first` on. If all six are defaults it is the one before; otherwise a default is the
  // grid's end.
  IndexBox box_of(const Record& items, std::size_t first, const std::optional<IndexBox>& before,
                  const std::string& shown) const;
  // Each of these three takes one record, and returns whether it could be applied.
  bool edit(const std::string& keyword, const std::string& target, const Record& items, const IndexBox& box);
  bool add_fault_face(const Record& items);
  bool multiply_faults(const Record& items);
  void take_setting(const std::string& keyword, const Record& items);
  // After an edit that we do not apply, an array may no longer be copied.
  void forget(const std::string& array);

  // Throws if the shape is not known yet.
  const Extents& cells(const std::string& shown, const std::vector<Run>& runs = {}) const;

  Volume finish();

private:
  struct Origin {
    std::uint32_t file = 0;
    std::uint32_t line = 0;
  };
  using Origins = std::array<std::vector<Origin>, 3>; // of each permeability

  IndexBox whole(const std::string& shown) const;
  std::string key_of(const std::string& keyword) const {
    return in_edit && keyword.starts_with("mult") && keyword != "multnum" ? "edit " + keyword : keyword;
  }
  std::vector<double>& array(const std::string& keyword);
  void set(const std::string& keyword, std::vector<double>& values, std::size_t cell, double value, const Run& source);
  void check_room() const;
  void add_edit(TransmissibilityEdit edit);
  void take_off_diagonal(Volume& volume);
  bool apply_edit(const std::string& keyword, const std::string& source, const std::string& target, double number,
                  const IndexBox& box);
  void fill_from_top(const std::string& keyword, const IndexBox& box);

  DeckLines& lines_;
  std::optional<Extents> cells_;
  double least_bytes_per_cell_;
  std::shared_ptr<Origins> origins_ = std::make_shared<Origins>();
  std::set<std::string> unknown_values_;
};

} // namespace upscaling::deck
