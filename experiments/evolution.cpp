// The paper admits that it saves no work for one steady load. A footnote in §1 says that it does for parabolic and
// reaction–diffusion equations, even in a single solve. We run those, waves and eigenvalues, and count the work.
#include "benchmark/measurement.hpp"
#include "benchmark/standings.hpp"
#include "benchmark/study.hpp"
#include "report/pictures.hpp"
#include "run_and_check/experiment.hpp"
#include "theory/work.hpp"
#include "upscaling/parallel.hpp"
#include "verdicts/criterion.hpp"

using namespace upscaling;

namespace {

constexpr int most_krylov_blocks = 12;

// Of Allen and Cahn's kind, with its stable states at ±0.1. That is about as large as u gets.
Vector reaction(const Vector& u) { return 10 * u.array() * (1 - 100 * u.array().square()); }

// One medium, with the answers of the fine mesh.
class MediumInTime {
public:
  MediumInTime(const FineSpace<2>& space, const std::string& name, int seed)
      : problem_(space, paper_medium(name, space.mesh(), seed)), load_(travelling_wave(space.mesh())),
        fine_(problem_, load_, {BenchmarkProblem::heat, BenchmarkProblem::wave, BenchmarkProblem::eigenvalues}),
        reacted_(Evolution(problem_).heat(load_, heat_steps, reaction)) {}

  const FineProblem<2>& problem() const { return problem_; }
  const TimeLoad& load() const { return load_; }
  const Vector& fine_wave() const { return fine_.wave(); }

  Values errors_of(const UpscaledOperator& upscaled) const {
    const Evolution evolution(problem_, upscaled);
    Values values = fine_.errors_of(evolution);
    values["unknowns"] = upscaled.unknowns();
    // An error that has blown up is magnified noise, and would flatten a plot.
    for (const std::string key : {"heat", "wave"})
      if (values.at(key + "_unstable") > 0 && values.contains(key) && values.at(key) > 1) values.erase(key);
    if (values.at("heat_unstable") == 0)
      values["reaction"] = relative_l2_error(problem_, evolution.heat(load_, heat_steps, reaction), reacted_);
    return values;
  }

  // The smallest that is as accurate for heat, if there is one within reach.
  UpscaledOperator krylov_to_match(double error) const {
    for (int blocks = 1;; ++blocks) {
      UpscaledOperator reduced = krylov_reduction(problem_, load_.shapes, blocks);
      const Vector heat = Evolution(problem_, reduced).heat(load_, heat_steps);
      if (blocks == most_krylov_blocks || relative_l2_error(problem_, heat, fine_.heat()) <= error) return reduced;
    }
  }

private:
  FineProblem<2> problem_;
  TimeLoad load_;
  TimeProblems fine_;
  Vector reacted_;
};

Values measure_methods(const MediumInTime& medium, const std::string& name, const Schemes& schemes,
                       const BenchmarkOptions& options) {
  Values values;
  for (const int number : levels_of(options)) {
    const CoarseLevel<2> level(medium.problem(), number);
    for (const Scheme& scheme : schemes)
      values.merge(
          with_prefix(prefix_of(name, number, options) + scheme.key + '/', medium.errors_of(scheme.build(level))));
  }
  return values;
}

// Of FEM_ψ and of Krylov's method, each over that of the fine mesh.
Values count_work(const MediumInTime& medium, int level, double heat_error) {
  const WorkCounter counter(medium.problem(), static_cast<int>(medium.load().shapes.cols()));
  const Work fine = counter.fine();
  const auto with_reaction = [](Work work) {
    work.step = work.reaction_step;
    return work;
  };
  const auto shares = [&](const Work& work) {
    Values found{
        {"work/heat", work.total(heat_steps.count) / fine.total(heat_steps.count)},
        {"work/reaction", with_reaction(work).total(heat_steps.count) / with_reaction(fine).total(heat_steps.count)},
        {"work/steady", work.total(1) / counter.steady()},
        {"break_even/heat", steps_to_break_even(work, fine)},
        {"break_even/reaction", steps_to_break_even(with_reaction(work), with_reaction(fine))}};
    std::erase_if(found, [](const auto& item) { return std::isinf(item.second); });
    return found;
  };
  const UpscaledOperator fem_psi = upscale(CoarseLevel<2>(medium.problem(), level), Method::fem_psi);
  const UpscaledOperator krylov = medium.krylov_to_match(heat_error);
  Values values = with_prefix("fem_psi/", shares(counter.galerkin(fem_psi, 2)));
  values.merge(with_prefix("krylov/", shares(counter.krylov(krylov))));
  values.merge(with_prefix("krylov/", medium.errors_of(krylov)));
  return values;
}

Figure wave_figure(const MediumInTime& medium, const std::string& name, int number) {
  const Mesh<2>& fine = medium.problem().mesh();
  const Canvas canvas(fine, window_of(fine));
  const CoarseLevel<2> level(medium.problem(), number);
  const double peak = medium.fine_wave().cwiseAbs().maxCoeff();
  Figure figure{
      .name = "waves",
      .caption = fmt::format(
          "The wave at t = 1 in the {} medium: on the fine mesh, and by two methods on coarse level {}.", name, number),
      .panels = {}};
  const auto add = [&](const std::string& title, const Vector& wave) {
    Picture picture = canvas.of_nodes(title, wave, Shading::diverging);
    picture.range = Coordinates{-peak, peak};
    figure.panels.emplace_back(std::move(picture));
  };
  add("The fine mesh", medium.fine_wave());
  for (const Method method : {Method::fem_psi, Method::p1}) {
    const Vector wave =
        Evolution(medium.problem(), upscale(level, method)).wave(medium.load(), wave_steps).displacement;
    add(fmt::format("{}, {:.1f}% wrong", label(method),
                    100 * relative_l2_error(medium.problem(), wave, medium.fine_wave())),
        wave);
  }
  return figure;
}

Cell cell_at(const Values& found, const std::string& key, std::string_view format = ".4f") {
  return found.contains(key) ? Cell(found.at(key), format) : Cell();
}

Table error_table(const std::string& medium, const Schemes& schemes, const Values& values) {
  Table table{.name = medium,
              .caption = fmt::format(
                  "The {} medium: relative L2 errors at the last step, and the largest relative "
                  "error of the lowest ten eigenvalues. An unstable scheme has no error if it has already blown up.",
                  medium),
              .header = {"method", "heat", "with reaction", "wave", "eigenvalues", "unstable for"}};
  for (const Scheme& scheme : schemes) {
    const Values found = under_prefix(medium + '/' + scheme.key + '/', values);
    table.rows.push_back({scheme.label, cell_at(found, "heat"), cell_at(found, "reaction"), cell_at(found, "wave"),
                          cell_at(found, "eigenvalues"), unstable_problems(found)});
  }
  return table;
}

Table work_table(const Experiment& run) {
  Table table{.name = "work",
              .caption = fmt::format(
                  "Counted operations from the medium to the answer after {} steps, over those of the fine mesh, and "
                  "the number of steps from which each method takes fewer. FEM_ψ pays for F. Krylov has the fewest "
                  "unknowns that make it as accurate for heat, and each of them costs one fine solve.",
                  heat_steps.count),
              .header = {"medium", "method", "unknowns", "heat: error", "work", "breaks even", "with reaction: error",
                         "work", "breaks even"}};
  for (const std::string& medium : run.parameters().media)
    for (const auto& [key, name] : Labels{{"fem_psi", "FEM_ψ"}, {"krylov", "Krylov"}}) {
      const Values found = under_prefix(fmt::format("{}/{}/", medium, key), run.values());
      table.rows.push_back({medium, name, cell_at(found, "unknowns", ".0f"), cell_at(found, "heat"),
                            cell_at(found, "work/heat", ".2f"), cell_at(found, "break_even/heat", ".0f"),
                            cell_at(found, "reaction"), cell_at(found, "work/reaction", ".2f"),
                            cell_at(found, "break_even/reaction", ".0f")});
    }
  return table;
}

std::vector<double> over_media(const Experiment& run, const std::string& key) {
  std::vector<double> values;
  for (const std::string& medium : run.parameters().media) {
    const auto found = run.values().find(fmt::format("{}/{}", medium, key));
    values.push_back(found == run.values().end() ? HUGE_VAL : found->second);
  }
  return values;
}

void judge_footnote(Experiment& run) {
  const auto most = [&](const std::string& key) { return std::ranges::max(over_media(run, key)); };
  const auto least = [&](const std::string& key) { return std::ranges::min(over_media(run, key)); };
  for (const auto& [key, equation] : Labels{{"heat", "a parabolic"}, {"reaction", "a reaction–diffusion"}})
    claim_number(run, "saves_work_for_" + key,
                 {.section = "§1",
                  .statement = fmt::format("For {} equation the method saves work even in a single solve.", equation),
                  .evidence = fmt::format(
                      "It breaks even at {:.0f} steps. The price is an error of {:.1f}% to {:.1f}%, by the medium.",
                      most("fem_psi/break_even/" + key), 100 * least("fem_psi/" + key), 100 * most("fem_psi/" + key))},
                 {fmt::format("For {} steps, the work of FEM_ψ with F, over that of the fine mesh,", heat_steps.count),
                  most("fem_psi/work/" + key)},
                 Wanted::below, 1, {"one steady solve", least("fem_psi/work/steady")});

  const std::vector<double> our_errors = over_media(run, "fem_psi/heat");
  std::vector<double> gains = over_media(run, "krylov/heat");
  for (std::size_t k = 0; k < gains.size(); ++k) gains[k] = our_errors[k] / gains[k];
  const std::string rival =
      fmt::format("A Krylov reduction, which is built from solutions for the load itself, is {:.1f} to {:.1f} times as "
                  "accurate after at "
                  "most {:.0f} fine solves. It takes {:.2f} of the fine mesh's operations, against FEM_ψ's {:.2f}.",
                  std::ranges::min(gains), std::ranges::max(gains), most("krylov/unknowns"), most("krylov/work/heat"),
                  most("fem_psi/work/heat"));
  // Neither is better, if one has the smaller error and the other the less work.
  const bool is_cheaper = most("fem_psi/work/heat") < least("krylov/work/heat");
  const bool is_as_accurate = std::ranges::max(gains) <= 1;
  run.diagnose("beats_krylov",
               {.section = "§1",
                .statement = "For heat under a load of two shapes, FEM_ψ is better than a Krylov reduction.",
                .finding = is_cheaper == is_as_accurate ? holds_if(is_cheaper) : Finding::inconclusive,
                .evidence = rival});
  run.found(fmt::format(
      "For {} steps of heat, FEM_ψ takes {:.2f} of the fine mesh's operations, F included, and it breaks even at "
      "{:.0f} steps. Its error is {:.1f}% to {:.1f}%, where that of P1 is {:.0f}% to {:.0f}%. {} So F earns its "
      "keep only if the load has many shapes, or is not known in advance.",
      heat_steps.count, most("fem_psi/work/heat"), most("fem_psi/break_even/heat"), 100 * least("fem_psi/heat"),
      100 * most("fem_psi/heat"), 100 * least("p1/heat"), 100 * most("p1/heat"), rival));
}

void list_unstable_schemes(Experiment& run, const Schemes& schemes) {
  std::vector<std::string> parts;
  for (const Scheme& scheme : schemes) {
    const std::vector<double> flags = over_media(run, scheme.key + "/wave_unstable");
    const auto count = std::ranges::count(flags, 1.0);
    if (count > 0) parts.push_back(fmt::format("{} on {} of the {} media", scheme.label, count, flags.size()));
  }
  if (!parts.empty())
    run.found(fmt::format("A matrix that is not symmetric can make waves grow without bound. That happens to {}.",
                          fmt::join(parts, ", and to ")));
}

void story(Experiment& run) {
  const Parameters& chosen = run.parameters();
  BenchmarkOptions options{.media = chosen.media, .fine_level = chosen.fine_level, .coarse_level = chosen.coarse_level};
  for (int level = 1; level <= std::min(4, chosen.fine_level - 1) && !run.table_only(); ++level)
    options.sweep.push_back(level);
  const Schemes schemes = schemes_of(paper_methods, {rival("fem_deformed"), rival("p1"), rival("lod")});
  const FineSpace<2> space(disk_hierarchy(chosen.fine_level));

  std::vector<Values> parts(chosen.media.size());
  std::optional<Figure> waves;
  parallel_for(static_cast<int>(parts.size()), [&](int k) {
    const std::string& name = chosen.media[k];
    const MediumInTime medium(space, name, chosen.seed);
    parts[k] = measure_methods(medium, name, schemes, options);
    parts[k].merge(
        with_prefix(name + '/', count_work(medium, chosen.coarse_level, parts[k].at(name + "/fem_psi/heat"))));
    if (k == 0 && !run.table_only()) waves = wave_figure(medium, name, chosen.coarse_level);
    progress("measured the " + name + " medium");
  });
  for (Values& part : parts) run.record(part);
  for (const std::string& medium : chosen.media) run.add(error_table(medium, schemes, run.values()));
  run.add(work_table(run));
  if (!waves) return;

  run.add(*waves);
  const Comparison comparison{.values = run.values()};
  const Standings standings{comparison, schemes, options};
  for (const auto& [key, meaning] : Labels{{"heat", "L2 error of heat"},
                                           {"reaction", "L2 error with a reaction"},
                                           {"wave", "L2 error of the wave"},
                                           {"eigenvalues", "error of ten eigenvalues"}}) {
    Figure figure = standings.against_level(key, meaning);
    if (key == "heat" || key == "wave") figure.caption += " Nor has a scheme that has blown up.";
    run.add(figure);
  }
  run.introduce(
      "The paper's methods pay for F with a fine factorisation, so one steady load gains nothing. In time, F serves "
      "every step. We solve ∂u/∂t − div(a∇u) = g up to t = 0.1 in 50 steps, the same with the reaction "
      "10u(1 − 100u²) added to g, and ∂²u/∂t² − div(a∇u) = g up to t = 1 in 100 steps. All start from rest, with "
      "g = sin(2.4x − 1.8y + 2πt). The errors are against the fine mesh with the same steps. FEM_ξ, MBFEM, FVM and "
      "LFEM take the mass matrix of J_h. Each random medium is a single draw.",
      "waves");
  judge_footnote(run);
  list_unstable_schemes(run, schemes);
}

} // namespace

int main(int argc, char** argv) {
  const Parameters defaults{.fine_level = 6, .coarse_level = 3, .seed = 1, .media = paper_medium_names()};
  return run_experiment(
      argc, argv,
      {.name = "evolution", .title = "Evolution: heat, reactions and waves", .defaults = defaults, .min_fine_level = 2},
      story);
}
