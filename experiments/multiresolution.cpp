// Up-scaling in one step should equal up-scaling through every level between: U^{k,q} = U^{k,p} U^{p,q}. And for a
// periodic medium a(x/ε), the up-scaled tensor should tend to that of classical homogenisation. §1.4 and §1.4.1.
#include "benchmark/charts.hpp"
#include "benchmark/media.hpp"
#include "benchmark/statistics.hpp"
#include "run_and_check/experiment.hpp"
#include "theory/semigroup.hpp"
#include "upscaling/geometry.hpp"
#include "verdicts/criterion.hpp"

#include <numbers>

using namespace upscaling;

namespace {

// The fractal, times a rotation-like tensor whose skew part follows another random field.
Coefficient<2> skew_medium(const Mesh<2>& mesh, int seed) {
  const Coefficient<2> size = fractal_medium(mesh, seed);
  const Coefficient<2> sign = percolation_medium(mesh, seed);
  std::vector<Tensor<2>> tensors(size.size());
  for (int e = 0; e < size.size(); ++e) {
    const double skew = sign[e](0, 0) > 1 ? 0.5 : -0.5;
    tensors[e] = size[e] * Tensor<2>{{1, skew}, {-skew, 1}};
  }
  return Coefficient<2>(std::move(tensors));
}

void compare_routes(Experiment& run) {
  const int fine = run.parameters().fine_level;
  const int coarse = run.parameters().coarse_level;
  const int seed = run.parameters().seed;
  Table table{"semigroup",
              fmt::format("From level {} to level {}: the relative difference between one step and a step per level.",
                          fine, coarse),
              {"domain", "medium", "with the metric", "local averaging", "⟨a∇F⟩ alone"}};
  const auto add = [&](const std::string& domain, bool skew) {
    const Hierarchy<2> meshes = domain == "square" ? square_hierarchy(fine) : disk_hierarchy(fine);
    const Coefficient<2> a = skew ? skew_medium(meshes.finest(), seed) : fractal_medium(meshes.finest(), seed);
    const auto defect_of = [&](const TensorRule& rule) {
      return defect(descend(meshes, a, every_level(fine, coarse), rule), descend(meshes, a, {fine, coarse}, rule));
    };
    Values defects{{"semigroup_defect", defect_of(metric_rule)}, {"bulk_defect", defect_of(bulk_rule)}};
    const Cell local = skew ? Cell() : Cell(defects["defect_without_metric"] = defect_of(local_rule), ".1e");
    run.record(with_prefix(domain + (skew ? "/skew/" : "/"), defects));
    table.rows.push_back({domain, skew ? "fractal with a skew part" : "fractal",
                          Cell(defects.at("semigroup_defect"), ".1e"), local, Cell(defects.at("bulk_defect"), ".1e")});
  };
  add("square", false);
  add("square", true);
  add("disk", false);
  run.add(table);
  run.add_text(
      "Local averaging takes each tensor from a cell problem with F = x on the cell's boundary, so there is no "
      "metric. Keeping the global F but dropping the factor (∇F(K))⁻¹ is coherent for a trivial reason: the "
      "columns of ⟨a∇F⟩ are free of divergence, so every later F is x.");

  const Values& values = run.values();
  const double nested = std::max(values.at("square/semigroup_defect"), values.at("square/skew/semigroup_defect"));
  const double curved = values.at("disk/semigroup_defect");
  const double local = values.at("square/defect_without_metric");
  claim_number(run, "semigroup",
               {"§1.4.1",
                "Up-scaling is a semigroup.",
                {},
                fmt::format("On the disk, whose meshes are not nested at the boundary, it is {:.0e}.", curved)},
               {"The defect on the square", nested}, Wanted::below, 1e-10, {"local averaging", local});
  claim_number(run, "averaging_is_incoherent",
               {"§1.4.1", "With averaging alone, the result depends on the steps taken."},
               {"The defect of local averaging on the square", local}, Wanted::above, 1e-6,
               {"up-scaling with the metric", nested});
  run.found(
      fmt::format("On the square the two routes differ by {:.0e}, where averaging without the metric gives {:.2f}.",
                  nested, local));
}

// a = (3 + 2 sin 2πx/ε)(2 + cos 2πy/ε). Along each axis its homogenised conductivity is the harmonic mean of that
// axis's factor times the arithmetic mean of the other.
void homogenise(Experiment& run) {
  const Tensor<2> homogenised{{std::sqrt(5.0) * 2, 0}, {0, 3 * std::sqrt(3.0)}};
  const FineSpace<2> space(square_hierarchy(run.parameters().fine_level + 2));
  Table table{
      "homogenisation",
      "A periodic medium on 4 × 4 coarse cells: the largest relative distance from the limit, over the triangles.",
      {"ε", "tensor from the homogenised one", "∇F(K) from the identity"}};
  Series tensors{"tensor", nth_style(0)};
  Series metrics{"∇F(K)", nth_style(1)};
  std::vector<double> from_the_mean; // of a, which is 6, and is not the limit
  for (int halvings = 0; halvings < 5; ++halvings) {
    // A period that divided the cells' side would put all coarse nodes at one phase, and hide the metric.
    const double epsilon = std::numbers::sqrt2 / 2 / (1 << halvings);
    const FineProblem<2> problem(space, sample_at_centroids<2>(space.mesh(), [&](const Point<2>& p) {
                                   const Point<2> phase = 2 * std::numbers::pi / epsilon * p;
                                   return (3 + 2 * std::sin(phase.x())) * (2 + std::cos(phase.y()));
                                 }));
    const CoarseLevel<2> level(problem, 1);
    std::vector<Tensor<2>> gradients(level.mesh().elements.size());
    for (int cell = 0; cell < std::ssize(gradients); ++cell)
      gradients[cell] = jacobian(level.mesh(), problem.harmonic_coordinates(), cell);
    const auto constant = [&](const Tensor<2>& tensor) {
      return Coefficient<2>(std::vector(gradients.size(), tensor));
    };
    tensors.add(epsilon, defect(metric_rule(level), constant(homogenised)));
    from_the_mean.push_back(defect(metric_rule(level), constant(6 * Tensor<2>::Identity())));
    metrics.add(epsilon, defect(Coefficient<2>(gradients), constant(Tensor<2>::Identity())));
    run.record(with_prefix(fmt::format("sweep/{}/", halvings),
                           {{"tensor_distance", tensors.y.back()}, {"metric_distance", metrics.y.back()}}));
    table.rows.push_back({epsilon, tensors.y.back(), metrics.y.back()});
  }
  run.add(table);
  Chart chart{"Distance from classical homogenisation",
              {"period ε", Scale::log},
              {"relative distance", Scale::log},
              {tensors, metrics}};
  add_slope(chart, "ε", 1);
  run.add(Figure{"homogenisation", "The up-scaled tensor and the coarse metric as the period shrinks.", {chart}});
  const double tensor_order = power_law(tensors.x, tensors.y);
  const double metric_order = power_law(metrics.x, metrics.y);
  claim_number(run, "recovers_homogenisation",
               {"§1.4", "For a(x/ε) the tensor tends to the homogenised one, and ∇F(K) to the identity."},
               {"The lesser of the two orders in ε", std::min(tensor_order, metric_order)}, Wanted::above, 0.5,
               {"with the plain mean of a as the limit", power_law(tensors.x, from_the_mean)});
  run.found(fmt::format(
      "In a periodic medium the tensor nears the classical one like ε^{:.2f}, and ∇F(K) the identity like ε^{:.2f}.",
      tensor_order, metric_order));
  run.introduce("Up-scaling in one step should give the same tensors as up-scaling through every level between. And in "
                "a medium of period ε, those tensors should tend to "
                "the one of classical homogenisation as ε shrinks.",
                "homogenisation");
}

void story(Experiment& run) {
  compare_routes(run);
  if (!run.table_only()) homogenise(run);
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"multiresolution", "Multi-resolution: up-scaling as a semigroup", {6, 2, 1}, 0, 8},
                        story);
}
