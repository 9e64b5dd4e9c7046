// A medium on a grid. Sizes, cells and tensors have the order x, y, z; in arrays x runs fastest.
#pragma once

#include "upscaling/context.hpp"
#include "upscaling/problem.hpp"

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>

namespace upscaling {

using Extents = std::array<std::size_t, 3>;
using Cell3 = std::array<int, 3>;

struct CellBox {
  Cell3 first{};
  Cell3 count{};
};

struct DeckDetails; // the library's own

// What a simulator's deck says beyond the permeability. Each array is empty, or has a value for each cell.
struct Reservoir {
  std::vector<double> net_to_gross{};               // scales kx and ky
  std::vector<double> porosity{};                   // of the whole cell, so with net_to_gross applied
  std::array<std::vector<double>, 3> multipliers{}; // of the flow between a cell and the next along each axis
  // Where its corners are, if it says, in its own order: the ends of a pillar as in COORD, and a depth as in ZCORN.
  std::function<std::array<double, 6>(std::size_t i, std::size_t j)> pillar{};
  std::function<double(const Extents& corner)> depth{};
  std::string placement{}; // its keywords for units and map axes, to be written again
  std::shared_ptr<const DeckDetails> details{};
};

// A cylinder within a grid. Effective tensors and shares are those of the cylinder, along its axis.
struct Sample {
  int axis;
  double share; // of the cells
};

// Values on a grid, as a file or an array holds them. They are read when they are asked for, from any thread.
struct Volume {
  std::string format;
  Extents cells{};
  int components = 1; // one value in each cell, or kx, ky and kz
  std::function<double(int component, std::size_t cell)> value{};
  std::function<std::string(int component, std::size_t cell)> place{}; // for messages
  // If given, a faster way to the values from one cell on along x.
  std::function<void(int component, std::size_t cell, std::span<double> values)> row{};
  std::vector<bool> inactive{}; // as the file marks them; empty if it marks none
  bool nan_is_inactive = false;
  std::array<std::vector<double>, 3> widths{};   // of the cells along each axis, where the file says
  std::optional<std::array<double, 3>> origin{}; // the lowest corner, where the file says
  double metres_per_degree = 0;                  // of longitude, if those two were converted from degrees
  std::string row_order{};                       // how the file tells which way y runs; empty if it does not
  std::string unless_flipped{};                  // a warning that holds only without GridOptions::flip
  bool holds_labels = false;                     // that are of no use without a map
  bool is_image = false;
  std::shared_ptr<const Reservoir> reservoir{};
  std::vector<std::string> files{};   // that were read for it
  std::vector<std::string> skipped{}; // has no bearing on an answer
  std::vector<std::string> warnings{};
  std::vector<std::string> left_out{};                      // bears on the answers, but is not applied
  std::function<Point<3>(std::size_t cell)> off_diagonal{}; // kxy, kxz and kyz, if the tensors have them
  std::string length_unit{};                                // of the widths, such as "m" or "ft", if the file says
  std::string unless_sized{};                               // a warning that holds only without GridOptions::spacing
  std::optional<Sample> sample{};                           // if that does not fill the grid
};

// Numbers in memory, of the shape (NY, NX), (NZ, NY, NX), (3, NZ, NY, NX) for kx, ky and kz, or
// (6, NZ, NY, NX) with kxy, kxz and kyz after those.
struct ArrayView {
  const void* data = nullptr;
  char kind = 'f'; // f, i or u: floating, signed or unsigned
  std::size_t item_size = 8;
  std::vector<std::size_t> shape{};
  std::vector<std::ptrdiff_t> strides{}; // in bytes; none for C order
  bool big_endian = false;
  std::shared_ptr<const void> owner{}; // keeps `data` alive, if the caller does not
};
// Copies no value.
Volume volume_of(ArrayView array);

// As NetCDF, HDF5 and xarray keep them, with the meanings of the CF conventions.
struct Attributes {
  std::map<std::string, std::string> texts{};
  std::map<std::string, std::vector<double>> numbers{};

  bool operator==(const Attributes&) const = default;
};

// What a file says of one axis of its array. Any of it may be empty.
struct StoredAxis {
  std::string name{};
  Attributes attributes{};       // such as units, axis and standard_name
  std::vector<double> centres{}; // of its cells; with a step, that of the first is enough
  std::vector<double> bounds{};  // the two ends of each cell
  double step = 0;               // from one centre to the next, if that is always the same
};

// An array with all that its file says of it, and nothing that a reader has made of that.
struct LabelledArray {
  ArrayView values;               // of any shape
  std::vector<StoredAxis> axes{}; // slowest first; or none
  Attributes attributes{};        // such as _FillValue, missing_value, valid_range, scale_factor and add_offset
  std::vector<bool> mask{};       // of the values that are missing, in C's order; or empty
  bool is_picture = false;        // y runs from the top down, unless it has coordinates
  Volume notes{};                 // what the result starts from: its format, its flags and its texts. Its `place`,
  // if it has one, is asked for a value by its number in C's order.
};
// Puts the axes in order, turns those that descend, converts their units, and applies the marks and the scale. What it
// guesses is among the result's warnings. `order` names the stored axes, slowest first, such as "xyz", in place of what
// the array says. Copies no value. `name` is for messages.
Volume interpret(const std::string& name, LabelledArray array, const std::string& order = {});

struct LabelRange {
  double low; // both ends belong to it
  double high;
  double value;
};

// From stored values to coefficients, in this order.
struct ValueRule {
  std::vector<double> inactive{};    // cells of these values, NaN included, are no part of the domain
  std::vector<LabelRange> map{};     // a label that is mapped to 0 is inactive
  std::optional<double> otherwise{}; // for the labels that the map leaves out
  std::function<double(double)> transform{};
  double floor = 0;                      // smaller coefficients, and NaN, are raised to it; 0 for none
  std::map<double, Tensor<3>> tensors{}; // labels that get a symmetric tensor, in place of all the above
};

struct Slice {
  int axis;  // across it: 2 for a layer
  int index; // from 1
};

// A round sample, such as the scan of a core. The cells outside it are no part of anything.
struct Core {
  int axis = 2;
  double diameter = 0;                           // in cells of the first axis across it; by default the most that fits
  std::optional<std::array<double, 2>> centre{}; // in cells from the grid's lowest corner; by default the middle
};

struct GridOptions {
  std::vector<double> spacing{}; // one size for all axes, or one for each; by default the volume's own
  ValueRule values{};
  std::optional<Slice> slice{};
  bool flip = false; // the first row is the highest y
  // For each entry of `spacing`, the width of each cell, in place of that one size; or none.
  std::array<std::vector<double>, 3> widths{};
  std::optional<CellBox> crop{}; // of the volume's cells, before all else; a count of 0 reaches to the end
  std::optional<Core> core{};
};

// What a pass over the cells finds.
struct Survey {
  double least = HUGE_VAL; // of the positive coefficients
  double most = 0;
  std::size_t cells = 0;
  std::size_t inactive = 0; // or of the coefficient 0
  std::size_t raised = 0;   // values that were raised to the floor
  std::size_t raised_negative = 0;
  std::string first_negative{};
  std::map<double, std::size_t> labels{}; // the cells of each stored value, if those are at most 16 whole numbers
};

// Holds only what its volume holds, and converts cells as they are asked for, from any thread. Copies are cheap.
// A grid that is one cell thick is a plane, unless three sizes are given.
class Grid {
public:
  Grid(std::string name, Volume volume, GridOptions options = {});
  // One value for each cell, or all of kx, then of ky, then of kz.
  Grid(std::vector<double> values, const Extents& cells, GridOptions options = {});
  // The same cells in three dimensions, along the axes of the volume.
  Grid solid() const;

  const std::string& name() const;
  const Volume& volume() const;
  const GridOptions& options() const;
  int dimension() const;
  const Cell3& cells() const; // in the plane the third is 1
  std::size_t cell_count() const;
  const Cell3& volume_axes() const; // the volume's axis for each of ours
  bool has_sizes() const;
  bool is_placed() const; // by coordinates in its file
  bool is_flipped() const;
  // The places of the cells' faces along one axis. Where no size is known, cells are 1 wide. Of a corner-point
  // grid, each row of cells has its mean size here.
  const std::vector<double>& lines(int axis) const;

  // The diagonal of the tensor, or NaN if the cell is inactive. Throws Error for a value that is no conductivity.
  Point<3> at(const Cell3& cell) const;
  void read_row(const Cell3& first, std::span<Point<3>> values) const; // from `first` on along x
  std::vector<Point<3>> all() const;
  // The whole tensor, which must be positive definite unless it is diagonal. In the plane, only its upper left corner.
  Tensor<3> tensor_at(const Cell3& cell) const;
  std::size_t stored_index(const Cell3& cell) const;    // in the volume
  double multiplier(const Cell3& cell, int axis) const; // of the flow to the next cell

  const Survey& survey() const; // made once
  Survey survey(const CellBox& box) const;

private:
  struct State;
  explicit Grid(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  std::shared_ptr<const State> state_;
};

// A plane grid as a medium on meshes of the square [−1, 1]², such as a BenchmarkMedium's `sample`. Each element takes
// the value at its centroid. The grid's proportions are lost, and its values stay as they are. Throws Error if the grid
// is no plane, or has cells that are inactive or insulate.
std::function<Coefficient<2>(const Mesh<2>& mesh, int seed)> stretched_over_square(const Grid& grid);

// Of values that a floor raised, of likely fill values, and of labels that are taken for conductivities.
// `effective` and `Darcy` call it.
void warn_of_values(const Grid& grid, const Context& context);

} // namespace upscaling
