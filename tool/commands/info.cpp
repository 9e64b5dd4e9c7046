// upscale info and upscale export: what a model holds.
#include "commands/info.hpp"

#include "commands/commands.hpp"
#include "formats/writers.hpp"
#include "output/program.hpp"

namespace upscaling {
namespace {

void line(std::string_view name, const std::string& text) { fmt::print("{:<20}{}\n", name, text); }

std::string to_matrix_market(const SparseMatrix& matrix) {
  std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{} {} {}\n", matrix.rows(),
                                 matrix.cols(), matrix.nonZeros());
  for (int row = 0; row < matrix.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry)
      text += fmt::format("{} {} {}\n", row + 1, entry.index() + 1, entry.value());
  return text;
}

void write_tensors(const Path& file, const PaperModel& model) {
  Batch rows(model.tensors.rows(), 6);
  for (int cell = 0; cell < rows.rows(); ++cell)
    rows.row(cell) << centroid(model.coarse.nodes, model.coarse.elements[cell]).transpose(), model.tensors.row(cell);
  write_rows(file, {"x", "y", "a_xx", "a_xy", "a_yx", "a_yy"}, rows);
  if (model.labels.at("tensor_method") != model.labels.at("method"))
    warn(fmt::format("the method {} has no tensors, so these are those of {}", excerpt(model.labels.at("method")),
                     excerpt(model.labels.at("tensor_method"))));
}

void export_mesh_parts(const ExportOptions& options, const PaperModel& model) {
  if (!options.tensors.empty() && model.tensors.rows() == 0)
    throw InputError("{}: it has no tensors, because F flattens a coarse triangle", options.model.string());
  if (!options.tensors.empty()) write_tensors(options.tensors, model);
  if (!options.nodes.empty())
    write_rows(options.nodes, coordinate_names(2), coordinates_of(options.coarse ? model.coarse : model.fine));
}

template <int Dim> void export_mesh_parts(const ExportOptions& options, const EnrichedModel<Dim>& model) {
  if (!options.tensors.empty() || options.coarse)
    throw InputError(
        "{}: an enriched model has no coarse mesh, and so no tensors on one; upscale effective --blocks gives tensors",
        options.model.string());
  if (!options.nodes.empty()) write_rows(options.nodes, coordinate_names(Dim), coordinates_of(model.problem.mesh()));
}

} // namespace

void describe(const PaperModel& model) {
  std::vector<std::string> others;
  for (const auto& [method, error] : under_prefix("probe_error/", model.values))
    others.push_back(method + ' ' + percent(error));
  line("method", model.labels.at("method"));
  line("probe error",
       percent(model.values.at("probe_error")) + " in the energy norm, for the worst of four smooth loads");
  if (model.values.contains("tolerance")) line("tolerance", percent(model.values.at("tolerance")));
  line("all methods tried", fmt::to_string(fmt::join(others, ", ")));
  line("inverted triangles",
       fmt::format("{} of {}", model.values.at("inverted_triangles"), model.coarse.element_count()));
  line("compression", fmt::format("{:.1f} times: {} unknowns for {}", model.values.at("compression"),
                                  model.upscaled.unknowns(), std::ranges::count(model.fine.on_boundary, false)));
  line("nodes", fmt::format("{} coarse, {} fine", model.coarse.node_count(), model.fine.node_count()));
}

template <int Dim> void describe(const EnrichedModel<Dim>& model) {
  line("method", "enriched, which is ours and not the paper's");
  line(
      "probe error",
      percent(model.values.at("probe_error")) +
          " in the energy norm, for the worst of eight smooth loads that it was not trained on, and of the named ones");
  for (const char* key : {"tolerance", "default_tolerance"})
    if (model.values.contains(key)) line("tolerance", percent(model.values.at(key)));
  line("compression",
       fmt::format("{:.1f} times: {} unknowns, from {} snapshots on {} boxes", model.values.at("compression"),
                   model.upscaled.unknowns(), model.values.at("snapshots"), model.labels.at("patches")));
  line("nodes", fmt::format("{} fine, in {} dimensions", model.problem.mesh().node_count(), Dim));
  for (std::size_t k = 0; k < model.sides.size(); ++k) {
    const Side<Dim>& side = model.problem.sides()[k];
    line("side", fmt::format("{}: {} is {}", excerpt(side.name),
                             side.condition == Condition::value ? "u" : "the inflow", excerpt(model.sides[k].data)));
  }
  if (model.labels.contains("sources")) line("places of sources", model.labels.at("sources"));
}

int info_command(const InfoOptions& options) {
  const AnyModel any = read_model(load_source(options.model));
  line("format version", std::holds_alternative<PaperModel>(any) ? "1" : "2");
  std::visit(
      [](const auto& model) {
        for (const char* label : {"mesh", "medium"}) line(label, excerpt(model.labels.at(label)));
        describe(model);
      },
      any);
  return success;
}

int export_command(const ExportOptions& options) {
  if (options.matrix.empty() && options.tensors.empty() && options.nodes.empty())
    throw InputError("say what to export: --matrix, --tensors or --nodes");
  const AnyModel any = read_model(load_source(options.model));
  check_outputs({options.matrix}, {}, {options.model});
  check_outputs({options.tensors, options.nodes}, row_formats, {options.model});
  std::visit(
      [&](const auto& model) {
        export_mesh_parts(options, model);
        if (!options.matrix.empty()) write_file(options.matrix, to_matrix_market(model.upscaled.matrix()));
      },
      any);
  return success;
}

template void describe(const EnrichedModel<2>&);
template void describe(const EnrichedModel<3>&);

} // namespace upscaling
