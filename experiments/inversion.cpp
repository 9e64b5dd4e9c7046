// In three dimensions F need not be one-to-one. Two interlocked rings of high conductivity turn it inside out between
// them (§1.4, Figure 6). In a mild medium, with β_σ < 1, FEM_ψ still converges at first order (§1.1 and §1.2).
#include "benchmark/charts.hpp"
#include "benchmark/statistics.hpp"
#include "locator.hpp"
#include "report/pictures.hpp"
#include "report/vtu.hpp"
#include "run_and_check/experiment.hpp"
#include "theory/ellipticity.hpp"
#include "theory/rings.hpp"
#include "upscaling/parallel.hpp"
#include "verdicts/criterion.hpp"

#include <numbers>

using namespace upscaling;

namespace {

constexpr double main_contrast = 1000;
constexpr std::array<double, 6> contrasts{1.5, 3, 10, 100, main_contrast, 10000};

Commands ring_drawing() {
  return {fmt::format(
      "set title 'The rings'\nset parametric\nset urange [0:2*pi]\nset vrange [0:2*pi]\nset samples 60\nset isosamples "
      "60,24\n"
      "set view 62,25,1.1\nset view equal xyz\nset xyplane at -1\nset xrange [-1:1]\nset yrange [-1:1]\nset zrange "
      "[-1:1]\n"
      "set xlabel 'x'\nset ylabel 'y'\nset zlabel 'z'\nset xtics 1\nset ytics 1\nset ztics 1\nset border 895\nunset "
      "colorbox\n"
      "set pm3d depthorder lighting primary 0.5 specular 0.2\nset palette defined (0 '{3}', 1 '{4}')\nset cbrange "
      "[0:1]\n"
      "r(v) = {1} + {2} * cos(v)\n"
      "splot '++' using (r($2) * cos($1) - {0}):(r($2) * sin($1)):({2} * sin($2)):(0) with pm3d notitle, \\\n"
      "      '++' using (r($2) * cos($1) + {0}):({2} * sin($2)):(r($2) * sin($1)):(1) with pm3d notitle\n",
      ring_offset, ring_radius, tube_radius, colour::green, colour::pink)};
}

void draw_rings(Experiment& run, const FineProblem<3>& problem) {
  const Mesh<3>& mesh = problem.mesh();
  NamedField determinant{"det_grad_F", Vector(mesh.element_count())};
  NamedField medium{"a", Vector(mesh.element_count())};
  for (int e = 0; e < mesh.element_count(); ++e) {
    determinant.values[e] = jacobian(mesh, problem.harmonic_coordinates(), e).determinant();
    medium.values[e] = problem.coefficient()[e](0, 0);
  }
  std::vector<NamedField> images{
      {"F1", Vector(mesh.node_count())}, {"F2", Vector(mesh.node_count())}, {"F3", Vector(mesh.node_count())}};
  for (int node = 0; node < mesh.node_count(); ++node)
    for (int axis = 0; axis < 3; ++axis) images[axis].values[node] = problem.harmonic_coordinates()[node][axis];
  run.add_file("rings.vtu", to_vtu(mesh, images, {determinant, medium}));

  const Locator<3> locator(mesh);
  Picture slice{.title = "∛(det ∇F) in the plane z = 0", .raster = {256, 256, {}}, .shading = Shading::diverging};
  for (const Point<2>& pixel : pixel_centres(slice.window, 256, 256)) {
    const std::optional<Location<3>> location = locator.find({pixel.x(), pixel.y(), 0});
    slice.raster.values.push_back(location ? std::cbrt(determinant.values[location->element]) : std::nan(""));
  }
  run.add(Figure{"rings",
                 "Rings with a = 1000 in a cube with a = 1; F turns the domain inside out where the slice is blue "
                 "(after Figure 6). The paper's tubes have insulating walls, and ours are solid conductors. The run "
                 "also writes rings.vtu, for ParaView.",
                 {ring_drawing(), slice}});
}

void measure_main_contrast(Experiment& run, const FineProblem<3>& problem) {
  const MetricStability sigma = metric_stability(problem);
  // A secant through the gap between the rings: the slope on one element would depend on the mesh.
  const Locator<3> locator(problem.mesh());
  double slope = 0;
  for (const double x : {-0.1, 0.1}) {
    const std::optional<Location<3>> at = locator.find({x, 0, 0});
    if (!at) throw std::runtime_error("Gmsh's mesh has a hole between the rings");
    for (int corner = 0; corner < 4; ++corner)
      slope += at->weights[corner] * problem.harmonic_coordinates()[problem.mesh().elements[at->element][corner]].x() /
               (2 * x);
  }
  run.record(with_prefix("rings/", {{"negative_jacobian_volume", sigma.negative_jacobian_volume},
                                    {"beta_sigma", sigma.cordes},
                                    {"slope_at_origin", slope}}));
  const Table table{"rings",
                    "The rings at contrast 1000, on the coarser mesh.",
                    {"nodes", "volume with det ∇F < 0", "β_σ", "mean ∂F₁/∂x within 0.1 of the origin"},
                    {{problem.mesh().node_count(), sigma.negative_jacobian_volume, sigma.cordes, slope}}};
  // The report only links what depends on Gmsh's mesh, so that it reads the same with every version.
  run.add(table, Placement::linked);
  fmt::print("\n{}\n{}", table.caption, to_markdown(table));
}

void study_rings(Experiment& run) {
  Table table{"rings_contrast",
              "The rings against contrast, on both meshes.",
              {"mesh", "nodes", "contrast", "volume with det ∇F < 0", "β_σ"}};
  Chart volumes{"Where F is inverted", {"contrast", Scale::log}, {"volume with det ∇F < 0"}};
  Chart cordes{"The Cordes parameter; stable below 1", {"contrast", Scale::log}, {"β_σ"}};
  std::string fingerprint;
  for (const std::string name : {"coarser", "finer"}) {
    progress("meshing the rings: the " + name + " mesh");
    const RingMesh rings = mesh_rings(name == "coarser" ? 0.045 : 0.03);
    fingerprint += fmt::format("Gmsh {}: {} nodes, {} tetrahedra\n", rings.generator, rings.mesh.node_count(),
                               rings.mesh.element_count());
    const FineSpace<3> space(refine(rings.mesh, 0));
    if (name == "coarser") {
      const FineProblem<3> problem(space, rings.medium(main_contrast));
      measure_main_contrast(run, problem);
      if (run.table_only()) return;
      draw_rings(run, problem);
    }
    for (Chart* chart : {&volumes, &cordes})
      chart->series.push_back({name + " mesh", nth_style(static_cast<int>(chart->series.size()))});
    std::array<MetricStability, contrasts.size()> found;
    parallel_for(contrasts.size(),
                 [&](int k) { found[k] = metric_stability(FineProblem<3>(space, rings.medium(contrasts[k]))); });
    for (std::size_t k = 0; k < contrasts.size(); ++k) {
      const double contrast = contrasts[k];
      const MetricStability& sigma = found[k];
      run.record(
          with_prefix(fmt::format("sweep/rings/{}/{}/", name, contrast),
                      {{"negative_jacobian_volume", sigma.negative_jacobian_volume}, {"beta_sigma", sigma.cordes}}));
      table.rows.push_back(
          {name, rings.mesh.node_count(), Cell(contrast, "g"), sigma.negative_jacobian_volume, sigma.cordes});
      volumes.series.back().add(contrast, sigma.negative_jacobian_volume);
      cordes.series.back().add(contrast, sigma.cordes);
    }
  }
  run.add_file("rings_mesh.txt", fingerprint);
  run.add(Figure{"rings_contrast", "The inversion against contrast, on two meshes.", {volumes, cordes}});
  run.add(table, Placement::linked);

  const auto inverts = [&](double contrast) {
    const auto found = [&](const char* mesh, const char* quantity) {
      return run.values().at(fmt::format("sweep/rings/{}/{}/{}", mesh, contrast, quantity));
    };
    const double volume = found("finer", "negative_jacobian_volume");
    return holds_if(volume > 0.05 && std::abs(found("coarser", "negative_jacobian_volume") / volume - 1) < 0.15 &&
                    std::min(found("coarser", "beta_sigma"), found("finer", "beta_sigma")) > 1);
  };
  const std::string evidence = fmt::format("At contrast 1000 we ask for det ∇F < 0 on a volume above 0.05, on which "
                                           "two meshes agree within 15%, and for β_σ > 1 on both. The rings {} that.",
                                           inverts(main_contrast) == Finding::holds ? "meet" : "miss");
  run.claim("inversion",
            {"§1.4", "In three dimensions F can turn part of the domain inside out, and σ can be unstable.",
             inverts(main_contrast), evidence},
            Control{"the rings at contrast 1.5", inverts(contrasts.front())});
  run.introduce("In the plane F never folds the domain over, but in space it can. We put two interlocked rings of a "
                "good conductor into a cube, and look at F and at the "
                "up-scaled operator. A mild medium then shows the method where its theorem applies.",
                "rings");
  if (inverts(main_contrast) == Finding::holds)
    run.found("At contrast 1000, F turns the region between the rings inside out.");
}

// The same rings, sampled on nested meshes of 2^level · 2 cells a side, which Gmsh's are not.
void study_ellipticity(Experiment& run) {
  progress("up-scaling the rings");
  const int fine_level = run.parameters().fine_level;
  const FineSpace<3> space(refine(box_mesh<3>({-1, -1, -1}, {1, 1, 1}, {2, 2, 2}), fine_level));
  Table table{
      "ellipticity",
      fmt::format("MBFEM's operator for the rings, from {} fine cells a side. It is elliptic if no direction has "
                  "negative energy.",
                  2 << fine_level),
      {"contrast", "coarse cells a side", "tetrahedra", "with an indefinite tensor", "directions of negative energy"}};
  std::map<double, int> negative;
  for (const double contrast : {contrasts.front(), main_contrast}) {
    const FineProblem<3> problem(
        space, sample_at_centroids<3>(space.mesh(), [&](const Point<3>& p) { return in_rings(p) ? contrast : 1; }));
    for (int level = 1; level < std::min(fine_level, 3); ++level) {
      const Ellipticity found = ellipticity(CoarseLevel<3>(problem, level));
      run.record(with_prefix(
          fmt::format("sweep/ellipticity/{}/{}/", contrast, level),
          {{"indefinite_cells", found.indefinite_cells}, {"negative_directions", found.negative_directions}}));
      table.rows.push_back(
          {Cell(contrast, "g"), 2 << level, found.cells, found.indefinite_cells, found.negative_directions});
      negative[contrast] += found.negative_directions;
    }
  }
  run.add(table);
  run.claim(
      "ellipticity_lost_in_3d",
      {"§1.4", "In three dimensions the up-scaled operator can lose its ellipticity.",
       negative[main_contrast] > 0 ? Finding::holds : Finding::inconclusive, // one medium cannot refute a "can"
       fmt::format(
           "MBFEM's matrices for the rings have {} directions of negative energy at contrast 1000, and {} at 1.5.",
           negative[main_contrast], negative[contrasts.front()])},
      Control{"the rings at contrast 1.5", holds_if(negative[contrasts.front()] > 0)});
  run.found(fmt::format("The up-scaled operator then has {} directions of negative energy.", negative[main_contrast]));
}

// a = exp(0.4 (sin 11πx sin 10πy + sin 12πy sin 11πz + sin 10πz sin 12πx)), with 3 · 2^level cells a side.
void study_mild_medium(Experiment& run) {
  progress("solving in the mild medium");
  const FineSpace<3> space(refine(box_mesh<3>({-1, -1, -1}, {1, 1, 1}, {3, 3, 3}), run.parameters().fine_level));
  const FineProblem<3> problem(space, sample_at_centroids<3>(space.mesh(), [](const Point<3>& p) {
                                 const auto wave = [](int k, double t) { return std::sin(k * std::numbers::pi * t); };
                                 return std::exp(0.4 * (wave(11, p.x()) * wave(10, p.y()) +
                                                        wave(12, p.y()) * wave(11, p.z()) +
                                                        wave(10, p.z()) * wave(12, p.x())));
                               }));
  const Vector load = Vector::Ones(space.mesh().node_count());
  const Vector u = problem.solve(load);
  const double beta = metric_stability(problem).cordes;
  Table table{"mild",
              fmt::format("A mild medium, with β_σ = {:.2f}, on {} nodes: relative H1 errors.", beta,
                          space.mesh().node_count()),
              {"h", "FEM_ψ", "P1"}};
  Chart chart{"H1 error in three dimensions",
              {"coarse mesh size h", Scale::log},
              {"relative error", Scale::log},
              {method_series(Method::fem_psi), method_series(Method::p1)}};
  for (int level = 0; level < run.parameters().fine_level; ++level) {
    const CoarseLevel<3> coarse(problem, level);
    const double h = 2.0 / (3 << level);
    Row& row = table.rows.emplace_back(Row{h});
    for (const Method method : {Method::fem_psi, Method::p1}) {
      const double error = relative_errors(space.mesh(), upscale(coarse, method).solve(load), u).h1;
      run.record(fmt::format("sweep/mild/{}/fine/{}/H1", level, key(method)), error);
      chart.series[row.size() - 1].add(h, error);
      row.emplace_back(error);
    }
  }
  const double order = power_law(chart.series[0].x, chart.series[0].y);
  const double plain_order = power_law(chart.series[1].x, chart.series[1].y);
  run.record({{"sweep/mild/beta_sigma", beta}, {"rate/mild/fem_psi/H1", order}, {"rate/mild/p1/H1", plain_order}});
  add_slope(chart, "h, the theorem", 1);
  run.add(table);
  run.add(Figure{"mild", "FEM_ψ and plain P1 elements in the mild medium.", {chart}});
  claim_number(run, "first_order_in_3d",
               {"§1.2",
                "If β_σ < 1, the H1 error of FEM_ψ is of first order in three dimensions.",
                {},
                fmt::format("The medium has β_σ = {:.2f}.", beta)},
               {"The order", order}, Wanted::above, 0.9, {"the method P1", plain_order});

  run.found(fmt::format("In the mild medium FEM_ψ converges with order {:.2f}, and plain P1 elements with {:.2f}.",
                        order, plain_order));
}

void story(Experiment& run) {
  study_rings(run);
  if (run.table_only()) return;
  study_ellipticity(run);
  study_mild_medium(run);
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"inversion", "Inversion in three dimensions", {.fine_level = 4}, 2, 4}, story);
}
