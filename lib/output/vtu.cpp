#include "output/vtu.hpp"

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
  for (const NamedField& field : fields) arrays += data_array("Float64", "Name=\"" + field.name + '"', field.values);
  return fields.empty() ? "" : fmt::format("<{0}>\n{1}</{0}>\n", tag, arrays);
}

} // namespace

template <int Dim>
std::string to_vtu(const Mesh<Dim>& mesh, const std::vector<NamedField>& at_nodes,
                   const std::vector<NamedField>& on_elements) {
  std::vector<double> points(3 * mesh.nodes.size());
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) Point<Dim>::Map(&points[3 * node]) = mesh.nodes[node];
  std::vector<int> connectivity;
  std::vector<int> offsets;
  for (const Element<Dim>& element : mesh.elements) {
    connectivity.insert(connectivity.end(), element.begin(), element.end());
    offsets.push_back(static_cast<int>(connectivity.size()));
  }
  const std::vector<int> types(mesh.elements.size(), Dim == 2 ? 5 : 10); // VTK_TRIANGLE, VTK_TETRA
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n"
      "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n"
      "{}{}</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      mesh.node_count(), mesh.element_count(), data_array("Float64", "NumberOfComponents=\"3\"", points),
      data_array("Int32", "Name=\"connectivity\"", connectivity), data_array("Int32", "Name=\"offsets\"", offsets),
      data_array("UInt8", "Name=\"types\"", types), field_section("PointData", at_nodes),
      field_section("CellData", on_elements));
}

template std::string to_vtu(const Mesh<2>&, const std::vector<NamedField>&, const std::vector<NamedField>&);
template std::string to_vtu(const Mesh<3>&, const std::vector<NamedField>&, const std::vector<NamedField>&);

} // namespace upscaling
