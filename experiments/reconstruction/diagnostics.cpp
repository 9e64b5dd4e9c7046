#include "reconstruction/diagnostics.hpp"

#include "assembly.hpp"
#include "benchmark/tables.hpp"
#include "locator.hpp"
#include "methods/cellwise.hpp"

namespace upscaling {
namespace {

struct Reading {
  std::string name;
  std::string meaning;
  Method of;
  Vector approximation;
  Vector exact;
};

// FEM_ψ approximates u∘F⁻¹ by Σ c_i φ_i, so c_i can be held against u∘F⁻¹ at coarse node i.
Reading coefficients_against_pullback(const CoarseLevel<2>& level, const Study& study) {
  const UpscaledOperator psi = upscale(level, Method::fem_psi);
  const Vector coefficients = psi.solve_coarse(psi.restrict_load(study.load()));
  Mesh<2> image = level.problem().mesh();
  image.nodes = level.problem().harmonic_coordinates();
  const Locator<2> locator(image);
  Reading reading{"pullback", "c_i against u∘F⁻¹", Method::fem_psi, psi.reconstruct(coefficients), study.solution()};
  for (const int node : level.cells().interior()) {
    const std::optional<Location<2>> preimage = locator.find(level.mesh().nodes[node]);
    if (!preimage) throw std::runtime_error("F does not reach a coarse node");
    reading.approximation[node] = coefficients[level.cells().unknown(node)];
    reading.exact[node] = preimage->weights.dot(study.solution()(image.elements[preimage->element]));
  }
  return reading;
}

// A fine node belongs to the corner of its cell that is nearest in the metric of F.
CellBasis<2> metric_volumes(const CoarseLevel<2>& level) {
  const std::vector<Point<2>>& images = level.problem().harmonic_coordinates();
  CellBasis<2> basis;
  for (int cell = 0; cell < level.mesh().element_count(); ++cell)
    for (const int node : level.cells().nodes(cell)) {
      const Element<2>& corners = level.mesh().elements[cell];
      const auto distance = [&](int k) { return (images[corners[k]] - images[node]).norm(); };
      basis.emplace_back(CornerValues<2>::Unit(std::ranges::min({0, 1, 2}, {}, distance)));
    }
  return basis;
}

std::vector<Reading> readings(const CoarseLevel<2>& level, const Study& study) {
  const Vector& load = study.load();
  const Vector& u = study.solution();
  const UpscaledOperator mbfem = upscale(level, Method::mbfem);
  const UpscaledOperator transposed(mbfem.matrix().transpose(), mbfem.test(), mbfem.trial(), Symmetry::general);
  const UpscaledOperator volumes =
      petrov_galerkin(level, metric_volumes(level), affine_basis(level, level.problem().harmonic_coordinates()));
  const UpscaledOperator lfem = upscale(level, Method::lfem);
  const Vector lumped = nodal_weights(level.deformed_mesh())(level.cells().interior());
  return {coefficients_against_pullback(level, study),
          {"deformed", "hats of T^F, not of the coarse mesh", Method::fem_psi,
           upscale(level, Method::fem_deformed).solve(load), u},
          {"transposed", "tensor transposed", Method::mbfem, transposed.solve(load), u},
          {"metric_volumes", "volumes by distance in F, load by φ", Method::fvm,
           volumes.reconstruct(volumes.solve_coarse(mbfem.restrict_load(load))), u},
          {"lumped", "load lumped on T^F", Method::lfem, lfem.reconstruct(lfem.solve_coarse(lumped)), u}};
}

} // namespace

Table readings_table(std::string name, const std::string& subject) {
  return {
      std::move(name),
      subject +
          " None is counted. The last column is the geometric mean of the factors by which a row misses the paper's.",
      {"method", "reading", "coarse L1", "coarse L2", "coarse L∞", "coarse H1", "fine L1", "fine L2", "fine L∞",
       "fine H1", "off by"}};
}

Row reading_row(const Experiment& run, Method method, const std::string& meaning, std::string_view name,
                const Values& values) {
  Row row{label(method), meaning};
  double log_factors = 0;
  int count = 0;
  for (const char* mesh : {"coarse", "fine"})
    for (const std::string& norm : norm_keys) {
      const auto found = values.find(fmt::format("{}/{}/{}", mesh, name, norm));
      row.push_back(found == values.end() ? Cell() : Cell(found->second));
      if (found == values.end()) continue;
      log_factors += std::abs(std::log(found->second / run.published().at(error_key(mesh, method, norm))));
      ++count;
    }
  row.emplace_back(std::exp(log_factors / count), ".2f");
  return row;
}

void add_diagnostics(Experiment& run, const Study& study) {
  const CoarseLevel<2> level(study.problem(), run.parameters().coarse_level);
  Table table = readings_table("diagnostics", "Further readings of the columns that differ.");
  for (const Reading& reading : readings(level, study)) {
    if (table.rows.empty() || table.rows.back().front().text() != label(reading.of)) {
      table.rows.push_back(reading_row(run, reading.of, "paper", key(reading.of), run.published()));
      table.rows.push_back(reading_row(run, reading.of, "ours, as printed", key(reading.of), run.values()));
    }
    Values values = ErrorMeter(level, reading.exact)(reading.name, reading.approximation);
    if (reading.name == "pullback")
      std::erase_if(values, [](const auto& item) { return item.first.starts_with("fine/"); });
    run.record(with_prefix("diagnostic/", values));
    table.rows.push_back(reading_row(run, reading.of, reading.meaning, reading.name, values));
  }
  run.add(table, Placement::folded);
}

} // namespace upscaling
