#include "darcy/effective/clusters.hpp"

#include "grid/cell_box.hpp"

namespace upscaling {
namespace {

constexpr int no_piece = -1;

// Calls visit(entry) for the own sites that have this index along the axis, if there are any.
template <class Visit> void for_layer(const Layout& layout, int axis, int index, const Visit& visit) {
  if (index < 0 || index >= layout.count[axis]) return;
  CellBox layer{.first = {}, .count = layout.count};
  layer.first[axis] = index;
  layer.count[axis] = 1;
  for_each_cell(layer, [&](const Cell3& site) { visit(layout.entry(site)); });
}

// Union and find, on an array in which each cell points to an earlier one of its piece, and the first to itself.
class Forest {
public:
  Forest(const Part& part, SiteArray<int>& parents) : part_(part), parents_(parents) {}

  // Joins the conducting cells of one row to those before them; along z only if `joins_plane_below`.
  void add_row(int first, bool joins_plane_below) {
    for (int entry = first; entry < first + part_.layout.count[0]; ++entry) {
      if (!part_.conducts(entry)) continue;
      const bool continues_run = parents_[entry - 1] != no_piece && part_.is_open(entry, 0);
      parents_[entry] = continues_run ? parents_[entry - 1] : entry;
      join_below(entry, 1);
      if (joins_plane_below) join_below(entry, 2);
    }
  }

  void join_below(int entry, int axis) {
    const int below = entry - part_.layout.stride[axis];
    if (parents_[below] == parents_[entry] || parents_[below] == no_piece || !part_.is_open(entry, axis)) return;
    const int own_root = root_of(entry);
    const int other_root = root_of(below);
    const int root = std::min(own_root, other_root);
    for (const int member : {own_root, other_root, entry, below}) parents_[member] = root;
  }

private:
  // It halves the path on its way.
  int root_of(int entry) {
    while (parents_[entry] != entry) {
      parents_[entry] = parents_[parents_[entry]];
      entry = parents_[entry];
    }
    return entry;
  }

  const Part& part_;
  SiteArray<int>& parents_;
};

} // namespace

Clusters::Clusters(const Part& part) : part_(part), halo_(part.layout, part.communicator), piece_of_(part.layout.size) {
  find_pieces();
  for (int axis = 0; axis < 3; ++axis)
    for (const int side : {0, 1})
      if (part.communicator.has_neighbour(axis, side)) find_contacts(axis, side);
}

// Threads take slabs, which are then joined.
void Clusters::find_pieces() {
  const Layout& layout = part_.layout;
  SiteArray<int>& parents = piece_of_; // until the pieces get their numbers
  for_pieces(layout.size, [&](Eigen::Index first, Eigen::Index count) { parents.segment(first, count) = no_piece; });
  Forest forest(part_, parents);
  std::vector<char> starts_slab(layout.count[2]);
  share_out(layout.count[2], layout.size, [&](int begin, int end) {
    starts_slab[begin] = 1;
    for (int k = begin; k < end; ++k)
      for (int j = 0; j < layout.count[1]; ++j) forest.add_row(layout.entry({0, j, k}), k > begin);
  });
  for (int k = 1; k < layout.count[2]; ++k)
    if (starts_slab[k] == 1) for_layer(layout, 2, k, [&](int entry) { forest.join_below(entry, 2); });

  for (int entry = 0; entry < layout.size; ++entry) {
    const int parent = parents[entry];
    if (parent == entry) {
      piece_of_[entry] = static_cast<int>(first_entry_.size());
      first_entry_.push_back(entry);
    } else if (parent != no_piece) {
      assert(parent < entry); // so it has its number
      piece_of_[entry] = piece_of_[parent];
    }
  }
}

void Clusters::find_contacts(int axis, int side) {
  const Layout& layout = part_.layout;
  const int outwards = 2 * side - 1;
  const int face = part_.own.first[axis] + side * part_.own.count[axis];
  const bool leaves_block = face == side * part_.cells[axis];
  for_layer(layout, axis, side * (layout.count[axis] - 1), [&](int entry) {
    if (!part_.is_open(entry + side * layout.stride[axis], axis)) return;
    contacts_.push_back({.piece = piece_of_[entry],
                         .entry = entry + outwards * layout.stride[axis],
                         .axis = axis,
                         .wrap = leaves_block ? outwards : 0});
  });
}

std::vector<double> Clusters::across(const std::vector<double>& values) const {
  const Layout& layout = part_.layout;
  SiteArray<double> field(layout.size); // only its faces are touched
  for (int axis = 0; axis < 3; ++axis)
    for (const int index : {0, layout.count[axis] - 1})
      for_layer(layout, axis, index,
                [&](int entry) { field[entry] = piece_of_[entry] == no_piece ? HUGE_VAL : values[piece_of_[entry]]; });
  halo_.fill(field.data());
  std::vector<double> found(contacts_.size());
  std::ranges::transform(contacts_, found.begin(), [&](const Contact& contact) { return field[contact.entry]; });
  return found;
}

std::vector<double> Clusters::least(std::vector<double> values) const {
  auto changes = static_cast<double>(contacts_.size());
  while (part_.communicator.sum(changes) > 0) {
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
  std::iota(numbers.begin(), numbers.end(), part_.communicator.sum_before(static_cast<double>(numbers.size())));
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
  double changes = 1;
  while (part_.communicator.sum(changes) > 0) {
    const std::vector<double> others = across(copies);
    changes = 0;
    for (std::size_t k = 0; k < contacts_.size(); ++k) {
      const Contact& contact = contacts_[k];
      const double copy = others[k] - (contact.axis == axis ? contact.wrap : 0);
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
  const std::vector<bool> is_root = root_pieces();
  std::vector<int> entries;
  for (std::size_t piece = 0; piece < is_root.size(); ++piece)
    if (is_root[piece] && chosen[piece]) entries.push_back(first_entry_[piece]);
  return entries;
}

} // namespace upscaling
