#include "grid/simulator_grid.hpp"

#include "grid/contacts.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

constexpr double bytes_per_simulator_cell = 170;

double in_series(double first, double second) { return first > 0 && second > 0 ? 1 / (1 / first + 1 / second) : 0; }

double thickness_of(const Hexahedron& cell) { return std::abs(span_of(cell, 2).z()); }

bool rests_on(const Hexahedron& below, const Hexahedron& above) {
  return std::equal(above.begin() + 4, above.end(), below.begin());
}

double edited(const std::string& operation, double value, double number) {
  if (operation == "equals") return number;
  if (operation == "multiply") return value * number;
  if (operation == "add") return value + number;
  return operation == "minvalue" ? std::max(value, number) : std::min(value, number);
}

class Connector {
public:
  // `part` is where the grid lies among the deck's cells, which are so many.
  Connector(SimulatorGrid& grid, const DeckDetails& deck, const CellBox& part, const Cell3& deck_cells)
      : grid_(grid), deck_(deck), part_(part), deck_cells_(deck_cells) {}

  void connect_faces() {
    const Cell3& cells = grid_.points.cells;
    grid_.bulk.resize(grid_.size());
    grid_.is_bridged.resize(grid_.size());
    grid_.connections.reserve(std::size_t{3} * grid_.size());
    std::vector<Column> row(cells[0]); // the last that was made at each I
    for (int j = 0; j < cells[1]; ++j)
      for (int i = 0; i < cells[0]; ++i) {
        Column column = column_of(grid_.points, i, j);
        measure(i, j, column);
        connect_along(i, j, column);
        if (i > 0) connect_across(i - 1, j, 0, row[i - 1], column);
        if (j > 0) connect_across(i, j - 1, 1, row[i], column);
        row[i] = std::move(column);
      }
    sort_connections();
  }

  // Edits act on the faces, and what NNC names is added to them.
  void apply_edits(double unit) {
    for (const TransmissibilityEdit& edit : deck_.edits) apply(edit, edit.operation == "multiply" ? 1 : unit);
    for (const NamedConnection& named : deck_.scaled)
      if (Connection* const found = find(named.cells)) found->transmissibility *= named.value;
    std::vector<Connection> added;
    for (const NamedConnection& named : deck_.added) {
      const auto [from, to] = numbers_of(named.cells);
      if (from < 0 || from == to || !grid_.is_active(from) || !grid_.is_active(to)) continue;
      const double value = named.value / unit;
      added.push_back({.from = from, .to = to, .axis = Connection::named, .plain = value, .transmissibility = value});
    }
    if (added.empty()) return;
    grid_.connections.insert(grid_.connections.end(), added.begin(), added.end());
    sort_connections();
  }

private:
  std::size_t in_deck(const Cell3& cell) const { return index_of_cell(shifted(cell, part_.first), deck_cells_); }
  double factor(const std::vector<double>& factors, const Cell3& cell) const {
    return factors.empty() ? 1 : factors[in_deck(cell)];
  }

  void measure(int i, int j, const Column& column) {
    for (int k = 0; k < std::ssize(column); ++k) {
      const int number = grid_.number_of({i, j, k});
      const double thickness = thickness_of(column[k]);
      grid_.bulk[number] = thickness == 0 ? 0 : std::abs(signed_volume_of(column[k]));
      if (grid_.bulk[number] == 0) grid_.permeability[number].setConstant(std::nan(""));
      if (grid_.is_active(number) || !deck_.pinch) continue;
      const bool is_small = !deck_.too_small.empty() && deck_.too_small[in_deck({i, j, k})];
      grid_.is_bridged[number] = thickness <= deck_.pinch->thickness || (is_small && deck_.pinch->bridges_small_cells);
    }
  }

  // `ahead` is the multiplier on the side of the first cell.
  void add(const std::array<Cell3, 2>& cells, const Hexahedron& first, const Hexahedron& second, int axis,
           const Point<3>& area, double ahead) {
    const int from = grid_.number_of(cells[0]);
    const int to = grid_.number_of(cells[1]);
    if (!grid_.is_active(from) || !grid_.is_active(to)) return;
    Connection connection{
        .from = std::min(from, to), .to = std::max(from, to), .axis = axis, .plain = 0, .transmissibility = 0};
    connection.plain = in_series(half_transmissibility(first, axis, grid_.permeability[from][axis], area),
                                 half_transmissibility(second, axis, grid_.permeability[to][axis], area));
    const double between_regions =
        deck_.region_factor(in_deck(cells[0]), in_deck(cells[1]), axis, grid_.joins_neighbours(connection));
    connection.transmissibility =
        connection.plain * ahead * factor(deck_.multipliers_behind[axis], cells[1]) * between_regions;
    grid_.connections.push_back(connection);
  }

  void connect_across(int i, int j, int axis, const Column& low, const Column& high) {
    for (const Contact& contact : contacts_between(grid_.points, i, j, axis, low, high)) {
      const Cell3 first{i, j, contact.low};
      Cell3 second{i, j, contact.high};
      ++second[axis];
      add({first, second}, low[contact.low], high[contact.high], axis, contact.area,
          factor(deck_.multipliers_ahead[axis], first));
    }
  }

  bool are_joined(const Column& column, int above, int below) const {
    if (below == above + 1) return rests_on(column[below], column[above]);
    const double gap = std::abs((face_centre(column[below], 2, 0) - face_centre(column[above], 2, 1)).z());
    return gap <= deck_.pinch.value().widest_gap;
  }

  void connect_along(int i, int j, const Column& column) {
    const bool takes_least = deck_.pinch && deck_.pinch->takes_least_multiplier;
    std::optional<int> above; // the last cell that is not bridged
    double ahead = 1;
    for (int k = 0; k < std::ssize(column); ++k) {
      const double own = factor(deck_.multipliers_ahead[2], {i, j, k});
      if (grid_.is_bridged[grid_.number_of({i, j, k})]) {
        if (takes_least) ahead = std::min(ahead, own);
        continue;
      }
      if (above && are_joined(column, *above, k))
        add({Cell3{i, j, *above}, Cell3{i, j, k}}, column[*above], column[k], 2, face_area(column[*above], 2, 1),
            ahead);
      above = k;
      ahead = own;
    }
  }

  // Those between the same two cells become one.
  void sort_connections() {
    std::vector<Connection>& all = grid_.connections;
    const auto key = [](const Connection& connection) {
      return std::array{connection.from, connection.to, -connection.axis};
    };
    std::ranges::sort(all, {}, key);
    grid_.starts.assign(grid_.size() + 1, 0);
    std::size_t kept = 0;
    for (const Connection connection : all) {
      if (kept > 0 && all[kept - 1].from == connection.from && all[kept - 1].to == connection.to) {
        all[kept - 1].transmissibility += connection.transmissibility;
        continue;
      }
      all[kept] = connection;
      ++kept;
      ++grid_.starts[connection.from + 1];
    }
    all.resize(kept);
    std::partial_sum(grid_.starts.begin(), grid_.starts.end(), grid_.starts.begin());
  }

  // From two of the deck's cells to ours, in order. The first is −1 unless we have both.
  std::array<int, 2> numbers_of(const std::array<Cell3, 2>& cells) const {
    if (!holds(part_, cells[0]) || !holds(part_, cells[1])) return {-1, -1};
    std::array numbers{grid_.number_of(within(part_, cells[0])), grid_.number_of(within(part_, cells[1]))};
    std::ranges::sort(numbers);
    return numbers;
  }

  Connection* find(const std::array<Cell3, 2>& cells) {
    const auto [from, to] = numbers_of(cells);
    if (from < 0) return nullptr;
    for (int slot = grid_.starts[from]; slot < grid_.starts[from + 1]; ++slot)
      if (grid_.connections[slot].to == to) return &grid_.connections[slot];
    return nullptr;
  }

  void apply(const TransmissibilityEdit& edit, double unit) {
    for_each_cell(edit.cells, [&](const Cell3& cell) {
      Cell3 next = cell;
      ++next[edit.axis];
      Connection* const found = find({cell, next});
      const double number =
          edit.numbers[edit.numbers.size() == 1 ? 0 : index_of_cell(within(edit.cells, cell), edit.cells.count)];
      if (found == nullptr || std::isnan(number)) return;
      found->transmissibility = std::max(edited(edit.operation, found->transmissibility, number / unit), 0.0);
    });
  }

  SimulatorGrid& grid_;
  const DeckDetails& deck_;
  CellBox part_;
  Cell3 deck_cells_;
};

} // namespace

bool SimulatorGrid::joins_neighbours(const Connection& connection) const {
  if (connection.axis == Connection::named) return false;
  const Cell3 strides{1, points.cells[0], points.cells[0] * points.cells[1]};
  if (connection.to - connection.from != strides[connection.axis]) return false;
  return cell_of(connection.from)[connection.axis] + 1 < points.cells[connection.axis];
}

// The centre of a cell lies halfway between those of two opposite faces.
double half_transmissibility(const Hexahedron& cell, int axis, double permeability, const Point<3>& area) {
  const Point<3> span = span_of(cell, axis);
  return span.isZero(0) ? 0 : 2 * permeability * std::abs(area.dot(span)) / span.squaredNorm();
}

SimulatorGrid simulator_grid(const Grid& grid, const DeckLayout& layout, const DeckUnits& units) {
  check_memory(grid.name(), bytes_per_simulator_cell * static_cast<double>(grid.cell_count()),
               "take a part of the grid");
  SimulatorGrid made{.points = layout.points};
  const std::vector<Point<3>> values = grid.all();
  made.permeability.reserve(values.size());
  for_each_cell({.first = {}, .count = layout.part.count}, [&](const Cell3& cell) {
    const Point<3>& diagonal = values[index_of_cell(layout.to_grid(cell, layout.part.count), grid.cells())];
    const bool insulates = !grid.volume().reservoir && diagonal.isZero(0); // in a deck it may still hold fluid
    made.permeability.emplace_back(insulates ? Point<3>::Constant(std::nan("")) : Point<3>(diagonal(layout.grid_axis)));
  });
  const Extents& all = grid.volume().cells;
  Connector connector(made, details_of(grid), layout.part,
                      {static_cast<int>(all[0]), static_cast<int>(all[1]), static_cast<int>(all[2])});
  connector.connect_faces();
  connector.apply_edits(units.transmissibility());
  return made;
}

SimulatorGrid plain_simulator_grid(CornerPoints points, std::vector<Point<3>> permeability) {
  SimulatorGrid made{.points = std::move(points), .permeability = std::move(permeability)};
  const DeckDetails plain{.pinch = Pinch{.thickness = 0}};
  Connector(made, plain, {.first = {}, .count = made.points.cells}, made.points.cells).connect_faces();
  return made;
}

} // namespace upscaling
