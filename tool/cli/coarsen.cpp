// upscale coarsen: a coarse model for a simulator, and how wrong it is.
#include "input.hpp"
#include "report/table.hpp"

#include <numeric>

namespace upscaling::cli {
namespace {

std::optional<int> index_in(std::string_view word) {
  const std::optional<std::size_t> count = parse_count(trim(word));
  constexpr std::size_t largest = 100'000'000;
  return count && *count <= largest ? std::optional(static_cast<int>(*count)) : std::nullopt;
}

void add_cuts(const std::string& argument, CoarsenOptions& options) {
  const std::string text = lower_case(argument);
  const auto refusal = [&] { return InputError("--cuts {}: write x=I,I,..., y=J,... or z=K,...", excerpt(argument)); };
  if (text.size() < 3 || text[1] != '=' || !is_one_of(text.substr(0, 1), "x y z")) throw refusal();
  for (const std::string_view word : split(std::string_view(text).substr(2), ',')) {
    if (!index_in(word)) throw refusal();
    options.cuts[text[0] - 'x'].push_back(*index_in(word));
  }
}

WellColumn well_column_of(const std::string& argument) {
  const auto refusal = [&] {
    return InputError("--well {}: write NAME=I,J[,K1,K2][,radius=R][,skin=S], with cells from 1", excerpt(argument));
  };
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos) throw refusal();
  WellColumn well{.name = argument.substr(0, equals), .i = 0, .j = 0};
  std::vector<int> indices;
  for (const std::string_view item : split(std::string_view(argument).substr(equals + 1), ',')) {
    const std::optional<double> value = parse_number(item.substr(item.find('=') + 1));
    if (item.starts_with("radius=") && value > 0)
      well.radius = *value;
    else if (item.starts_with("skin=") && value)
      well.skin = *value;
    else if (index_in(item) > 0)
      indices.push_back(*index_in(item));
    else
      throw refusal();
  }
  if (indices.size() != 2 && indices.size() != 4) throw refusal();
  well.i = indices[0];
  well.j = indices[1];
  if (indices.size() == 2) return well;
  well.top = indices[2];
  well.bottom = indices[3];
  return well;
}

CoarsenOptions options_of(const CoarsenFlags& flags) {
  CoarsenOptions options = flags.coarsen;
  if (!flags.blocks.empty()) options.blocks = {1, 1, 1};
  std::ranges::copy(flags.blocks, options.blocks.begin());
  for (const std::string& argument : flags.cuts) add_cuts(argument, options);
  if (!flags.wells.empty()) options.wells.emplace();
  for (const std::string& argument : flags.wells)
    if (argument != "none") options.wells->push_back(well_column_of(argument));
  return options;
}

std::string error_text(double error) { return std::isinf(error) ? "a leak" : percent(error); }

double worst_of(const std::vector<FlowCheck>& checks, double FlowCheck::*error) {
  double worst = 0;
  for (const FlowCheck& check : checks) worst = std::max(worst, check.*error);
  return worst;
}

// An error that is infinite has no key.
void add_checks(const std::string& key, const std::string& label, const std::vector<FlowCheck>& checks, Table& table,
                Values& values) {
  for (const FlowCheck& check : checks) {
    table.rows.push_back({label + check.name, Cell(check.fine, ".5g"), Cell(check.coarse, ".5g"),
                          error_text(check.error), Cell(check.local, ".5g"), error_text(check.local_error)});
    const Values own{{"fine", check.fine},
                     {"coarse", check.coarse},
                     {"local", check.local},
                     {"error", check.error},
                     {"local_error", check.local_error}};
    for (const auto& [name, value] : own) values[fmt::format("{}/{}/{}", key, check.name, name)] = value;
  }
  if (checks.empty()) return;
  values["worst_error/" + key] = worst_of(checks, &FlowCheck::error);
  values["worst_local_error/" + key] = worst_of(checks, &FlowCheck::local_error);
  std::erase_if(values, [](const auto& item) { return std::isinf(item.second); });
}

Values print_model(const CoarseModel& model) {
  if (model.trial_wells.empty())
    fmt::print("The grid has no room for trial wells, so nothing tests this model beyond its fit.\n");
  else
    fmt::print(
        "Of {} trial wells, at places that the fit never saw, the worst is off by {}; with local up-scaling, by {}.\n",
        model.trial_wells.size(), error_text(worst_of(model.trial_wells, &FlowCheck::error)),
        error_text(worst_of(model.trial_wells, &FlowCheck::local_error)));
  Values values{{"blocks", static_cast<double>(model.pore_volumes.size())},
                {"connections", static_cast<double>(model.connections.size())},
                {"moved_cells", static_cast<double>(model.moved_cells)},
                {"pore_volume", std::accumulate(model.pore_volumes.begin(), model.pore_volumes.end(), 0.0)}};
  Table table{"", "", {"flow", "fine rate", "coarse rate", "error", "local rate", "local error"}};
  add_checks("trial_well", "trial well at ", model.trial_wells, table, values);
  add_checks("drop", "fitted drop along ", model.drops, table, values);
  add_checks("well", "fitted well ", model.wells, table, values);
  fmt::print("{}Rates are in {} units, for a drop of 1 and a viscosity of 1 cP. Each well in turn injects, while the "
             "others of its "
             "kind produce; its error also counts how they share its flow. The fitted flows are no test.\n"
             "{} blocks, with {} connections.",
             to_markdown(table), model.units, fmt::join(model.blocks, " x "), model.connections.size());
  if (model.moved_cells > 0)
    fmt::print(" {} cells lie behind barriers, and belong to the blocks that they connect with.", model.moved_cells);
  fmt::print("\nOnly one-phase flow is up-scaled. A new well needs a rerun, which gives it its connection factors.\n");
  print_left_out(model.left_out);
  return values;
}

} // namespace

int coarsen_command(const CoarsenFlags& flags) {
  const Context context = printing_context(flags.solver);
  const CoarsenOptions options = options_of(flags);
  if (flags.blocks.empty() && flags.cuts.empty())
    throw InputError("say how coarse: --blocks NX,NY,NZ, --cuts, or both");
  Outputs outputs;
  if (!flags.out.empty()) outputs.add(coarse_model_files(flags.out));
  outputs.add({flags.report});
  const Grid grid = grid_of(flags.medium, outputs, context);
  const bool is_deck = grid.volume().reservoir != nullptr; // we use its wells and regions, which other commands skip
  announce(grid, true, !is_deck);
  const CoarseModel model = coarsen(grid, options, context);
  const Values values = print_model(model);
  if (flags.out.empty()) {
    warn("the model was not saved; -o FOLDER does that");
  } else {
    write_coarse_model(flags.out, model, context);
    fmt::print("Wrote {}. Include its grid.inc, edit.inc, regions.inc and wells.inc in the sections GRID, EDIT, "
               "REGIONS and SCHEDULE.\n",
               flags.out.string());
  }
  write_report(flags.report,
               {{"medium", flags.medium.name}, {"units", model.units}, {"seed", std::to_string(options.seed)}}, values,
               model.left_out);
  return success;
}

} // namespace upscaling::cli
