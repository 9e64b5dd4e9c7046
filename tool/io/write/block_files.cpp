// The tensors of blocks, as arrays and tables.
#include "grid/deck_details.hpp"
#include "io/array/npy.hpp"
#include "io/write/writers.hpp"
#include "report/vtu.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

Vector of_each_block(const BlockTensors& tensors, const std::function<double(const BlockTensor&)>& value) {
  return Vector::NullaryExpr(std::ssize(tensors.blocks), [&](Eigen::Index k) { return value(tensors.blocks[k]); });
}

// Across a plane it repeats xx.
double entry_in_space(const Tensor<3>& tensor, const TensorEntry& entry, int dimension) {
  if (entry.column < dimension) return tensor(entry.row, entry.column);
  return entry.row == entry.column ? tensor(0, 0) : 0;
}

std::string to_array(const BlockTensors& tensors, Bound bound) {
  const std::size_t entries = tensors.conditions == CellProblem::fixed ? 3 : 6;
  std::vector<double> values;
  for (const TensorEntry& entry : std::span(tensor_entries).first(entries))
    for (const BlockTensor& block : tensors.blocks)
      values.push_back(entry_in_space(block[bound], entry, tensors.grid.dimension()));
  return to_npy({entries, tensors.cuts[2].size() - 1, tensors.cuts[1].size() - 1, tensors.cuts[0].size() - 1}, values);
}

std::vector<NamedField> columns_of(const BlockTensors& tensors) {
  std::vector<NamedField> fields;
  const auto add = [&](std::string name, const std::function<double(const BlockTensor&)>& value) {
    fields.push_back({std::move(name), of_each_block(tensors, value)});
  };
  const auto is_asked = [&](int axis) { return std::ranges::count(tensors.axes, axis) > 0; };
  for (const Bound bound : {Bound::lower, Bound::upper, Bound::estimate})
    for (const TensorEntry& entry : tensor_entries)
      if (is_asked(entry.row) && is_asked(entry.column) &&
          (entry.row == entry.column || tensors.conditions != CellProblem::fixed))
        add(fmt::format("{}_{}", std::array{"lower", "estimate", "upper"}[static_cast<int>(bound)], entry.name),
            [&](const BlockTensor& block) { return block[bound](entry.row, entry.column); });
  add("conducting_fraction", &BlockTensor::conducting_fraction);
  for (const int axis : tensors.axes) {
    const std::string entry = tensor_entries[axis].name;
    add("connected_fraction_" + entry, [&](const BlockTensor& block) { return block.connected_fraction[axis]; });
    add("tortuosity_" + entry, [&](const BlockTensor& block) { return block.tortuosity[axis]; });
    add("formation_factor_" + entry, [&](const BlockTensor& block) { return block.formation_factor[axis]; });
  }
  for (const auto& item : tensors.blocks.front().label_shares)
    add(fmt::format("share_{}", item.first),
        [&](const BlockTensor& block) { return block.label_shares.at(item.first); });
  for (const int axis : tensors.axes) {
    const std::string entry = tensor_entries[axis].name;
    add("tortuosity_lower_" + entry, [&](const BlockTensor& block) { return block.tortuosity_at(Bound::lower, axis); });
    add("tortuosity_upper_" + entry, [&](const BlockTensor& block) { return block.tortuosity_at(Bound::upper, axis); });
  }
  if (!why_no_bounds(tensors).empty())
    add("bounded", [](const BlockTensor& block) { return block.obstacle == Obstacle::none ? 1 : 0; });
  return fields;
}

} // namespace

std::array<std::vector<double>, 3> block_lines(const BlockTensors& tensors) {
  std::array<std::vector<double>, 3> lines;
  for (int axis = 0; axis < 3; ++axis)
    for (const int cut : tensors.cuts[axis])
      lines[axis].push_back(axis < tensors.grid.dimension() ? tensors.grid.lines(axis)[cut] : cut);
  return lines;
}

void write_blocks(const Path& path, const BlockTensors& tensors, Bound bound, const Context& context) {
  const std::string format = format_of(path, Product::blocks);
  check_output(path, tensors.grid.volume().files);
  if (format == ".npy") return write_file(path, to_array(tensors, bound));
  if (format == ".grdecl") {
    if (std::ssize(tensors.axes) < tensors.grid.dimension())
      throw InputError("{}: a deck needs all directions, so leave out ⟦axes⟧", path.string());
    if (tensors.conditions != CellProblem::fixed)
      context.warn(path.string() + " holds only the diagonal of each tensor; a .csv, .npy or .vtu holds the rest");
    if (tensors.blocks.size() > 1)
      context.inform(path.string() + " is local up-scaling: each block was treated alone, and its flows are not "
                                     "checked. For a simulator, coarsen fits and checks them.");
    for (const std::string& item : left_out_of_deck(tensors)) context.warn("this leaves out, " + item);
    return write_file(path, to_coarse_deck(tensors, bound));
  }
  std::vector<NamedField> fields = columns_of(tensors);
  const std::array<std::vector<double>, 3> lines = block_lines(tensors);
  if (format == ".vtu") {
    for (NamedField& field : fields)
      field.values = field.values.array().isFinite().select(field.values, 0); // VTK reads no "inf"
    return write_file(path, has_true_corners(tensors.grid) ? to_true_vtu(tensors.grid, tensors.cuts, fields)
                                                           : to_vtu(lines, fields));
  }
  std::vector<std::string> header = coordinate_names(tensors.grid.dimension());
  Batch rows(std::ssize(tensors.blocks), std::ssize(header) + std::ssize(fields));
  for (int row = 0; row < rows.rows(); ++row) {
    const CellBox box = tensors.cells_of(row);
    for (int axis = 0; axis < std::ssize(header); ++axis)
      rows(row, axis) =
          (tensors.grid.lines(axis)[box.first[axis]] + tensors.grid.lines(axis)[box.first[axis] + box.count[axis]]) / 2;
  }
  for (const NamedField& field : fields) {
    rows.col(std::ssize(header)) = field.values;
    header.push_back(field.name);
  }
  write_rows(path, header, rows);
}

} // namespace upscaling
