// The method `enriched`, which is ours and not the paper's. The paper learns how solutions behave from Dim fine solves;
// this learns it from a few dozen, and estimates the error of each answer. docs/enriched.md explains it.
#pragma once

#include "upscaling/flow.hpp"

#include <cstdint>

namespace upscaling {

// The basis on one set of fine nodes: a row for each of `nodes`, and a column for each of `unknowns`. Both ascend.
struct BasisBlock {
  std::vector<int> nodes;
  std::vector<int> unknowns;
  Batch values;
};

struct EnrichedSolutions {
  Batch values;  // a row per fine node, and a column per load
  Vector errors; // estimates of the absolute error √a[e, e]; 99 in 100 are between 0.57 and 1.46 times the true one
};

// Galerkin's method with zero boundary data. Built once, then applied from any thread. Copies are cheap.
// In a closed region the sources must balance, and the constant is left open: see FlowProblem's balance and centre.
class EnrichedOperator {
public:
  // `blocks` share no node, and `probes` has a row per fine node. Throws std::invalid_argument if they do not fit.
  EnrichedOperator(std::vector<BasisBlock> blocks, SparseMatrix matrix, Batch probes);

  const std::vector<BasisBlock>& blocks() const; // R
  const SparseMatrix& matrix() const;            // RᵀAR
  // Random fields e for which the mean of (e · sources)² is the squared error.
  const Batch& probes() const;
  int unknowns() const;

  Vector solve_coarse(const Vector& coarse_sources) const;
  // For sources in each column, and much faster per load for 16 or so. Reuses the storage of `solutions`.
  void solve(const Batch& sources, EnrichedSolutions& solutions) const;

private:
  struct State;
  std::shared_ptr<const State> state_;
};

template <int Dim> struct EnrichedOptions {
  double tolerance = 0.01;        // of the relative energy error
  int unknowns = 0;               // if positive, this many, whatever the error
  std::array<int, Dim> patches{}; // boxes along each axis, with a patch at each corner; zeros to have them chosen
  Matrix typical_sources{};       // wells and loads to come, one in each column; any sum of them will be served
  std::uint64_t seed = 1;
  std::function<void(int done, int planned)> on_progress{}; // counts fine solves
};

struct Enrichment {
  EnrichedOperator upscaled;
  // The worst relative energy error on smooth loads that were not trained on, and on sums of the typical sources.
  // It is above the tolerance only if the most snapshots did not suffice.
  double probe_error = 0;
  int snapshots = 0;
  std::vector<int> patches;
};

// The result depends on the seed, but not on the number of threads.
template <int Dim> Enrichment enrich(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options = {});

} // namespace upscaling
