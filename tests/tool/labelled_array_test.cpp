#include "support.hpp"

namespace {

constexpr std::array<std::size_t, 3> counts{4, 3, 2};
constexpr std::array<double, 3> sizes{50, 20, 2};

// The value of a cell tells its place.
double value_at(const Extents& cell) { return static_cast<double>(1 + cell[0] + 10 * cell[1] + 100 * cell[2]); }

// With our axes in this order, of which those whose bit is set descend. z is in centimetres.
LabelledArray stored_as(const Cell3& order, unsigned descending) {
  const auto values = std::make_shared<std::vector<double>>();
  LabelledArray array{.values = {.owner = values}};
  const auto own_index = [&](int axis, std::size_t k) {
    return (descending >> axis & 1U) != 0 ? counts[axis] - 1 - k : k;
  };
  for (const int axis : order) {
    array.values.shape.push_back(counts[axis]);
    StoredAxis stored{.name = std::string(1, "xyz"[axis]),
                      .attributes = {.texts = {{"units", axis == 2 ? "cm" : "m"}}}};
    for (std::size_t k = 0; k < counts[axis]; ++k)
      stored.centres.push_back((7 + (static_cast<double>(own_index(axis, k)) + 0.5) * sizes[axis]) *
                               (axis == 2 ? 100 : 1));
    array.axes.push_back(stored);
  }
  for (std::size_t entry = 0; entry < 24; ++entry) {
    Extents cell{};
    for (std::size_t rest = entry, place = 3; place-- > 0; rest /= counts[order[place]])
      cell[order[place]] = own_index(order[place], rest % counts[order[place]]);
    values->push_back(value_at(cell));
    array.mask.push_back(cell == Extents{3, 0, 1});
  }
  array.values.data = values->data();
  return array;
}

void check_cells(const Grid& grid) {
  const std::vector<Point<3>> cells = grid.all();
  REQUIRE(grid.cells() == Cell3{4, 3, 2});
  for (std::size_t number = 0; number < cells.size(); ++number) {
    const Extents cell{number % 4, number / 4 % 3, number / 12};
    CHECK((cell == Extents{3, 0, 1} ? std::isnan(cells[number].x()) : cells[number].x() == value_at(cell)));
  }
}

} // namespace

TEST_CASE("every order and direction of the axes gives the same grid") {
  Cell3 order{0, 1, 2};
  do {
    for (unsigned descending = 0; descending < 8; ++descending) {
      INFO(fmt::format("order {}, descending {}", fmt::join(order, ""), descending));
      const Grid grid("k", interpret("k", stored_as(order, descending)));
      check_cells(grid);
      CHECK(warnings_of(grid).empty());
      for (int axis = 0; axis < 3; ++axis) {
        CHECK_THAT(grid.lines(axis).front(), WithinRel(7, 1e-12));
        CHECK_THAT(grid.lines(axis).back(), WithinRel(7 + sizes[axis] * static_cast<double>(counts[axis]), 1e-12));
      }
    }
    LabelledArray misnamed = stored_as(order, 0);
    for (StoredAxis& axis : misnamed.axes) axis = {.name = "time"};
    CHECK_THROWS_WITH(interpret("k", misnamed), says("time") && says("order"));
    check_cells(Grid("k", interpret("k", misnamed, {"xyz"[order[0]], "xyz"[order[1]], "xyz"[order[2]]})));
  } while (std::ranges::next_permutation(order).found);
}

TEST_CASE("marks apply to the stored values and the scale after them") {
  LabelledArray array = stored_as({2, 1, 0}, 0);
  array.attributes = {
      .texts = {{"NoData", "2"}},
      .numbers = {{"missing_value", {3, 11}}, {"valid_max", {120}}, {"scale_factor", {2}}, {"add_offset", {1}}}};
  const Grid grid("k", interpret("k", array));
  CHECK(grid.at({0, 0, 0}).x() == 3);
  CHECK(grid.survey().inactive == 3 + 4 + 1);
}

TEST_CASE("what is guessed of an axis is said and what cannot be is refused") {
  const auto changed = [](const std::function<void(std::vector<StoredAxis>&)>& change) {
    LabelledArray array = stored_as({2, 1, 0}, 0);
    change(array.axes);
    return Grid("k", interpret("k", array));
  };
  const Grid without_z = changed([](auto& axes) { axes[0].centres.clear(); });
  CHECK(without_z.lines(2) == std::vector<double>{0, 50, 100});
  CHECK_THAT(warnings_of(without_z).at(0), says("no size along z"));
  CHECK_THAT(warnings_of(changed([](auto& axes) { axes[0].attributes.texts["units"] = "hPa"; })).at(0), says("hpa"));
  CHECK(changed([](auto& axes) { axes[2].bounds = {0, 1, 1, 10, 10, 11, 11, 100}; }).lines(0) ==
        std::vector<double>{0, 1, 10, 11, 100});
  CHECK_THROWS_WITH(changed([](auto& axes) { axes[2].bounds = {0, 1, 2, 10, 10, 11, 11, 100}; }), says("gap"));
  CHECK_THROWS_WITH(changed([](auto& axes) { axes[1].centres = {1, 3, 2}; }), says("all rise or all fall"));
  CHECK_THROWS_WITH(changed([](auto& axes) { axes[0].name = "realization"; }), says("not known to be vertical"));
  CHECK_THROWS_WITH(changed([](auto& axes) { axes[0].name = "lon"; }), says("both seem to be x"));
  CHECK_THROWS_WITH(interpret("k", stored_as({2, 1, 0}, 0), "xy"), says("(2, 3, 4)"));
}
