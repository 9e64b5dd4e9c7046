#include "effective/network.hpp"

#include <bitset>

namespace upscaling {
namespace {

// The energy's relative error is about the square of this.
constexpr double tolerance = 2e-4;
constexpr double no_unknown = -1;

// Of the eight cells around a corner, those that share faces form a fan, and each fan has a node of its own there.
// Bit d of an octant is set if the cell lies above the corner along axis d; a mask has a bit for each octant.
struct Fans {
  int count = 0;
  std::array<int, 8> of_octant{};
};

const Fans& fans_of(int mask) {
  static const std::array<Fans, 256> table = [] {
    std::array<Fans, 256> all{};
    for (int cells = 0; cells < 256; ++cells) {
      std::bitset<8> left(cells);
      const std::function<void(int)> flood = [&](int octant) {
        if (!left[octant]) return;
        left.reset(octant);
        all[cells].of_octant[octant] = all[cells].count;
        for (const int step : {1, 2, 4}) flood(octant ^ step);
      };
      for (int octant = 0; octant < 8; ++octant)
        if (left[octant]) {
          flood(octant);
          ++all[cells].count;
        }
    }
    return all;
  }();
  return table[mask];
}

// From a node of an own site. Each link is met from both its ends, except one that leads to a held face.
struct Link {
  int slot; // which node of the site
  int other_entry;
  int other_slot;
  int axis;
  double step; // along that axis
  double conductance;
  bool to_face = false;
};

class Network {
public:
  Network(const Part& part, Bound bound, const Field& kept, const Held& held)
      : part_(part), bound_(bound), kept_(kept), held_(held) {
    if (bound == Bound::upper) find_masks();
    number_unknowns();
  }

  int unknowns() const { return own_count_; }
  bool is_empty() const { return total_ == 0; }

  // Our rows of the matrix; for each axis, the right-hand side and our share of the energy of x itself.
  void assemble(SparseMatrix& rows, Matrix& right_sides, Point<3>& energies, const std::vector<int>& axes) const {
    std::vector<int> starts{0};
    std::vector<int> columns;
    std::vector<double> values;
    columns.reserve((2 * part_.dimension() + std::size_t{1}) * own_count_);
    values.reserve(columns.capacity());
    right_sides.setZero(own_count_, std::ssize(axes));
    energies.setZero();
    std::vector<Link> links;
    std::vector<std::pair<int, double>> row;
    part_.for_own([&](int entry, const Cell3& site) {
      links_of(entry, site, links);
      for (const Link& link : links) energies[link.axis] += share(link) * link.conductance * link.step * link.step;
      for (int slot = 0; slot < std::ssize(numbers_); ++slot) {
        const double own = numbers_[slot][entry];
        if (own == no_unknown) continue;
        row.assign(1, {static_cast<int>(own), 0});
        for (const Link& link : links) {
          if (link.slot != slot) continue;
          const double other = link.to_face ? no_unknown : numbers_[link.other_slot][link.other_entry];
          if (other != own) row[0].second += link.conductance;
          if (other != own && other != no_unknown) row.emplace_back(static_cast<int>(other), -link.conductance);
          if (const auto column = std::ranges::find(axes, link.axis); column != axes.end())
            right_sides(std::ssize(starts) - 1, column - axes.begin()) += link.conductance * link.step;
        }
        std::ranges::sort(row);
        for (const auto& [column, value] : row) {
          if (std::ssize(columns) == starts.back() || columns.back() != column) {
            columns.push_back(column);
            values.push_back(0);
          }
          values.back() += value;
        }
        starts.push_back(static_cast<int>(columns.size()));
      }
    });
    rows.resize(own_count_, static_cast<Eigen::Index>(total_));
    rows.resizeNonZeros(std::ssize(columns));
    std::ranges::copy(starts, rows.outerIndexPtr());
    std::ranges::copy(columns, rows.innerIndexPtr());
    std::ranges::copy(values, rows.valuePtr());
  }

  // Summed link by link, which loses no digits however far the energy falls below that of x.
  Tensor<3> energy(const Matrix& corrections, const std::vector<int>& axes) const {
    std::vector<std::vector<Field>> fields(axes.size(), std::vector<Field>(numbers_.size()));
    for (std::size_t k = 0; k < axes.size(); ++k)
      for (std::size_t slot = 0; slot < numbers_.size(); ++slot) {
        Field& field = fields[k][slot] = Field(part_.size());
        part_.for_own([&](int entry, const Cell3&) {
          if (const double number = numbers_[slot][entry]; number != no_unknown)
            field[entry] = corrections(static_cast<Eigen::Index>(number - first_), static_cast<Eigen::Index>(k));
        });
        part_.team().fill_rim(field);
      }
    Tensor<3> sum = Tensor<3>::Zero();
    std::vector<Link> links;
    part_.for_own([&](int entry, const Cell3& site) {
      links_of(entry, site, links);
      for (const Link& link : links) {
        Point<3> steps = Point<3>::Zero();
        for (std::size_t k = 0; k < axes.size(); ++k)
          steps[axes[k]] = (link.axis == axes[k] ? link.step : 0) +
                           (link.to_face ? 0 : fields[k][link.other_slot][link.other_entry]) -
                           fields[k][link.slot][entry];
        sum += share(link) * link.conductance * steps * steps.transpose();
      }
    });
    for (double& entry : sum.reshaped()) entry = part_.team().sum(entry);
    return sum;
  }

private:
  static double share(const Link& link) { return link.to_face ? 1 : 0.5; }
  int octants() const { return 1 << part_.dimension(); }

  int cell_at(int corner_entry, int octant) const {
    for (int axis = 0; axis < part_.dimension(); ++axis)
      corner_entry -= (octant >> axis & 1) == 0 ? part_.stride(axis) : 0;
    return corner_entry;
  }

  void find_masks() {
    masks_.resize(part_.size());
    part_.for_own([&](int entry, const Cell3&) {
      for (int octant = 0; octant < octants(); ++octant) masks_[entry] += kept_[cell_at(entry, octant)] * (1 << octant);
    });
    part_.team().fill_rim(masks_);
  }

  const Fans& fans_at(int entry) const { return fans_of(static_cast<int>(masks_[entry])); }

  bool is_held(int entry, const Cell3& site, int slot) const {
    if (!held_.roots.empty())
      return held_.roots[entry] == 1 && kept_[entry] == 1 &&
             (bound_ == Bound::lower || slot == fans_at(entry).of_octant[octants() - 1]);
    for (int axis = 0; axis < 3 && bound_ == Bound::upper; ++axis)
      if (held_.ends[axis] && (site[axis] == 0 || site[axis] == part_.cells(axis))) return true;
    return false;
  }

  void number_unknowns() {
    const auto nodes_at = [&](int entry) {
      return bound_ == Bound::lower ? static_cast<int>(kept_[entry]) : fans_at(entry).count;
    };
    int most = 0;
    part_.for_own([&](int entry, const Cell3& site) {
      most = std::max(most, nodes_at(entry));
      for (int slot = 0; slot < nodes_at(entry); ++slot) own_count_ += is_held(entry, site, slot) ? 0 : 1;
    });
    while (part_.team().sum(most > std::ssize(numbers_) ? 1 : 0) > 0) numbers_.emplace_back(part_.size(), no_unknown);
    total_ = part_.team().sum(own_count_);
    if (total_ > 2e9)
      throw std::invalid_argument("there are more than 2e9 unknowns, which is beyond PETSc's 32-bit indices");
    double next = first_ = part_.team().sum_before(own_count_);
    part_.for_own([&](int entry, const Cell3& site) {
      for (int slot = 0; slot < nodes_at(entry); ++slot)
        if (!is_held(entry, site, slot)) numbers_[slot][entry] = next++;
    });
    for (Field& numbers : numbers_) part_.team().fill_rim(numbers);
  }

  void links_of(int entry, const Cell3& site, std::vector<Link>& links) const {
    links.clear();
    if (bound_ == Bound::upper) return add_edges(entry, site, links);
    if (kept_[entry] == 0) return;
    const double volume = part_.width(0, site[0]) * part_.width(1, site[1]) * part_.width(2, site[2]);
    for (int axis = 0; axis < part_.dimension(); ++axis)
      for (const int side : {-1, 1}) {
        const int other = entry + side * part_.stride(axis);
        const double half = part_.width(axis, site[axis]) / 2;
        const double area = volume / (2 * half);
        const double resistance = half / part_.conductivity(entry, axis);
        const double other_half = part_.width(axis, site[axis] + side) / 2;
        if (kept_[other] == 1)
          links.push_back({0, other, 0, axis, side * (half + other_half),
                           area / (resistance + other_half / part_.conductivity(other, axis))});
        else if (held_.ends[axis] && site[axis] == (side < 0 ? 0 : part_.cells(axis) - 1))
          links.push_back({0, entry, 0, axis, side * half, area / resistance, true});
      }
  }

  // Each cell gives each of its edges an equal share of its conductance along that axis.
  void add_edges(int entry, const Cell3& site, std::vector<Link>& links) const {
    std::array<int, 6> last{-1, -1, -1, -1, -1, -1}; // the latest link in each direction
    for (int octant = 0; octant < octants(); ++octant) {
      const int cell = cell_at(entry, octant);
      if (kept_[cell] == 0) continue;
      Point<3> widths = Point<3>::Ones();
      for (int axis = 0; axis < part_.dimension(); ++axis)
        widths[axis] = part_.width(axis, site[axis] - 1 + (octant >> axis & 1));
      for (int axis = 0; axis < part_.dimension(); ++axis) {
        const int upward = octant >> axis & 1;
        const int other = entry + (2 * upward - 1) * part_.stride(axis);
        const Link link{fans_at(entry).of_octant[octant],
                        other,
                        fans_at(other).of_octant[octant ^ (1 << axis)],
                        axis,
                        (2 * upward - 1) * widths[axis],
                        part_.conductivity(cell, axis) * widths.prod() / (widths[axis] * widths[axis]) * 2 / octants()};
        int& twin = last[2 * axis + upward];
        if (twin >= 0 && links[twin].slot == link.slot && links[twin].other_slot == link.other_slot) {
          links[twin].conductance += link.conductance;
        } else {
          twin = static_cast<int>(links.size());
          links.push_back(link);
        }
      }
    }
  }

  const Part& part_;
  Bound bound_;
  const Field& kept_;
  const Held& held_;
  Field masks_;                // the kept cells around each corner
  std::vector<Field> numbers_; // of the unknown in each slot of each site, over all processes
  int own_count_ = 0;
  double first_ = 0;
  double total_ = 0;
};

} // namespace

Tensor<3> least_energy(const Part& part, Bound bound, const Field& kept, const Held& held, const std::vector<int>& axes,
                       const std::function<void()>& after_each_solve) {
  const Network network(part, bound, kept, held);
  SparseMatrix rows;
  Matrix corrections;
  Point<3> energies;
  network.assemble(rows, corrections, energies, axes);
  IterativeSolver solve = network.is_empty() ? IterativeSolver() : part.team().solver(rows);
  for (int k = 0; k < corrections.cols(); ++k) {
    if (solve) corrections.col(k) = solve(corrections.col(k), {tolerance, part.team().sum(energies[axes[k]])});
    after_each_solve();
  }
  solve = {};
  return network.energy(corrections, axes) / (part.length(0) * part.length(1) * part.length(2));
}

} // namespace upscaling
