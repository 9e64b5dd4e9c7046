// Readers and writers. docs/formats.md has the formats. A file is written under a temporary name, and then renamed.
// No writer replaces a file that its medium or its mesh was read from.
#pragma once

#include "upscaling/coarsen.hpp"
#include "upscaling/darcy.hpp"
#include "upscaling/effective.hpp"

#include <filesystem>

namespace upscaling {

enum class Decimal { unknown, point, comma };

// What settles a file that could be read in more than one way.
struct ReadOptions {
  std::optional<Extents> cells{}; // for a file that does not say its shape
  Decimal decimal = Decimal::unknown;
  int skip_rows = -1;                 // lines before the numbers; −1 to find them
  int skip_columns = -1;              // likewise for labels at the start of each row
  std::vector<std::string> columns{}; // their names, in place of a header; or the one word "none"
  std::string array{};                // of several in one file
  // Read a plain .npy or .raw only where it is used, in place of copying it. The file must then stay as it is.
  bool mapped = false;
  std::string order{}; // of the stored array's axes, slowest first, such as "xyz"; by default as the file says, or zyx
  std::string dtype{}; // of raw bytes, as NumPy spells it, such as ">i2"
  std::size_t header_bytes = 0; // before those
};

// From a file, or from a folder of slices.
Grid read_grid(const std::filesystem::path& path, const GridOptions& options = {}, const ReadOptions& reading = {},
               const Context& context = {});

// What was guessed or left out when it was made. `read_grid` warns of these.
std::vector<std::string> warnings_of(const Grid& grid);

// How a grid was read. Its values take a pass over all cells.
struct Fact {
  std::string heading;
  std::string text;
};
std::vector<Fact> describe(const Grid& grid, bool with_values = true);

struct MeshInput {
  Domain domain;
  // Values per element have a row for each element of the file, in the order of their tags. The halves of a
  // quadrilateral share one.
  std::vector<int> row_of{};
  std::map<std::string, std::vector<std::vector<double>>> data{}; // $ElementData by name; a row is empty if it has none
};
// A .geo script, which is run; or else a .msh file of version 2 or 4.
MeshInput read_mesh(const std::filesystem::path& path, bool with_data = false, const Context& context = {});
// From the mesh's data of that name, or from its only ones.
Medium element_medium(const MeshInput& mesh, const std::string& data, const ValueRule& rule = {});
// From a table or an array with a row for each element. Unless that is `certain`, nothing if the file may be a grid.
std::optional<Medium> read_element_medium(const std::filesystem::path& path, const MeshInput& mesh, bool certain,
                                          const ValueRule& rule = {}, const ReadOptions& reading = {});

// A row for each fine node and a column for each load, or a value for each cell. With `flip` the first row of cells is
// the highest y.
Load read_load(const std::filesystem::path& path, const Darcy& problem, const ReadOptions& reading = {},
               bool flip = false, const Context& context = {});

// In x, y and, in space, z; with muparser's functions, and pi and e. `option` names the text's source in messages.
Field parse_formula(const std::string& text, int dimension, const std::string& option = "formula");
// From XX:YY:ZZ or XX:YY:ZZ:XY:XZ:YZ; nothing if the text is neither.
std::optional<Tensor<3>> parse_tensor(std::string_view text);
// Labels are numbers, true, false or #RRGGBB. The map reads like "0:89=0.03,90=1,else=12", and the transform is a
// formula in v.
ValueRule parse_rule(const std::vector<std::string>& inactive, const std::string& map, const std::string& transform,
                     double floor = 0);

void save_model(const std::filesystem::path& path, const Model& model);
Model load_model(const std::filesystem::path& path, const Context& context = {});

// What can be written. The end of a file's name says its format.
enum class Product {
  medium,   // .npy, .png, .vtu; and .csv, for the connections of a grid
  solution, // .vtu, .npy, .csv, .png
  flux,     // .vtu, .npy, .csv
  blocks,   // .grdecl, .csv, .npy, .vtu
  fields,   // .npy, .vti, .png
  rows,     // .npy, .csv
  any,
};
// Fails now if the file has another format, could not be written, or would replace one of `inputs`.
void check_output(const std::filesystem::path& path, Product product, const std::vector<std::string>& inputs);

// A grid's .npy has the shape (3, NZ, NY, NX), and a mesh's (elements, Dim, Dim).
void write_medium(const std::filesystem::path& path, const Grid& grid);
void write_medium(const std::filesystem::path& path, const Darcy& problem);
// On the fine nodes, or on those of a model's coarse mesh.
void write_solution(const std::filesystem::path& path, const Solution& solution, const Mesh<2>* coarse = nullptr,
                    const Context& context = {});
void write_flux(const std::filesystem::path& path, const Solution& solution);
// A deck or a .npy holds one tensor for each block, which is `bound`. The others hold all three.
void write_blocks(const std::filesystem::path& path, const BlockTensors& tensors, Bound bound = Bound::lower,
                  const Context& context = {});
void write_fields(const std::filesystem::path& path, const BlockTensors& tensors);

// Into a folder: grid.inc, edit.inc, regions.inc and wells.inc for a deck; blocks.npy, coarse.vtu and check.png.
void write_coarse_model(const std::filesystem::path& folder, const CoarseModel& model, const Context& context = {});
std::vector<std::filesystem::path> coarse_model_files(const std::filesystem::path& folder);

// Parts of a model for other programs: its matrix in Matrix Market's format, its nodes, and the centroid and the tensor
// of each coarse triangle.
enum class ModelPart { matrix, fine_nodes, coarse_nodes, tensors };
void write_part(const std::filesystem::path& path, const Model& model, ModelPart part, const Context& context = {});

struct StudyOptions {
  std::vector<Well> wells{};
  std::function<Load(const Darcy& fine)> load{}; // on the study's own fine mesh; by default as in a Forcing
  int coarsen = 0;
  int seed = 1;
  bool table_only = false;
  std::map<std::string, std::string> parameters{}; // for results.json
  std::vector<std::string> other_inputs{};         // files that must not be replaced, such as the load's
};
// The paper's tables and plots for this problem, with enriched beside its methods; or enriched alone where they do not
// apply. The main tables also go to `context.inform`. Returns the values of results.json.
std::map<std::string, double> write_study(const std::filesystem::path& folder, const Darcy& problem,
                                          const StudyOptions& options = {}, const Context& context = {});

} // namespace upscaling
