// The files of a coarse model.
#include "darcy/handover/coarse_model.hpp"

#include "io/array/npy.hpp"
#include "io/write/writers.hpp"
#include "support/input_error.hpp"
#include "support/process.hpp"

namespace upscaling {
namespace {

constexpr std::array model_file_names{"grid.inc",   "edit.inc",   "regions.inc", "wells.inc",
                                      "blocks.npy", "coarse.vtu", "check.png"};

bool belongs_in_grid(const std::string& region) { return is_one_of(region, "MULTNUM FLUXNUM"); }

std::string heading(const CoarseModel& model, std::string_view section) {
  return fmt::format("-- From upscale coarsen, for the section {} of a deck with DIMENS {} and {} units.\n\n", section,
                     fmt::join(model.blocks, " "), model.units);
}

std::string indices_of(int block, const CoarseModel& model) {
  return fmt::to_string(fmt::join(shifted(cell_of_index(block, model.blocks), {1, 1, 1}), " "));
}

std::vector<double> permeabilities_along(const CoarseModel& model, int axis) {
  std::vector<double> values(model.permeabilities.size());
  std::ranges::transform(model.permeabilities, values.begin(),
                         [&](const Point<3>& own) { return std::fmax(own[axis], 0); });
  return values;
}

std::string regions_text(const CoarseModel& model, bool in_grid) {
  std::string text;
  for (const auto& [name, numbers] : model.regions)
    if (belongs_in_grid(name) == in_grid) text += keyword_text(name, {numbers.begin(), numbers.end()});
  return text;
}

std::string grid_text(const CoarseModel& model) {
  const CoarseModel::State& state = *model.state;
  std::vector<double> active(model.pore_volumes.size());
  std::ranges::transform(model.pore_volumes, active.begin(), [](double volume) { return volume > 0 ? 1 : 0; });
  std::string text =
      heading(model, "GRID") + state.placement + geometry_text(state.points) + keyword_text("ACTNUM", active);
  text += state.has_porosity ? "-- Net-to-gross is in PORO, PERMX and PERMY.\n"
                             : "-- The fine grid has no porosity, so this is for the porosity 1.\n";
  text += keyword_text("PORO", state.porosities);
  for (int axis = 0; axis < 3; ++axis)
    text += keyword_text(std::string("PERM") + "XYZ"[axis], permeabilities_along(model, axis));
  text += regions_text(model, true);
  if (state.has_other_contacts)
    text += fmt::format(
        "-- These close the connections that a simulator would make across the faults. NNC and edit.inc give all.\n"
        "MULTX\n{0}*0 /\n\nMULTY\n{0}*0 /\n\nMULTZ\n{0}*0 /\n\n",
        active.size());
  std::string others;
  for (std::size_t k = 0; k < model.connections.size(); ++k)
    if (const BlockConnection& own = model.connections[k]; state.axes[k] < 0)
      others += fmt::format("{}  {}  {:.10g} /\n", indices_of(own.from, model), indices_of(own.to, model),
                            own.transmissibility);
  return others.empty() ? text : text + "NNC\n" + others + "/\n";
}

std::string edit_text(const CoarseModel& model) {
  std::string text = heading(model, "EDIT");
  if (model.state->has_porosity) text += keyword_text("PORV", model.pore_volumes);
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values(model.pore_volumes.size());
    for (std::size_t k = 0; k < model.connections.size(); ++k)
      if (model.state->axes[k] == axis) values[model.connections[k].from] = model.connections[k].transmissibility;
    text += keyword_text(std::string("TRAN") + "XYZ"[axis], values);
  }
  return text;
}

// As the deck had it; but any text stands in quotes, which it cannot end.
std::string item_text(std::string item, bool is_name) {
  if (item.empty()) return "1*";
  if (!is_name && parse_number(item)) return item;
  std::erase(item, '\'');
  return '\'' + item + '\'';
}

std::string wells_text(const CoarseModel& model) {
  const CoarseModel::State& state = *model.state;
  std::string text = heading(model, "SCHEDULE");
  if (state.heads.empty()) return text + "-- There are no wells.\n";
  text += "WELSPECS\n";
  for (const WellHead& head : state.heads) {
    text += item_text(head.name, true);
    for (std::size_t k = 0; k < head.specification.size(); ++k) text += ' ' + item_text(head.specification[k], k == 0);
    text += " /\n";
  }
  text += "/\n\n-- The connection factors are fitted, and already hold the radius and the skin.\nCOMPDAT\n";
  for (std::size_t k = 0; k < model.completions.size(); ++k) {
    const BlockCompletion& own = model.completions[k];
    const CompletionFacts& facts = state.completions[k];
    text += fmt::format("{} {} {} 'OPEN' 1* {:.10g} {:.6g} {:.6g} {:.6g} 1* '{}' {:.6g} /\n", item_text(own.well, true),
                        indices_of(own.block, model), cell_of_index(own.block, model.blocks)[2] + 1, own.factor,
                        facts.diameter, facts.kh, facts.skin, "XYZ"[facts.direction], facts.equivalent_radius);
  }
  return text + "/\n";
}

std::string block_map(const CoarseModel& model) {
  const std::vector<std::size_t> shape(model.cells.rbegin(), model.cells.rend());
  static_assert(sizeof(int) == 4);
  return npy_header(shape, "i4")
      .append(reinterpret_cast<const char*>(model.block_of_cell.data()), sizeof(int) * model.block_of_cell.size());
}

std::string blocks_as_vtu(const CoarseModel& model) {
  std::vector<NamedField> fields;
  const auto add = [&](std::string name, const std::vector<double>& values) {
    fields.push_back({.name = std::move(name), .values = Vector::Map(values.data(), std::ssize(values))});
  };
  add("pore_volume", model.pore_volumes);
  for (int axis = 0; axis < 3; ++axis) add(std::string("k") + "xyz"[axis], permeabilities_along(model, axis));
  for (const auto& [name, numbers] : model.regions) add(name, {numbers.begin(), numbers.end()});
  return to_vtu(hexahedra_of(model.state->points), fields);
}

} // namespace

std::vector<Path> coarse_model_files(const Path& folder) {
  std::vector<Path> files(model_file_names.size());
  std::ranges::transform(model_file_names, files.begin(), [&](const char* name) { return folder / name; });
  return files;
}

void write_coarse_model(const Path& folder, const CoarseModel& model, const Context& context) {
  if (!model.state) throw InputError("{}: this model does not come from `coarsen`", folder.string());
  for (const Path& file : coarse_model_files(folder)) check_output(file, model.state->input_files);
  Files files{{"grid.inc", grid_text(model)},
              {"edit.inc", edit_text(model)},
              {"regions.inc", heading(model, "REGIONS") + regions_text(model, false)},
              {"wells.inc", wells_text(model)},
              {"blocks.npy", block_map(model)},
              {"coarse.vtu", blocks_as_vtu(model)}};
  if (find_program("gnuplot"))
    files["check.png"] = picture_of_checks(model);
  else
    context.warn(std::string("there is no check.png, since gnuplot is not on the PATH (Debian: gnuplot-nox)"));
  for (const auto& [name, contents] : files) write_file(folder / name, contents);
}

} // namespace upscaling
