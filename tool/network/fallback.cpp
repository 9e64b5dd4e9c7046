#include "network/fallback.hpp"

#include "network/petsc_backend.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

// Up to this contrast, multigrid by place is usually the faster of our two.
constexpr double most_mild_contrast = 1e3;
// Up to so many nodes, a direct solve is faster than the set-up of multigrid.
constexpr double most_tiny_nodes_in_plane = 3000;
constexpr double most_tiny_nodes_in_space = 1000;
// Up to so many it is faster than BoomerAMG.
constexpr double most_direct_nodes_in_plane = 4e6;
constexpr double most_direct_nodes_in_space = 1.5e5;

// Below so many nodes the speed is not that of the memory, and double precision costs nothing.
constexpr double least_nodes_in_single_precision = 100'000;
// Beyond this contrast, the rounding of a step in the best conductor outweighs its energy in the worst.
constexpr double most_contrast_in_single_precision = 1e14;
// Beyond this ratio of the links, the flows in the weakest would leave the range of a float.
constexpr double most_link_ratio_in_single_precision = 1e24;

constexpr double boomer_amg_bytes_per_node = 750; // measured, as is aggregation_bytes_per_node
constexpr double trivial_bytes = 3e7;             // are not worth asking the kernel about
constexpr double most_factor_bytes = 2e10;        // CHOLMOD's indices have 32 bits

// Fitted to the fill of nested dissection: n log n entries in the plane, and n times the root of a section in space.
double factor_bytes_per_node(const std::optional<LatticeShape>& lattice, double nodes) {
  constexpr double matrix_bytes = 250;
  constexpr double bytes_per_entry = 10;
  if (lattice && lattice->plane) return matrix_bytes + bytes_per_entry * 5 * std::log2(nodes);
  double section = lattice ? nodes / std::ranges::max(lattice->sites) : std::pow(nodes, 2.0 / 3);
  if (lattice && lattice->periodic) section *= 2; // it takes two cuts to part a ring
  return matrix_bytes + bytes_per_entry * (30 + 12 * std::sqrt(section));
}

bool is_plane(const NetworkFacts& network) { return network.lattice && network.lattice->plane; }

} // namespace

const char* name_of(NetworkMethod method) {
  switch (method) {
  case NetworkMethod::multigrid: return "multigrid by place";
  case NetworkMethod::aggregation: return "multigrid by links";
  case NetworkMethod::cholesky: return "CHOLMOD";
  case NetworkMethod::boomer_amg: return "PETSc's BoomerAMG";
  }
  return "";
}

bool suits_single_precision(double nodes, const SolverSettings& settings) {
  const bool uses_matrix = settings.asked == Solver::cholmod || settings.asked == Solver::petsc;
  const double link_ratio = settings.contrast * settings.flatness * settings.flatness;
  return !uses_matrix && nodes > least_nodes_in_single_precision &&
         settings.contrast <= most_contrast_in_single_precision && link_ratio <= most_link_ratio_in_single_precision;
}

double extra_bytes_per_node(const LatticeShape& shape, Solver asked) {
  if (asked == Solver::petsc) return boomer_amg_bytes_per_node;
  if (asked == Solver::cholmod) return factor_bytes_per_node(shape, shape.size());
  return 0;
}

bool can_run(NetworkMethod method, const NetworkFacts& network) {
  if (method == NetworkMethod::multigrid) return true;
  if (method == NetworkMethod::boomer_amg) {
    const double needed = boomer_amg_bytes_per_node * network.nodes / network.communicator->sum(1);
    return has_petsc() && network.communicator->min(available_bytes()) > needed;
  }
  if (!network.communicator->is_alone()) return false;
  const bool is_direct = method == NetworkMethod::cholesky;
  const double per_node =
      is_direct ? factor_bytes_per_node(network.lattice, network.nodes) : aggregation_bytes_per_node;
  const double needed = per_node * network.nodes;
  if (is_direct && needed > most_factor_bytes) return false;
  return needed < trivial_bytes || needed < available_bytes();
}

std::vector<NetworkMethod> methods_in_order(const NetworkFacts& network, const SolverSettings& settings) {
  using enum NetworkMethod;
  if (settings.asked == Solver::cholmod) return {cholesky};
  if (settings.asked == Solver::petsc) return {boomer_amg};
  const bool is_alone = network.communicator->is_alone();
  const bool is_tiny = network.nodes <= (is_plane(network) ? most_tiny_nodes_in_plane : most_tiny_nodes_in_space);
  if (settings.asked == Solver::automatic && is_alone && is_tiny) return {cholesky};
  if (network.has_negative_links) return has_petsc() ? std::vector{boomer_amg, cholesky} : std::vector{cholesky};

  std::vector<NetworkMethod> methods;
  const bool can_aggregate = !network.lattice || can_run(aggregation, network);
  if (network.lattice && (settings.contrast <= most_mild_contrast || !can_aggregate)) methods.push_back(multigrid);
  if (can_aggregate) methods.push_back(aggregation);
  const bool direct_is_quick =
      network.nodes <= (is_plane(network) ? most_direct_nodes_in_plane : most_direct_nodes_in_space);
  if (is_alone && direct_is_quick) methods.push_back(cholesky);
  methods.push_back(boomer_amg);
  if (is_alone && !direct_is_quick) methods.push_back(cholesky);
  return methods;
}

NetworkMethod first_method(const Communicator& communicator, const SolverSettings& settings) {
  return methods_in_order(NetworkFacts::of_lattice(communicator), settings).front();
}

// Each limit is about where the next method, with its set-up, would have been the faster.
Patience patience_for(const std::vector<NetworkMethod>& methods, const NetworkFacts& network,
                      const SolverSettings& settings) {
  if (methods.front() == NetworkMethod::cholesky) return {.most_steps = 100, .most_failed_proofs = 8};
  if (methods.front() == NetworkMethod::boomer_amg) return {.most_steps = 1000, .most_failed_proofs = 8};
  if (methods.front() == NetworkMethod::multigrid) {
    if (methods.at(1) == NetworkMethod::aggregation)
      return {.most_steps = 50, .most_failed_proofs = 3, .wants_quick_start = true};
    if (!network.communicator->is_alone() && settings.contrast > most_mild_contrast)
      return {.most_steps = 150, .most_failed_proofs = 3, .wants_quick_start = true};
  }
  return {.most_steps = 300, .most_failed_proofs = 8};
}

} // namespace upscaling
