#include "effective/block_files.hpp"

#include "formats/npy.hpp"
#include "formats/writers.hpp"
#include "output/program.hpp"
#include "output/vtu.hpp"

#include <utility>

namespace upscaling {
namespace {

std::size_t count(const BlockTensors& blocks, int axis) { return blocks.lines[axis].size() - 1; }

// A plane has no kz, so it repeats kx, as a deck without PERMZ would.
std::vector<double> values_of(const BlockTensors& blocks, Tensor<3> Bounds::*bound, const Entry& entry) {
  const bool across_plane = blocks.dimension == 2 && entry.name == "zz";
  std::vector<double> values;
  values.reserve(blocks.bounds.size());
  for (const Bounds& bounds : blocks.bounds)
    values.push_back(across_plane ? (bounds.*bound)(0, 0) : (bounds.*bound)(entry.row, entry.column));
  return values;
}

const std::vector<Entry> all_entries{{"xx", 0, 0}, {"yy", 1, 1}, {"zz", 2, 2},
                                     {"xy", 0, 1}, {"xz", 0, 2}, {"yz", 1, 2}};

std::string keyword(std::string_view name, const std::vector<double>& values) {
  std::string text = fmt::format("{}\n", name);
  for (std::size_t k = 0; k < values.size(); ++k)
    text += fmt::format("{:.15g}{}", values[k], k % 5 == 4 ? '\n' : ' '); // Eclipse reads 132 columns
  return text + "/\n\n";
}

std::string to_grdecl(const BlockTensors& blocks, Tensor<3> Bounds::*chosen) {
  const auto& [x, y, z] = blocks.lines;
  std::vector<double> pillars;
  for (const double north : y)
    for (const double east : x) pillars.insert(pillars.end(), {east, north, z.front(), east, north, z.back()});
  std::vector<double> depths;
  for (std::size_t sheet = 0; sheet < 2 * count(blocks, 2); ++sheet)
    depths.insert(depths.end(), 4 * count(blocks, 0) * count(blocks, 1), z[(sheet + 1) / 2]);
  std::vector<double> active;
  active.reserve(blocks.bounds.size());
  for (const Bounds& bounds : blocks.bounds) active.push_back((bounds.*chosen).isZero(0) ? 0 : 1);
  std::string text = fmt::format(
      "-- From upscale effective: the {} bound of each block. PORO is a placeholder, which OPM's tools need.\n"
      "SPECGRID\n{} {} {} 1 F /\n\n",
      chosen == &Bounds::lower ? "lower" : "upper", count(blocks, 0), count(blocks, 1), count(blocks, 2));
  text += keyword("COORD", pillars) + keyword("ZCORN", depths) + keyword("ACTNUM", active) +
          fmt::format("PORO\n{}*1 /\n\n", active.size());
  for (int axis = 0; axis < 3; ++axis)
    text += keyword(std::string("PERM") + "XYZ"[axis], values_of(blocks, chosen, all_entries[axis]));
  return text;
}

} // namespace

std::vector<Entry> entries_of(const BlockTensors& blocks) {
  std::vector<Entry> entries = all_entries;
  std::erase_if(entries, [&](const Entry& entry) {
    return entry.column >= blocks.dimension || (blocks.conditions == Conditions::fixed && entry.row != entry.column);
  });
  return entries;
}

void write_blocks(const Path& file, const BlockTensors& blocks, Tensor<3> Bounds::*chosen) {
  const std::string format = format_of(file, block_formats);
  if (format == ".grdecl") {
    if (blocks.conditions != Conditions::fixed)
      warn(file.string() + " holds only the diagonal of each tensor; a .csv, .npy or .vtu holds the rest");
    return write_file(file, to_grdecl(blocks, chosen));
  }
  if (format == ".npy") {
    const std::size_t entries = blocks.conditions == Conditions::fixed ? 3 : 6;
    std::vector<double> values;
    for (std::size_t k = 0; k < entries; ++k)
      std::ranges::copy(values_of(blocks, chosen, all_entries[k]), std::back_inserter(values));
    return write_file(file, to_npy({entries, count(blocks, 2), count(blocks, 1), count(blocks, 0)}, values));
  }
  std::vector<NamedField> fields;
  for (const auto bound : {&Bounds::lower, &Bounds::upper})
    for (const Entry& entry : entries_of(blocks))
      fields.push_back({(bound == &Bounds::lower ? "lower_" : "upper_") + entry.name,
                        Vector::Map(values_of(blocks, bound, entry).data(), std::ssize(blocks.bounds))});
  if (format == ".vtu") return write_file(file, to_vtu(blocks.lines, fields));

  std::vector<std::string> header = coordinate_names(blocks.dimension);
  Batch rows(std::ssize(blocks.bounds), blocks.dimension + std::ssize(fields));
  for (Eigen::Index row = 0; row < rows.rows(); ++row)
    for (std::size_t axis = 0, rest = row; std::cmp_less(axis, blocks.dimension); ++axis) {
      const std::vector<double>& lines = blocks.lines[axis];
      rows(row, static_cast<Eigen::Index>(axis)) =
          (lines[rest % (lines.size() - 1)] + lines[rest % (lines.size() - 1) + 1]) / 2;
      rest /= lines.size() - 1;
    }
  for (const NamedField& field : fields) {
    rows.col(std::ssize(header)) = field.values;
    header.push_back(field.name);
  }
  write_rows(file, header, rows);
}

} // namespace upscaling
