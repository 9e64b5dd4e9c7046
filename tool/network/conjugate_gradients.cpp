#include "network/conjugate_gradients.hpp"

#include "network/kernels.hpp"

namespace upscaling {
namespace {

// The running residual and energy drift, the faster the further the energy falls. So they are found afresh after so
// many steps, or such a fall.
constexpr int steps_between_refreshes = 16;
constexpr double fall_between_refreshes = 1e-2;

// A method that still gains this share of the energy at this step would be slower than the next.
constexpr int quick_start_step = 6;
constexpr double quick_start_gain = 3e-3;

// The proof overstates the excess, typically by so much. This decides only when it is first tried.
constexpr double typical_overstatement = 70;
// After a proof has failed, the next is tried when it should pass with this share of the tolerance.
constexpr double margin_of_next_proof = 0.5;

// A drop d = (w − w′) + s errs by at most 2|d| + |s| units of round-off. A step s is itself off by up to three units,
// which changes the problem by as much. This is rounded up.
constexpr double drop_error = 8 * unit_round_off;

// The vectors of the iteration.
template <class Network> class Search {
public:
  using Real = typename Network::Real;

  explicit Search(const Network& network)
      : network_(network), residual_(zeros<Real>(network.size())), proposal_(zeros<Real>(network.size())),
        direction_(zeros<Real>(network.size())), product_(zeros<Real>(network.size())) {}

  // Works the residual out from the potential, and returns its energy.
  double refresh(const NetworkLoad& load, const SiteArray<double>& potential) {
    return network_.find_residual(load, potential, residual_);
  }

  // Returns the gain, which is 0 if no step could be taken.
  double step(const Preconditioner<Real>& preconditioner, SiteArray<double>& potential) {
    preconditioner.apply(residual_, proposal_);
    double share_of_last = 0;
    if (direction_energy_ > 0) share_of_last = network_.communicator->sum(dot(proposal_, product_)) / direction_energy_;
    combine(1, proposal_, -share_of_last, direction_, direction_);
    const Products products = network_.multiply(direction_, product_, residual_);
    direction_energy_ = products.energy;
    const double length = products.with_other / direction_energy_;
    if (!(direction_energy_ > 0) || !std::isfinite(length)) return 0;
    for_pieces(potential.size(), [&](Eigen::Index first, Eigen::Index count) {
      row_advance(count, length, &direction_[first], &product_[first], &potential[first], &residual_[first]);
    });
    return length * products.with_other;
  }

private:
  const Network& network_;
  SiteArray<Real> residual_;
  SiteArray<Real> proposal_;
  SiteArray<Real> direction_;
  SiteArray<Real> product_;
  double direction_energy_ = 0;
};

// Where one method stands in a solve.
struct History {
  double target;               // for the estimate, as a share of the energy
  std::vector<double> gains{}; // of each step
  double estimate = HUGE_VAL;  // of the excess

  int steps() const { return static_cast<int>(gains.size()); }
};

// By the digits gained. It stays below 1, since only the proof ends a solve.
double share_done(const History& history, double energy) {
  constexpr double most = 0.95;
  const bool has_digits_to_count = history.gains.back() > 0 && energy > 0;
  if (!has_digits_to_count) return most;
  return std::clamp(std::log(history.gains.back() / energy) / std::log(history.target), 0.0, most);
}

double negligible_energy(const SolveTask& task) { return task.tolerance.negligible * *task.first_energy; }

// Takes steps until the estimate meets its target, and returns true; or until the patience ends. The vectors are gone
// by then, since the proof needs their memory.
template <class Network>
bool approach(const ConjugateGradients<Network>& solver, SolveTask& task, const Patience& patience, History& history) {
  NetworkSolution& solution = task.solution;
  Search<Network> search(solver.network);
  solution.energy = search.refresh(task.load, solution.potential);
  if (!task.first_energy) task.first_energy = solution.energy;
  double refreshed_energy = solution.energy;
  double share = 0;
  while (history.steps() < std::min(patience.most_steps, solver.preconditioner.most_steps)) {
    const double gain = search.step(solver.preconditioner, solution.potential);
    history.gains.push_back(gain);
    history.estimate = gain > 0 ? remaining_gain(history.gains) : 0;
    ++solution.steps;
    // Sources build the energy up from 0. Under given potentials or a gradient, it falls to its least.
    solution.energy += task.load.sources.size() > 0 ? gain : -gain;
    if (history.steps() % steps_between_refreshes == 0 || solution.energy < fall_between_refreshes * refreshed_energy) {
      solution.energy = search.refresh(task.load, solution.potential);
      refreshed_energy = solution.energy;
    }
    share = std::max(share, share_done(history, solution.energy));
    if (task.on_step) task.on_step(share);

    if (history.estimate <= history.target * solution.energy + negligible_energy(task)) return true;
    const bool starts_slowly = history.steps() == quick_start_step && gain > quick_start_gain * solution.energy;
    if (patience.wants_quick_start && starts_slowly) return false;
  }
  return false;
}

bool can_be_proved(const Graph& graph) { return !graph.has_negative_links(); }
template <class Real> bool can_be_proved(const Lattice<Real>& /*lattice*/) { return true; }

} // namespace

// Taken as a geometric series, by the ratio of the last quarter of the gains to the quarter before, and doubled.
double remaining_gain(const std::vector<double>& gains) {
  constexpr double slowest_decay = 0.9;
  const auto window = std::max<std::ptrdiff_t>(1, std::ssize(gains) / 4);
  if (std::ssize(gains) < 2 * window) return HUGE_VAL;
  const double last = std::accumulate(gains.end() - window, gains.end(), 0.0);
  const double before = std::accumulate(gains.end() - 2 * window, gains.end() - window, 0.0);
  const double ratio = last / before;
  if (!(ratio < slowest_decay)) return HUGE_VAL;
  return std::max(gains.back(), 2 * last * ratio / (1 - ratio));
}

// The errors of the drops are a flow of their own, and roots of energies obey the triangle inequality.
template <class Network> bool ConjugateGradients<Network>::prove(SolveTask& task) const {
  if (!can_be_proved(network)) return false;
  if (!tree) tree = grow_drainage_tree(network);
  NetworkSolution& solution = task.solution;
  const Drainage drainage = drain_residual(network, *tree, task.load, solution.potential);
  const double energy_of_steps = task.load.axis ? *task.first_energy : 0;
  const double drop_rounding = drop_error * (std::sqrt(drainage.energy) + std::sqrt(energy_of_steps));
  const double sum_rounding = network.longest_sum() * unit_round_off * std::sqrt(drainage.energy);
  solution.energy = drainage.energy;
  solution.rounding = drop_rounding + sum_rounding;
  solution.excess = std::pow(std::sqrt(drainage.flow_energy) + drop_rounding, 2);
  if (task.tolerance.negligible > 0 && solution.energy <= negligible_energy(task)) return true;
  return *solution.excess <= task.tolerance.proved * solution.energy;
}

template <class Network> bool ConjugateGradients<Network>::iterate(SolveTask& task, const Patience& patience) const {
  const Tolerance& tolerance = task.tolerance;
  History history{.target = std::min(tolerance.aim, tolerance.proved / typical_overstatement)};
  for (int proofs = 0; proofs < patience.most_failed_proofs; ++proofs) {
    if (!approach(*this, task, patience, history)) return false;
    if (!can_be_proved(network)) return history.estimate > 0 || task.solution.energy > 0;
    if (prove(task)) return true;
    if (history.estimate == 0) return false; // no step can be taken
    const double overstatement = *task.solution.excess / history.estimate;
    history.target = margin_of_next_proof * tolerance.proved / overstatement;
  }
  return false;
}

template struct ConjugateGradients<Lattice<float>>;
template struct ConjugateGradients<Lattice<double>>;
template struct ConjugateGradients<Graph>;

} // namespace upscaling
