#include "report/vtu.hpp"

#include "upscaling/geometry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace upscaling {
namespace {

template <class Range> std::string data_array(std::string_view type, std::string_view attribute, const Range& values) {
  return fmt::format("<DataArray type=\"{}\" {} format=\"ascii\">\n{}\n</DataArray>\n", type, attribute,
                     fmt::join(values.begin(), values.end(), " "));
}

std::string field_section(std::string_view tag, const std::vector<NamedField>& fields) {
  std::string arrays;
  for (const NamedField& field : fields)
    arrays +=
        data_array("Float64",
                   fmt::format("Name=\"{}\"{}", field.name,
                               field.components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", field.components) : ""),
                   field.values);
  return fields.empty() ? "" : fmt::format("<{0}>\n{1}</{0}>\n", tag, arrays);
}

// `corners` has the same number for each cell, as its VTK `type` has it.
std::string document(const std::vector<double>& points, const std::vector<int>& corners, int per_cell, int type,
                     const std::vector<NamedField>& at_nodes, const std::vector<NamedField>& on_cells) {
  std::vector<int> offsets(corners.size() / per_cell);
  for (int k = 0; k < std::ssize(offsets); ++k) offsets[k] = (k + 1) * per_cell;
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n"
      "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n"
      "{}{}</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      points.size() / 3, offsets.size(), data_array("Float64", "NumberOfComponents=\"3\"", points),
      data_array("Int32", "Name=\"connectivity\"", corners), data_array("Int32", "Name=\"offsets\"", offsets),
      data_array("UInt8", "Name=\"types\"", std::vector<int>(offsets.size(), type)),
      field_section("PointData", at_nodes), field_section("CellData", on_cells));
}

} // namespace

template <int Dim>
std::string to_vtu(const Mesh<Dim>& mesh, const std::vector<NamedField>& at_nodes,
                   const std::vector<NamedField>& on_elements) {
  std::vector<double> points(3 * mesh.nodes.size());
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) Point<Dim>::Map(&points[3 * node]) = mesh.nodes[node];
  std::vector<int> corners;
  for (Element<Dim> element : mesh.elements) {
    if (Dim == 3 && signed_volume(mesh.nodes, element) < 0)
      std::swap(element[0], element[1]); // or ParaView finds a negative volume
    corners.insert(corners.end(), element.begin(), element.end());
  }
  return document(points, corners, Dim + 1, Dim == 2 ? 5 : 10, at_nodes, on_elements); // VTK_TRIANGLE, VTK_TETRA
}

std::string to_vtu(const Hexahedra& cells, const std::vector<NamedField>& on_cells) {
  return document(cells.points, cells.corners, 8, 12, {}, on_cells); // VTK_HEXAHEDRON
}

std::string to_vtu(const std::array<std::vector<double>, 3>& lines, const std::vector<NamedField>& on_bricks) {
  const int row = static_cast<int>(lines[0].size());
  const int sheet = row * static_cast<int>(lines[1].size());
  std::vector<double> points;
  std::vector<int> corners;
  for (int node = 0; const double z : lines[2])
    for (const double y : lines[1])
      for (const double x : lines[0]) {
        points.insert(points.end(), {x, y, z});
        if (x < lines[0].back() && y < lines[1].back() && z < lines[2].back())
          for (const int first : {node, node + sheet})
            corners.insert(corners.end(), {first, first + 1, first + row + 1, first + row});
        ++node;
      }
  return to_vtu(Hexahedra{.points = std::move(points), .corners = std::move(corners)}, on_bricks);
}

template std::string to_vtu(const Mesh<2>&, const std::vector<NamedField>&, const std::vector<NamedField>&);
template std::string to_vtu(const Mesh<3>&, const std::vector<NamedField>&, const std::vector<NamedField>&);

} // namespace upscaling
