// −div(a∇u) = 1 on the square [−1, 1]², by Galerkin's method with functions of F: hat functions against weighted
// cubic B-splines, for the Fourier and the percolation medium. §3.1, Tables 13 to 16.
#include "benchmark/tables.hpp"
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

const Schemes methods = schemes_of({Method::fem_psi, Method::spline});
const Schemes with_reading = schemes_of({Method::fem_psi, Method::spline}, {method_readings().front()});

struct Case {
  std::string name;
  MediumSampler medium;
  FittedMedium fitted;
  int first_table;
  int figure;
};

// The same space, with each basis function scaled to unit energy.
UpscaledOperator scaled_splines(const CoarseLevel<2>& level) {
  const UpscaledOperator splines = upscale(level, Method::spline);
  const Vector energies = splines.matrix().diagonal();
  const Vector scales = (energies.array() > 0).select(energies.cwiseSqrt().cwiseInverse(), 1.0);
  return {scales.asDiagonal() * splines.matrix() * scales.asDiagonal(), splines.test() * scales.asDiagonal(),
          splines.trial() * scales.asDiagonal(), Symmetry::symmetric};
}

void draw_sweep(Experiment& run, const Study& study, const Case& example, const Draws& draws) {
  const std::vector<int> levels = sweep_levels(4, run.parameters().fine_level);
  const Values sweep = study.sweep(levels, Conditioning::measure);
  for (const std::string group : {"sweep/", "rate/"})
    run.record(with_prefix(group + example.name + '/', under_prefix(group, sweep)));
  SweepCharts charts(study.problem().space().hierarchy(), methods, levels, sweep);
  charts.compare(run.parameters().coarse_level, under_prefix(example.name + '/', run.published()), draws);
  Chart conditions = charts.condition_numbers();
  Series scaled{"splines, scaled", {colour::red, 14, 2}};
  for (const int level : levels)
    if (const double number = condition_number(scaled_splines(CoarseLevel<2>(study.problem(), level)));
        std::isfinite(number)) {
      scaled.add(level, number);
      run.record(fmt::format("sweep/{}/{}/conditioning/spline/scaled_condition_number", example.name, level), number);
    }
  conditions.series.push_back(scaled);
  run.add(Figure{
      example.name,
      fmt::format("The {} medium{}, on 4 to 32 cells a side (after Figure {}), and the fine error against the "
                  "number of unknowns. A spline at a corner barely reaches into the square, where the weight "
                  "shrinks it further; its tiny energy makes the raw condition number huge. Scaling each spline to "
                  "unit energy changes no solution, and gives the dashed red curve.",
                  example.name, seed_note(run), example.figure),
      {conditions, charts.errors("coarse", "L1"), charts.errors("fine", "L1"), charts.errors_by_unknowns("fine", "L1")},
      2});
  run.add(sweep_table(example.name + "_sweep", levels, methods, sweep), Placement::linked);
}

// The draw in a table may be far from typical.
std::string standing(const Values& shown, const Draws& draws, const char* mesh) {
  if (draws.size() < 2) return "";
  int worst = 0;
  for (const Method method : {Method::fem_psi, Method::spline})
    for (const std::string& norm : norm_keys) {
      const std::string key = error_key(mesh, method, norm);
      worst += shown.at(key) * (1 + 1e-9) >= std::ranges::max(column(draws, key)) ? 1 : 0;
    }
  return worst == 0
             ? ""
             : fmt::format(" In {} of its eight {} errors, this draw is the worst of {}.", worst, mesh, draws.size());
}

// Returns the draw's errors, with those of p1 as a control.
Values show_one_draw(Experiment& run, const FineSpace<2>& space, const Case& example, Draws draws) {
  const std::string& name = example.name;
  for (Values& draw : draws) draw = under_prefix(name + '/', draw);
  const int level = run.parameters().coarse_level;
  const FineProblem<2> problem(space, example.medium(space.mesh(), run.parameters().seed));
  const FineProblem<2> fitted(space, example.fitted.sample(space.mesh(), run.parameters().seed));
  const Study study(problem, methods);
  const Values printed = study.measure(level, Conditioning::skip);
  const Values read = as_reconstructed(Study(fitted, with_reading).measure(level, Conditioning::skip));
  run.record(with_prefix(name + '/', printed));
  run.record(with_prefix(reconstructed_prefix + name + '/', read));
  const Values published = under_prefix(name + '/', run.published());
  for (int table = example.first_table; const char* mesh : {"coarse", "fine"}) {
    run.add(
        norm_table(fmt::format("{}_{}_errors", name, mesh),
                   fmt::format("The {} medium{}: relative errors on the {} mesh, as printed (the paper's Table {}).{}",
                               name, seed_note(run), mesh, table++, standing(printed, draws, mesh)),
                   mesh, methods, printed, published));
    run.add(norm_table(fmt::format("reconstructed_{}_{}_errors", name, mesh),
                       fmt::format("The same as reconstructed: FEM_ψ on T^F, and {}.", example.fitted.difference), mesh,
                       methods, read, published));
  }
  if (run.table_only()) return {};
  draw_sweep(run, study, example, draws);
  run.found(fmt::format("On the {} medium{}, the splines' fine L1 error is {:.2g}% with {} unknowns, and that of the "
                        "hats is {:.2g}% with {}.{}",
                        name, seed_note(run), 100 * printed.at("fine/spline/L1"), printed.at("unknowns/spline"),
                        100 * printed.at("fine/fem_psi/L1"), printed.at("unknowns/fem_psi"),
                        standing(printed, draws, "fine")));
  return with_prefix(name + '/',
                     Study(problem, schemes_of({Method::fem_psi, Method::p1})).measure(level, Conditioning::skip));
}

// Adds how many times smaller the splines' fine L1 error is: on the same mesh, and with as many unknowns. For the
// latter the hats' error is interpolated, as a power law, between this level and the next.
Values compare(const FineProblem<2>& problem, int level) {
  Values draw = Study(problem, with_reading).measure(level, Conditioning::skip);
  const double gain = draw["gain/per_mesh"] = draw.at("fine/fem_psi/L1") / draw.at("fine/spline/L1");
  if (level == problem.space().hierarchy().finest_level()) return draw;
  const Values finer = Study(problem, schemes_of({Method::fem_psi})).measure(level + 1, Conditioning::skip);
  const double step = std::log(draw.at("unknowns/spline") / draw.at("unknowns/fem_psi")) /
                      std::log(finer.at("unknowns/fem_psi") / draw.at("unknowns/fem_psi"));
  draw["gain/per_unknown"] = gain * std::pow(finer.at("fine/fem_psi/L1") / draw.at("fine/fem_psi/L1"), step);
  return draw;
}

void test_claims(Experiment& run, const Ensembles& both, const std::string& medium, const Values& control) {
  const Criterion halved{
      "The fine L1 error of the hats, over that of the splines,",
      [&](const Values& draw) { return draw.at(medium + "/fine/fem_psi/L1") / draw.at(medium + "/fine/spline/L1"); },
      Wanted::above, 2};
  for (const Ensemble* ensemble : {&both.printed, &both.reconstructed})
    run.claim(
        ensemble->prefix + medium + "/gain/per_mesh",
        put_to_test("§3.1", "On the same mesh, splines are much more accurate than hat functions.", halved, *ensemble),
        control_of(halved, "the method P1", standing_in(control, "p1", Method::spline)),
        {"splines_more_accurate", medium});
  const std::string key = medium + "/gain/per_unknown";
  run.diagnose(key, put_to_test("§3.1", "With as many unknowns, splines are much more accurate on " + medium + '.',
                                criterion(halved.quantity, key, Wanted::above, 2), both.printed));
}

// The paper quotes this bound for Höllig's splines, which are scaled, and extended at the boundary. Ours are neither.
void test_conditioning(Experiment& run, const std::string& medium) {
  const auto growth = [&](const char* quantity) {
    const auto on = [&](int level) {
      return run.values().at(fmt::format("sweep/{}/{}/conditioning/spline/{}", medium, level, quantity));
    };
    return std::log2(on(4) / on(3));
  };
  claim_number(run, medium + "/spline_conditioning",
               {.section = "§3.1",
                .statement = "The condition number of the splines is O(h⁻²).",
                .evidence = "This is with each spline scaled to unit energy, which changes no solution."},
               {"From 16 to 32 cells a side, the power of 1/h with which it grows", growth("scaled_condition_number")},
               Wanted::below, 2.25, {"the same splines without that scaling", growth("condition_number")},
               {.claim = "spline_conditioning", .tested_on = medium});
}

void story(Experiment& run) {
  const FineSpace<2> space(square_hierarchy(run.parameters().fine_level));
  const std::vector<Case> cases{
      {"fourier", fourier_medium<6>, {fourier_medium<4>, "R = 4"}, 13, 22},
      {"percolation", percolation_medium<64>, {percolation_medium<16>, "16 sites a side"}, 15, 23}};
  if (run.table_only()) {
    for (const Case& example : cases) show_one_draw(run, space, example, {});
    return;
  }
  run.introduce("We solve −div(a∇u) = 1 on a square by Galerkin's method with functions of F. The paper finds that "
                "cubic splines do much better there than hat functions, "
                "on the Fourier and the percolation medium.",
                "fourier");

  const auto add_draws = [&](Draws& draws, const std::string& name, MediumSampler medium) {
    Draws more = run_ensemble(space, medium, run.parameters().realisations, [&](const FineProblem<2>& problem) {
      return with_prefix(name + '/', compare(problem, run.parameters().coarse_level));
    });
    draws.resize(more.size());
    for (std::size_t k = 0; k < draws.size(); ++k) draws[k].merge(more[k]);
  };
  Draws printed;
  Draws fitted;
  for (const Case& example : cases) {
    add_draws(printed, example.name, example.medium);
    add_draws(fitted, example.name, example.fitted.sample);
    if (example.name == "fourier") run.record(with_prefix("variant/radius_4/", as_printed(summarise(fitted))));
  }
  Values controls;
  for (const Case& example : cases) controls.merge(show_one_draw(run, space, example, printed));
  for (Values& draw : fitted) // the gains are of the printed hats
    std::erase_if(draw, [](const auto& item) { return item.first.find("/gain/") != std::string::npos; });
  const Ensembles both = split_ensembles(printed, fitted, Kind::random);
  run.record(summarise(both.printed.draws));
  run.record(with_prefix(reconstructed_prefix, summarise(both.reconstructed.draws)));
  add_verdicts(run, both.printed, both.reconstructed);
  if (!run.on_default_meshes()) return;
  for (const Case& example : cases) {
    test_claims(run, both, example.name, controls);
    test_conditioning(run, example.name);
  }
}

} // namespace

int main(int argc, char** argv) {
  // 256 × 256 fine cells and 8 × 8 coarse ones.
  return run_experiment(argc, argv, {"splines", "Splines against hat functions", {7, 2, 1, default_realisations}},
                        story);
}
