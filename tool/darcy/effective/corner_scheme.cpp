// A cell of the conductivity k gives each of its four edges along an axis the conductance k A / 4h, where h is its
// width along that axis and A its section. In a plane, both cells across it are the same, and each gives half of that.
//
// Cells that meet at an edge or a corner alone must not conduct to each other. So of the eight cells around a corner,
// those that share faces form a *fan*, and each fan has a node of its own there.
#include "darcy/effective/schemes.hpp"

#include <bitset>

namespace upscaling {
namespace {

// The cells around a corner are its *octants*. A *mask* has a bit for each that is kept.
constexpr int octants = 8;
constexpr int highest_octant = 7; // the cell whose lowest corner this is

// 1 if the octant lies above the corner along the axis, and otherwise 0.
int side_of(int octant, int axis) { return (octant >> axis) & 1; }
int mirrored(int octant, int axis) { return octant ^ (1 << axis); }

// Under periodic conditions, layers that conduct nothing across would each float. This share of what they conduct along
// the other axes ties them together, and more conductivity keeps an upper bound.
constexpr double least_share_across = 1e-9;

struct Fans {
  int count = 0;
  std::array<int, octants> of_octant{};
};

// Gives the next fan all octants that are `left` and that faces join to this one.
void flood(int octant, std::bitset<octants>& left, Fans& fans) {
  if (!left[octant]) return;
  left.reset(octant);
  fans.of_octant[octant] = fans.count;
  for (int axis = 0; axis < 3; ++axis) flood(mirrored(octant, axis), left, fans);
}

using FanTable = std::array<Fans, 1 << octants>; // by mask

FanTable make_fan_table() {
  FanTable table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask) {
    std::bitset<octants> left(mask);
    for (int octant = 0; octant < octants; ++octant) {
      if (!left[octant]) continue;
      flood(octant, left, table[mask]);
      ++table[mask].count;
    }
  }
  return table;
}

const FanTable& fan_table() {
  static const FanTable table = make_fan_table();
  return table;
}

void sort_and_drop_repeats(std::vector<int>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

class CornerScheme {
public:
  CornerScheme(const Part& part, const Carriers& carriers)
      : part_(part), layout_(part.layout), carriers_(carriers), units_(part), fans_(fan_table()),
        masks_(zeros<std::uint8_t>(layout_.size)) {
    for (int octant = 0; octant < octants; ++octant)
      for (int axis = 0; axis < 3; ++axis)
        if (side_of(octant, axis) == 0) offsets_[octant] -= layout_.stride[axis];
    find_fans();
  }

  template <class Real> Lattice<Real> network() const {
    Lattice<Real> lattice(part_.communicator, layout_.count, extra_sites_);
    for_rows(layout_, [&](int first, int j, int k) {
      for (int axis = 0; axis < 3; ++axis)
        if (part_.shape().uses(axis)) link_row(axis, {0, j, k}, &lattice.links[axis][first]);
      free_row({0, j, k}, lattice.free);
    });
    for (int node = layout_.size; node < lattice.size(); ++node)
      lattice.free[node] = lattice.free[lattice.site_of(node)];
    for (const int root : carriers_.roots) lattice.free[node_of(root, highest_octant)] = Lattice<Real>::held;

    std::vector<ExtraLink> extra_links;
    for (const int entry : sites_beside_extra_nodes())
      for (int axis = 0; axis < 3; ++axis)
        if (part_.shape().uses(axis)) lattice.links[axis][entry] = static_cast<Real>(relink(entry, axis, extra_links));
    lattice.set_extra_links(std::move(extra_links));

    for (int axis = 0; axis < 3; ++axis)
      for (int index = 0; index <= layout_.count[axis]; ++index)
        lattice.steps[axis].push_back(part_.width(axis, index - 1) / units_.length);
    lattice.fill_rims();
    return lattice;
  }

private:
  const Fans& fans_at(int entry) const { return fans_[masks_[entry]]; }

  // Sets the masks, and lists a site once for each of its fans but the first.
  void find_fans() {
    const int count = layout_.count[0];
    std::vector<std::vector<int>> split_sites(layout_.count[2]); // by plane
    for_rows(layout_, [&](int first, int, int k) {
      std::uint8_t* const masks = &masks_[first];
      for (int octant = 0; octant < octants; ++octant) {
        const std::uint8_t* const kept = &carriers_.kept[first + offsets_[octant]];
        const auto bit = static_cast<std::uint8_t>(1 << octant);
        for (int i = 0, end = count; i < end; ++i) masks[i] |= kept[i] != 0 ? bit : std::uint8_t{0};
      }
      for (int entry = first; entry < first + count; ++entry)
        if (fans_at(entry).count > 1) split_sites[k].push_back(entry);
    });
    const Halo halo(layout_, part_.communicator);
    halo.fill(masks_.data());
    std::vector<int> sites = halo.ghosts();
    std::erase_if(sites, [&](int entry) { return fans_at(entry).count < 2; });
    for (const std::vector<int>& plane : split_sites) sites.insert(sites.end(), plane.begin(), plane.end());
    sort_and_drop_repeats(sites);
    for (const int entry : sites) extra_sites_.insert(extra_sites_.end(), fans_at(entry).count - 1, entry);
  }

  // The first fan has the site's own node.
  int node_of(int entry, int octant) const {
    const int fan = fans_at(entry).of_octant[octant];
    if (fan == 0) return entry;
    const auto first_extra = static_cast<int>(std::ranges::lower_bound(extra_sites_, entry) - extra_sites_.begin());
    return layout_.size + first_extra + fan - 1;
  }

  // The own sites that have extra nodes, or whose neighbours do.
  std::vector<int> sites_beside_extra_nodes() const {
    std::vector<int> sites;
    for (const int entry : extra_sites_)
      for (const int stride : layout_.stride) sites.insert(sites.end(), {entry - stride, entry, entry + stride});
    std::erase_if(sites, [&](int entry) { return entry < 0 || !layout_.is_own(layout_.site(entry)); });
    sort_and_drop_repeats(sites);
    return sites;
  }

  // The factor of A / 4h, for an edge along `axis`, that comes from the width of the cell at `index` along `along`.
  double shape_factor(int axis, int along, int index) const {
    const double width = part_.width(along, index);
    if (along != axis) return width / 2;
    return width > 0 ? 1 / width : 0;
  }

  double conductivity(int cell, int axis) const {
    const double value = part_.conductivity(axis)[cell];
    if (value > 0 || !part_.shape().periodic) return value;
    return least_share_across *
           std::max({part_.conductivity(0)[cell], part_.conductivity(1)[cell], part_.conductivity(2)[cell]});
  }

  // Sets the links below one row of sites along one axis, as if each site had one node.
  template <class Real> void link_row(int axis, const Cell3& row, Real* links) const {
    const int count = layout_.count[0];
    // For each cell along x, from the one before the row: the sum over the rows of cells that touch these edges.
    thread_local std::vector<double> storage;
    storage.assign(count + 1, 0);
    double* const sums = storage.data();
    for (int octant = 0; octant < octants; ++octant) {
      if (side_of(octant, 0) == 1 || side_of(octant, axis) == 1) continue;
      const double weight = shape_factor(axis, 1, row[1] - 1 + side_of(octant, 1)) *
                            shape_factor(axis, 2, row[2] - 1 + side_of(octant, 2)) / units_.conductance;
      add_row_of_cells(layout_.entry(row) + offsets_[octant], axis, weight, sums);
    }
    if (axis == 0) {
      for (int i = 0; i < count; ++i) links[i] = static_cast<Real>(sums[i] * shape_factor(0, 0, i - 1));
      return;
    }
    for (int i = 0; i < count; ++i)
      links[i] = static_cast<Real>((sums[i] * part_.width(0, i - 1) + sums[i + 1] * part_.width(0, i)) / 2);
  }

  void add_row_of_cells(int first, int axis, double weight, double* sums) const {
    const int count = layout_.count[0] + 1;
    const std::uint8_t* const kept = &carriers_.kept[first];
    if (part_.shape().periodic && !part_.is_isotropic()) {
      for (int i = 0; i < count; ++i) sums[i] += weight * kept[i] * conductivity(first + i, axis);
      return;
    }
    const double* const values = &part_.conductivity(axis)[first]; // this loop is vectorised
    for (int i = 0; i < count; ++i) sums[i] += weight * kept[i] * values[i];
  }

  // A corner is free if a kept cell touches it, unless it lies on a held end.
  void free_row(const Cell3& row, SiteArray<std::uint8_t>& free) const {
    if (carriers_.is_at_held_end(part_, 1, row[1]) || carriers_.is_at_held_end(part_, 2, row[2])) return;
    const int first = layout_.entry(row);
    const int count = layout_.count[0];
    free.segment(first, count) = masks_.segment(first, count).min(1);
    for (const int i : {0, count - 1})
      if (carriers_.is_at_held_end(part_, 0, i)) free[first + i] = 0;
  }

  // Gives each cell's share of a site's two edges along the axis to the link between the nodes of its own fans. Returns
  // what is left for the regular link below the site.
  double relink(int entry, int axis, std::vector<ExtraLink>& extra_links) const {
    const Cell3 site = layout_.site(entry);
    double regular = 0;
    for (int octant = 0; octant < octants; ++octant) {
      const int cell = entry + offsets_[octant];
      double share = carriers_.kept[cell] * conductivity(cell, axis) / units_.conductance;
      if (share == 0) continue;
      for (int along = 0; along < 3; ++along)
        share *= shape_factor(axis, along, site[along] - 1 + side_of(octant, along));
      const int side = side_of(octant, axis);
      const int direction = 2 * side - 1;
      const int from = node_of(entry, octant);
      const int to = node_of(entry + direction * layout_.stride[axis], mirrored(octant, axis));
      const double step = direction * part_.width(axis, site[axis] - 1 + side) / units_.length;
      if (std::max(from, to) >= layout_.size)
        extra_links.push_back({.from = from, .to = to, .axis = axis, .step = step, .conductance = share});
      else if (side == 0)
        regular += share;
    }
    return regular;
  }

  const Part& part_;
  const Layout& layout_;
  const Carriers& carriers_;
  Units units_;
  const FanTable& fans_;
  std::array<int, octants> offsets_{}; // from a corner to the cell in each octant
  SiteArray<std::uint8_t> masks_;
  std::vector<int> extra_sites_;
};

} // namespace

template <class Real> Lattice<Real> corner_network(const Part& part, const Carriers& carriers) {
  return CornerScheme(part, carriers).network<Real>();
}

template Lattice<float> corner_network(const Part&, const Carriers&);
template Lattice<double> corner_network(const Part&, const Carriers&);

} // namespace upscaling
