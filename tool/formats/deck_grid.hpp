// The arrays of a deck, as its keywords fill and edit them. `shown` is a keyword as messages name it.
#pragma once

#include "formats/deck_geometry.hpp"
#include "formats/deck_lines.hpp"

#include <memory>
#include <set>

namespace upscaling::deck {

using CellBox = std::array<std::size_t, 6>; // the first and the last I, J and K, from 1

class DeckGrid {
public:
  DeckGrid(DeckLines& lines, const std::optional<Extents>& cells)
      : name_(lines.names().front()), lines_(lines), cells_(cells) {}

  std::optional<CellBox> open_box; // between BOX and ENDBOX

  // Each of these reads the record that follows its keyword.
  void read_dimensions(const std::string& shown);
  void read_array(const std::string& keyword, const std::string& shown);
  void read_list(const std::string& keyword, const std::string& shown);

  CellBox whole(const std::string& shown) const;
  // The box in `items`, from `first` on, with `box` for its defaults.
  CellBox box_of(const std::vector<std::string>& items, std::size_t first, CellBox box, const std::string& shown) const;
  void edit(const std::string& keyword, const std::string& target, const std::vector<std::string>& items,
            const CellBox& box);
  // After an edit that we do not apply, an array may no longer be copied.
  void forget(const std::string& array) { unknown_values_.insert(array); }
  bool is_known(const std::string& array) const;

  Volume finish(std::vector<std::string> warnings, std::vector<std::string> skipped);

private:
  struct Origin {
    std::uint32_t file = 0;
    std::uint32_t line = 0;
  };
  using Origins = std::array<std::vector<Origin>, 3>; // of each permeability

  const Extents& cells(const std::string& shown, const std::vector<Run>& runs = {}) const;
  void for_cells(const CellBox& box, const std::function<void(std::size_t)>& visit) const;
  std::vector<double>& array(const std::string& keyword);
  void set(const std::string& keyword, std::vector<double>& values, std::size_t cell, double value, const Run& source);
  void warn_of_arrays(Volume& volume) const;

  std::string name_;
  DeckLines& lines_;
  std::optional<Extents> cells_;
  DeckArrays arrays_;
  std::shared_ptr<Origins> origins_ = std::make_shared<Origins>();
  std::set<std::string> unknown_values_;
};

} // namespace upscaling::deck
