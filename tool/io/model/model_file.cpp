#include "io/model/model_file.hpp"

#include "io/model/model_sections.hpp"
#include "report/values.hpp"
#include "support/input_error.hpp"
#include "upscaling/io.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {
namespace {

using Json = nlohmann::json;

constexpr int stored_probes = 16; // the format fixes their number

std::string header_text(Json header, const ModelFacts& facts, const GridLines& grid) {
  header["labels"] = facts.labels;
  header["values"] = facts.values;
  if (!grid.along.empty()) header["grid"] = {{"lines", grid.along}, {"flipped", grid.flipped}};
  if (!grid.cell_of_element.empty()) header["grid"]["cell_of_element"] = grid.cell_of_element;
  if (grid.placed) header["grid"]["metres_per_degree"] = grid.metres_per_degree;
  return header.dump(-1, ' ', false, Json::error_handler_t::replace);
}

GridLines grid_of(const Json& header, std::size_t dimension, std::size_t elements) {
  if (!header.contains("grid")) return {};
  GridLines grid{.along = header["grid"].at("lines"), .flipped = header["grid"].at("flipped")};
  require(grid.along.size() == dimension &&
              std::ranges::all_of(grid.along,
                                  [](const auto& lines) { return lines.size() > 1 && std::ranges::is_sorted(lines); }),
          "its grid is impossible");
  // Earlier releases did not say whether a grid was placed by its file, which shows unless it starts at the origin.
  grid.placed = header["grid"].contains("metres_per_degree") || grid.along[0][0] != 0 || grid.along[1][0] != 0;
  grid.metres_per_degree = header["grid"].value("metres_per_degree", 0.0);
  grid.cell_of_element = header["grid"].value("cell_of_element", std::vector<int>());
  double cells = 1;
  for (const std::vector<double>& lines : grid.along) cells *= static_cast<double>(lines.size() - 1);
  const auto is_a_cell = [&](int cell) { return cell >= 0 && cell < cells; };
  require(grid.cell_of_element.empty() ||
              (grid.cell_of_element.size() == elements && std::ranges::all_of(grid.cell_of_element, is_a_cell)),
          "its elements do not lie in its grid");
  return grid;
}

template <class Map> Map entries_of(const Json& json, std::initializer_list<const char*> needed) {
  Map entries = json.get<Map>();
  for (const char* key : needed) require(entries.contains(key), "a label or a value is missing");
  return entries;
}

// A row per element: the diagonal, or else the whole tensor.
template <int Dim> Batch medium_rows(const Coefficient<Dim>& medium) {
  bool diagonal = true;
  for (int e = 0; e < medium.size() && diagonal; ++e) diagonal = medium[e].isDiagonal(0);
  Batch rows(medium.size(), diagonal ? Dim : Dim * Dim);
  for (int e = 0; e < medium.size(); ++e) {
    if (diagonal)
      rows.row(e) = medium[e].diagonal();
    else
      rows.row(e) = medium[e].reshaped();
  }
  return rows;
}

template <int Dim> Coefficient<Dim> medium_of(const Batch& rows, const Mesh<Dim>& mesh) {
  require(rows.rows() == mesh.element_count(), "the medium does not fit the mesh");
  if (rows.cols() == Dim) return Coefficient<Dim>::diagonal({rows.rowwise().begin(), rows.rowwise().end()});
  std::vector<Tensor<Dim>> tensors(rows.rows());
  for (int e = 0; e < rows.rows(); ++e) tensors[e] = Tensor<Dim>::Map(rows.row(e).data());
  return Coefficient<Dim>(std::move(tensors));
}

template <int Dim> Mesh<Dim> take_mesh(SectionReader& sections) {
  const Batch coordinates = sections.take_rows(Dim);
  return make_mesh<Dim>({coordinates.rowwise().begin(), coordinates.rowwise().end()}, sections.take<Element<Dim>>());
}

// A formula that does not parse here spoils only the uses that need it, since the model holds its solution.
Field stored_data(const std::string& text, int dimension) {
  try {
    return parse_formula(text, dimension, "the model's boundary data");
  } catch (const Error& error) {
    return {text, [error](const Point<3>&) -> double { throw Error(error); }};
  }
}

Model read_paper_model(const Json& header, SectionReader& sections, Solver solver) {
  Mesh<2> fine = take_mesh<2>(sections);
  const auto coarse_nodes = header.at("coarse_nodes").get<double>();
  require(coarse_nodes >= 3 && coarse_nodes <= fine.node_count(), "the number of coarse nodes is impossible");
  Mesh<2> coarse = make_mesh<2>({fine.nodes.begin(), fine.nodes.begin() + static_cast<int>(coarse_nodes)},
                                sections.take<Element<2>>());
  Coefficient<2> medium = medium_of(sections.take_rows(2), fine);
  Batch tensors = sections.take_rows(4);
  require(tensors.rows() == 0 || tensors.rows() == coarse.element_count(), "the tensors do not fit the coarse mesh");
  const SparseMatrix matrix = sections.take_matrix();
  const SparseMatrix test = sections.take_matrix(matrix.rows());
  const SparseMatrix trial = sections.take_matrix(matrix.rows());
  require(test.rows() == fine.node_count() && sections.empty(), "the operator does not fit the mesh");
  ModelFacts facts{.labels = entries_of<Labels>(header.at("labels"), {"method", "tensor_method", "mesh", "medium"}),
                   .values =
                       entries_of<Values>(header.at("values"), {"probe_error", "inverted_triangles", "compression"})};
  NestedMeshes meshes{.fine = std::move(fine),
                      .coarse = std::move(coarse),
                      .medium = std::move(medium),
                      .tensors = std::move(tensors),
                      .grid = grid_of(header, 2, 0)};
  const Symmetry symmetry = header.at("symmetric").get<bool>() ? Symmetry::symmetric : Symmetry::general;
  return assemble_model(std::move(facts), std::move(meshes), UpscaledOperator(matrix, test, trial, symmetry), solver);
}

template <int Dim> Model read_enriched_model(const Json& header, SectionReader& sections, Solver solver) {
  Mesh<Dim> mesh = take_mesh<Dim>(sections);
  const int nodes = mesh.node_count();
  Coefficient<Dim> medium = medium_of(sections.take_rows(header.at("diagonal").get<bool>() ? Dim : Dim * Dim), mesh);
  std::vector<Side<Dim>> sides;
  std::vector<Boundary> boundary;
  std::vector<Lift> lifts;
  for (const Json& side : header.at("sides")) {
    const std::string name = side.at("name");
    const Condition condition = side.at("inflow").get<bool>() ? Condition::inflow : Condition::value;
    sides.push_back({.name = name, .condition = condition, .facets = sections.take<Facet<Dim>>()});
    boundary.push_back({.side = name, .data = stored_data(side.at("data"), Dim), .condition = condition});
    Lift lift{.unit = sections.take_rows(1)};
    lift.own = sections.take_rows(1);
    require(lift.unit.size() == nodes && (lift.own.size() == nodes || lift.own.size() == 0),
            "a side does not fit the mesh");
    lifts.push_back(std::move(lift));
  }
  const SparseMatrix matrix = sections.take_matrix();
  Batch probes = sections.take_rows(stored_probes);
  require(probes.rows() == nodes, "the operator does not fit the mesh");
  std::vector<BasisBlock> blocks;
  while (!sections.empty()) {
    BasisBlock& block = blocks.emplace_back();
    block.nodes = sections.take<int>();
    block.unknowns = sections.take<int>();
    block.values = sections.take_rows(std::ssize(block.unknowns));
  }
  ModelFacts facts{
      .labels = entries_of<Labels>(header.at("labels"), {"method", "mesh", "medium", "patches"}),
      .values = entries_of<Values>(header.at("values"), {"probe_error", "compression", "snapshots", "default_load"})};
  GridLines grid = grid_of(header, Dim, mesh.elements.size());
  FineParts<Dim> fine{
      .mesh = std::move(mesh), .medium = std::move(medium), .sides = std::move(sides), .grid = std::move(grid)};
  ReducedSpace space{.upscaled = EnrichedOperator(std::move(blocks), matrix, std::move(probes)),
                     .lifts = std::move(lifts)};
  return assemble_model(std::move(facts), std::move(fine), std::move(boundary), std::move(space), solver);
}

// In version 1.
std::string bytes_of(const Model& model, const UpscaledOperator& upscaled) {
  const NestedMeshes& meshes = *space_of(model).nested;
  const Json own{{"coarse_nodes", meshes.coarse.node_count()},
                 {"symmetric", upscaled.symmetry() == Symmetry::symmetric}};
  const std::string header = header_text(own, model.facts(), meshes.grid);
  const Batch medium = medium_rows(meshes.medium);
  SectionWriter file;
  file.put(header);
  file.put(meshes.fine.nodes);
  file.put(meshes.fine.elements);
  file.put(meshes.coarse.elements);
  file.put(medium);
  file.put(meshes.tensors);
  file.put(upscaled.matrix());
  file.put(upscaled.test());
  file.put(upscaled.trial());
  return file.seal(1);
}

template <int Dim>
std::string bytes_of(const Model& model, const EnrichedOperator& upscaled, const FlowProblem<Dim>& fine) {
  const std::vector<Lift>& lifts = space_of(model).lifts;
  const Batch medium = medium_rows(fine.coefficient());
  Json sides = Json::array();
  for (const Boundary& given : model.fine().boundary())
    sides.push_back(
        {{"name", given.side}, {"inflow", given.condition == Condition::inflow}, {"data", given.data.text}});
  const Json own{{"dimension", Dim}, {"diagonal", medium.cols() == Dim}, {"sides", sides}};
  const std::string header = header_text(own, model.facts(), grid_lines_of(model.fine()));
  SectionWriter file;
  file.put(header);
  file.put(fine.mesh().nodes);
  file.put(fine.mesh().elements);
  file.put(medium);
  for (std::size_t side = 0; side < lifts.size(); ++side) {
    file.put(fine.sides()[side].facets);
    file.put(lifts[side].unit);
    file.put(lifts[side].own);
  }
  file.put(upscaled.matrix());
  file.put(upscaled.probes());
  for (const BasisBlock& block : upscaled.blocks()) {
    if (block.unknowns.empty()) continue;
    file.put(block.nodes);
    file.put(block.unknowns);
    file.put(block.values);
  }
  return file.seal(2);
}

// In version 2.
std::string bytes_of(const Model& model, const EnrichedOperator& upscaled) {
  return std::visit([&](const auto& fine) { return bytes_of(model, upscaled, fine); }, flow_problem_of(model.fine()));
}

} // namespace

std::string to_bytes(const Model& model) {
  return std::visit([&](const auto& upscaled) { return bytes_of(model, upscaled); }, space_of(model).upscaled);
}

Model read_model(const Source& source, Solver solver) {
  SectionReader sections(source, model_version);
  try {
    require(sections.version() > 0, "there is no format version 0");
    const Json header = Json::parse(sections.take<char>());
    if (sections.version() == 1) return read_paper_model(header, sections, solver);
    if (header.at("dimension") == 2) return read_enriched_model<2>(header, sections, solver);
    require(header.at("dimension") == 3, "the dimension is neither 2 nor 3");
    return read_enriched_model<3>(header, sections, solver);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError("{}: the model is not valid: {}", source.name, error.what());
  }
}

void save_model(const Path& path, const Model& model) {
  protect_inputs(path, model.fine().input_files());
  write_file(path, to_bytes(model));
}
Model load_model(const Path& path, const Context& context) { return read_model(load_source(path), context.solver); }

} // namespace upscaling
