#include "verdicts/claims.hpp"

#include "error_study/statistics.hpp"
#include "error_study/tables.hpp"

#include <algorithm>

namespace upscaling {
namespace {

double condition(const Values& draw, Method method) {
  return column({draw}, error_key("conditioning", method, "condition_number")).front();
}

// The geometric mean, over the eight entries of the paper's two tables, of one method's error over another's.
double error_ratio(const Values& draw, Method method, Method other) {
  double product = 1;
  for (const char* mesh : {"coarse", "fine"})
    for (const std::string& norm : norm_keys)
      product *= draw.at(error_key(mesh, method, norm)) / draw.at(error_key(mesh, other, norm));
  return std::pow(product, 1.0 / 8);
}

// A claim that some ratio is small.
struct Ranking {
  const char* key;
  const char* section;
  const char* statement;
  const char* meaning; // of the ratio
  std::function<double(const Values&)> ratio;
  double limit = 1;
};

std::vector<Ranking> rankings() {
  const auto worst_against_lfem = [](const Values& draw) {
    double worst = 0;
    for (const Method method : global_methods) worst = std::max(worst, error_ratio(draw, method, Method::lfem));
    return worst;
  };
  const auto fvm_against_the_best = [](const Values& draw) {
    double best = HUGE_VAL;
    for (const Method method : paper_methods)
      if (method != Method::fvm) best = std::min(best, condition(draw, method));
    return condition(draw, Method::fvm) / best;
  };
  return {
      {"global_beats_lfem", "§3", "The four methods with a global F are more accurate than LFEM.",
       "The mean error of the worst of them over LFEM's", worst_against_lfem},
      {"conditioning_as_good_as_lfem", "§1.4", "MBFEM is conditioned as well as LFEM.",
       "Its condition number over LFEM's",
       [](const Values& draw) { return condition(draw, Method::mbfem) / condition(draw, Method::lfem); }, 2},
      {"fvm_more_stable_than_mbfem", "§1.5", "FVM is more stable than MBFEM.", "MBFEM's stability constant over FVM's",
       [](const Values& draw) {
         return draw.at("conditioning/mbfem/stability") / draw.at("conditioning/fvm/stability");
       }},
      {"fvm_more_stable_than_galerkin", "§1.5", "FVM is more stable than FEM_ψ.", "Its condition number over FEM_ψ's",
       [](const Values& draw) { return condition(draw, Method::fvm) / condition(draw, Method::fem_psi); }},
      {"fvm_more_accurate_than_mbfem", "§1.5", "FVM is more accurate than MBFEM.", "Its mean error over MBFEM's",
       [](const Values& draw) { return error_ratio(draw, Method::fvm, Method::mbfem); }},
      {"fvm_almost_as_accurate_as_galerkin", "§1.5", "FVM is almost as accurate as FEM_ψ.",
       "Its mean error over FEM_ψ's",
       [](const Values& draw) { return error_ratio(draw, Method::fvm, Method::fem_psi); }, 2},
      {"fvm_most_stable", "§3", "FVM is the most stable of the five methods.",
       "Its condition number over the best of the others'", fvm_against_the_best}};
}

// The chance of `count` or more heads in `tosses` of a fair coin.
double chance_of_heads(int count, int tosses) {
  double chance = 0;
  for (int heads = count; heads <= tosses; ++heads)
    chance += std::exp(std::lgamma(tosses + 1) - std::lgamma(heads + 1) - std::lgamma(tosses - heads + 1) -
                       tosses * std::log(2));
  return chance;
}

std::string typical(const Ensemble& ensemble) { return ensemble.kind == Kind::random ? "median " : ""; }

bool has_inverted_triangles(const Values& draw) {
  return std::ranges::any_of(
      draw, [](const auto& item) { return item.first.ends_with("inverted_triangles") && item.second > 0; });
}

} // namespace

Finding is_smaller(double size, double other) {
  constexpr double margin = 1.05;
  if (margin * size < other) return Finding::holds;
  return size > margin * other ? Finding::does_not_hold : Finding::inconclusive;
}

Poll poll(const Ensemble& ensemble, const Vote& vote) {
  std::map<Finding, int> votes;
  for (const Values& draw : ensemble.draws) ++votes[vote(draw)];
  const int count = static_cast<int>(ensemble.draws.size());
  Poll result;
  for (const Finding finding : {Finding::holds, Finding::does_not_hold})
    if (ensemble.kind == Kind::deterministic ? votes[finding] == count
                                             : 2 * chance_of_heads(votes[finding], count) < 0.05)
      result.finding = finding;
  constexpr std::array answers{"yes", "no", "too close to call"};
  result.text = ensemble.kind == Kind::deterministic ? answers.at(static_cast<std::size_t>(result.finding))
                                                     : fmt::format("in {} of {} draws", votes[Finding::holds], count);
  if (const int open = votes[Finding::inconclusive]; ensemble.kind == Kind::random && open > 0)
    result.text += fmt::format(", with {} too close to call", open);
  return result;
}

double median_of(const Draws& draws, const std::string& key) { return median(column(draws, key)); }

double median_of(const Draws& draws, const std::function<double(const Values&)>& quantity) {
  std::vector<double> values(draws.size());
  std::ranges::transform(draws, values.begin(), quantity);
  return median(values);
}

void claim_rankings(Experiment& run, const Ensemble& ensemble) {
  for (const Ranking& ranking : rankings()) {
    const Poll small =
        poll(ensemble, [&](const Values& draw) { return is_smaller(ranking.ratio(draw), ranking.limit); });
    const Claim claim{ranking.section, ranking.statement, small.finding,
                      fmt::format("{} is below {}: {}; {}{:.2f}.", ranking.meaning, ranking.limit, small.text,
                                  typical(ensemble), median_of(ensemble.draws, ranking.ratio))};
    // The paper says this of its deterministic medium alone.
    if (ranking.key == std::string_view("fvm_most_stable") && ensemble.kind == Kind::random)
      run.diagnose(ensemble.prefix + ranking.key, claim);
    else
      run.claim(ensemble.prefix + ranking.key, claim);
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
  const Poll steady = poll(ensemble, [](const Values& draw) {
    const double share = draw.at("mbfem_stability/least") / draw.at("mbfem_stability/greatest");
    if (share < 1e-8) return Finding::does_not_hold;
    return share > 0.1 ? Finding::holds : Finding::inconclusive;
  });
  run.claim("mbfem_never_singular",
            {"§1.4", "In two dimensions MBFEM's operator does not become singular.", steady.finding,
             fmt::format("On every coarse level S^m stays above a tenth of its best: {}; the smallest is {:.2g}.",
                         steady.text, std::ranges::min(column(ensemble.draws, "mbfem_stability/least")))});
}

void claim_convergence(Experiment& run, const Ensemble& ensemble) {
  constexpr std::array sections{"§1.2", "§1.3", "§1.4", "§1.5"};
  for (std::size_t k = 0; k < global_methods.size(); ++k) {
    const Method method = global_methods[k];
    Ensemble covered = ensemble; // all theorems but the first assume that F turns no coarse triangle over
    if (method != Method::fem_psi) std::erase_if(covered.draws, has_inverted_triangles);
    if (covered.draws.empty()) continue;
    const std::string rate = error_key("rate/fine", method, "H1");
    const Poll falls = poll(covered, [&](const Values& draw) {
      if (draw.at(rate) <= 0) return Finding::does_not_hold;
      return draw.at(rate) > 0.25 ? Finding::holds : Finding::inconclusive;
    });
    run.claim(fmt::format("{}{}_converges", ensemble.prefix, key(method)),
              {sections[k],
               fmt::format("In two dimensions the H1 error of {} is O(h^α) for some α > 0.", label(method)),
               falls.finding,
               fmt::format("The fine error falls with a rate above 0.25: {}; {}{:.2f}.", falls.text, typical(covered),
                           median_of(covered.draws, rate))});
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
    parts.push_back(fmt::format("{:.2f} ({})", rho, label(method)));
  }
  return {std::max(rising, falling) < 2 ? Finding::inconclusive : holds_if(rising > falling),
          fmt::format("Rank correlation of {} with the {} H1 error over {} draws: {}; significant beyond {:.2f}.",
                      aspect_ratio, mesh, draws.size(), fmt::join(parts, ", "), threshold)};
}

void claim_trend_across_media(Experiment& run, const FineSpace<2>& space) {
  Draws pooled;
  for (const auto& [name, medium] : paper_media())
    for (Values& draw :
         run_ensemble(space, medium, name == "trigonometric" ? 1 : 3, [&](const FineProblem<2>& problem) {
           return Study(problem, paper_methods).measure(run.parameters().coarse_level, Conditioning::skip);
         }))
      pooled.push_back(std::move(draw));
  const Trend errors = trend(pooled, "eta_star_max", "fine");
  run.claim("errors_follow_aspect_ratio_across_media",
            {"§3", "From one medium to another, the fine errors grow with the aspect ratio of T^F.", errors.rises,
             errors.evidence});
}

} // namespace upscaling
