// The one way to solve a network: flexible conjugate gradients, with the first preconditioner that makes headway, until
// the error is proved to be within the tolerance. No preconditioner is trusted.
#pragma once

#include "network/graph.hpp"
#include "network/lattice.hpp"

#include <variant>

namespace upscaling {

enum class NetworkMethod {
  multigrid,   // by place, for lattices
  aggregation, // multigrid by links
  cholesky,
  boomer_amg,
};
// For messages.
const char* name_of(NetworkMethod method);

struct SolverSettings {
  Solver asked = Solver::automatic;
  double contrast = 1; // the medium's largest conductivity over its least
  double flatness = 1; // the widest side of a cell over the narrowest
  std::function<void(NetworkMethod)> on_hand_over{};
};

// Whether so many nodes are best kept in single precision, with the strongest links scaled to near 1.
bool suits_single_precision(double nodes, const SolverSettings& settings);
// The memory for each node, beyond that of multigrid by place, that a solver may take without asking.
double extra_bytes_per_node(const LatticeShape& shape, Solver asked);
inline constexpr double aggregation_bytes_per_node = 200;

// Each is a share of the energy.
struct Tolerance {
  double aim;            // for the estimate of the excess
  double proved;         // for its bound
  double negligible = 0; // an energy that has fallen to this share of the first is taken for 0, and needs no more work
};

struct NetworkSolution {
  SiteArray<double> potential{};
  double energy = 0;   // of that potential, as computed
  double rounding = 0; // the root of its exact energy is within this of the root of `energy`
  // At least the exact excess. Only a Graph with negative links has none: there the estimate had to do.
  std::optional<double> excess{};
  NetworkMethod method = NetworkMethod::multigrid; // that took the last step
  int steps = 0;                                   // of all methods
};

// Gets the share of a solve that is done. That falls back if the work turns out to be more.
using StepCallback = std::function<void(double share)>;

// It serves one thread at a time. Once a method has stagnated, later solves do not try it again.
class NetworkSolver {
public:
  using AnyNetwork = std::variant<const Lattice<float>*, const Lattice<double>*, const Graph*>;

  // The network must outlive it. Each free node needs a path to a held one.
  NetworkSolver(AnyNetwork network, SolverSettings settings);
  ~NetworkSolver();
  NetworkSolver(const NetworkSolver&) = delete;
  NetworkSolver& operator=(const NetworkSolver&) = delete;

  // Nothing if no method reaches the tolerance.
  std::optional<NetworkSolution> solve(const NetworkLoad& load, const Tolerance& tolerance,
                                       const StepCallback& on_step = {});
  // That which the next solve starts with.
  NetworkMethod method() const;

private:
  class State;
  std::unique_ptr<State> state_;
};

// That which a solver of such a lattice would start with.
NetworkMethod first_method(const Communicator& communicator, const SolverSettings& settings);

} // namespace upscaling
