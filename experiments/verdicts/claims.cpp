#include "verdicts/claims.hpp"

#include "benchmark/statistics.hpp"
#include "benchmark/tables.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// The geometric mean, over the eight entries of the paper's two tables, of one method's error over another's.
double error_ratio(const Values& draw, Method method, Method other) {
  double product = 1;
  for (const char* mesh : {"coarse", "fine"})
    for (const std::string& norm : norm_keys)
      product *= draw.at(error_key(mesh, method, norm)) / draw.at(error_key(mesh, other, norm));
  return std::pow(product, 1.0 / 8);
}

// A claim that one method is better than others.
struct Ranking {
  std::string key;
  const char* section;
  std::string statement;
  Criterion criterion;
  Method subject;
  const Scheme* control; // that takes its place, if there is any
  bool is_of_stability = false;
};

const Scheme plain_control{.key = "p1", .label = "the method P1"};
const Scheme finer_control{.key = "finer_mbfem", .label = "MBFEM on the next finer coarse level"};

// That FVM is more stable than some other methods. The paper calls a method stable if its stability constant is large,
// but it plots condition numbers. So each comparison is made in both senses, under two keys.
struct StabilityComparison {
  const char* key_by_constant;
  const char* key_by_condition;
  const char* section;
  std::string statement;
  std::string theirs; // names the value that FVM's is divided by
  std::vector<Method> others;
};

// Infinite for the condition number of a singular matrix.
double conditioning_of(const Values& draw, Method method, const char* quantity) {
  return column({draw}, error_key("conditioning", method, quantity)).front();
}

void add_stability(std::vector<Ranking>& list, const StabilityComparison& comparison) {
  const auto add = [&](const char* key, const std::string& name, const char* quantity, Wanted wanted) {
    const auto over_the_best = [others = comparison.others, quantity, wanted](const Values& draw) {
      std::vector<double> values(others.size());
      std::ranges::transform(others, values.begin(),
                             [&](Method other) { return conditioning_of(draw, other, quantity); });
      const double best = wanted == Wanted::above ? std::ranges::max(values) : std::ranges::min(values);
      return conditioning_of(draw, Method::fvm, quantity) / best;
    };
    list.push_back({.key = key,
                    .section = comparison.section,
                    .statement = fmt::format("{}, by the {}.", comparison.statement, name),
                    .criterion = {fmt::format("FVM's {} over {}", name, comparison.theirs), over_the_best, wanted, 1},
                    .subject = Method::fvm,
                    .control = nullptr,
                    .is_of_stability = true});
  };
  add(comparison.key_by_constant, "stability constant", "stability", Wanted::above);
  add(comparison.key_by_condition, "condition number", "condition_number", Wanted::below);
}

std::vector<Ranking> rankings() {
  const auto worst_against_lfem = [](const Values& draw) {
    double worst = 0;
    for (const Method method : global_methods) worst = std::max(worst, error_ratio(draw, method, Method::lfem));
    return worst;
  };
  const auto conditions = [](const Values& draw) {
    return conditioning_of(draw, Method::mbfem, "condition_number") /
           conditioning_of(draw, Method::lfem, "condition_number");
  };
  const auto fvm_over = [](Method other) {
    return [other](const Values& draw) { return error_ratio(draw, Method::fvm, other); };
  };
  std::vector<Ranking> list{
      {.key = "global_beats_lfem",
       .section = "§3",
       .statement = "The four methods with a global F are more accurate than LFEM.",
       .criterion = {"The mean error of the worst of them, over LFEM's,", worst_against_lfem, Wanted::below, 1},
       .subject = Method::fem_psi,
       .control = &plain_control},
      {.key = "conditioning_as_good_as_lfem",
       .section = "§1.4",
       .statement = "MBFEM is conditioned as well as LFEM.",
       .criterion = {"Its condition number over LFEM's", conditions, Wanted::below, 2},
       .subject = Method::mbfem,
       .control = &finer_control},
      {.key = "fvm_more_accurate_than_mbfem",
       .section = "§1.5",
       .statement = "FVM is more accurate than MBFEM.",
       .criterion = {"Its mean error over MBFEM's", fvm_over(Method::mbfem), Wanted::below, 1},
       .subject = Method::fvm,
       .control = &plain_control},
      {.key = "fvm_almost_as_accurate_as_galerkin",
       .section = "§1.5",
       .statement = "FVM is almost as accurate as FEM_ψ.",
       .criterion = {"Its mean error over FEM_ψ's", fvm_over(Method::fem_psi), Wanted::below, 2},
       .subject = Method::fvm,
       .control = &plain_control}};
  add_stability(list, {.key_by_constant = "fvm_more_stable_than_mbfem",
                       .key_by_condition = "fvm_more_stable_than_mbfem_by_condition",
                       .section = "§1.5",
                       .statement = "FVM is more stable than MBFEM",
                       .theirs = "MBFEM's",
                       .others = {Method::mbfem}});
  add_stability(list, {.key_by_constant = "fvm_more_stable_than_galerkin_by_constant",
                       .key_by_condition = "fvm_more_stable_than_galerkin",
                       .section = "§1.5",
                       .statement = "FVM is more stable than FEM_ψ",
                       .theirs = "FEM_ψ's",
                       .others = {Method::fem_psi}});
  add_stability(list, {.key_by_constant = "fvm_most_stable_by_constant",
                       .key_by_condition = "fvm_most_stable",
                       .section = "§3",
                       .statement = "FVM is the most stable of the five methods",
                       .theirs = "the best of the others'",
                       .others = {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::lfem}});
  return list;
}

bool has_inverted_triangles(const Values& draw) {
  return std::ranges::any_of(
      draw, [](const auto& item) { return item.first.ends_with("inverted_triangles") && item.second > 0; });
}

} // namespace

Values ranking_controls(const FineProblem<2>& problem, int level) {
  Values controls = Study(problem, schemes_of({Method::p1})).measure(level, Conditioning::skip);
  controls["conditioning/" + finer_control.key + "/condition_number"] =
      condition_number(upscale(CoarseLevel<2>(problem, level + 1), Method::mbfem));
  return controls;
}

void claim_rankings(Experiment& run, const Ensemble& ensemble, const Values& controls) {
  for (const Ranking& ranking : rankings()) {
    const std::string key = ensemble.prefix + ranking.key;
    const Claim claim = put_to_test(ranking.section, ranking.statement, ranking.criterion, ensemble);
    // The paper says this of its deterministic medium alone.
    if (ranking.key.starts_with("fvm_most_stable") && ensemble.kind == Kind::random) {
      run.diagnose(key, claim);
      continue;
    }
    std::optional<Control> control;
    if (ranking.control != nullptr)
      control = control_of(ranking.criterion, ranking.control->label,
                           standing_in(controls, ranking.control->key, ranking.subject));
    CountedAs counted_as;
    if (ranking.is_of_stability)
      counted_as = {.claim = "fvm_most_stable", .statement = "FVM is more stable than the other methods."};
    run.claim(key, claim, control, counted_as);
  }
}

Values mbfem_stability(const FineProblem<2>& problem, const std::vector<int>& levels) {
  std::vector<double> constants;
  for (const int number : levels) {
    const CoarseLevel<2> level(problem, number);
    constants.push_back(stability_constant(upscale(level, Method::mbfem), level.mesh()));
  }
  return {{"mbfem_stability/least", std::ranges::min(constants)},
          {"mbfem_stability/greatest", std::ranges::max(constants)}};
}

void claim_never_singular(Experiment& run, const Ensemble& ensemble) {
  const Criterion steady{
      "Over the coarse levels, the least S^m over the greatest",
      [](const Values& draw) { return draw.at("mbfem_stability/least") / draw.at("mbfem_stability/greatest"); },
      Wanted::above, 0.1, 1e-8};
  run.claim("mbfem_never_singular",
            put_to_test("§1.4", "In two dimensions MBFEM's operator does not become singular.", steady, ensemble),
            std::nullopt);
}

// A rate over all levels would pass an error that falls at first and then stalls, as LFEM's does.
void claim_convergence(Experiment& run, const Ensemble& ensemble, const Values& stalling) {
  constexpr std::array sections{"§1.2", "§1.3", "§1.4", "§1.5"};
  for (std::size_t k = 0; k < global_methods.size(); ++k) {
    const Method method = global_methods[k];
    Ensemble covered = ensemble; // all theorems but the first assume that F turns no coarse triangle over
    if (method != Method::fem_psi) std::erase_if(covered.draws, has_inverted_triangles);
    if (covered.draws.empty()) continue;
    const Criterion falls{"From level 4 to level 5, the rate of its fine H1 error",
                          [&](const Values& draw) {
                            return std::log2(draw.at(error_key("sweep/4/fine", method, "H1")) /
                                             draw.at(error_key("sweep/5/fine", method, "H1")));
                          },
                          Wanted::above, 0.25, 0};
    run.claim(fmt::format("{}{}_converges", ensemble.prefix, key(method)),
              put_to_test(sections[k],
                          fmt::format("In two dimensions the H1 error of {} is O(h^α) for some α > 0.", label(method)),
                          falls, covered),
              control_of(falls, "LFEM on the trigonometric medium", standing_in(stalling, "lfem", method)));
  }
}

Trend trend(const Draws& draws, const std::string& aspect_ratio, const std::string& mesh) {
  if (draws.size() < 10) return {Finding::inconclusive, "Too few draws to tell."};
  const double threshold = 1.645 / std::sqrt(static_cast<double>(draws.size() - 1));
  int rising = 0;
  int falling = 0;
  std::vector<std::string> parts;
  for (const Method method : {Method::fem_xi, Method::mbfem, Method::fvm}) { // those whose bounds have the ratio
    const double rho = rank_correlation({column(draws, aspect_ratio), column(draws, error_key(mesh, method, "H1"))});
    if (rho > threshold) ++rising;
    if (rho < -threshold) ++falling;
    parts.push_back(fmt::format("{:.2f} for {}", rho, label(method)));
  }
  return {std::max(rising, falling) < 2 ? Finding::inconclusive : holds_if(rising > falling),
          fmt::format("Over {} draws, the rank correlation of this ratio with the {} H1 error is {}. It is significant "
                      "beyond {:.2f}.",
                      draws.size(), mesh, fmt::join(parts, ", "), threshold)};
}

void claim_trend_across_media(Experiment& run, const FineSpace<2>& space) {
  Draws pooled;
  for (const auto& [name, medium] : paper_media())
    for (Values& draw :
         run_ensemble(space, medium, name == "trigonometric" ? 1 : 3, [&](const FineProblem<2>& problem) {
           return Study(problem, schemes_of(paper_methods)).measure(run.parameters().coarse_level, Conditioning::skip);
         }))
      pooled.push_back(std::move(draw));
  const Trend errors = trend(pooled, "eta_star_max", "fine");
  Draws mismatched = pooled;
  for (std::size_t k = 0; k < pooled.size(); ++k)
    mismatched[k]["eta_star_max"] = pooled[(k + pooled.size() / 2) % pooled.size()].at("eta_star_max");
  run.claim("errors_follow_aspect_ratio_across_media",
            {"§3", "From one medium to another, the fine errors grow with the aspect ratio of T^F.", errors.rises,
             errors.evidence},
            Control{"which gives each draw the aspect ratio of another medium",
                    trend(mismatched, "eta_star_max", "fine").rises});
}

} // namespace upscaling
