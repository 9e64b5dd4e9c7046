// Any methods side by side, on any media. docs/own-method.md shows how to enter one.
#pragma once

#include "upscaling/measures.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>

namespace upscaling {

// Results, under keys such as trigonometric/lod/worst.
using Values = std::map<std::string, double>;

// A method, with any number of unknowns.
struct Scheme {
  std::string key;                                                // in the results: letters, digits, '_' and '-'
  std::string label;                                              // in tables and plots: any text
  std::function<UpscaledOperator(const CoarseLevel<2>&)> build{}; // may be called from several threads at once
};

Scheme scheme_of(Method method);
// The paper's five, fem_deformed, p1, msfem, lod and enriched.
std::vector<Scheme> built_in_schemes();

// Zero stands for the method's own default.
struct RivalOptions {
  int rings = 0; // for lod, gamblet and cem
  int modes = 0; // for cem
};
// One of the built-in schemes, or spline, gamblet or cem. Options show in its key and its label, as in lod_rings_3.
// Throws std::invalid_argument for another name, or for an option that the method lacks.
Scheme rival(const std::string& name, const RivalOptions& options = {});
// The built-in schemes, gamblet and cem.
std::vector<Scheme> all_rivals();

// Multiscale finite elements with oversampling (Hou and Wu). As fem_xi, but each cell's F is solved on the cell and
// all cells that touch it. The fine field comes from these local bases, averaged where cells meet.
UpscaledOperator msfem(const CoarseLevel<2>& level);
// Localised orthogonal decomposition (Målqvist and Peterseim), with element correctors on so many rings of cells.
UpscaledOperator lod(const CoarseLevel<2>& level, int rings = 2);
// Gamblets (Owhadi): one unknown for each coarse cell, with a function that reaches so many rings around it.
UpscaledOperator gamblet(const CoarseLevel<2>& level, int rings = 3);
// CEM-GMsFEM (Chung, Efendiev and Leung): the same with several unknowns for each cell, from its lowest modes.
inline constexpr int default_cem_rings = 3;
inline constexpr int default_cem_modes = 3;
UpscaledOperator cem(const CoarseLevel<2>& level, int rings = default_cem_rings, int modes = default_cem_modes);

// trigonometric, channel, fourier, fractal and percolation.
std::vector<std::string> paper_medium_names();
// One of them at the centroids of a mesh in [−1, 1]². Throws std::invalid_argument for another name.
Coefficient<2> paper_medium(std::string_view name, const Mesh<2>& mesh, int seed = 1);

// Three winding channels and 24 round inclusions with a = contrast, in a = 1. The seed moves them.
ScalarField<2> channels_and_inclusions(double contrast, int seed = 1);

// disk_hierarchy or square_hierarchy.
enum class BenchmarkDomain { disk, square };

// Symmetric scalars or tensors. A `Grid` becomes one by stretched_over_square, in grid.hpp.
struct BenchmarkMedium {
  std::string name; // any text
  std::function<Coefficient<2>(const Mesh<2>& fine, int seed)> sample{};
  std::optional<BenchmarkDomain> domain{}; // by default that of the options
};
BenchmarkMedium medium_of_function(std::string name, ScalarField<2> function);
// A value for each of rows × columns equal cells of the square. The first row has the lowest y.
BenchmarkMedium medium_of_array(std::string name, Matrix values);
BenchmarkMedium channels_medium(std::string name, double contrast);

struct BenchmarkLoad {
  std::string name; // any text
  ScalarField<2> g;
};

// Beside the steady one. evolution.hpp has their steps and their mass matrices.
enum class BenchmarkProblem {
  heat,        // to t = 0.1 in 50 steps
  wave,        // to t = 1 in 100 steps
  eigenvalues, // the lowest ten
};

struct BenchmarkOptions {
  std::vector<std::string> media = paper_medium_names(); // of the paper
  int fine_level = 6;
  int coarse_level = 3;
  int seed = 1;
  std::vector<int> sweep{}; // further coarse levels, for the plots
  // Called after each measurement, on any thread but on one at a time. What it throws ends the run.
  std::function<void(int done, int planned)> on_progress{};
  std::vector<BenchmarkMedium> own_media{}; // they follow `media`
  BenchmarkDomain domain = BenchmarkDomain::disk;
  std::vector<int> seeds{};           // in place of `seed`
  std::vector<BenchmarkLoad> loads{}; // beside g = 1
  std::vector<BenchmarkProblem> problems{};
  std::function<double(const Point<2>& x, double t)> time_load{}; // by default sin(2.4x − 1.8y + 2πt)
};

// For each medium and scheme, MEDIUM/KEY/ and then:
//   unknowns
//   coarse_L1, L1, energy   relative errors for g = 1: at the coarse nodes, on the fine mesh, and in √a[v, v]
//   worst                   worst_case_error
//   width                   kolmogorov_width for as many unknowns
//   entries                 of the trial basis, for each fine node
//   load/NAME/energy, /L1   relative errors for that load
//   heat, wave              relative L2 errors at the last step; none if that overflows
//   heat_unstable, …        1 if a disturbance grows under those steps, and otherwise 0
//   eigenvalues             the largest relative error; none if the method has fewer than ten
//   rate/energy, …          with a sweep, the p of the least-squares fit error = C h^p
// MEDIUM/width is that for one unknown per interior coarse node. MEDIUM/inverted_triangles counts the coarse triangles
// that F turns over. Other levels have sweep/LEVEL/ before all these. With several seeds each value is the median, and
// has /min and /max beside it; each draw's own has seed/SEED/ before it.
struct Comparison {
  Values values{};
  // MEDIUM/KEY/build and /solve, and the fine problem's as MEDIUM/build and /solve. Our methods that need F pay for it.
  // Times differ from run to run, and so are kept apart from the values.
  Values seconds{};
  std::vector<std::string> warnings{}; // of inverted triangles, unstable steps, and methods that broke down
};
// A method that throws std::runtime_error has broken down: it gets a warning and no values, and the others go on.
Comparison compare_methods(std::span<const Scheme> schemes, const BenchmarkOptions& options = {});

// These take what compare_methods gave for the same schemes and options. The first gives Markdown tables.
std::string comparison_tables(const Comparison& comparison, std::span<const Scheme> schemes,
                              const BenchmarkOptions& options = {});
// Writes README.md, results.json, the tables and the plots, for which it needs gnuplot.
void write_comparison(const std::filesystem::path& folder, const Comparison& comparison,
                      std::span<const Scheme> schemes, const BenchmarkOptions& options = {});

// The same three with the values alone. Here a method that breaks down ends the run.
Values benchmark(std::span<const Scheme> schemes, const BenchmarkOptions& options = {});
std::string benchmark_tables(const Values& results, std::span<const Scheme> schemes,
                             const BenchmarkOptions& options = {});
void write_benchmark(const std::filesystem::path& folder, const Values& results, std::span<const Scheme> schemes,
                     const BenchmarkOptions& options = {});

} // namespace upscaling
