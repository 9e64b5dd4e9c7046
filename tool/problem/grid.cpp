#include "problem/grid.hpp"

#include "output/program.hpp"

#include <algorithm>
#include <numeric>

namespace upscaling {
namespace {

std::string sizes_text(const std::vector<double>& widths) {
  const auto [least, most] = std::ranges::minmax(widths);
  return most > least * (1 + 1e-9) ? fmt::format("({:.6g} to {:.6g})", least, most) : fmt::format("{:.6g}", least);
}

} // namespace

Grid::Grid(std::string name, Volume volume, const MediumOptions& options, Cutting cutting)
    : name_(std::move(name)), volume_(std::move(volume)), rule_(options.values) {
  if (volume_.holds_labels && !rule_.changes_values())
    throw InputError("{}: its pixels are colours, not numbers. Give each its coefficient with --map: by #RRGGBB, or in "
                     "an image with a palette by its place there",
                     name_);
  choose_plane(options.grid, cutting);
  // --flip says that the first row is the highest y, which a format that tells has already seen to.
  flip_ = options.grid.flip && (axes_[1] != 1 || volume_.row_order.empty());
  if (options.grid.flip && !flip_)
    volume_.warnings.push_back(fmt::format("{}: --flip changes nothing, because {}", name_, volume_.row_order));
  if (!flip_ && volume_.format.starts_with("a MODFLOW"))
    volume_.warnings.push_back(
        name_ + ": the first row is taken as the lowest y. MODFLOW has it in the north; --flip puts it there");
  choose_sizes(options.grid);
}

void Grid::choose_plane(const GridOptions& options, Cutting cutting) {
  const Extents& stored = volume_.cells;
  int normal = options.layer > 0 ? 2 : -1;
  std::size_t index = std::max(options.layer, 1);
  if (!options.section.empty()) {
    const std::string section = lower_case(options.section);
    if (!section.starts_with("x=") && !section.starts_with("y="))
      throw InputError("--section {}: write x=I or y=J", excerpt(section));
    normal = section[0] - 'x';
    index = parse_count(section.substr(2)).value_or(0);
  } else if (const auto thin = std::find(stored.rbegin(), stored.rend(), 1);
             normal < 0 && thin != stored.rend() && options.cell_size.size() < 3) {
    normal = static_cast<int>(stored.rend() - thin) - 1;
  }
  if (normal >= 0 && (index < 1 || index > stored[normal]))
    throw InputError("{}: there is no such {}: they count from 1 to {}", name_, normal == 2 ? "layer" : "section",
                     stored[normal]);
  if (normal >= 0) first_[normal] = index - 1;
  if (normal >= 0 && cutting == Cutting::to_a_plane) {
    dimension_ = 2;
    axes_ = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2, normal};
  }
  for (int axis = 0; axis < 3; ++axis) cells_[axis] = axes_[axis] == normal ? 1 : static_cast<int>(stored[axes_[axis]]);
}

void Grid::choose_sizes(const GridOptions& options) {
  const std::vector<double>& given = options.cell_size;
  if (given.size() == 2 && dimension_ == 3 && cells_[2] > 1 && cells_[0] > 1 && cells_[1] > 1)
    throw InputError("{}: the grid has {} cells. Give --cell-size DX,DY,DZ, or choose a plane with --layer K, "
                     "--section x=I or --section y=J",
                     name_, fmt::join(cells_, " x "));
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double>& stored = volume_.widths[axes_[axis]];
    if (!given.empty() && (axis < 2 || given.size() != 2))
      widths_[axis].assign(cells_[axis],
                           given.size() == 3 ? given[axes_[axis]] : given[axis == 0 ? 0 : given.size() - 1]);
    else if (!stored.empty())
      widths_[axis].assign(stored.begin() + static_cast<std::ptrdiff_t>(first_[axes_[axis]]),
                           stored.begin() + static_cast<std::ptrdiff_t>(first_[axes_[axis]]) + cells_[axis]);
  }
  if (flip_) std::ranges::reverse(widths_[1]);
  placed_ = volume_.origin.has_value();
  for (int axis = 0; axis < (cells_[2] > 1 ? 3 : 2); ++axis) { // another unit of length makes nonsense of the origin
    const std::vector<double>& stored = volume_.widths[axes_[axis]];
    placed_ = placed_ && !stored.empty() && (given.empty() || std::abs(widths_[axis][0] / stored[0] - 1) < 1e-6);
  }
}

bool Grid::has_sizes() const {
  return std::none_of(widths_.begin(), widths_.begin() + dimension_,
                      [](const std::vector<double>& widths) { return widths.empty(); });
}

std::vector<double> Grid::lines(int axis) const {
  const std::vector<double>& widths = widths_[axis];
  const bool equal = widths.empty() || std::ranges::min(widths) == std::ranges::max(widths);
  std::vector<double> places(cells_[axis] + 1);
  for (int k = 1; k <= cells_[axis]; ++k)
    places[k] = equal ? k * (widths.empty() ? 1 : widths[0]) : places[k - 1] + widths[k - 1];
  for (double& place : places) place += placed_ ? (*volume_.origin)[axes_[axis]] : 0;
  return places;
}

Point<3> Grid::at(const Cell3& cell) const {
  Extents index = first_;
  for (int axis = 0; axis < 3; ++axis) index[axes_[axis]] += axis == 1 && flip_ ? cells_[1] - 1 - cell[1] : cell[axis];
  const std::size_t number = (index[2] * volume_.cells[1] + index[1]) * volume_.cells[0] + index[0];
  if (!volume_.inactive.empty() && volume_.inactive[number]) return Point<3>::Constant(std::nan(""));
  const std::scoped_lock lock(*lock_);
  struct {
    int component;
    std::size_t number;
  } where{0, number};
  const Place place = [this, &where] { return name_ + ": " + volume_.place(where.component, where.number); };
  if (volume_.components == 1) return Point<3>::Constant(rule_(volume_.value(0, number), place));
  Point<3> k;
  for (int axis = 0; axis < 3; ++axis) {
    where.component = axis < dimension_ ? axes_[axis] : where.component;
    k[axis] = axis < dimension_ ? rule_(volume_.value(where.component, number), place) : k[0];
  }
  if (k.hasNaN() && !k.array().isNaN().all())
    throw InputError("{}: this cell is inactive along one axis but not along another, which is not supported; --floor "
                     "VALUE makes it conduct a little",
                     place());
  return k;
}

std::vector<Point<3>> Grid::all() const {
  upscaling::cell_count(name_, {std::size_t{1} * cells_[0], std::size_t{1} * cells_[1], std::size_t{1} * cells_[2]});
  std::vector<Point<3>> values;
  values.reserve(cell_count());
  for (int k = 0; k < cells_[2]; ++k)
    for (int j = 0; j < cells_[1]; ++j)
      for (int i = 0; i < cells_[0]; ++i) values.push_back(at({i, j, k}));
  return values;
}

std::vector<std::array<std::string, 2>> Grid::description(bool with_range) const {
  const int shown = cells_[2] == 1 && widths_[2].empty() ? 2 : dimension_;
  std::vector<std::string> sizes;
  std::vector<double> origin;
  for (int axis = 0; axis < shown; ++axis) {
    sizes.push_back(widths_[axis].empty() ? "?" : sizes_text(widths_[axis]));
    origin.push_back(lines(axis).front());
  }
  std::string orientation = flip_ ? "the first row is the highest y" : "the first row is the lowest y";
  if (axes_[1] == 1 && !volume_.row_order.empty()) orientation = volume_.row_order;
  if (axes_[1] != 1) orientation = fmt::format("x is the file's {} and y its z; {}", "xy"[axes_[0]], orientation);
  if (shown == 3 && cells_[2] > 1) orientation += ", and the first layer the lowest z";
  std::vector<std::array<std::string, 2>> parts{
      {"format", volume_.format},
      {"shape", fmt::format("{} cells", fmt::join(cells_.begin(), cells_.begin() + shown, " x "))},
      {"cell sizes", widths_[0].empty() && widths_[1].empty()
                         ? "no cell size"
                         : fmt::format("each {}, from ({:.9g})", fmt::join(sizes, " x "), fmt::join(origin, ", "))},
      {"orientation", orientation}};
  if (with_range) {
    double least = HUGE_VAL;
    double most = 0;
    std::size_t inactive = 0;
    for (std::size_t cell = 0; cell < cell_count(); ++cell) {
      const Point<3> k = at({static_cast<int>(cell % cells_[0]), static_cast<int>(cell / cells_[0] % cells_[1]),
                             static_cast<int>(cell / cells_[0] / cells_[1])});
      inactive += k.hasNaN() ? 1 : 0;
      least = std::fmin(least, k.minCoeff());
      most = std::fmax(most, k.maxCoeff());
    }
    parts.push_back(
        {"range", inactive == cell_count() ? "no values" : fmt::format("from {:.6g} to {:.6g}", least, most)});
    parts.push_back({"inactive", fmt::format("{} inactive cells", inactive)});
  }
  if (!volume_.skipped.empty()) parts.push_back({"skipped", fmt::to_string(fmt::join(volume_.skipped, "; "))});
  return parts;
}

void Grid::announce(bool with_range) const {
  std::vector<std::string> texts;
  for (const auto& [heading, text] : description(with_range))
    texts.push_back((heading == "skipped" ? "skipped " : "") +
                    (text.size() > 100 ? text.substr(0, text.find(';')) + " and more, which inspect lists" : text));
  fmt::print("medium: {}\n", fmt::join(texts, "; "));
  report();
}

void Grid::report() const {
  for (const std::string& warning : volume_.warnings) warn(warning);
  rule_.report();
}

Grid read_grid(const MediumOptions& options, Cutting cutting) {
  std::optional<Extents> cells;
  if (!options.grid.cells.empty()) std::ranges::copy(options.grid.cells, cells.emplace(Extents{1, 1, 1}).begin());
  return {options.name, open_volume(options.name, cells, reading_of(options)), options, cutting};
}

} // namespace upscaling
