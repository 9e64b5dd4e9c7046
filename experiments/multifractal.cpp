// −½ e^{2V} (e^{−2V} w′)′ = 1 on (0, 1), where V = S_n U adds n ever finer copies of U. As n grows the metric
// F = μ₊[0, x] becomes multifractal, and D·w tends to a limit ψ. §1.6 has no table, so closed forms are the reference.
#include "run_and_check/experiment.hpp"
#include "theory/thermodynamics.hpp"
#include "verdicts/criterion.hpp"

#include <numbers>

using namespace upscaling;

namespace {

// 2U is a = ½ on the left half and b = −½ on the right; or ½ cos 2πx.
double binomial(double x) { return x < 0.5 ? 0.25 : -0.25; }
double smooth(double x) { return std::cos(2 * std::numbers::pi * x) / 4; }
const double m0 = 1 / (1 + std::exp(-1.0));

struct Case {
  std::string name;
  std::string label;
  Potential u;
  int rho;
  int last;     // n
  int subcells; // per finest period
  int deeper;   // ψ is taken from this n; 0 where it has a closed form
};

// Records the distance of D·w from ψ, and the decay of D, for each n.
Series converge(Experiment& run, const Case& example, Table& table, Table& pressures) {
  const Vector deep = example.deeper > 0
                          ? solve_exactly(scaled_sum(example.u, example.rho, example.deeper, example.subcells)).psi
                          : Vector();
  Series distances{example.label, nth_style(static_cast<int>(pressures.rows.size()))};
  std::vector<double> decay{0}; // −ln D
  for (int n = 1; n <= example.last; ++n) {
    const LineSolution w = solve_exactly(scaled_sum(example.u, example.rho, n, example.subcells));
    const Vector psi = example.deeper > 0
                           ? Vector(deep(Eigen::seqN(0, w.psi.size(), (deep.size() - 1) / (w.psi.size() - 1))))
                           : solve_exactly(binomial_limit(m0, n + 1)).psi;
    distances.add(n, (w.psi - psi).lpNorm<Eigen::Infinity>() / psi.maxCoeff());
    decay.push_back(-std::log(w.diffusivity));
    run.record(with_prefix(fmt::format("{}/{}/", example.name, n),
                           {{"distance", distances.y.back()}, {"decay", decay[n] / n}}));
    table.rows.push_back(
        {example.label, n, Cell(w.diffusivity, ".4e"), Cell(decay[n] / n, ".6f"), Cell(distances.y.back(), ".2e")});
  }
  const double limit =
      pressure(example.u, 2, example.rho) + pressure(example.u, -2, example.rho) - 2 * std::log(example.rho);
  const double printed = pressure(example.u, 1, example.rho) + pressure(example.u, -1, example.rho);
  const double step = decay[example.last] - decay[example.last - 1];
  run.record(
      with_prefix(example.name + '/', {{"pressures", limit}, {"pressures_as_printed", printed}, {"decay_step", step}}));
  pressures.rows.push_back({example.label, example.last, Cell(decay.back() / example.last, ".6f"), Cell(step, ".6f"),
                            Cell(limit, ".6f"), Cell(printed, ".6f")});
  return distances;
}

void show_nodal_errors(Experiment& run, const std::vector<Case>& cases) {
  Table table{"nodal_errors",
              "The largest relative error at the nodes of a coarse grid.",
              {"U", "n", "coarse cells", "metric-based", "plain P1"}};
  double worst = 0;
  double best_plain = HUGE_VAL;
  for (const Case& example : cases) {
    const Line line = scaled_sum(example.u, example.rho, example.last, example.subcells);
    const LineSolution solution = solve_exactly(line);
    const auto first_period = static_cast<Eigen::Index>(line.size() / example.rho); // up to x = 1/ρ
    run.record(with_prefix(example.name + '/', {{"mu_plus", solution.mu_plus[first_period]},
                                                {"mu_minus", solution.mu_minus[first_period]}}));
    const int cells = example.rho == 2 ? 16 : 27;
    const double metric = nodal_error(line, cells, LineBasis::metric);
    const double plain = nodal_error(line, cells, LineBasis::plain);
    table.rows.push_back({example.label, example.last, cells, Cell(metric, ".0e"), plain});
    run.record(with_prefix(example.name + '/', {{"nodal_error", metric}, {"p1_nodal_error", plain}}));
    worst = std::max(worst, metric);
    best_plain = std::min(best_plain, plain);
  }
  run.record({{"nodal_error", worst}, {"p1_nodal_error", best_plain}});
  run.add(table);
  claim_number(run, "exact_in_one_dimension", {"§1.6", "In one dimension the method is exact."},
               {"The largest error at a node", worst}, Wanted::below, 1e-10, {"the method P1", best_plain});
  run.found(
      fmt::format("The method is exact at the nodes, to {:.0e}, where plain P1 elements are at least {:.0f}% wrong.",
                  worst, 100 * best_plain));
}

void show_exponents(Experiment& run, const Vector& exponents) {
  Table table{"holder",
              "Local Hölder exponents of the binomial μ₊ at n = 20, and their limits.",
              {"x", "share of ones", "measured", "limit"}};
  const auto add = [&](const std::string& key, const char* place, double ones, double measured) {
    table.rows.push_back({place, ones, measured, -(1 - ones) * std::log2(m0) - ones * std::log2(1 - m0)});
    run.record("holder/" + key, measured);
  };
  const auto at = [&](double x) { return exponents[static_cast<int>(x * static_cast<double>(exponents.size()))]; };
  add("zero", "0", 0, at(0));
  add("seventh", "1/7", 1.0 / 3, at(1.0 / 7));
  add("third", "1/3", 0.5, at(1.0 / 3));
  add("one", "1", 1, at(1 - 1e-9));
  add("mean", "mean over x", 0.5, exponents.mean());
  run.add(table);
}

Chart spectrum_chart(Experiment& run, const Vector& exponents) {
  Chart chart{"The spectrum of the binomial μ_+", {"Hölder exponent α"}, {"dimension"}, {{"1 + c*(α)", {}}}};
  for (const double alpha : Vector::LinSpaced(101, exponents.minCoeff(), exponents.maxCoeff()))
    chart.series[0].add(alpha, std::max(0.0, binomial_spectrum(m0, alpha)));
  const auto add = [&](const std::string& key, const std::string& label, const Samples& spectrum) {
    double gap = 0;
    for (std::size_t k = 0; k < spectrum.x.size(); ++k)
      gap = std::max(gap, std::abs(spectrum.y[k] - binomial_spectrum(m0, spectrum.x[k])));
    run.record("spectrum/" + key, gap);
    Style style = nth_style(static_cast<int>(chart.series.size()) - 1);
    style.dash = 0;
    chart.series.push_back({label, style, spectrum.x, spectrum.y});
    return gap;
  };
  const double early =
      add("count_gap_10", "counted, n = 10", counted_spectrum(holder_exponents(scaled_sum(binomial, 2, 10, 1))));
  const double late = add("count_gap_20", "counted, n = 20", counted_spectrum(exponents));
  const double moments = add("moment_gap", "moments, n = 20", moment_spectrum(exponents));
  // The control is the spectrum of another binomial measure, whose exponents cover ours.
  double wrong = 0;
  const Samples measured = moment_spectrum(exponents);
  for (std::size_t k = 0; k < measured.x.size(); ++k)
    wrong = std::max(wrong, std::abs(measured.y[k] - binomial_spectrum(0.8, measured.x[k])));
  claim_number(run, "multifractal_spectrum",
               {"§1.6",
                "The metric is multifractal, with the spectrum 1 + c*(α).",
                {},
                fmt::format("Counting cells, which has a bias, misses it by {:.3f} at n = 10 and by {:.3f} at n = 20.",
                            early, late)},
               {"The largest gap between it and the spectrum from the moments", moments}, Wanted::below, 1e-8,
               {"the formula for another measure", wrong});
  return chart;
}

Chart profiles(const std::vector<Case>& cases, const std::string& title, const std::string& symbol,
               Vector LineSolution::*field) {
  Chart chart{title, {"x"}, {symbol}};
  for (const Case& example : cases) {
    const Vector values = solve_exactly(scaled_sum(example.u, example.rho, example.last, example.subcells)).*field;
    Series series{example.label, {nth_style(static_cast<int>(chart.series.size())).colour}};
    const int points = example.rho == 2 ? 1024 : 729;
    for (int k = 0; k <= points; ++k) series.add(1.0 * k / points, values[k * ((values.size() - 1) / points)]);
    chart.series.push_back(series);
  }
  return chart;
}

void story(Experiment& run) {
  const std::vector<Case> cases{{"binomial", "binomial", binomial, 2, 20, 2, 0},
                                {"smooth_2", "smooth, ρ = 2", smooth, 2, 12, 16, 16},
                                {"smooth_3", "smooth, ρ = 3", smooth, 3, 7, 16, 10}};
  show_nodal_errors(run, cases);

  Table table{
      "convergence",
      "D·w against ψ, in the relative maximum norm. The smooth cases take ψ from n = 16 (ρ = 2) and n = 10 (ρ = 3).",
      {"U", "n", "D", "−ln D / n", "distance from ψ"}};
  Table pressures{"pressures",
                  "The decay of D against the pressures from the transfer operator.",
                  {"U", "n", "−ln D / n", "last step of −ln D", "P(2U) + P(−2U) − 2 ln ρ", "P(U) + P(−U), as printed"}};
  Chart distances{"D·w against its limit ψ", {"n"}, {"relative distance", Scale::log}};
  for (const Case& example : cases) distances.series.push_back(converge(run, example, table, pressures));
  run.add(table, Placement::folded);
  run.add(pressures);

  const auto worst = [&](const std::function<double(const Values&, const Case&)>& quantity) {
    double largest = 0;
    for (const Case& example : cases)
      largest = std::max(largest, quantity(under_prefix(example.name + '/', run.values()), example));
    return largest;
  };
  const double left = worst(
      [](const Values& v, const Case& c) { return v.at(fmt::format("{}/distance", c.last)) / v.at("1/distance"); });
  const Vector limit = solve_exactly(binomial_limit(m0, 13)).psi;
  const auto unscaled = [&](int n) { // w itself, which grows without bound
    const LineSolution w = solve_exactly(scaled_sum(binomial, 2, n, 2));
    return std::abs(w.psi.maxCoeff() / w.diffusivity - limit.maxCoeff());
  };
  claim_number(run, "solutions_converge", {"§1.6", "D·w converges to ψ."},
               {"In the slowest of three cases, the last distance from ψ over the first", left}, Wanted::below, 0.1,
               {"w without the factor D", unscaled(12) / unscaled(1)});
  const auto gap = [&](const char* key) {
    return worst([=](const Values& v, const Case&) { return std::abs(v.at("decay_step") - v.at(key)); });
  };
  claim_number(run, "pressures", {"§1.6", "−ln D / n tends to a sum of two pressures."},
               {"With the slip corrected to P(2U) + P(−2U) − 2 ln ρ, the gap", gap("pressures")}, Wanted::below, 1e-2,
               {"the sum as it is printed", gap("pressures_as_printed")});
  run.introduce("On a line the problem has a closed solution. The medium is a product of n copies of one pattern, each "
                "finer than the last, and as n grows its harmonic "
                "coordinate becomes a multifractal measure. We check the paper's formulas for that limit.",
                "multifractal");
  run.found(fmt::format("The decay of the effective diffusivity is off by {:.2f} from the formula as printed, and by "
                        "{:.0e} once a slip in it is corrected.",
                        gap("pressures_as_printed"), gap("pressures")));
  run.diagnose("pressures_as_printed", {"§1.6", "−ln D / n tends to P(U) + P(−U), as the slip has it.",
                                        holds_if(gap("pressures_as_printed") < 1e-2),
                                        fmt::format("That sum is off by up to {:.2f}.", gap("pressures_as_printed"))});

  const Vector exponents = holder_exponents(scaled_sum(binomial, 2, 20, 1));
  show_exponents(run, exponents);
  const Chart spectrum = spectrum_chart(run, exponents);
  if (run.table_only()) return;
  run.add(Figure{"multifractal",
                 "The two measures and the scaled solution at the largest n, their convergence, and the spectrum.",
                 {profiles(cases, "The harmonic coordinate", "F = μ_+[0, x]", &LineSolution::mu_plus),
                  profiles(cases, "The measure that carries the load", "μ_−[0, x]", &LineSolution::mu_minus),
                  profiles(cases, "The scaled solution", "D·w ≈ ψ", &LineSolution::psi), distances, spectrum},
                 3});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"multifractal", "A multifractal metric in one dimension"}, story);
}
