// In a rough medium ∇u is rough, and so is ∇F; but (∇F)⁻¹∇u is Hölder continuous. We measure this for the random
// fractal, on the disk and on the torus, and draw the pictures of §1.1 to §1.4.
#include "benchmark/media.hpp"
#include "benchmark/statistics.hpp"
#include "run_and_check/experiment.hpp"
#include "theory/gradients.hpp"
#include "theory/illustrations.hpp"
#include "theory/torus.hpp"
#include "theory/wider_compensation.hpp"
#include "upscaling/measures.hpp"
#include "verdicts/criterion.hpp"

#include <numbers>

using namespace upscaling;

namespace {

// Gathers the oscillations of one domain, over fine levels.
struct Roughness {
  std::string domain;
  Table table;
  Chart chart;

  explicit Roughness(const std::string& name)
      : domain(name),
        table{name + "_exponents",
              fmt::format("On the {}: the exponents with which the oscillation of each gradient falls, "
                          "from distance 1/4 to 1/64. Each pair of points starts within 0.7 of the centre.",
                          name),
              {"fine level", "∇u, typical", "∇u, extreme", "(∇F)⁻¹∇u, typical", "(∇F)⁻¹∇u, extreme"}},
        chart{"Extreme oscillation on the " + name, {"distance", Scale::log}, {"relative oscillation", Scale::log}} {}

  void measure(Experiment& run, int level, const Mesh<2>& mesh, const Gradients& gradients) {
    const int offset = level - run.parameters().fine_level;
    Row& row = table.rows.emplace_back(Row{level});
    for (const bool metric : {false, true}) {
      const Oscillation found = oscillation(mesh, metric ? gradients.metric : gradients.plain);
      const double typical = power_law(found.distances, found.typical);
      const double extreme = power_law(found.distances, found.extreme);
      row.insert(row.end(), {Cell(typical, ".2f"), Cell(extreme, ".2f")});
      run.record(with_prefix(
          fmt::format("{}{}/{}/", offset == 0 ? "" : fmt::format("sweep/{}/", level), domain,
                      metric ? "metric_gradient" : "gradient"),
          {{"typical_exponent", typical}, {"extreme_exponent", extreme}, {"oscillation", found.typical.front()}}));
      chart.series.push_back({fmt::format("{}, level {}", metric ? "(∇F)^{−1}∇u" : "∇u", level),
                              {metric ? colour::blue : colour::red, 6 + 2 * offset, 2 - offset},
                              found.distances,
                              found.extreme});
    }
  }
};

void record_stability(Experiment& run, const std::string& domain, int level, const MetricStability& sigma,
                      Table& stability) {
  run.record(
      with_prefix(level == run.parameters().fine_level ? domain + '/' : fmt::format("sweep/{}/{}/", level, domain),
                  {{"log10_mu_sigma", std::log10(sigma.anisotropy)},
                   {"beta_sigma", sigma.cordes},
                   {"negative_jacobian_volume", sigma.negative_jacobian_volume}}));
  stability.rows.push_back(
      {level, Cell(sigma.anisotropy, ".2e"), Cell(sigma.cordes, ".6f"), Cell(sigma.negative_jacobian_volume, ".2e")});
}

Figure metric_figure(const Experiment& run, const std::string& domain, const char* load, int number,
                     std::vector<Panel> panels) {
  const auto range = [&](int panel) { return std::get<Picture>(panels[panel]).range.value(); };
  std::string caption = fmt::format("The change of metric on the {}, for the random fractal with seed {} and g = {} "
                                    "(after Figure {}). The colours are "
                                    "cut off, so that a few peaks do not wash out the rest: at {:g} and {:g} for "
                                    "∂F₁/∂x, and at ±{:.2g} for both gradients.",
                                    domain, run.parameters().seed, load, number, range(1)[0], range(1)[1], range(2)[1]);
  return {domain, std::move(caption), std::move(panels), 2};
}

void study_disk(Experiment& run, int level, Roughness& roughness, Table& stability) {
  const FineSpace<2> space(disk_hierarchy(level));
  const FineProblem<2> problem(space, fractal_medium(space.mesh(), run.parameters().seed));
  const Vector load = Vector::Ones(space.mesh().node_count());
  const Vector u = problem.solve(load);
  const Gradients gradients = gradients_of(space.mesh(), problem.harmonic_coordinates(), u);
  roughness.measure(run, level, space.mesh(), gradients);
  record_stability(run, "disk", level, metric_stability(problem), stability);
  if (level != run.parameters().fine_level || run.table_only()) return;
  run.add(
      metric_figure(run, "disk", "1", 1,
                    gradient_panels(space.mesh(), problem.coefficient(), problem.harmonic_coordinates(), gradients)));
  const CoarseLevel<2> coarse(problem, run.parameters().coarse_level);
  draw_basis_functions(run, coarse);
  draw_reconstruction(run, coarse, load, u);
}

void study_torus(Experiment& run, int level, Roughness& roughness, Table& stability) {
  const Torus torus(2 << level, [&](const Mesh<2>& mesh) { return fractal_medium(mesh, run.parameters().seed); });
  const Vector u = torus.solve(sample_at_nodes<2>(torus.mesh(), [](const Point<2>& p) {
    return std::sin(std::numbers::pi * p.x()) * (1 + std::cos(std::numbers::pi * p.y()));
  }));
  const Gradients gradients = gradients_of(torus.mesh(), torus.harmonic_coordinates(), u);
  roughness.measure(run, level, torus.mesh(), gradients);
  record_stability(run, "torus", level,
                   metric_stability(torus.mesh(), torus.coefficient(), torus.harmonic_coordinates()), stability);
  if (level == run.parameters().fine_level && !run.table_only())
    run.add(metric_figure(run, "torus", "sin πx (1 + cos πy)", 2,
                          gradient_panels(torus.mesh(), torus.coefficient(), torus.harmonic_coordinates(), gradients)));
}

void check_effective_conductivities(Experiment& run) {
  constexpr double contrast = 4;
  Table table{"effective",
              "The torus against known effective conductivities, at contrast 4.",
              {"medium", "16 cells a side", "64", "256", "exact"}};
  const auto add = [&](const std::string& name, Coefficient<2> (*medium)(const Mesh<2>&, double), int axis,
                       double exact) {
    Row& row = table.rows.emplace_back(Row{name});
    for (const int cells : {16, 64, 256}) {
      const double found = Torus(cells, [&](const Mesh<2>& mesh) {
                             return medium(mesh, contrast);
                           }).effective_conductivity()(axis, axis);
      run.record(fmt::format("effective/{}/{}", name, cells), found);
      row.emplace_back(found, ".6f");
    }
    row.emplace_back(exact, ".6f");
  };
  add("laminate_across", laminate, 0, 2 * contrast / (1 + contrast));
  add("laminate_along", laminate, 1, (1 + contrast) / 2);
  add("checkerboard", checkerboard, 0, std::sqrt(contrast));
  add("square_inclusion", square_inclusion, 0, std::sqrt((1 + 3 * contrast) / (3 + contrast)));
  run.add(table);
}

void test_claims(Experiment& run, const Table& stability) {
  for (const std::string domain : {"disk", "torus"}) {
    const Values finest =
        under_prefix(fmt::format("sweep/{}/{}/", run.parameters().fine_level + 1, domain), run.values());
    const double metric = finest.at("metric_gradient/extreme_exponent");
    const double plain = finest.at("gradient/extreme_exponent");
    claim_number(run, "compensation_on_" + domain,
                 {"§1.1",
                  "(∇F)⁻¹∇u is Hölder continuous where ∇u is not.",
                  {},
                  "Only pairs of points that start within 0.7 of the centre are used."},
                 {"On the finest mesh, the exponent of its extreme oscillation", metric}, Wanted::above, 0.25,
                 {"∇u itself", plain}, {"compensation", domain});
    run.found(fmt::format("On the {}, the Hölder exponent of (∇F)⁻¹∇u is {:.2f}, and that of ∇u is {:.2f}.", domain,
                          metric, plain));
  }
  run.found("These come from pairs of points of which the first lies within 0.7 of the centre, so they say nothing of "
            "the boundary.");
  const Row& first = stability.rows.front();
  const Row& last = stability.rows.back();
  run.diagnose("sigma_is_stable",
               {"§1.1", "The fractal has a bounded μ_σ, as the theorem assumes.",
                holds_if(last[1].number().value_or(0) < 2 * first[1].number().value_or(0)),
                fmt::format("μ_σ goes from {} to {} over two refinements.", first[1].text(), last[1].text())});
  run.diagnose("positive_jacobian",
               {"§1.1", "det ∇F > 0 in two dimensions, also for the discrete F.", holds_if(last[3].number() == 0),
                fmt::format("On the finest mesh it is negative on an area of {}.", last[3].text())});
}

void story(Experiment& run) {
  Roughness disk("disk");
  Roughness torus("torus");
  Table stability{"stability", "The stability of σ on the disk.", {"fine level", "μ_σ", "β_σ", "area with det ∇F < 0"}};
  Table torus_stability{"torus_stability", "The stability of σ on the torus.", stability.header};
  const int middle = run.parameters().fine_level;
  const int spread = run.table_only() ? 0 : 1;
  for (int level = middle - spread; level <= middle + spread; ++level) {
    progress(fmt::format("fine level {}", level));
    study_disk(run, level, disk, stability);
    study_torus(run, level, torus, torus_stability);
  }
  for (Table table : {disk.table, torus.table, stability, torus_stability}) {
    if (!run.table_only()) run.add(Table{table.name + "_refined", table.caption, table.header, table.rows});
    table.rows = {table.rows[spread]};
    run.add(table, run.table_only() ? Placement::shown : Placement::unlisted);
  }
  check_effective_conductivities(run);
  if (run.table_only()) return;
  run.add(
      Figure{"oscillation",
             "The random fractal: the 99.9th percentile of the difference of each gradient between two points, against "
             "their distance, on three fine meshes. The slope is the Hölder exponent on which the claim rests.",
             {disk.chart, torus.chart}});
  run.introduce("In a rough medium the gradient of u is rough, and so is that of the harmonic coordinates F. The "
                "paper's idea is that the two cancel: (∇F)⁻¹∇u is continuous. "
                "We measure that for the random fractal, on the disk and on the torus.",
                "disk");
  test_claims(run, stability);
  progress("a skew medium, and a domain that is not convex");
  test_wider_compensation(run, middle + 1);
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"compensation", "Compensation: the gradient in the metric of F", {7, 3, 1}, 3, 9},
                        story);
}
