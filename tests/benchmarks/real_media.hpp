// The benchmarks of enriched and effective. Each adds a table of its figures to the output.
#pragma once

#include "report/output.hpp"
#include "support/process.hpp"
#include "support/text.hpp"
#include "timings.hpp"
#include "upscaling/enriched.hpp"
#include "upscaling/io.hpp"

namespace upscaling {

// Without SPE10's file, the rows that need it are left out.
void measure_plane(Output& output, const Path& spe10);
void measure_space(Output& output, const Path& spe10);

struct Measurements {
  Table table;

  Measurements(std::string name, std::string caption);
  void add(const std::string& work, double measured);
};

// The median seconds of each piece of work, over rounds in which they take turns.
std::vector<double> median_seconds(int rounds, const std::vector<std::function<void()>>& pieces);

struct Process {
  double seconds;
  double gigabytes;
  std::string output;
};
// Throws if it fails. The first word is looked for beside this program, and then on the PATH.
Process run_timed(const std::vector<std::string>& words, const Path& folder);

// 1, sin πs, cos 3s cos 4t and sin 2πs sin 3πt, with s and t from 0 to 1 over the box; in space the last times cos 2r.
template <int Dim> Batch smooth_sources(const FlowProblem<Dim>& problem);

struct ModelErrors {
  Vector errors;    // relative, in the energy norm
  Vector estimates; // over the true errors
};
template <int Dim>
ModelErrors accuracy_of(const FlowProblem<Dim>& problem, const EnrichedOperator& upscaled, const Batch& sources);

// Smooth on the scale of a few cells, with values from 0 to 1; x runs fastest.
std::vector<double> random_field(const Extents& cells);

} // namespace upscaling
