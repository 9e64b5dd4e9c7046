// upscale build, info and export.
#include "input.hpp"

namespace upscaling::cli {
namespace {

void print_fact(std::string_view name, const std::string& text) { fmt::print("{:<20}{}\n", name, text); }

void describe_model(const Model& model) {
  const auto& [labels, values] = model.facts();
  const Mesh<2>* const coarse = model.coarse_mesh();
  const Eigen::Index unknowns = model.matrix().rows();
  print_fact("method", coarse != nullptr ? labels.at("method") : "enriched, which is ours and not the paper's");
  print_fact("probe error",
             percent(values.at("probe_error")) + " in the energy norm, for the worst of " +
                 (coarse != nullptr ? "four smooth loads"
                                    : "eight smooth loads that it was not trained on, and of the named ones"));
  for (const char* key : {"tolerance", "default_tolerance"})
    if (values.contains(key)) print_fact("tolerance", percent(values.at(key)));
  if (coarse != nullptr) {
    std::vector<std::string> others;
    for (const auto& [method, error] : under_prefix("probe_error/", values))
      others.push_back(method + ' ' + percent(error));
    print_fact("all methods tried", fmt::to_string(fmt::join(others, ", ")));
    print_fact("inverted triangles", fmt::format("{} of {}", values.at("inverted_triangles"), coarse->element_count()));
    print_fact("compression", fmt::format("{:.1f} times: {} unknowns for {:.0f}", values.at("compression"), unknowns,
                                          values.at("compression") * static_cast<double>(unknowns)));
    print_fact("nodes", fmt::format("{} coarse, {} fine", coarse->node_count(), model.fine().nodes().rows()));
    return;
  }
  print_fact("compression",
             fmt::format("{:.1f} times: {} unknowns, from {} snapshots on {} boxes", values.at("compression"), unknowns,
                         values.at("snapshots"), labels.at("patches")));
  print_fact("nodes", fmt::format("{} fine, in {} dimensions", model.fine().nodes().rows(), model.fine().dimension()));
  for (const Boundary& side : model.fine().boundary())
    print_fact("side", fmt::format("{}: {} is {}", excerpt(side.side),
                                   side.condition == Condition::value ? "u" : "the inflow", excerpt(side.data.text)));
  if (labels.contains("sources")) print_fact("places of sources", labels.at("sources"));
}

void print_break_even(const Model::Seconds& seconds) {
  const double saved = seconds.fine_solve - seconds.load;
  progress(saved <= 0 ? "a single load is no faster than a fine solve here, so this model does not repay its cost"
                      : fmt::format("a load is {:.1f} times as fast as a fine solve here, which repays this build from "
                                    "about {:.0f} loads on",
                                    seconds.fine_solve / seconds.load, std::ceil(seconds.to_build / saved)));
}

} // namespace

int build_command(const BuildFlags& flags) {
  const Context context = printing_context(flags.problem.solver);
  Outputs outputs;
  outputs.add({flags.model, flags.report});
  const Darcy problem = problem_of(flags.problem, outputs, context);
  ReduceOptions options = flags.reduce;
  options.wells = wells_of(flags.problem.sources, problem.dimension());
  options.loads = loads_of(flags.problem, problem, context);
  options.coarsen = flags.problem.coarsen;
  options.seed = flags.problem.medium.seed;
  std::optional<Model> model;
  try {
    model = reduce(problem, options, context);
  } catch (const ToleranceNotMet& failure) {
    std::fflush(stdout);
    fmt::print(stderr, "upscale: {}. No model was written.\n", failure.text(as_flag));
    return check_failed;
  }
  save_model(flags.model, *model);
  describe_model(*model);
  print_break_even(model->time_a_load());
  print_left_out(problem.left_out());
  fmt::print("All errors are against the fine mesh, which has one of its own; compare a run with a higher "
             "--refine.\nWrote {}.\n",
             flags.model.string());
  Values values = model->facts().values;
  values["unknowns"] = static_cast<double>(model->matrix().rows());
  write_report(flags.report, model->facts().labels, values, problem.left_out());
  return success;
}

int info_command(const InfoFlags& flags) {
  const Model model = load_model(flags.model);
  print_fact("format version", model.coarse_mesh() != nullptr ? "1" : "2");
  for (const char* label : {"mesh", "medium"}) print_fact(label, excerpt(model.facts().labels.at(label)));
  describe_model(model);
  for (const std::string& item : model.fine().left_out()) print_fact("left out", Message(item).text(as_flag));
  return success;
}

int export_command(const ExportFlags& flags) {
  if (flags.matrix.empty() && flags.tensors.empty() && flags.nodes.empty())
    throw InputError("say what to export: --matrix, --tensors or --nodes");
  const Model model = load_model(flags.model);
  Outputs outputs;
  outputs.add({flags.matrix});
  outputs.add({flags.tensors, flags.nodes}, Product::rows);
  outputs.protect({flags.model});
  if (flags.coarse && model.coarse_mesh() == nullptr)
    throw InputError("--resolution coarse: an enriched model has no coarse mesh");
  if (!flags.tensors.empty()) write_part(flags.tensors, model, ModelPart::tensors, printing_context());
  if (!flags.nodes.empty())
    write_part(flags.nodes, model, flags.coarse ? ModelPart::coarse_nodes : ModelPart::fine_nodes);
  if (!flags.matrix.empty()) write_part(flags.matrix, model, ModelPart::matrix);
  return success;
}

} // namespace upscaling::cli
