#include "verdicts/disk_study.hpp"

#include "benchmark/tables.hpp"
#include "report/pictures.hpp"

namespace upscaling {

std::vector<int> sweep_levels(int last, int fine_level) {
  std::vector<int> levels;
  for (int level = 1; level <= last && level < fine_level; ++level) levels.push_back(level);
  return levels.empty() ? std::vector{0} : levels;
}

std::string seed_note(const Experiment& run) {
  return run.parameters().seed == not_applicable ? "" : fmt::format(", seed {}", run.parameters().seed);
}

Ensembles split_ensembles(Draws printed, Draws fitted, Kind kind) {
  for (Values& draw : printed) draw = as_printed(draw);
  for (Values& draw : fitted) {
    draw = as_reconstructed(draw);
    std::erase_if(draw, [](const auto& item) { return item.first.starts_with("mbfem_stability/"); }); // as printed
  }
  return {.printed = {.draws = std::move(printed), .kind = kind},
          .reconstructed = {.draws = std::move(fitted), .kind = kind, .prefix = reconstructed_prefix}};
}

DiskStudy::DiskStudy(Experiment& run, MediumSampler medium, FittedMedium fitted)
    : run_(run), medium_(medium), fitted_(std::move(fitted)), space_(disk_hierarchy(run.parameters().fine_level)),
      problem_(space_, medium(space_.mesh(), run.parameters().seed)),
      study_(problem_, schemes_of(paper_methods, method_readings()), run.table_only() ? Schemes() : tie_rules()),
      levels_(sweep_levels(5, run.parameters().fine_level)) {
  progress(fmt::format("solved for u and F on {} nodes", space_.mesh().node_count()));
}

void DiskStudy::record(const std::function<Values(const Study&)>& measure) {
  Values values = measure(study_);
  run_.record(as_printed(values));
  measured_.insert(values.begin(), values.end());
  if (fitted_.sample != nullptr) {
    const FineProblem<2> problem(space_, fitted_.sample(space_.mesh(), run_.parameters().seed));
    values = measure(Study(problem, study_.schemes(), study_.errors_only()));
  }
  run_.record(with_prefix(reconstructed_prefix, as_reconstructed(values)));
}

void DiskStudy::tabulate(const std::string& name, const std::string& prefix, const std::string& subject,
                         int table) const {
  run_.add(norm_table(
      name, fmt::format("{}{}, as printed (the paper's Table {}).{}", subject, seed_note(run_), table, fitted_.caveat),
      prefix, schemes_of(paper_methods), values(), run_.published()));
  run_.add(norm_table("reconstructed_" + name,
                      fmt::format("The same as reconstructed: FEM_ψ on T^F, MBFEM with the Jacobian{}.",
                                  fitted_.sample == nullptr ? "" : ", and " + fitted_.difference),
                      prefix, schemes_of(paper_methods, run_.table_only() ? Schemes() : tie_range),
                      under_prefix(reconstructed_prefix, values()), run_.published()));
}

void DiskStudy::tabulate_errors(int first_table) {
  record([&](const Study& study) {
    return study.measure(run_.parameters().coarse_level,
                         run_.table_only() ? Conditioning::skip : Conditioning::measure);
  });
  tabulate("coarse_errors", "coarse", "Relative errors on the coarse mesh", first_table);
  tabulate("fine_errors", "fine", "Relative errors on the fine mesh", first_table + 1);
  run_.add(metric_table("metric", values(), run_.published()));
  if (!run_.table_only()) run_.add(conditioning_table(schemes_of(paper_methods), values()), Placement::folded);
}

void DiskStudy::introduce(const std::string& medium, int number, int pixels) const {
  run_.introduce(
      "We solve −div(a∇u) = 1 on the unit disk by the paper's five methods, and compare each with the fine solution. " +
          medium,
      "medium");
  const auto span = [&](const char* norm) {
    std::vector<double> errors;
    errors.reserve(global_methods.size());
    for (const Method method : global_methods) errors.push_back(100 * values().at(error_key("fine", method, norm)));
    return fmt::format("{:.2g}% to {:.2g}%, against LFEM's {:.2g}%", std::ranges::min(errors), std::ranges::max(errors),
                       100 * values().at(error_key("fine", Method::lfem, norm)));
  };
  run_.found(fmt::format(
      "On coarse level {}{}, the four methods with a global F have fine L1 errors of {}. In energy they have {}.",
      run_.parameters().coarse_level, seed_note(run_), span("L1"), span("energy")));
  run_.add(Figure{"medium",
                  fmt::format("The medium and its metric{} (after Figures 9 and {}).", seed_note(run_), number),
                  medium_panels(CoarseLevel<2>(problem_, run_.parameters().coarse_level), pixels)});
}

void DiskStudy::sweep() {
  progress("sweeping the coarse levels");
  record([&](const Study& study) { return study.sweep(levels_, Conditioning::measure); });
  run_.add(sweep_table("sweep", levels_, schemes_of(paper_methods), values()), Placement::linked);
}

SweepCharts DiskStudy::draw_sweep(int number, const Draws& draws) const {
  SweepCharts charts(space_.hierarchy(), schemes_of(paper_methods), levels_, values());
  charts.compare(run_.parameters().coarse_level, run_.published(), draws);
  run_.add(Figure{"sweep",
                  fmt::format("Refining the coarse mesh under the same fine one{}, as printed (after Figure {}). A "
                              "singular matrix has no point on the left. "
                              "The paper prints its errors for level 3 alone.{}",
                              seed_note(run_), number,
                              draws.empty() ? "" : " Bars stand on the levels on which all draws were measured."),
                  {charts.condition_numbers(), charts.errors("coarse", "L1")}});
  return charts;
}

Draws DiskStudy::ensemble(MediumSampler medium, Rates rates,
                          const std::function<Values(const FineProblem<2>&)>& extra) const {
  return run_ensemble(space_, medium, run_.parameters().realisations, [&](const FineProblem<2>& problem) {
    // The twelve tie rules cost more than all the rest, so they run only where a reconstructed verdict needs them.
    const bool reconstructs = medium == (fitted_.sample == nullptr ? medium_ : fitted_.sample);
    Values draw = Study(problem, study_.schemes(), reconstructs ? tie_rules() : Schemes())
                      .measure(run_.parameters().coarse_level, Conditioning::measure);
    if (rates == Rates::measure) {
      const bool with_ties = reconstructs && run_.published().contains("rate/fine/fvm/L1");
      const Schemes schemes = reconstructs ? study_.schemes() : schemes_of(paper_methods);
      const Study swept(problem, schemes, with_ties ? tie_rules() : Schemes());
      draw.merge(swept.sweep(levels_, Conditioning::skip, {{run_.parameters().coarse_level, draw}}));
    }
    if (medium == medium_) draw.merge(mbfem_stability(problem, levels_));
    if (extra) draw.merge(extra(problem));
    return draw;
  });
}

Draws DiskStudy::only_draw() const {
  Values draw = measured_;
  draw.merge(mbfem_stability(problem_, levels_));
  return {draw};
}

void DiskStudy::judge(const Ensembles& ensembles) const {
  add_verdicts(run_, ensembles.printed, ensembles.reconstructed);
  for (const Ensemble* ensemble : {&ensembles.printed, &ensembles.reconstructed})
    if (ensemble->kind == Kind::random) run_.record(with_prefix(ensemble->prefix, summarise(ensemble->draws)));
  if (!run_.on_default_meshes()) return;
  Values controls = ranking_controls(problem_, run_.parameters().coarse_level);
  controls.insert(measured_.begin(), measured_.end());
  for (const Ensemble* ensemble : {&ensembles.printed, &ensembles.reconstructed})
    claim_rankings(run_, *ensemble, controls);
  claim_never_singular(run_, ensembles.printed);
}

} // namespace upscaling
