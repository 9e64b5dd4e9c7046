#include "darcy/effective/block_runner.hpp"

#include "darcy/effective/block_tensor.hpp"
#include "grid/multipliers.hpp"
#include "network/petsc_backend.hpp"
#include "network/solver.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <utility>

namespace upscaling {
namespace {

constexpr double most_sites = 2e9; // indices have 32 bits
constexpr int most_halvings = 30;
constexpr double sites_that_always_fit = 1e5;
constexpr double most_shaped_sites_side_by_side = 2e4;
// A block that stays below this is refined without asking whether that will ever meet the tolerance.
constexpr double sites_always_worth_trying = 1e6;

// Whether, of the square of four cells from `corner` on along two axes, two conduct and meet at a corner alone.
bool has_corner_contact(const Grid& grid, const Cell3& corner, int first_axis, int second_axis) {
  const auto conducts = [&](int first_step, int second_step) {
    Cell3 cell = corner;
    cell[first_axis] += first_step;
    cell[second_axis] += second_step;
    for (int axis = 0; axis < 3; ++axis) cell[axis] %= grid.cells()[axis];
    return grid.at(cell).maxCoeff() > 0;
  };
  return conducts(0, 0) == conducts(1, 1) && conducts(0, 1) == conducts(1, 0) && conducts(0, 0) != conducts(0, 1);
}

// The share of such squares, from an even sample.
double corner_contacts(const Grid& grid) {
  constexpr int samples = 1024;
  constexpr std::array steps{0.8191725, 0.6710436, 0.5497005}; // irrational enough to spread evenly
  int found = 0;
  for (int k = 0; k < samples; ++k) {
    Cell3 corner{};
    for (int axis = 0; axis < 3; ++axis)
      corner[axis] = static_cast<int>(std::fmod(k * steps[axis], 1) * grid.cells()[axis]);
    if (has_corner_contact(grid, corner, k % grid.dimension(), (k + 1) % grid.dimension())) ++found;
  }
  return 1.0 * found / samples;
}

// At the rate of the last one.
int halvings_to_reach(double tolerance, double width, double width_before) {
  constexpr double slowest_rate = 0.999;
  const double rate = std::min(width / width_before, slowest_rate);
  const double halvings = std::ceil(std::log(tolerance / width) / std::log(rate));
  return static_cast<int>(std::clamp<double>(halvings, 1, most_halvings));
}

} // namespace

std::vector<int> axes_named(const std::string& letters, int dimension) {
  const std::string known = std::string("xyz").substr(0, dimension);
  if (letters.find_first_not_of(known) != std::string::npos)
    throw InputError("⟦axes {}⟧: give some of the letters {}{}", letters, known,
                     dimension == 2 ? ", since the grid is plane" : "");
  std::vector<int> axes;
  for (int axis = 0; axis < dimension; ++axis)
    if (letters.empty() || letters.find(known[axis]) != std::string::npos) axes.push_back(axis);
  return axes;
}

BlockRunner::BlockRunner(const Grid& grid, const EffectiveOptions& options, const Context& context, std::size_t blocks)
    : grid_(grid), options_(options), context_(context), processes_(context.under_mpi ? mpi_processes() : Processes()),
      job_{.conditions = options.conditions,
           .axes = axes_named(options.axes, grid.dimension()),
           .solver = context.solver,
           .keeps_fields = options.keep_fields},
      shares_blocks_(std::cmp_less(blocks, processes_.size) && context.solver != Solver::cholmod) {
  if (options.refine < 0 || options.refine > most_halvings || !(options.tolerance >= 0))
    throw InputError("⟦refine⟧ must lie between 0 and {}, and ⟦tolerance⟧ must not be negative", most_halvings);
  if (options.keep_fields && (blocks > 1 || processes_.size > 1))
    throw InputError("⟦keep_fields⟧ needs one block and one process");
  if (is_more_than_a_lattice(grid)) shaped_.emplace(grid);
  job_.on_progress = [this](const ProgressStep& step) { advance(step); };
  job_.inform = [this](const Message& message) {
    const std::scoped_lock turn(lock_);
    if (!has_informed_) context_.inform(message);
    has_informed_ = true;
  };
  const std::size_t own_blocks = shares_blocks_ ? blocks : (blocks + processes_.size - 1) / processes_.size;
  planned_ = solves_per_block() * static_cast<double>(own_blocks);
}

int BlockRunner::check_size(const CellBox& cells) const {
  const Block block{.cells = cells, .halvings = options_.refine};
  if (sites_of(block) > most_sites)
    throw InputError("{}: with ⟦refine {}⟧ there would be {:.3g} cells in a block, beyond the limit of 2e9",
                     grid_.name(), options_.refine, sites_of(block));
  if (shaped_) return check_size_of_shaped(block);
  if (sites_of(block) < sites_that_always_fit) return thread_count();
  const double bytes = bytes_on_this_machine(block);
  check_memory(grid_.name(), bytes, "lower ⟦refine⟧, use ⟦blocks⟧, or spread it over more machines with mpirun");
  return static_cast<int>(std::min<double>(available_bytes() / bytes, thread_count()));
}

// One that is too large for bounds gets the two-point value, unless that would pass over what was asked for.
int BlockRunner::check_size_of_shaped(const Block& block) const {
  if (!shaped_->fits_the_memory(block) && (block.halvings > 0 || grid_.volume().off_diagonal))
    throw InputError(
        "{}: the triangles or tetrahedra of a block would not fit the memory; lower ⟦refine⟧, or use ⟦blocks⟧",
        grid_.name());
  return sites_of(block) < most_shaped_sites_side_by_side ? thread_count() : 1;
}

SolvedBlock BlockRunner::solve(const CellBox& cells) {
  Block block{.cells = cells, .halvings = options_.refine};
  double width_before = HUGE_VAL;
  while (true) {
    SolvedBlock solved = solve_once(block);
    const double width = widest_bracket(solved.tensor, axes());
    const bool is_too_wide = options_.tolerance > 0 && width >= options_.tolerance;
    if (!is_too_wide || solved.tensor.obstacle != Obstacle::none || !is_worth_refining(block, width, width_before))
      return solved;
    width_before = width;
    ++block.halvings;
    advance({.planned = solves_per_block()});
  }
}

void BlockRunner::finish() {
  const std::scoped_lock turn(lock_);
  context_.progress({.task = "solves", .done = planned_, .planned = planned_});
}

// With the rim.
double BlockRunner::sites_of(const Block& block) const {
  double sites = 1;
  for (int axis = 0; axis < grid_.dimension(); ++axis) sites *= std::ldexp(block.cells.count[axis], block.halvings) + 3;
  return sites;
}

LatticeShape BlockRunner::shape_of(const Block& block) const {
  return lattice_of(block, grid_.dimension(), options_.conditions == CellProblem::periodic);
}

double BlockRunner::bytes_of_whole(const Block& block) const {
  const double contacts = std::ldexp(corner_contacts(grid_), -block.halvings);
  return bytes_needed(shape_of(block), job_, grid_.volume().components == 1, contacts);
}

double BlockRunner::bytes_on_this_machine(const Block& block) const {
  const int sharers = shares_blocks_ ? processes_.size : 1;
  return bytes_of_whole(block) / sharers * processes_.on_this_machine;
}

// Processes that share a block must all decide alike.
bool BlockRunner::all_agree(bool own_opinion) const {
  if (!shares_blocks_) return own_opinion;
  std::vector<double> refusals{own_opinion ? 0.0 : 1.0};
  petsc().add_up(refusals);
  return refusals[0] == 0;
}

// A small block is always refined. A large one only if, at its last rate, the bracket would close within the memory.
bool BlockRunner::is_worth_refining(Block block, double width, double width_before) const {
  Block target{.cells = block.cells, .halvings = block.halvings + 1};
  const double always_worth_trying = shaped_ ? most_shaped_sites_side_by_side : sites_always_worth_trying;
  if (std::isfinite(width_before) && sites_of(target) >= always_worth_trying)
    target.halvings = block.halvings + halvings_to_reach(options_.tolerance, width, width_before);
  const double sites = sites_of(target);
  if (sites > most_sites) return false;
  if (shaped_) return all_agree(shaped_->fits_the_memory(target));
  return all_agree(sites < sites_that_always_fit || bytes_on_this_machine(target) < available_bytes());
}

// That needs no messages, and allows multigrid by links. A solver that the user names gets the lattice in parts.
bool BlockRunner::each_process_takes_networks(const Block& block) const {
  if (!shares_blocks_ || context_.solver != Solver::automatic || job_.networks() < processes_.size) return false;
  const double each = bytes_of_whole(block) + aggregation_bytes_per_node * sites_of(block);
  return all_agree(each * processes_.on_this_machine < available_bytes());
}

void BlockRunner::advance(const ProgressStep& step) {
  const std::scoped_lock turn(lock_);
  planned_ += step.planned;
  done_ = std::min(done_ + step.done, planned_);
  context_.progress({.task = "solves", .done = done_, .planned = planned_});
}

// One cell is its own effective tensor.
BlockBounds BlockRunner::bounds_of_one_cell(const Cell3& cell) {
  Point<3> diagonal = grid_.at(cell);
  if (diagonal.hasNaN()) diagonal.setZero();
  const double largest = diagonal.head(grid_.dimension()).maxCoeff();
  advance({.done = solves_per_block()});
  return {.lower = diagonal.asDiagonal(),
          .upper = diagonal.asDiagonal(),
          .mean_coefficient = diagonal,
          .connected_fraction = (diagonal.array() > 0).cast<double>(),
          .largest_coefficient = largest,
          .conducting_fraction = largest > 0 ? 1.0 : 0.0};
}

SolvedBlock BlockRunner::solve_once(const Block& block) {
  const auto find_bounds = [&] {
    if (shaped_) return shaped_->solve(block, job_);
    if (block.cells.count == Cell3{1, 1, 1} && !job_.keeps_fields) return bounds_of_one_cell(block.cells.first);
    BlockJob job = job_;
    std::unique_ptr<Communicator> communicator;
    if (each_process_takes_networks(block))
      job.takers = processes_;
    else if (shares_blocks_)
      communicator = petsc().share(shape_of(block));
    if (!communicator) communicator = std::make_unique<Communicator>(shape_of(block));
    return bounds_of(Part(grid_, block, *communicator), job);
  };
  BlockBounds bounds = find_bounds();
  BlockTensor tensor = block_tensor(bounds, axes(), !shaped_ && has_multipliers(grid_, block.cells));
  if (tensor.obstacle == Obstacle::none) tensor.refine = block.halvings;
  return {.tensor = std::move(tensor), .fields = std::move(bounds.fields)};
}

} // namespace upscaling
