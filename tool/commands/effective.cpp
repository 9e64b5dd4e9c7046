// upscale effective: bounds on the effective tensor of a grid, or of each of its blocks.
#include "commands/commands.hpp"
#include "commands/countdown.hpp"
#include "effective/block_files.hpp"
#include "formats/writers.hpp"
#include "output/table.hpp"
#include "problem/fine_solver.hpp"
#include "problem/input.hpp"
#include "problem/sizes.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

// Measured peaks, rounded down. Only cells that conduct need unknowns; a sample of 256 tells their share.
double bytes_per_site(const Grid& grid) {
  constexpr int samples = 256;
  constexpr std::array steps{0.8191725, 0.6710436, 0.5497005}; // irrational enough to spread evenly
  int conducting = 0;
  for (int k = 0; k < samples; ++k) {
    Cell3 cell{};
    for (int axis = 0; axis < 3; ++axis)
      cell[axis] = static_cast<int>(std::fmod(k * steps[axis], 1) * grid.cells()[axis]);
    conducting += grid.at(cell)[0] > 0 ? 1 : 0;
  }
  return 60 + 500.0 * conducting / samples;
}

// The first cell of each block along each axis, and then the number of cells.
using Cuts = std::array<std::vector<int>, 3>;

Cuts cut_evenly(const Grid& grid, std::vector<int> counts) {
  counts.resize(3, 1);
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis) {
    if (counts[axis] > grid.cells()[axis])
      throw InputError("--blocks {}: the grid has only {} cells", fmt::join(counts, ","),
                       fmt::join(grid.cells(), " x "));
    for (std::int64_t k = 0; k <= counts[axis]; ++k)
      cuts[axis].push_back(static_cast<int>(k * grid.cells()[axis] / counts[axis]));
  }
  return cuts;
}

std::vector<Block> blocks_of(const Cuts& cuts, int halvings) {
  std::vector<Block> blocks;
  const auto& [x, y, z] = cuts;
  for (std::size_t k = 1; k < z.size(); ++k)
    for (std::size_t j = 1; j < y.size(); ++j)
      for (std::size_t i = 1; i < x.size(); ++i)
        blocks.push_back(
            {{{x[i - 1], y[j - 1], z[k - 1]}, {x[i] - x[i - 1], y[j] - y[j - 1], z[k] - z[k - 1]}}, halvings});
  return blocks;
}

class Solving {
public:
  Solving(const EffectiveOptions& options, const Grid& grid, Conditions conditions, std::vector<Block> blocks)
      : grid_(grid), conditions_(conditions), blocks_(std::move(blocks)), sites_(sites_of(blocks_.back())),
        solver_(options.solver, grid.dimension(), sites_), bounds_(blocks_.size()) {
    const bool shared =
        processes_.size > 1 && std::ssize(blocks_) < processes_.size && options.solver != Solver::cholmod;
    const double bytes = sites_ * bytes_per_site(grid);
    if (sites_ / (shared ? processes_.size : 1) > 2.5e8 || sites_ > 2e9)
      throw InputError("{}: with --refine {} there would be {:.3g} cells in a block, which need about {:.3g} GB of "
                       "memory; the limits are 2.5e8 for each "
                       "process under mpirun, and 2e9 in all",
                       options.medium.name, options.refine, sites_, bytes / 1e9);
    check_memory(options.medium.name, bytes / (shared ? processes_.size : 1) * processes_.on_this_machine,
                 "lower --refine, use --blocks, or spread it over more machines with mpirun");
    shared_ = shared;
  }

  std::vector<Bounds> run() {
    // Blocks that are few are shared by all processes, in turn. Otherwise each process takes some whole.
    std::vector<int> own;
    for (int k = 0; k < std::ssize(blocks_); ++k) {
      const std::unique_ptr<Team> team = shared_ ? petsc().share(shape_of(k)) : nullptr;
      if (team) {
        planned_ = solves() * static_cast<int>(blocks_.size());
        const Bounds bounds = solve(k, *team);
        if (processes_.rank == 0) bounds_[k] = bounds;
      } else if (k % processes_.size == processes_.rank) {
        own.push_back(k);
      }
    }
    planned_ = done_ + solves() * static_cast<int>(own.size());
    if (solver_.is_iterative()) set_thread_count(1); // PETSc serves one
    if (processes_.size > 1) set_thread_count(std::max(thread_count() / processes_.on_this_machine, 1));
    parallel_for(static_cast<int>(own.size()), [&](int k) {
      bounds_[own[k]] = solve(own[k], *work_alone(shape_of(own[k]), solver_.is_iterative()));
    });
    if (processes_.size > 1) gather();
    return bounds_;
  }

private:
  int solves() const { return 2 * grid_.dimension(); }
  LatticeShape shape_of(int block) const {
    return lattice_of(blocks_[block], grid_.dimension(), conditions_ == Conditions::periodic);
  }

  double sites_of(const Block& block) const {
    double sites = 1;
    for (int axis = 0; axis < grid_.dimension(); ++axis)
      sites *= block.cells.count[axis] * std::exp2(block.halvings) + 1;
    return sites;
  }

  Bounds solve(int block, const Team& team) {
    return effective_bounds(Part(grid_, blocks_[block], shape_of(block), team), conditions_, [this] {
      const std::scoped_lock lock(progress_lock_);
      countdown_(++done_, planned_);
    });
  }

  void gather() {
    std::vector<double> values;
    for (const Bounds& bounds : bounds_)
      for (const Tensor<3>* tensor : {&bounds.lower, &bounds.upper})
        values.insert(values.end(), tensor->data(), tensor->data() + 9);
    petsc().add_up(values);
    for (std::size_t k = 0; k < bounds_.size(); ++k)
      bounds_[k] = {Tensor<3>::Map(&values[18 * k]), Tensor<3>::Map(&values[18 * k + 9])};
  }

  const Grid& grid_;
  Conditions conditions_;
  std::vector<Block> blocks_;
  double sites_; // of the largest block
  FineSolver solver_;
  std::vector<Bounds> bounds_;
  Launch processes_ = launch();
  bool shared_ = false;
  Countdown countdown_{"solves"};
  std::mutex progress_lock_;
  int done_ = 0;
  int planned_ = 0;
};

// Of the bracket of a diagonal entry, relative to its middle.
double width_of(const Bounds& bounds, int axis) {
  const double sum = bounds.upper(axis, axis) + bounds.lower(axis, axis);
  return sum == 0 ? 0 : std::max(2 * (bounds.upper(axis, axis) - bounds.lower(axis, axis)) / sum, 0.0);
}

Values summarise(const BlockTensors& blocks, int refine) {
  Values values{{"blocks", static_cast<double>(blocks.bounds.size())}};
  std::vector<double> widths;
  for (const Bounds& bounds : blocks.bounds)
    for (int axis = 0; axis < blocks.dimension; ++axis) widths.push_back(width_of(bounds, axis));
  std::ranges::sort(widths);
  values["widest_bracket"] = widths.back();
  if (blocks.bounds.size() == 1) {
    const Bounds& bounds = blocks.bounds.front();
    Table table{"", "", {"entry", "lower", "upper", "width"}};
    for (const auto& [name, row, column] : entries_of(blocks)) {
      for (const std::string& key : {name, std::string(name.rbegin(), name.rend())}) {
        values["lower/" + key] = bounds.lower(row, column);
        values["upper/" + key] = bounds.upper(row, column);
      }
      table.rows.push_back(
          {name, Cell(bounds.lower(row, column), ".7g"), Cell(bounds.upper(row, column), ".7g"),
           row != column ? "" : (bounds.upper(row, row) == 0 ? "no path across" : percent(width_of(bounds, row)))});
    }
    fmt::print("{}The exact diagonal entries lie between these bounds{}.\n", to_markdown(table),
               blocks.conditions == Conditions::fixed ? "" : "; the others are those of the two bounding tensors");
  } else {
    fmt::print("{} blocks. The bracket of a diagonal entry is typically {} wide.\n", blocks.bounds.size(),
               percent(widths[widths.size() / 2]));
  }
  fmt::print("The widest bracket is {}. Refining closes it: --refine {} costs {} times as much.\n",
             percent(widths.back()), refine + 1, 1 << blocks.dimension);
  return values;
}

} // namespace

int effective_command(const EffectiveOptions& options) {
  const bool first = launch().rank == 0;
  if (!first) keep_quiet();
  if (first) check_outputs(options.outputs, block_formats, {options.medium.name});
  if (first) check_outputs({options.report}, {}, {options.medium.name});
  if (!names_file(options.medium.name))
    throw InputError("--medium {}: effective takes a grid or an image, in a file", excerpt(options.medium.name));
  MediumOptions medium = options.medium;
  medium.values.zero_insulates = true;
  const Grid grid = read_grid(medium);
  const Cuts cuts = cut_evenly(grid, options.blocks);
  BlockTensors blocks{grid.dimension(),
                      options.conditions == "fixed"
                          ? Conditions::fixed
                          : (options.conditions == "linear" ? Conditions::linear : Conditions::periodic)};
  Solving solving(options, grid, blocks.conditions, blocks_of(cuts, options.refine));
  grid.announce(launch().size == 1); // under mpirun no process reads every cell
  if (!grid.has_sizes())
    warn("no cell size is known, so the cells are taken to be 1 wide along each axis that has none; --cell-size gives "
         "it");
  blocks.bounds = solving.run();
  if (!first) return success;

  for (int axis = 0; axis < 3; ++axis)
    for (const std::vector<double> lines = axis < grid.dimension() ? grid.lines(axis) : std::vector<double>{0, 1};
         const int cut : cuts[axis])
      blocks.lines[axis].push_back(lines[cut]);
  const Values values = summarise(blocks, options.refine);
  for (const Path& file : options.outputs) {
    write_blocks(file, blocks, options.bound == "lower" ? &Bounds::lower : &Bounds::upper);
    fmt::print("Wrote {}.\n", file.string());
  }
  if (blocks.bounds.size() > 1 && options.outputs.empty())
    warn("the blocks' tensors were not saved; -o FILE does that");
  write_report(
      options.report,
      {{"medium", options.medium.name}, {"conditions", options.conditions}, {"refine", std::to_string(options.refine)}},
      values);
  return success;
}

} // namespace upscaling
