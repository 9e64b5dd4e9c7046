#include "theory/wider_compensation.hpp"

#include "benchmark/media.hpp"
#include "benchmark/statistics.hpp"
#include "theory/gradients.hpp"
#include "upscaling/geometry.hpp"
#include "verdicts/criterion.hpp"

namespace upscaling {
namespace {

// The exponents of the extreme oscillations, for g = 1.
struct Exponents {
  double plain;
  double metric;
  double inverted_share; // of the fine triangles, which F turns over
};

Exponents exponents_of(const FineSpace<2>& space, Coefficient<2> medium, const SampledDisk& disk) {
  const FineProblem<2> problem(space, std::move(medium));
  const Vector u = problem.solve(Vector::Ones(space.mesh().node_count()));
  const Gradients gradients = gradients_of(space.mesh(), problem.harmonic_coordinates(), u);
  const auto exponent = [&](const std::vector<Point<2>>& field) {
    const Oscillation found = oscillation(space.mesh(), field, disk);
    return power_law(found.distances, found.extreme);
  };
  double inverted = 0;
  for (int e = 0; e < space.mesh().element_count(); ++e)
    if (jacobian(space.mesh(), problem.harmonic_coordinates(), e).determinant() < 0) ++inverted;
  return {.plain = exponent(gradients.plain),
          .metric = exponent(gradients.metric),
          .inverted_share = inverted / space.mesh().element_count()};
}

// A free skew part can be forty times the symmetric one. The fine mesh does not resolve that: its F folds over, against
// the theorem's assumption, on more triangles than the extreme oscillation ignores.
enum class Skew { bounded, free };

// [s t; −t s], where s and r are two draws of the fractal. t is s r / (1 + r), or else r.
Coefficient<2> skew_fractal(const Mesh<2>& mesh, int seed, Skew skew) {
  const Coefficient<2> first = fractal_medium(mesh, seed);
  const Coefficient<2> second = fractal_medium(mesh, seed ^ (1 << 30));
  std::vector<Tensor<2>> tensors(mesh.elements.size());
  for (int e = 0; e < mesh.element_count(); ++e) {
    const double s = first[e](0, 0);
    const double r = second[e](0, 0);
    const double t = skew == Skew::bounded ? s * r / (1 + r) : r;
    tensors[e] = Tensor<2>{{s, t}, {-t, s}};
  }
  return Coefficient<2>(std::move(tensors));
}

// The disk, with its radius at the angle θ shrunk to (1 + cos²θ) / 2. It is smooth, and has a waist at (0, ±1/2).
Hierarchy<2> peanut(int fine_level) {
  Mesh<2> mesh = disk_hierarchy(fine_level).finest();
  for (Point<2>& node : mesh.nodes)
    if (node.norm() > 0) node *= (1 + node.x() * node.x() / node.squaredNorm()) / 2;
  return refine(std::move(mesh), 0);
}

} // namespace

void test_wider_compensation(Experiment& run, int fine_level) {
  const int seed = run.parameters().seed;
  const FineSpace<2> disk(disk_hierarchy(fine_level));
  const Exponents skew = exponents_of(disk, skew_fractal(disk.mesh(), seed, Skew::bounded), {});
  const Exponents free_skew = exponents_of(disk, skew_fractal(disk.mesh(), seed, Skew::free), {});
  const FineSpace<2> waisted(peanut(fine_level));
  const Exponents concave =
      exponents_of(waisted, fractal_medium(waisted.mesh(), seed), {.centre = {0, 0.5}, .radius = 0.3});

  Table table{.name = "wider",
              .caption =
                  fmt::format("The exponents of the extreme oscillation on fine level {}, in cases that the paper says "
                              "its theorem extends to.",
                              fine_level),
              .header = {"case", "∇u", "(∇F)⁻¹∇u", "share with det ∇F < 0"}};
  const auto add = [&](const std::string& name, const std::string& title, const Exponents& found) {
    table.rows.push_back({title, Cell(found.plain, ".2f"), Cell(found.metric, ".2f"), found.inverted_share});
    run.record("variant/" + name + "/gradient/extreme_exponent", found.plain);
    run.record("variant/" + name + "/metric_gradient/extreme_exponent", found.metric);
  };
  add("nonsymmetric", "a skew part below the symmetric one", skew);
  add("free_skew", "a skew part that can be far above it", free_skew);
  add("nonconvex", "a domain with a smooth waist", concave);
  run.add(table);

  const auto judge = [&](const std::string& key, const Exponents& found, const Claim& claim) {
    claim_number(run, key, claim, {"The exponent of the extreme oscillation of (∇F)⁻¹∇u", found.metric}, Wanted::above,
                 0.25, {"∇u itself", found.plain});
  };
  judge("compensation_nonsymmetric", skew,
        {.section = "§1.1",
         .statement = "Compensation does not need a symmetric a.",
         .evidence =
             fmt::format("The skew part is rough, and below the symmetric one. We first tried one without that limit, "
                         "which gives {:.2f}; but there the discrete F folds {:.1f}% of the fine triangles over, which "
                         "the theorem excludes.",
                         free_skew.metric, 100 * free_skew.inverted_share)});
  judge("compensation_nonconvex", concave,
        {.section = "§1.1",
         .statement = "Compensation does not need a convex domain.",
         .evidence =
             "The pairs of points start within 0.3 of the waist, and reach its boundary. The theorem assumes a small "
             "β_σ there, which the fractal does not have."});
}

} // namespace upscaling
