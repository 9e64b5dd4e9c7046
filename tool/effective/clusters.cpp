#include "effective/clusters.hpp"

#include <numeric>

namespace upscaling {

Clusters::Clusters(const Part& part) : part_(part), piece_of_(part.size(), -1) {
  constexpr int unvisited = -2;
  part.for_own([&](int entry, const Cell3&) { piece_of_[entry] = part.conductivity(entry, 0) > 0 ? unvisited : -1; });
  std::vector<int> open;
  part.for_own([&](int start, const Cell3&) {
    if (piece_of_[start] != unvisited) return;
    piece_of_[start] = static_cast<int>(first_entry_.size());
    first_entry_.push_back(start);
    for (open = {start}; !open.empty();) {
      const int entry = open.back();
      open.pop_back();
      for (int axis = 0; axis < part.dimension(); ++axis)
        for (const int next : {entry - part.stride(axis), entry + part.stride(axis)})
          if (piece_of_[next] == unvisited) {
            piece_of_[next] = piece_of_[start];
            open.push_back(next);
          }
    }
  });
  part.for_own([&](int entry, const Cell3& site) {
    for (int axis = 0; axis < part.dimension() && piece_of_[entry] >= 0; ++axis)
      for (const int step : {-1, 1}) {
        const int next = entry + step * part.stride(axis);
        const bool leaves = site[axis] + step < 0 || site[axis] + step >= part.cells(axis);
        if (piece_of_[next] < 0 && part.conductivity(next, 0) > 0)
          contacts_.push_back({piece_of_[entry], next, axis, leaves ? step : 0});
      }
  });
}

Field Clusters::paint(const std::vector<double>& values, double elsewhere) const {
  Field field(piece_of_.size(), elsewhere);
  for (std::size_t entry = 0; entry < field.size(); ++entry)
    if (piece_of_[entry] >= 0) field[entry] = values[piece_of_[entry]];
  part_.team().fill_rim(field);
  return field;
}

std::vector<double> Clusters::least(std::vector<double> values) const {
  for (auto changes = static_cast<double>(contacts_.size()); part_.team().sum(changes) > 0;) {
    const Field field = paint(values, HUGE_VAL);
    changes = 0;
    for (const Contact& contact : contacts_)
      if (field[contact.entry] < values[contact.piece]) {
        values[contact.piece] = field[contact.entry];
        ++changes;
      }
  }
  return values;
}

std::vector<bool> Clusters::any(const std::vector<bool>& flags) const {
  std::vector<double> values(flags.size());
  std::ranges::transform(flags.begin(), flags.end(), values.begin(), [](bool flag) { return flag ? -1 : 0; });
  values = least(std::move(values));
  return {values.begin(), values.end()};
}

std::vector<bool> Clusters::touching(const std::function<bool(const Cell3&)>& holds) const {
  std::vector<bool> flags(first_entry_.size());
  part_.for_own([&](int entry, const Cell3& site) {
    if (piece_of_[entry] >= 0 && !flags[piece_of_[entry]]) flags[piece_of_[entry]] = holds(site);
  });
  return any(flags);
}

std::vector<bool> Clusters::root_pieces() const {
  std::vector<double> numbers(first_entry_.size());
  std::iota(numbers.begin(), numbers.end(), part_.team().sum_before(static_cast<double>(numbers.size())));
  const std::vector<double> lowest = least(numbers);
  std::vector<bool> roots(numbers.size());
  for (std::size_t piece = 0; piece < roots.size(); ++piece) roots[piece] = lowest[piece] == numbers[piece];
  return roots;
}

// Each piece learns in which copy of the block it lies, as seen from its cluster's root. A cluster winds if two ways
// to a piece disagree.
std::vector<bool> Clusters::winding(int axis) const {
  const std::vector<bool> roots = root_pieces();
  std::vector<double> copies(roots.size());
  for (std::size_t piece = 0; piece < roots.size(); ++piece) copies[piece] = roots[piece] ? 0 : HUGE_VAL;
  std::vector<bool> disagree(roots.size());
  for (double changes = 1; part_.team().sum(changes) > 0;) {
    const Field field = paint(copies, HUGE_VAL);
    changes = 0;
    for (const Contact& contact : contacts_) {
      const double copy = field[contact.entry] - (contact.axis == axis ? contact.wrap : 0);
      if (std::isinf(copy)) continue;
      if (std::isinf(copies[contact.piece])) {
        copies[contact.piece] = copy;
        ++changes;
      }
      if (copies[contact.piece] != copy) disagree[contact.piece] = true;
    }
  }
  return any(disagree);
}

Field Clusters::cells_of(const std::vector<bool>& chosen) const { return paint({chosen.begin(), chosen.end()}, 0); }

Field Clusters::roots() const {
  Field field(piece_of_.size());
  for (std::size_t piece = 0; const bool is_root : root_pieces()) field[first_entry_[piece++]] = is_root ? 1 : 0;
  return field;
}

} // namespace upscaling
