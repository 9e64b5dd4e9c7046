#include "darcy/coarsen/fine_flows.hpp"

#include "darcy/coarsen/fit.hpp"
#include "darcy/effective/two_point_block.hpp"
#include "support/memory.hpp"
#include "upscaling/parallel.hpp"

#include <mutex>
#include <random>

namespace upscaling {
namespace {

// The flow of one well is mostly near it, so it counts less than a drop.
constexpr double weight_of_a_well = 0.25;
constexpr int random_load_count = 3;
// A source that is spread over a block drives up to this multiple of the flow that a drop across the block would.
constexpr double most_overstatement_by_loads = 3;
// The guess counts as a flow that has this share of the energy on that link.
constexpr double weight_of_the_guess = 1e-13;
constexpr double bytes_per_cell_of_a_solve = 450;

class FineSolves {
public:
  FineSolves(const TwoLevels& levels, const Context& context, double planned)
      : levels_(levels), context_(context), progress_{.task = "fine solves", .done = 0, .planned = planned} {}

  LinkEvidence no_evidence() const {
    const Vector none = Vector::Zero(std::ssize(levels_.links));
    return {.squared_flows = none, .squared_drops = none};
  }

  FineDrop drop_along(int axis, LinkEvidence& evidence, Vector& shown) {
    const std::vector<Tap> taps = side_taps(levels_.fine, axis);
    TappedNetwork network = network_with(taps, 2);
    const Vector pressures = network.pressures(0);
    const Vector none = Vector::Zero(levels_.block_count());
    FineDrop drop{.axis = axis,
                  .rate = network.rates(pressures, 0)[0],
                  .side_flows = {none, none},
                  .block_pressures = levels_.block_pressures(pressures)};
    for (const Tap& tap : taps)
      drop.side_flows[tap.terminal][levels_.block_of(tap.node)] +=
          tap.conductance * std::abs(1 - tap.terminal - pressures[tap.node]);
    add(pressures, drop.rate, evidence);
    if (drop.rate > 0) shown = pressures;
    count();
    return drop;
  }

  Matrix response_to(const std::vector<FineWell>& wells, LinkEvidence& evidence, Vector& shown) {
    if (wells.empty()) return {};
    const auto terminals = static_cast<int>(wells.size());
    TappedNetwork network = network_with(taps_of(wells), terminals);
    return response_of(network, terminals, [&](int terminal, const Vector& pressures) {
      const double rate = network.rates(pressures, terminal)[terminal];
      add(pressures, rate / weight_of_a_well, evidence);
      if (terminal == 0 && rate > 0) shown = pressures;
      count();
    });
  }

  // Sources of random sizes in all blocks drive a flow through every link.
  void random_loads(LinkEvidence& evidence) {
    TappedNetwork network = network_with({}, 0);
    std::mt19937_64 random(1);
    for (int load = 0; load < random_load_count; ++load) {
      const Vector sources = random_sources(random);
      const Vector pressures = network.pressures(sources);
      add(pressures, sources.dot(pressures), evidence);
      count();
    }
  }

private:
  TappedNetwork network_with(std::vector<Tap> taps, int terminals) const {
    return {levels_.fine.size(), levels_.fine_links(), std::move(taps), terminals, levels_.solver};
  }

  // They balance in each compartment, and are exactly 0 in one that has a single block.
  Vector random_sources(std::mt19937_64& random) const {
    const std::vector<int>& compartments = levels_.parts.compartment_of_block;
    const Vector sizes = Vector::Map(levels_.block_weights.data(), levels_.block_count()).cwiseSqrt();
    Vector by_block(levels_.block_count());
    std::map<int, double> sum_of_sizes;
    std::map<int, double> sum_of_sources;
    for (int block = 0; block < levels_.block_count(); ++block) {
      const double share = std::ldexp(static_cast<double>(random() >> 11), -53);
      by_block[block] = sizes[block] * (2 * share - 1);
      sum_of_sizes[compartments[block]] += sizes[block];
      sum_of_sources[compartments[block]] += by_block[block];
    }
    for (int block = 0; block < levels_.block_count(); ++block)
      by_block[block] -= sizes[block] / sum_of_sizes[compartments[block]] * sum_of_sources[compartments[block]];
    return Vector::NullaryExpr(levels_.fine.size(), [&](Eigen::Index cell) {
      return levels_.weights[cell] > 0 ? levels_.weights[cell] * by_block[levels_.parts.block_of_cell[cell]] : 0;
    });
  }

  void add(const Vector& pressures, double energy, LinkEvidence& evidence) const {
    if (!(energy > 0)) return;
    const Vector means = levels_.block_pressures(pressures);
    evidence.squared_flows += levels_.link_flows(pressures).cwiseAbs2() / energy;
    for (int k = 0; k < std::ssize(levels_.links); ++k)
      evidence.squared_drops[k] += std::pow(means[levels_.links[k].from] - means[levels_.links[k].to], 2) / energy;
  }

  void count() {
    const std::scoped_lock turn(lock_);
    ++progress_.done;
    context_.progress(progress_);
  }

  const TwoLevels& levels_;
  const Context& context_;
  std::mutex lock_;
  Progress progress_;
};

} // namespace

std::vector<Tap> side_taps(const SimulatorGrid& grid, int axis) {
  std::vector<Tap> taps;
  for_each_row({.first = {}, .count = grid.points.cells}, axis, [&](const CellBox& row) {
    for (const int end : {0, 1})
      if (const std::optional<SideContact> contact = side_contact(grid, row, axis, end))
        taps.push_back({.node = contact->cell, .terminal = end, .conductance = contact->transmissibility});
  });
  return taps;
}

FineFlows fine_flows(const TwoLevels& levels, const std::vector<FineWell>& wells,
                     const std::vector<FineWell>& trial_wells, const Context& context) {
  FineFlows flows;
  for (int axis = 0; axis < 3; ++axis) {
    if (levels.fine.points.cells[axis] > 1) flows.drops.push_back({.axis = axis});
  }
  FineSolves solves(levels, context,
                    static_cast<double>(flows.drops.size() + random_load_count + wells.size() + trial_wells.size()));
  // Each task has a network and evidence of its own, so that the result does not depend on the threads.
  enum Task { of_wells, of_trial_wells, of_loads, of_first_drop };
  const int tasks = of_first_drop + static_cast<int>(flows.drops.size());
  std::vector<LinkEvidence> evidence(tasks, solves.no_evidence());
  std::vector<Vector> shown(tasks);
  const auto run = [&](int task) {
    if (task == of_wells) flows.wells = solves.response_to(wells, evidence[task], shown[task]);
    if (task == of_trial_wells) flows.trial_wells = solves.response_to(trial_wells, evidence[task], shown[task]);
    if (task == of_loads) solves.random_loads(evidence[task]);
    if (task < of_first_drop) return;
    FineDrop& drop = flows.drops[task - of_first_drop];
    drop = solves.drop_along(drop.axis, evidence[task], shown[task]);
  };
  const double bytes = bytes_per_cell_of_a_solve * levels.fine.size() * std::min(tasks, thread_count());
  if (levels.solver != Solver::petsc && bytes < available_bytes())
    parallel_for(tasks, run);
  else
    for (int task = 0; task < tasks; ++task) run(task);

  flows.of_random_loads = evidence[of_loads];
  flows.evidence = solves.no_evidence();
  for (int task = 0; task < tasks; ++task) {
    if (task == of_trial_wells || task == of_loads) continue;
    flows.evidence.squared_flows += evidence[task].squared_flows;
    flows.evidence.squared_drops += evidence[task].squared_drops;
    if (flows.shown.size() > 0 || shown[task].size() == 0) continue;
    flows.shown = std::move(shown[task]);
    if (task >= of_first_drop) flows.shown_drop = task - of_first_drop;
  }
  return flows;
}

std::vector<GraphLink> links_by_evidence(std::vector<GraphLink> guessed, const FineFlows& flows) {
  for (int k = 0; k < std::ssize(guessed); ++k) {
    const auto estimate = [&](const LinkEvidence& evidence, double guess) {
      return std::sqrt((evidence.squared_flows[k] + weight_of_the_guess * guess) /
                       (evidence.squared_drops[k] + weight_of_the_guess / guess));
    };
    const double under_loads = estimate(flows.of_random_loads, guessed[k].conductance);
    const double found = estimate(flows.evidence, guessed[k].conductance);
    guessed[k].conductance = std::max(found, under_loads / most_overstatement_by_loads);
  }
  return guessed;
}

} // namespace upscaling
