// upscale effective: the effective tensor of a grid, or of each of its blocks.
#include "input.hpp"
#include "report/table.hpp"

namespace upscaling::cli {
namespace {

// From the width relative to the bracket's middle.
std::string bracket_text(double width) {
  if (width >= 2) return "unbounded, since its lower end is 0";
  if (width < 1e-9) return percent(0); // the allowance for rounding
  const double factor = (2 + width) / (2 - width);
  if (factor < 1.5) return percent(width);
  if (factor >= 100 && factor <= 1e6) return fmt::format("a factor of {:.0f}", factor);
  return fmt::format("a factor of {:.3g}", factor);
}

std::string bracket_of_entry(const BlockTensors& tensors, int row, int column) {
  const BlockTensor& block = tensors.blocks.front();
  if (row != column) return "";
  if (block.upper(row, row) > 0) return bracket_text(block.width(row));
  if (!tensors.left_out.empty()) return "no path in what was read";
  return tensors.conditions == CellProblem::periodic ? "no path wraps round" : "no path across";
}

void print_tensor(const BlockTensors& tensors, Values& values) {
  const BlockTensor& block = tensors.blocks.front();
  const bool has_bounds = block.obstacle == Obstacle::none;
  Table table{"", "", {"entry", "estimate", "lower", "upper", "bracket"}};
  if (!has_bounds) table.header = {"entry", "two-point value"};
  const auto add = [&](int row, int column) {
    const std::string name{"xyz"[row], "xyz"[column]};
    for (const std::string& key : {name, std::string(name.rbegin(), name.rend())})
      values.insert({{"estimate/" + key, block.estimate(row, column)},
                     {"lower/" + key, block.lower(row, column)},
                     {"upper/" + key, block.upper(row, column)}});
    table.rows.push_back({name, Cell(block.estimate(row, column), ".7g"), Cell(block.lower(row, column), ".7g"),
                          Cell(block.upper(row, column), ".7g"), bracket_of_entry(tensors, row, column)});
    table.rows.back().erase(table.rows.back().begin() + std::ssize(table.header), table.rows.back().end());
  };
  for (const int axis : tensors.axes) add(axis, axis);
  for (const int row : tensors.axes)
    for (const int column : tensors.axes)
      if (row < column && tensors.conditions != CellProblem::fixed) add(row, column);
  // In a section of a deck the plane's y is the deck's z, which users look for under that name.
  if (tensors.grid.volume().reservoir && tensors.grid.volume_axes()[1] == 2)
    for (const std::string bound : {"estimate", "lower", "upper"})
      if (values.contains(bound + "/yy")) values[bound + "/zz"] = values.at(bound + "/yy");
  fmt::print("{}", to_markdown(table));
  if (!has_bounds) return;
  fmt::print("{} lie between the bounds{}. The estimate is {}.\n",
             tensors.left_out.empty() ? "The exact diagonal entries"
                                      : "For the medium as it was read, the diagonal entries",
             tensors.conditions == CellProblem::fixed ? "" : "; the others are those of the two bounding tensors",
             tensors.has_multipliers ? "the lower one" : "their geometric mean, and no bound");
}

void print_pore_space(const BlockTensors& tensors, Values& values) {
  const BlockTensor& block = tensors.blocks.front();
  values["conducting_fraction"] = block.conducting_fraction;
  for (const auto& [label, share] : block.label_shares) values[fmt::format("share/{}", label)] = share;
  Table table{"", "", {"along", "connected fraction", "tortuosity", "its bracket", "TauFactor's", "formation factor"}};
  const bool is_as_taufactor = tensors.conditions == CellProblem::fixed && block.refine == 0 &&
                               !tensors.grid.volume().off_diagonal && tensors.grid.volume().format != "a mesh";
  for (const int axis : tensors.axes) {
    const std::string entry(2, "xyz"[axis]);
    values["connected_fraction/" + entry] = block.connected_fraction[axis];
    if (block.estimate(axis, axis) == 0) continue; // both would be infinite
    values.insert(
        {{"tortuosity/" + entry, block.tortuosity[axis]}, {"formation_factor/" + entry, block.formation_factor[axis]}});
    const double least = block.tortuosity_at(Bound::lower, axis);
    const double most = block.tortuosity_at(Bound::upper, axis);
    values.insert({{"tortuosity_lower/" + entry, least}, {"tortuosity_upper/" + entry, most}});
    if (is_as_taufactor) values["taufactor/" + entry] = most;
    table.rows.push_back({entry.substr(1), percent(block.connected_fraction[axis]), Cell(block.tortuosity[axis], ".4g"),
                          fmt::format("{:.4g} to {:.4g}", least, most),
                          is_as_taufactor ? fmt::format("{:.4g}", most) : "",
                          Cell(block.formation_factor[axis], ".4g")});
  }
  const Volume& volume = tensors.grid.volume();
  if (volume.reservoir || (!volume.is_image && block.label_shares.empty() && block.conducting_fraction == 1)) return;
  fmt::print("{} of the volume conducts.\n{}", percent(block.conducting_fraction),
             table.rows.empty() ? "" : to_markdown(table));
}

// Of the blocks that have bounds.
void print_brackets(const BlockTensors& tensors, const EffectiveOptions& options, int refine) {
  std::vector<double> widths;
  for (const BlockTensor& block : tensors.blocks)
    for (const int axis : tensors.axes)
      if (block.obstacle == Obstacle::none) widths.push_back(block.width(axis));
  if (widths.empty()) return;
  std::ranges::sort(widths);
  if (tensors.blocks.size() > 1)
    fmt::print("{} blocks. The bracket of a diagonal entry is typically {}.\n", widths.size() / tensors.axes.size(),
               bracket_text(widths[widths.size() / 2]));
  if (tensors.has_multipliers)
    fmt::print("The lower value applies the deck's multipliers. The upper one cannot, and bounds the rock without "
               "them; refining does not close that gap.\n");
  fmt::print("The widest bracket is {}{}.", bracket_text(widths.back()),
             options.tolerance > 0 ? fmt::format(", at --refine {}", refine) : "");
  if (widths.back() > 1e-6 && !tensors.has_multipliers)
    fmt::print(" --refine {} costs {} times as much, and narrows it, though hardly where cells touch only at corners.",
               refine + 1, 1 << tensors.grid.dimension());
  fmt::print("\n");
}

Values print_summary(const BlockTensors& tensors, const EffectiveOptions& options) {
  double widest = 0;
  int refine = 0;
  double unbounded = 0;
  for (const BlockTensor& block : tensors.blocks) {
    for (const int axis : tensors.axes) widest = std::max(widest, block.width(axis));
    refine = std::max(refine, block.refine);
    if (block.obstacle != Obstacle::none) ++unbounded;
  }
  Values values{{"blocks", static_cast<double>(tensors.blocks.size())},
                {"widest_bracket", widest},
                {"refine", refine},
                {"blocks_without_bounds", unbounded}};
  if (tensors.blocks.size() == 1) {
    print_tensor(tensors, values);
    print_pore_space(tensors, values);
  }
  print_brackets(tensors, options, refine);
  if (unbounded > 0) fmt::print("{}\n", why_no_bounds(tensors));
  return values;
}

BlockTensors tensors_of(const EffectiveFlags& flags, const EffectiveOptions& options, const Outputs& outputs,
                        const Context& context) {
  if (!flags.mesh.empty() || lower_case(flags.medium.name).ends_with(".msh"))
    return effective_on_mesh(problem_of({.medium = flags.medium, .mesh = flags.mesh}, outputs, context), options,
                             context);
  if (!names_file(flags.medium.name))
    throw InputError("--medium {}: effective takes a grid or an image, in a file; or a medium on a --mesh",
                     excerpt(flags.medium.name));
  const Grid grid = grid_of(flags.medium, outputs, context);
  // No process reads every cell under mpirun, and none should if the grid is too large to solve.
  announce(grid, mpi_processes().size == 1 && grid.cell_count() < 1'000'000'000);
  if (!grid.has_sizes())
    warn("no cell size is known, so the cells are taken to be 1 wide along each axis that has none; --cell-size gives "
         "it");
  return effective(grid, options, context);
}

} // namespace

int effective_command(const EffectiveFlags& flags) {
  const Processes processes = mpi_processes();
  if (processes.rank > 0) keep_quiet();
  if (processes.size > 1) set_thread_count(std::max(thread_count() / processes.on_this_machine, 1));
  Context context = printing_context(flags.solver);
  context.under_mpi = true;
  Outputs outputs;
  if (processes.rank == 0) {
    outputs.add(flags.outputs, Product::blocks);
    outputs.add(flags.fields, Product::fields);
    outputs.add({flags.report});
  }
  EffectiveOptions options = flags.effective;
  std::ranges::copy(flags.blocks, options.blocks.begin());
  options.keep_fields = !flags.fields.empty();
  const BlockTensors tensors = tensors_of(flags, options, outputs, context);
  if (processes.rank > 0) return success;

  const Values values = print_summary(tensors, options);
  std::vector<std::string> left_out = tensors.left_out;
  const auto is_deck = [](const Path& file) { return lower_case(file.extension().string()) == ".grdecl"; };
  if (std::ranges::any_of(flags.outputs, is_deck))
    std::ranges::copy(left_out_of_deck(tensors), std::back_inserter(left_out));
  print_left_out(left_out);
  for (const Path& file : flags.outputs) write_blocks(file, tensors, flags.bound, context);
  for (const Path& file : flags.fields) write_fields(file, tensors);
  for (const auto* files : {&flags.outputs, &flags.fields})
    for (const Path& file : *files) fmt::print("Wrote {}.\n", file.string());
  if (tensors.blocks.size() > 1 && flags.outputs.empty()) warn("the blocks' tensors were not saved; -o FILE does that");
  const auto conditions =
      std::ranges::find(condition_names, options.conditions, [](const auto& item) { return item.second; });
  write_report(
      flags.report,
      {{"medium", flags.medium.name}, {"conditions", conditions->first}, {"refine", std::to_string(options.refine)}},
      values, left_out);
  if (tensors.meets_tolerance) return success;
  const bool has_bounds = values.at("blocks_without_bounds") == 0;
  warn(fmt::format("the tolerance of {} is not met, {}", options.tolerance,
                   has_bounds ? "and refining as far as the memory allows would not meet it; these are the last bounds"
                              : "since a two-point value has no bracket"));
  return check_failed;
}

} // namespace upscaling::cli
