// Any methods side by side on the paper's media. docs/own-method.md shows how to enter one.
#pragma once

#include "upscaling/measures.hpp"

#include <filesystem>
#include <map>
#include <span>
#include <string>

namespace upscaling {

// Results, under keys such as trigonometric/lod/worst.
using Values = std::map<std::string, double>;

// A method, with any number of unknowns.
struct Scheme {
  std::string key;                                                // in the results: letters, digits, '_' and '-'
  std::string label;                                              // in tables and plots
  std::function<UpscaledOperator(const CoarseLevel<2>&)> build{}; // may be called from several threads at once
};

Scheme scheme_of(Method method);
// The paper's five, fem_deformed, p1, msfem, lod and enriched.
std::vector<Scheme> built_in_schemes();

// Multiscale finite elements with oversampling (Hou and Wu). As fem_xi, but each cell's F is solved on the cell and
// all cells that touch it. The fine field comes from these local bases, averaged where cells meet.
UpscaledOperator msfem(const CoarseLevel<2>& level);
// Localised orthogonal decomposition (Målqvist and Peterseim), with element correctors on so many rings of cells.
UpscaledOperator lod(const CoarseLevel<2>& level, int rings = 2);

// trigonometric, channel, fourier, fractal and percolation.
std::vector<std::string> paper_medium_names();
// One of them at the centroids of a mesh in [−1, 1]². Throws std::invalid_argument for another name.
Coefficient<2> paper_medium(std::string_view name, const Mesh<2>& mesh, int seed = 1);

struct BenchmarkOptions {
  std::vector<std::string> media = paper_medium_names();
  int fine_level = 6; // of disk_hierarchy
  int coarse_level = 3;
  int seed = 1;
  std::vector<int> sweep{}; // further coarse levels, for the plots
  // Called after each measurement, on any thread but on one at a time. What it throws ends the run.
  std::function<void(int done, int planned)> on_progress{};
};

// For each medium and scheme, MEDIUM/KEY/ and then:
//   unknowns
//   coarse_L1, L1, energy   relative errors for g = 1: at the coarse nodes, on the fine mesh, and in √a[v, v]
//   worst                   worst_case_error
//   width                   kolmogorov_width for as many unknowns
// MEDIUM/width is that for one unknown per interior coarse node. Other levels have sweep/LEVEL/ before all these.
Values benchmark(std::span<const Scheme> schemes, const BenchmarkOptions& options = {});

// These take what `benchmark` gave for the same schemes and options. The first gives a Markdown table for each medium.
std::string benchmark_tables(const Values& results, std::span<const Scheme> schemes,
                             const BenchmarkOptions& options = {});
// Writes README.md, results.json, the tables and the plots, for which it needs gnuplot.
void write_benchmark(const std::filesystem::path& folder, const Values& results, std::span<const Scheme> schemes,
                     const BenchmarkOptions& options = {});

} // namespace upscaling
