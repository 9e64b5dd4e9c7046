#include "darcy/effective/clusters.hpp"

namespace upscaling {
namespace {

// Calls visit(entry) for the own sites that have this index along the axis.
template <class Visit> void for_layer(const Layout& layout, int axis, int index, const Visit& visit) {
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  Cell3 site{};
  site[axis] = index;
  for (site[b] = 0; site[b] < layout.count[b] && index >= 0 && index < layout.count[axis]; ++site[b])
    for (site[a] = 0; site[a] < layout.count[a]; ++site[a]) visit(layout.entry(site));
}

} // namespace

Clusters::Clusters(const Part& part) : part_(part), halo_(part.layout, part.team), piece_of_(part.layout.size) {
  find_pieces();
  const Layout& layout = part.layout;
  for (int axis = 0; axis < 3; ++axis)
    for (const int side : {0, 1}) {
      if (!part.team.has_neighbour(axis, side)) continue;
      const bool leaves =
          side == 0 ? part.own.first[axis] == 0 : part.own.first[axis] + part.own.count[axis] == part.cells[axis];
      for_layer(layout, axis, side * (layout.count[axis] - 1), [&](int entry) {
        if (part.is_open(entry + side * layout.stride[axis], axis))
          contacts_.push_back(
              {piece_of_[entry], entry + (2 * side - 1) * layout.stride[axis], axis, leaves ? 2 * side - 1 : 0});
      });
    }
}

// Union and find: each cell points to an earlier one of its piece, and the first to itself. Threads take slabs, which
// are then joined.
void Clusters::find_pieces() {
  const Layout& layout = part_.layout;
  SiteArray<int>& parent = piece_of_;
  for_pieces(layout.size, [&](Eigen::Index at, Eigen::Index count) { parent.segment(at, count) = -1; });
  const auto root_of = [&](int entry) {
    while (parent[entry] != entry) entry = parent[entry] = parent[parent[entry]];
    return entry;
  };
  const auto join = [&](int entry, int axis) {
    const int below = entry - layout.stride[axis];
    if (parent[below] == parent[entry] || parent[below] < 0 || !part_.is_open(entry, axis)) return;
    const int own = root_of(entry);
    const int other = root_of(below);
    parent[entry] = parent[below] = parent[std::max(own, other)] = std::min(own, other);
  };
  std::vector<char> starts_slab(layout.count[2]);
  share_out(layout.count[2], layout.size, [&](int begin, int end) {
    starts_slab[begin] = 1;
    for (int k = begin; k < end; ++k)
      for (int j = 0; j < layout.count[1]; ++j)
        for (int first = layout.entry({0, j, k}), entry = first; entry < first + layout.count[0]; ++entry) {
          if (!part_.conducts(entry)) continue;
          parent[entry] = parent[entry - 1] >= 0 && part_.is_open(entry, 0) ? parent[entry - 1] : entry;
          join(entry, 1);
          if (k > begin) join(entry, 2);
        }
  });
  for (int k = 1; k < layout.count[2]; ++k)
    if (starts_slab[k] == 1) for_layer(layout, 2, k, [&](int entry) { join(entry, 2); });
  for (int entry = 0; entry < layout.size; ++entry) {
    if (parent[entry] == entry) {
      piece_of_[entry] = static_cast<int>(first_entry_.size());
      first_entry_.push_back(entry);
    } else if (parent[entry] >= 0) {
      piece_of_[entry] = piece_of_[parent[entry]];
    }
  }
}

std::vector<double> Clusters::across(const std::vector<double>& values) const {
  const Layout& layout = part_.layout;
  SiteArray<double> field(layout.size); // only its faces are touched
  for (int axis = 0; axis < 3; ++axis)
    for (const int index : {0, layout.count[axis] - 1})
      for_layer(layout, axis, index,
                [&](int entry) { field[entry] = piece_of_[entry] < 0 ? HUGE_VAL : values[piece_of_[entry]]; });
  halo_.fill(field.data());
  std::vector<double> found(contacts_.size());
  std::ranges::transform(contacts_, found.begin(), [&](const Contact& contact) { return field[contact.entry]; });
  return found;
}

std::vector<double> Clusters::least(std::vector<double> values) const {
  for (auto changes = static_cast<double>(contacts_.size()); part_.team.sum(changes) > 0;) {
    const std::vector<double> others = across(values);
    changes = 0;
    for (std::size_t k = 0; k < others.size(); ++k)
      if (others[k] < values[contacts_[k].piece]) {
        values[contacts_[k].piece] = others[k];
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

std::vector<bool> Clusters::touching(int axis, int side) const {
  std::vector<bool> flags(first_entry_.size());
  for_layer(part_.layout, axis, side * (part_.cells[axis] - 1) - part_.own.first[axis], [&](int entry) {
    if (part_.conductivity(axis)[entry] > 0) flags[piece_of_[entry]] = true;
  });
  return any(flags);
}

std::vector<bool> Clusters::root_pieces() const {
  std::vector<double> numbers(first_entry_.size());
  std::iota(numbers.begin(), numbers.end(), part_.team.sum_before(static_cast<double>(numbers.size())));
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
  for (double changes = 1; part_.team.sum(changes) > 0;) {
    const std::vector<double> others = across(copies);
    changes = 0;
    for (std::size_t k = 0; const Contact& contact : contacts_) {
      const double copy = others[k++] - (contact.axis == axis ? contact.wrap : 0);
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

SiteArray<std::uint8_t> Clusters::cells_of(const std::vector<bool>& chosen) const {
  std::vector<std::uint8_t> flags(chosen.size() + 1); // the first is for no piece
  std::copy(chosen.begin(), chosen.end(), flags.begin() + 1);
  SiteArray<std::uint8_t> kept(piece_of_.size());
  for_pieces(kept.size(), [&](Eigen::Index at, Eigen::Index count) {
    kept.segment(at, count) = piece_of_.segment(at, count).unaryExpr([&](int piece) { return flags[piece + 1]; });
  });
  halo_.fill(kept.data());
  return kept;
}

std::vector<int> Clusters::roots(const std::vector<bool>& chosen) const {
  std::vector<int> entries;
  for (std::size_t piece = 0; const bool is_root : root_pieces()) {
    if (is_root && chosen[piece]) entries.push_back(first_entry_[piece]);
    ++piece;
  }
  return entries;
}

} // namespace upscaling
