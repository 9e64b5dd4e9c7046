// The wells of a deck's schedule. Only `coarsen` needs them, so what is wrong here is noted, and refuses no deck.
#pragma once

#include "grid/deck_details.hpp"
#include "io/deck/deck_lines.hpp"

#include <set>

namespace upscaling::deck {

class Schedule {
public:
  // Fills the wells and the fault of the details.
  Schedule(DeckLines& lines, DeckDetails& details) : lines_(lines), details_(details) {}

  // Reads the keyword's records, if they concern the wells' completions.
  void take(const std::string& keyword);
  // Only the first is kept.
  void note_fault(const std::string& place_and_cause);

private:
  void specify(const Record& items);
  void complete(Record items);
  void complete(CompletedWell& well, const Record& items);
  double number(const Record& items, std::size_t item) const;

  DeckLines& lines_;
  DeckDetails& details_;
  std::set<std::string> at_work_; // the wells that had completions when time last went on
};

} // namespace upscaling::deck
