// upscale info and upscale export: what a model holds.
#include "commands/info.hpp"

#include "commands/commands.hpp"
#include "output/program.hpp"
#include "problem/fields.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling {
namespace {

std::string to_matrix_market(const SparseMatrix& matrix) {
  std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{} {} {}\n", matrix.rows(),
                                 matrix.cols(), matrix.nonZeros());
  for (int row = 0; row < matrix.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry)
      text += fmt::format("{} {} {}\n", row + 1, entry.index() + 1, entry.value());
  return text;
}

void write_tensors(const Path& file, const Model& model) {
  Batch rows(model.tensors.rows(), 6);
  for (int cell = 0; cell < rows.rows(); ++cell)
    rows.row(cell) << centroid(model.coarse.nodes, model.coarse.elements[cell]).transpose(), model.tensors.row(cell);
  write_rows(file, {"x", "y", "a_xx", "a_xy", "a_yx", "a_yy"}, rows);
  if (model.labels.at("tensor_method") != model.labels.at("method"))
    warn(fmt::format("the method {} has no tensors, so these are those of {}", excerpt(model.labels.at("method")),
                     excerpt(model.labels.at("tensor_method"))));
}

} // namespace

std::string percent(double share) { return fmt::format("{:.{}f}%", 100 * share, share < 0.1 ? 2 : 1); }

void describe(const Model& model) {
  const auto line = [](std::string_view name, const std::string& text) { fmt::print("{:<20}{}\n", name, text); };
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

int info_command(const InfoOptions& options) {
  const Model model = read_model(load_source(options.model));
  fmt::print("{:<20}{}\n", "format version", model_version);
  for (const char* label : {"mesh", "medium"}) fmt::print("{:<20}{}\n", label, excerpt(model.labels.at(label)));
  describe(model);
  return success;
}

int export_command(const ExportOptions& options) {
  if (options.matrix.empty() && options.tensors.empty() && options.nodes.empty())
    throw InputError("say what to export: --matrix, --tensors or --nodes");
  const Model model = read_model(load_source(options.model));
  for (const Path* file : {&options.matrix, &options.tensors, &options.nodes}) {
    if (file->empty()) continue;
    if (file != &options.matrix) format_of(*file, row_formats);
    check_output(*file, {options.model});
  }
  if (!options.tensors.empty() && model.tensors.rows() == 0)
    throw InputError("{}: it has no tensors, because F flattens a coarse triangle", options.model.string());
  if (!options.matrix.empty()) write_file(options.matrix, to_matrix_market(model.upscaled.matrix()));
  if (!options.tensors.empty()) write_tensors(options.tensors, model);
  if (!options.nodes.empty())
    write_rows(options.nodes, {"x", "y"}, coordinates_of(options.coarse ? model.coarse : model.fine));
  return success;
}

} // namespace upscaling
