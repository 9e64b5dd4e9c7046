// What the writers share.
#pragma once

#include "grid/corner_points.hpp"
#include "report/vtu.hpp"
#include "support/files.hpp"
#include "upscaling/io.hpp"

namespace upscaling {

// The end of the file's name, in lower case. Fails unless that is a format of the product.
std::string format_of(const Path& file, Product product);

// As .npy, or as CSV under `header`, with every digit.
void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows);

std::vector<std::string> coordinate_names(int dimension);

template <int Dim> Batch coordinates_of(const Mesh<Dim>& mesh) {
  return Batch::Map(mesh.nodes.front().data(), mesh.node_count(), Dim);
}

// In the order of a .npy of blocks.
struct TensorEntry {
  const char* name;
  int row;
  int column;
};
inline constexpr std::array<TensorEntry, 6> tensor_entries{
    {{"xx", 0, 0}, {"yy", 1, 1}, {"zz", 2, 2}, {"xy", 0, 1}, {"xz", 0, 2}, {"yz", 1, 2}}};

// The places of the blocks' faces along each axis. A plane is 1 thick.
std::array<std::vector<double>, 3> block_lines(const BlockTensors& tensors);
Hexahedra hexahedra_of(const CornerPoints& points);
// The blocks between the cuts, with the deck's corners. Each field has a value for each, in the grid's order.
std::string to_true_vtu(const Grid& grid, const Cuts& cuts, std::vector<NamedField> fields);
// As CSV, in the deck's indices and units.
std::string to_connection_table(const Grid& grid);

// An array of a deck, with every digit.
std::string keyword_text(std::string_view name, const std::vector<double>& values);
// SPECGRID, COORD and ZCORN.
std::string geometry_text(const CornerPoints& points);
// As a PNG.
std::string picture_of_checks(const CoarseModel& model);
std::string to_coarse_deck(const BlockTensors& tensors, Bound bound);

} // namespace upscaling
