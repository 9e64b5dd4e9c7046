// Parts of a model, for other programs.
#include "darcy/handover/reduced_space.hpp"
#include "io/write/writers.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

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

} // namespace

void write_part(const Path& path, const Model& model, ModelPart part, const Context& context) {
  protect_inputs(path, model.fine().input_files());
  if (part == ModelPart::matrix) return write_file(path, to_matrix_market(model.matrix()));
  if (part == ModelPart::fine_nodes)
    return write_rows(path, coordinate_names(model.fine().dimension()), model.fine().nodes());
  const Mesh<2>* const coarse = model.coarse_mesh();
  if (coarse == nullptr)
    throw InputError(
        "{}: an enriched model has no coarse mesh, and so no tensors on one; effective gives tensors of ⟦blocks⟧",
        path.string());
  if (part == ModelPart::coarse_nodes) return write_rows(path, coordinate_names(2), coordinates_of(*coarse));

  const Batch& tensors = space_of(model).nested->tensors;
  if (tensors.rows() == 0)
    throw InputError("{}: the model has no tensors, because F flattens a coarse triangle", path.string());
  Batch rows(tensors.rows(), 6);
  for (int cell = 0; cell < rows.rows(); ++cell)
    rows.row(cell) << centroid(coarse->nodes, coarse->elements[cell]).transpose(), tensors.row(cell);
  write_rows(path, {"x", "y", "a_xx", "a_xy", "a_yx", "a_yy"}, rows);
  if (const auto& labels = model.facts().labels; labels.at("tensor_method") != labels.at("method"))
    context.warn(fmt::format("the method {} has no tensors, so these are those of {}", excerpt(labels.at("method")),
                             excerpt(labels.at("tensor_method"))));
}

} // namespace upscaling
