#include "darcy/effective/block_runner.hpp"

#include "output/input_error.hpp"
#include "output/memory.hpp"
#include "petsc/backend.hpp"

#include <Eigen/Eigenvalues>

#include <utility>

namespace upscaling {
namespace {

constexpr double most_sites = 2e9;

std::vector<int> axes_of(const Grid& grid, const std::string& letters) {
  const std::string known = std::string("xyz").substr(0, grid.dimension());
  if (letters.find_first_not_of(known) != std::string::npos)
    throw InputError("⟦axes {}⟧: give some of the letters {}{}", letters, known,
                     grid.dimension() == 2 ? ", since the grid is plane" : "");
  std::vector<int> axes;
  for (int axis = 0; axis < grid.dimension(); ++axis)
    if (letters.empty() || letters.find(known[axis]) != std::string::npos) axes.push_back(axis);
  return axes;
}

// With S = A + B, the matrices S^−½ A S^−½ and S^−½ B S^−½ sum to the identity, and so commute. That serves singular
// ones too.
Tensor<3> geometric_mean(const Tensor<3>& a, const Tensor<3>& b) {
  if (a.isDiagonal(0) && b.isDiagonal(0)) return a.cwiseProduct(b).cwiseSqrt();
  const Point<3> scale = (a + b).diagonal().cwiseSqrt();
  const auto inverse = [](double value) { return value > 0 ? 1 / value : 0; };
  const Tensor<3> unscale = scale.unaryExpr(inverse).asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Tensor<3>> sum(unscale * (a + b) * unscale);
  const Point<3> roots = sum.eigenvalues().unaryExpr([](double value) { return value > 1e-12 ? std::sqrt(value) : 0; });
  const Tensor<3> whiten = unscale * sum.eigenvectors() * roots.unaryExpr(inverse).asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Tensor<3>> share(whiten.transpose() * a * whiten);
  const Point<3> means =
      share.eigenvalues().unaryExpr([](double value) { return std::sqrt(std::max(value * (1 - value), 0.0)); });
  const Tensor<3> back = scale.asDiagonal() * sum.eigenvectors() * roots.asDiagonal() * share.eigenvectors();
  return back * means.asDiagonal() * back.transpose();
}

// The share of the squares of four cells in which two conduct and meet at a corner alone, from an even sample.
double diagonal_contacts(const Grid& grid) {
  constexpr int samples = 1024;
  constexpr std::array steps{0.8191725, 0.6710436, 0.5497005}; // irrational enough to spread evenly
  int found = 0;
  for (int k = 0; k < samples; ++k) {
    const auto conducts = [&](int right, int up) {
      Cell3 cell{};
      for (int axis = 0; axis < 3; ++axis)
        cell[axis] = static_cast<int>(std::fmod(k * steps[axis], 1) * grid.cells()[axis]);
      cell[k % grid.dimension()] += right;
      cell[(k + 1) % grid.dimension()] += up;
      for (int axis = 0; axis < 3; ++axis) cell[axis] %= grid.cells()[axis];
      return grid.at(cell).maxCoeff() > 0;
    };
    found += conducts(0, 0) == conducts(1, 1) && conducts(0, 1) == conducts(1, 0) && conducts(0, 0) != conducts(0, 1)
                 ? 1
                 : 0;
  }
  return 1.0 * found / samples;
}

} // namespace

double widest_bracket(const BlockTensor& block, const std::vector<int>& axes) {
  double widest = 0;
  for (const int axis : axes) widest = std::max(widest, block.width(axis));
  return widest;
}

bool has_multipliers(const Grid& grid, const CellBox& box) {
  if (!grid.volume().reservoir) return false;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    if (grid.volume().reservoir->multipliers[grid.volume_axes()[axis]].empty()) continue;
    Cell3 end = box.first;
    for (int k = 0; k < 3; ++k) end[k] += box.count[k] - (k == axis ? 1 : 0);
    for (Cell3 cell = box.first; cell[2] < end[2]; ++cell[2])
      for (cell[1] = box.first[1]; cell[1] < end[1]; ++cell[1])
        for (cell[0] = box.first[0]; cell[0] < end[0]; ++cell[0])
          if (grid.multiplier(cell, axis) != 1) return true;
  }
  return false;
}

BlockRunner::BlockRunner(const Grid& grid, const EffectiveOptions& options, const Context& context, std::size_t blocks,
                         std::vector<VoxelField>* fields)
    : grid_(grid), options_(options), context_(context), processes_(context.under_mpi ? mpi_processes() : Processes()),
      job_{options.conditions, axes_of(grid, options.axes), context.solver, {}, {}, fields},
      shared_(std::cmp_less(blocks, processes_.size) && context.solver != Solver::cholmod) {
  if (options.refine < 0 || options.refine > 30 || !(options.tolerance >= 0))
    throw InputError("⟦refine⟧ must lie between 0 and 30, and ⟦tolerance⟧ must not be negative");
  if (fields != nullptr && (blocks > 1 || processes_.size > 1))
    throw InputError("⟦keep_fields⟧ needs one block and one process");
  job_.inform = [this](const Message& message) {
    const std::scoped_lock turn(lock_);
    if (!std::exchange(informed_, true)) context_.inform(message);
  };
  const std::size_t own = shared_ ? blocks : (blocks + processes_.size - 1) / processes_.size;
  planned_ = static_cast<double>(2 * job_.axes.size() * own);
}

int BlockRunner::check_size(const CellBox& cells) const {
  const Block block{cells, options_.refine};
  if (sites_of(block) > most_sites)
    throw InputError("{}: with ⟦refine {}⟧ there would be {:.3g} cells in a block, beyond the limit of 2e9",
                     grid_.name(), options_.refine, sites_of(block));
  if (sites_of(block) < 1e5) return thread_count();
  const double bytes = bytes_of(block);
  check_memory(grid_.name(), bytes, "lower ⟦refine⟧, use ⟦blocks⟧, or spread it over more machines with mpirun");
  return static_cast<int>(std::min(available_bytes() / bytes, 1e6));
}

BlockTensor BlockRunner::solve(const CellBox& cells) {
  BlockTensor found = solve(Block{cells, options_.refine});
  for (double before = HUGE_VAL; options_.tolerance > 0;) {
    const double width = widest_bracket(found, axes());
    if (width < options_.tolerance || !is_worth_refining({cells, found.refine}, width, before)) break;
    before = width;
    advance(0, 2.0 * static_cast<double>(axes().size()));
    found = solve(Block{cells, found.refine + 1});
  }
  found.estimate = has_multipliers(grid_, cells) ? found.lower : geometric_mean(found.lower, found.upper);
  for (int axis = 0; axis < 3; ++axis) {
    const double estimate = found.estimate(axis, axis);
    found.tortuosity[axis] = estimate > 0 ? found.mean_coefficient[axis] / estimate : HUGE_VAL;
    found.formation_factor[axis] = estimate > 0 ? found.formation_factor[axis] / estimate : HUGE_VAL;
    if (std::ranges::count(axes(), axis) > 0) continue;
    for (Tensor<3>* tensor : {&found.lower, &found.upper, &found.estimate})
      tensor->row(axis) = tensor->col(axis).setConstant(std::nan("")).transpose().eval();
    found.tortuosity[axis] = found.formation_factor[axis] = found.connected_fraction[axis] = std::nan("");
  }
  return found;
}

double BlockRunner::sites_of(const Block& block) const {
  double sites = 1;
  for (int axis = 0; axis < grid_.dimension(); ++axis) sites *= block.cells.count[axis] * std::exp2(block.halvings) + 3;
  return sites;
}

LatticeShape BlockRunner::shape_of(const Block& block) const {
  return lattice_of(block, grid_.dimension(), options_.conditions == CellProblem::periodic);
}

double BlockRunner::bytes_of(const Block& block) const {
  return bytes_needed(shape_of(block), job_, grid_.volume().components == 1,
                      std::ldexp(diagonal_contacts(grid_), -block.halvings)) /
         (shared_ ? processes_.size : 1) * processes_.on_this_machine;
}

// A small block is always refined. A large one only if, at its last rate, the bracket would close within the memory.
bool BlockRunner::is_worth_refining(Block block, double width, double width_before) const {
  const double halvings =
      std::isinf(width_before) || sites_of({block.cells, block.halvings + 1}) < 1e6
          ? 1
          : std::ceil(std::log(options_.tolerance / width) / std::log(std::min(width / width_before, 0.999)));
  block.halvings += static_cast<int>(std::clamp(halvings, 1.0, 40.0));
  const bool fits = sites_of(block) <= most_sites && (sites_of(block) < 1e5 || bytes_of(block) < available_bytes());
  if (!shared_) return fits;
  std::vector<double> refusals{fits ? 0.0 : 1.0};
  petsc().add_up(refusals);
  return refusals[0] == 0;
}

void BlockRunner::advance(double done, double planned) {
  const std::scoped_lock turn(lock_);
  context_.progress({"solves", done_ += done, planned_ += planned});
}

// One cell is its own effective tensor.
BlockTensor BlockRunner::of_one_cell(const Block& block) {
  Point<3> own = grid_.at(block.cells.first);
  if (own.hasNaN()) own.setZero();
  const Tensor<3> tensor = own.asDiagonal();
  const double most = own.head(grid_.dimension()).maxCoeff();
  advance(2.0 * static_cast<double>(axes().size()));
  return {tensor,
          tensor,
          tensor,
          own,
          (own.array() > 0).cast<double>(),
          Point<3>::Zero(),
          Point<3>::Constant(most),
          most > 0 ? 1.0 : 0.0,
          {},
          block.halvings};
}

BlockTensor BlockRunner::solve(const Block& block) {
  if (block.cells.count == Cell3{1, 1, 1} && job_.fields == nullptr) return of_one_cell(block);

  double reported = 0;
  BlockJob job = job_;
  job.on_progress = [&](double done) {
    const double before = std::exchange(reported, std::max(reported, done));
    advance(reported - before);
  };
  if (job.fields != nullptr) job.fields->clear();
  std::unique_ptr<Team> team = shared_ ? petsc().share(shape_of(block)) : nullptr;
  if (!team) team = std::make_unique<Team>(shape_of(block));
  BlockTensor found = bounds_of(Part(grid_, block, *team), job);
  found.refine = block.halvings;
  job.on_progress(2.0 * static_cast<double>(axes().size()));
  return found;
}

} // namespace upscaling
