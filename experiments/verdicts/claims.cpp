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

// The same solutions, from a matrix whose first equation is scaled by `factor`.
UpscaledOperator weakened(const UpscaledOperator& upscaled, double factor) {
  Vector scales = Vector::Ones(upscaled.unknowns());
  scales[0] = factor;
  return {scales.asDiagonal() * upscaled.matrix(), upscaled.test() * scales.asDiagonal(), upscaled.trial(),
          Symmetry::general};
}

// A claim that one method is better than others.
struct Ranking {
  std::string key;
  const char* section;
  std::string statement;
  Criterion criterion;
  Method subject;
  const char* control; // the scheme that takes its place
};

// The paper calls a method stable if its stability constant is large, but it plots condition numbers. So each claim is
// tested in both senses, and `suffixes` tell their keys apart.
void add_stability(std::vector<Ranking>& list, const std::string& key, const std::array<const char*, 2>& suffixes,
                   const char* section, const std::string& statement, const std::string& theirs,
                   const std::vector<Method>& others) {
  const auto ratio = [others](const char* quantity, bool large_is_good) {
    return [=](const Values& draw) {
      const auto of = [&](Method method) {
        return column({draw}, error_key("conditioning", method, quantity)).front();
      };
      std::vector<double> values(others.size());
      std::ranges::transform(others, values.begin(), of);
      return of(Method::fvm) / (large_is_good ? std::ranges::max(values) : std::ranges::min(values));
    };
  };
  list.push_back({key + suffixes[0],
                  section,
                  statement + ", by the stability constant.",
                  {"FVM's stability constant over " + theirs, ratio("stability", true), Wanted::above, 1},
                  Method::fvm,
                  "weak_fvm"});
  list.push_back({key + suffixes[1],
                  section,
                  statement + ", by the condition number.",
                  {"FVM's condition number over " + theirs, ratio("condition_number", false), Wanted::below, 1},
                  Method::fvm,
                  "weak_fvm"});
}

std::vector<Ranking> rankings() {
  const auto worst_against_lfem = [](const Values& draw) {
    double worst = 0;
    for (const Method method : global_methods) worst = std::max(worst, error_ratio(draw, method, Method::lfem));
    return worst;
  };
  const auto conditions = [](const Values& draw) {
    return column({draw}, "conditioning/mbfem/condition_number")[0] /
           column({draw}, "conditioning/lfem/condition_number")[0];
  };
  const auto fvm_over = [](Method other) {
    return [other](const Values& draw) { return error_ratio(draw, Method::fvm, other); };
  };
  std::vector<Ranking> list{
      {"global_beats_lfem",
       "§3",
       "The four methods with a global F are more accurate than LFEM.",
       {"The mean error of the worst of them, over LFEM's,", worst_against_lfem, Wanted::below, 1},
       Method::fem_psi,
       "p1"},
      {"conditioning_as_good_as_lfem",
       "§1.4",
       "MBFEM is conditioned as well as LFEM.",
       {"Its condition number over LFEM's", conditions, Wanted::below, 2},
       Method::mbfem,
       "weak_fvm"},
      {"fvm_more_accurate_than_mbfem",
       "§1.5",
       "FVM is more accurate than MBFEM.",
       {"Its mean error over MBFEM's", fvm_over(Method::mbfem), Wanted::below, 1},
       Method::fvm,
       "p1"},
      {"fvm_almost_as_accurate_as_galerkin",
       "§1.5",
       "FVM is almost as accurate as FEM_ψ.",
       {"Its mean error over FEM_ψ's", fvm_over(Method::fem_psi), Wanted::below, 2},
       Method::fvm,
       "p1"}};
  add_stability(list, "fvm_more_stable_than_mbfem", {"", "_by_condition"}, "§1.5", "FVM is more stable than MBFEM",
                "MBFEM's", {Method::mbfem});
  add_stability(list, "fvm_more_stable_than_galerkin", {"_by_constant", ""}, "§1.5", "FVM is more stable than FEM_ψ",
                "FEM_ψ's", {Method::fem_psi});
  add_stability(list, "fvm_most_stable", {"_by_constant", ""}, "§3", "FVM is the most stable of the five methods",
                "the best of the others'", {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::lfem});
  return list;
}

bool has_inverted_triangles(const Values& draw) {
  return std::ranges::any_of(
      draw, [](const auto& item) { return item.first.ends_with("inverted_triangles") && item.second > 0; });
}

} // namespace

Schemes ranking_controls() {
  return {scheme_of(Method::p1),
          {"weak_fvm", "", [](const CoarseLevel<2>& level) { return weakened(upscale(level, Method::fvm), 0.01); }}};
}

void claim_rankings(Experiment& run, const Ensemble& ensemble, const Values& controls) {
  for (const Ranking& ranking : rankings()) {
    const Claim claim = put_to_test(ranking.section, ranking.statement, ranking.criterion, ensemble);
    const char* const subject =
        ranking.control == std::string_view("p1") ? "the method P1" : "FVM with one equation scaled down a hundredfold";
    // The paper says this of its deterministic medium alone.
    if (ranking.key.starts_with("fvm_most_stable") && ensemble.kind == Kind::random)
      run.diagnose(ensemble.prefix + ranking.key, claim);
    else
      run.claim(ensemble.prefix + ranking.key, claim,
                control_of(ranking.criterion, subject, standing_in(controls, ranking.control, ranking.subject)));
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

void claim_never_singular(Experiment& run, const Ensemble& ensemble, const CoarseLevel<2>& level) {
  const Criterion steady{
      "Over the coarse levels, the least S^m over the greatest",
      [](const Values& draw) { return draw.at("mbfem_stability/least") / draw.at("mbfem_stability/greatest"); },
      Wanted::above, 0.1, 1e-8};
  Values control = ensemble.draws.front();
  control["mbfem_stability/least"] = stability_constant(weakened(upscale(level, Method::mbfem), 1e-9), level.mesh());
  run.claim("mbfem_never_singular",
            put_to_test("§1.4", "In two dimensions MBFEM's operator does not become singular.", steady, ensemble),
            control_of(steady, "MBFEM with one equation scaled by 1e-9", control));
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
  run.claim(
      "errors_follow_aspect_ratio_across_media",
      {"§3", "From one medium to another, the fine errors grow with the aspect ratio of T^F.", errors.rises,
       errors.evidence},
      {"which gives each draw the aspect ratio of another medium", trend(mismatched, "eta_star_max", "fine").rises});
}

} // namespace upscaling
