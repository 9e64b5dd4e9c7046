#include "io/model/model_file.hpp"

#include "io/model/model_sections.hpp"
#include "output/input_error.hpp"
#include "output/values.hpp"
#include "upscaling/io.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {
namespace {

using Json = nlohmann::json;

std::string header_text(Json header, const ModelFacts& facts, const GridLines& grid) {
  header["labels"] = facts.labels;
  header["values"] = facts.values;
  if (!grid.along.empty()) header["grid"] = {{"lines", grid.along}, {"flipped", grid.flipped}};
  if (grid.placed) header["grid"]["metres_per_degree"] = grid.metres_per_degree;
  return header.dump(-1, ' ', false, Json::error_handler_t::replace);
}

GridLines grid_of(const Json& header, std::size_t dimension) {
  if (!header.contains("grid")) return {};
  GridLines grid{header["grid"].at("lines"), header["grid"].at("flipped")};
  require(grid.along.size() == dimension &&
              std::ranges::all_of(grid.along,
                                  [](const auto& lines) { return lines.size() > 1 && std::ranges::is_sorted(lines); }),
          "its grid is impossible");
  // Earlier releases did not say whether a grid was placed by its file, which shows unless it starts at the origin.
  grid.placed = header["grid"].contains("metres_per_degree") || grid.along[0][0] != 0 || grid.along[1][0] != 0;
  grid.metres_per_degree = header["grid"].value("metres_per_degree", 0.0);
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
  return model_of({entries_of<Labels>(header.at("labels"), {"method", "tensor_method", "mesh", "medium"}),
                   entries_of<Values>(header.at("values"), {"probe_error", "inverted_triangles", "compression"})},
                  {std::move(fine), std::move(coarse), std::move(medium), std::move(tensors),
                   UpscaledOperator(matrix, test, trial,
                                    header.at("symmetric").get<bool>() ? Symmetry::symmetric : Symmetry::general),
                   grid_of(header, 2)},
                  solver);
}

template <int Dim> Model read_enriched_model(const Json& header, SectionReader& sections, Solver solver) {
  Mesh<Dim> mesh = take_mesh<Dim>(sections);
  const int nodes = mesh.node_count();
  Coefficient<Dim> medium = medium_of(sections.take_rows(header.at("diagonal").get<bool>() ? Dim : Dim * Dim), mesh);
  std::vector<Side<Dim>> sides;
  std::vector<Boundary> boundary;
  std::vector<Lift> lifts;
  for (const Json& side : header.at("sides")) {
    sides.push_back({side.at("name"), side.at("inflow").get<bool>() ? Condition::inflow : Condition::value,
                     sections.take<Facet<Dim>>()});
    boundary.push_back({sides.back().name, stored_data(side.at("data"), Dim), sides.back().condition});
    const Lift& last = lifts.emplace_back(Lift{sections.take_rows(1), sections.take_rows(1)});
    require(last.unit.size() == nodes && (last.own.size() == nodes || last.own.size() == 0),
            "a side does not fit the mesh");
  }
  const SparseMatrix matrix = sections.take_matrix();
  Batch probes = sections.take_rows(16);
  require(probes.rows() == nodes, "the operator does not fit the mesh");
  std::vector<BasisBlock> blocks;
  while (!sections.empty()) {
    BasisBlock& block = blocks.emplace_back(BasisBlock{sections.take<int>(), sections.take<int>(), {}});
    block.values = sections.take_rows(std::ssize(block.unknowns));
  }
  return model_of(
      {entries_of<Labels>(header.at("labels"), {"method", "mesh", "medium", "patches"}),
       entries_of<Values>(header.at("values"), {"probe_error", "compression", "snapshots", "default_load"})},
      fine_flow(std::move(mesh), std::move(medium), std::move(sides), grid_of(header, Dim), solver),
      std::move(boundary), {std::move(lifts), EnrichedOperator(std::move(blocks), matrix, std::move(probes))});
}

std::string paper_bytes(const PaperModel& model, const ModelFacts& facts) {
  const std::string header = header_text(
      {{"coarse_nodes", model.coarse.node_count()}, {"symmetric", model.upscaled.symmetry() == Symmetry::symmetric}},
      facts, model.grid);
  const Batch medium = medium_rows(model.medium);
  SectionWriter file;
  file.put(header);
  file.put(model.fine.nodes);
  file.put(model.fine.elements);
  file.put(model.coarse.elements);
  file.put(medium);
  file.put(model.tensors);
  for (const SparseMatrix* matrix : {&model.upscaled.matrix(), &model.upscaled.test(), &model.upscaled.trial()})
    file.put(*matrix);
  return file.seal(1);
}

template <int Dim>
std::string enriched_bytes(const EnrichedModel& model, const FineFlow<Dim>& flow, const std::vector<Boundary>& boundary,
                           const ModelFacts& facts) {
  const Batch medium = medium_rows(flow.problem.coefficient());
  Json sides = Json::array();
  for (const Boundary& given : boundary)
    sides.push_back(
        {{"name", given.side}, {"inflow", given.condition == Condition::inflow}, {"data", given.data.text}});
  const std::string header =
      header_text({{"dimension", Dim}, {"diagonal", medium.cols() == Dim}, {"sides", sides}}, facts, flow.grid);
  SectionWriter file;
  file.put(header);
  file.put(flow.problem.mesh().nodes);
  file.put(flow.problem.mesh().elements);
  file.put(medium);
  for (std::size_t k = 0; k < boundary.size(); ++k) {
    file.put(flow.problem.sides()[k].facets);
    file.put(model.lifts[k].unit);
    file.put(model.lifts[k].own);
  }
  file.put(model.upscaled.matrix());
  file.put(model.upscaled.probes());
  for (const BasisBlock& block : model.upscaled.blocks()) {
    if (block.unknowns.empty()) continue;
    file.put(block.nodes);
    file.put(block.unknowns);
    file.put(block.values);
  }
  return file.seal(2);
}

} // namespace

std::string to_bytes(const Model& model) {
  const auto* const enriched = std::get_if<EnrichedModel>(&model.state().kind);
  if (enriched == nullptr) return paper_bytes(*std::get<0>(model.state().kind), model.facts());
  return std::visit(
      [&](const auto& flow) { return enriched_bytes(*enriched, flow, model.fine().boundary(), model.facts()); },
      model.fine().state().fine());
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

void save_model(const Path& path, const Model& model) { write_file(path, to_bytes(model)); }
Model load_model(const Path& path, const Context& context) { return read_model(load_source(path), context.solver); }

} // namespace upscaling
