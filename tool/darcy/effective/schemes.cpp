#include "darcy/effective/schemes.hpp"

#include <bitset>

namespace upscaling {
namespace {

// Of the eight cells around a corner, those that share faces form a fan, and each fan has a node of its own there.
// Bit d of an octant is set if the cell lies above the corner along axis d; a mask has a bit for each octant.
struct Fans {
  int count = 0;
  std::array<int, 8> of_octant{};
};

std::array<Fans, 256> all_fans() {
  std::array<Fans, 256> all{};
  for (int mask = 0; mask < 256; ++mask) {
    std::bitset<8> left(mask);
    const std::function<void(int)> flood = [&](int octant) {
      if (!left[octant]) return;
      left.reset(octant);
      all[mask].of_octant[octant] = all[mask].count;
      for (const int step : {1, 2, 4}) flood(octant ^ step);
    };
    for (int octant = 0; octant < 8; ++octant)
      if (left[octant]) {
        flood(octant);
        ++all[mask].count;
      }
  }
  return all;
}

bool is_at_held_end(const Part& part, const Carriers& carriers, int axis, int index) {
  index += part.own.first[axis];
  return carriers.held_ends[axis] && (index == 0 || index == part.cells[axis]);
}

// Each cell gives each of its edges an equal share of its conductance along that axis. In a plane, both octants across
// it are the same cell, and so each has half of that share.
class CornerScheme {
public:
  CornerScheme(const Part& part, const Carriers& carriers)
      : part_(part), layout_(part.layout), carriers_(carriers), unit_(Units(part).conductance),
        masks_(zeros<std::uint8_t>(layout_.size)) {
    static const std::array<Fans, 256> table = all_fans();
    fans_ = table.data();
    for (int octant = 0; octant < 8; ++octant)
      for (int axis = 0; axis < 3; ++axis) offsets_[octant] -= (octant >> axis & 1) == 0 ? layout_.stride[axis] : 0;
    std::vector<std::vector<int>> split(layout_.count[2]);
    for_rows(layout_, [&](int first, int, int k) {
      std::uint8_t* const masks = &masks_[first];
      const int count = layout_.count[0];
      for (int octant = 0; octant < 8; ++octant) {
        const std::uint8_t* const kept = &carriers.kept[first + offsets_[octant]];
        const auto bit = static_cast<std::uint8_t>(1 << octant);
        for (int i = 0; i < count; ++i) masks[i] |= static_cast<std::uint8_t>(-kept[i] & bit);
      }
      for (int i = 0; i < count; ++i)
        if (fans_[masks[i]].count > 1) split[k].push_back(first + i);
    });
    const Halo halo(layout_, part.team);
    halo.fill(masks_.data());
    std::vector<int> sites = halo.ghosts();
    for (const std::vector<int>& plane : split) sites.insert(sites.end(), plane.begin(), plane.end());
    std::erase_if(sites, [&](int entry) { return fans_at(entry).count < 2; });
    make_set(sites);
    for (const int entry : sites) extra_sites_.insert(extra_sites_.end(), fans_at(entry).count - 1, entry);
  }

  template <class Real> Network<Real> network() const {
    Network<Real> result(part_.team, layout_.count, extra_sites_);
    for_rows(layout_, [&](int first, int j, int k) { fill_row(result, first, j, k); });
    for (int node = layout_.size; node < result.size(); ++node) result.free[node] = result.free[result.site_of(node)];
    for (const int root : carriers_.roots) result.free[node_of(root, 7)] = 0;

    // Beside a site with several nodes, each cell's share goes to the link between the nodes of its own fans.
    std::vector<int> beside;
    for (const int entry : extra_sites_)
      for (int axis = 0; axis < 3; ++axis)
        beside.insert(beside.end(), {entry - layout_.stride[axis], entry, entry + layout_.stride[axis]});
    std::erase_if(beside, [&](int entry) { return entry < 0 || !layout_.is_own(layout_.site(entry)); });
    make_set(beside);
    std::vector<ExtraLink> extra_links;
    for (const int entry : beside) relink(result, entry, extra_links);
    result.set_extra_links(std::move(extra_links));
    return result;
  }

private:
  static void make_set(std::vector<int>& items) {
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
  }

  const Fans& fans_at(int entry) const { return fans_[masks_[entry]]; }

  int node_of(int entry, int octant) const {
    const int fan = fans_at(entry).of_octant[octant];
    return fan == 0
               ? entry
               : layout_.size + static_cast<int>(std::ranges::lower_bound(extra_sites_, entry) - extra_sites_.begin()) +
                     fan - 1;
  }

  // What the width of the cell at `index` along one axis adds to the share of its edges along `axis`.
  double factor(int axis, int along, int index) const {
    const double width = part_.width(along, index);
    return along != axis ? width / 2 : (width > 0 ? 1 / width : 0);
  }

  // Under periodic conditions, layers that conduct nothing across would each float. A little more keeps the bound.
  double conductivity(int cell, int axis) const {
    const double value = part_.conductivity(axis)[cell];
    return value > 0 || !part_.team.shape().periodic
               ? value
               : 1e-9 *
                     std::max({part_.conductivity(0)[cell], part_.conductivity(1)[cell], part_.conductivity(2)[cell]});
  }

  template <class Real> void fill_row(Network<Real>& result, int first, int j, int k) const {
    const int count = layout_.count[0];
    thread_local std::vector<double> storage;
    storage.resize(count + 1);
    double* const line = storage.data(); // for the cells from the one before the row
    for (int axis = 0; axis < 3; ++axis) {
      if (layout_.stride[axis] == 0) continue;
      std::fill_n(line, count + 1, 0);
      for (int octant = 0; octant < 8; octant += 2) {
        if ((octant >> axis & 1) == 1) continue;
        const double weight =
            factor(axis, 1, j - 1 + (octant >> 1 & 1)) * factor(axis, 2, k - 1 + (octant >> 2 & 1)) / unit_;
        const int start = first + offsets_[octant];
        const double* const values = &part_.conductivity(axis)[start];
        const std::uint8_t* const kept = &carriers_.kept[start];
        if (part_.team.shape().periodic && &part_.conductivity(0) != &part_.conductivity(2))
          for (int i = 0; i <= count; ++i) line[i] += weight * kept[i] * conductivity(start + i, axis);
        else
          for (int i = 0; i <= count; ++i) line[i] += weight * kept[i] * values[i];
      }
      Real* const links = &result.links[axis][first];
      if (axis == 0)
        for (int i = 0; i < count; ++i) links[i] = static_cast<Real>(line[i] * factor(0, 0, i - 1));
      else
        for (int i = 0; i < count; ++i)
          links[i] = static_cast<Real>((line[i] * part_.width(0, i - 1) + line[i + 1] * part_.width(0, i)) / 2);
    }
    if (is_at_held_end(part_, carriers_, 1, j) || is_at_held_end(part_, carriers_, 2, k)) return;
    result.free.segment(first, count) = masks_.segment(first, count).min(1);
    for (const int i : {0, count - 1})
      if (is_at_held_end(part_, carriers_, 0, i)) result.free[first + i] = 0;
  }

  template <class Real> void relink(Network<Real>& result, int entry, std::vector<ExtraLink>& extra_links) const {
    const Cell3 site = layout_.site(entry);
    const double length = Units(part_).length;
    for (int axis = 0; axis < 3; ++axis) {
      double below = 0;
      for (int octant = 0; octant < 8 && layout_.stride[axis] > 0; ++octant) {
        const int cell = entry + offsets_[octant];
        double share = carriers_.kept[cell] * conductivity(cell, axis) / unit_;
        if (share == 0) continue;
        for (int along = 0; along < 3; ++along) share *= factor(axis, along, site[along] - 1 + (octant >> along & 1));
        const int upward = octant >> axis & 1;
        const int from = node_of(entry, octant);
        const int to = node_of(entry + (2 * upward - 1) * layout_.stride[axis], octant ^ (1 << axis));
        if (std::max(from, to) >= layout_.size)
          extra_links.push_back(
              {from, to, axis, (2 * upward - 1) * part_.width(axis, site[axis] - 1 + upward) / length, share});
        else if (upward == 0)
          below += share;
      }
      result.links[axis][entry] = static_cast<Real>(below);
    }
  }

  const Part& part_;
  const Layout& layout_;
  const Carriers& carriers_;
  double unit_;
  const Fans* fans_ = nullptr;
  std::array<int, 8> offsets_{}; // from a corner to the cell in each octant
  SiteArray<std::uint8_t> masks_;
  std::vector<int> extra_sites_;
};

} // namespace

Units::Units(const Part& part) : length(std::ranges::max(part.lengths)), conductance(part.most) {
  double thinnest = HUGE_VAL;
  for (int axis = 0; axis < 3; ++axis) {
    const double width = part.lengths[axis] / part.cells[axis];
    conductance *= width;
    if (part.team.shape().uses(axis)) thinnest = std::min(thinnest, width);
  }
  conductance /= thinnest * thinnest;
}

template <class Real> Network<Real> two_point_network(const Part& part, const Carriers& carriers) {
  const Layout& layout = part.layout;
  const Units units(part);
  Network<Real> network(part.team, layout.count);
  network.free = carriers.kept;
  for (const int root : carriers.roots) network.free[root] = 0;
  for_rows(layout, [&](int first, int j, int k) {
    for (int axis = 0; axis < 3; ++axis) {
      const int stride = layout.stride[axis];
      const double* const values = &part.conductivity(axis)[first];
      const std::uint8_t* const kept = &carriers.kept[first];
      const double across =
          (axis == 1 ? 1 : part.width(1, j)) * (axis == 2 ? 1 : part.width(2, k)) * 2 / units.conductance;
      for (int i = 0; i < layout.count[0] && stride > 0; ++i) {
        if (kept[i] + kept[i - stride] == 0) continue;
        const int index = axis == 0 ? i : (axis == 1 ? j : k);
        const double area = across * (axis == 0 ? 1 : part.width(0, i));
        double conductance = 0;
        if (kept[i] + kept[i - stride] == 2 && values[i] * values[i - stride] > 0)
          conductance = part.multiplier(first + i, axis) * values[i] * values[i - stride] /
                        (part.width(axis, index) * values[i - stride] + part.width(axis, index - 1) * values[i]);
        else if (is_at_held_end(part, carriers, axis,
                                index)) // one of the two cells lies outside, with the width and value 0
          conductance = (values[i] + values[i - stride]) / (part.width(axis, index) + part.width(axis, index - 1));
        network.links[axis][first + i] = static_cast<Real>(area * conductance);
      }
    }
  });
  for (int axis = 0; axis < 3; ++axis)
    for (int index = 0; index <= layout.count[axis]; ++index)
      network.steps[axis].push_back((part.width(axis, index - 1) + part.width(axis, index)) / 2 / units.length);
  network.fill_rims();
  return network;
}

template <class Real> Network<Real> corner_network(const Part& part, const Carriers& carriers) {
  Network<Real> network = CornerScheme(part, carriers).network<Real>();
  const Units units(part);
  for (int axis = 0; axis < 3; ++axis)
    for (int index = 0; index <= part.layout.count[axis]; ++index)
      network.steps[axis].push_back(part.width(axis, index - 1) / units.length);
  network.fill_rims();
  return network;
}

template Network<float> two_point_network(const Part&, const Carriers&);
template Network<double> two_point_network(const Part&, const Carriers&);
template Network<float> corner_network(const Part&, const Carriers&);
template Network<double> corner_network(const Part&, const Carriers&);

} // namespace upscaling
