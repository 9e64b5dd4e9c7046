#include "reconstruction/open_questions.hpp"

#include "assembly.hpp"
#include "benchmark/tables.hpp"
#include "locator.hpp"
#include "methods/cellwise.hpp"
#include "reconstruction/diagnostics.hpp"
#include "reconstruction/readings.hpp"

namespace upscaling {
namespace {

using ElementGradient = std::function<Point<2>(int)>;

// The fine H1 error of one coarse solution, in each of several ways.
class H1Errors {
public:
  H1Errors(const CoarseLevel<2>& level, const Vector& u, Vector lifted)
      : level_(level), fine_(level.problem().mesh()), images_(level.problem().harmonic_coordinates()), u_(u),
        lifted_(std::move(lifted)) {}

  double of_field(const Vector& field) const { return relative_errors(fine_, field, u_).h1; }
  double lifted() const { return of_field(lifted_); }
  double energy() const { return relative_energy_error(level_.problem(), lifted_, u_); }

  double seminorm() const {
    const auto gradient_part = [&](const Vector& field) {
      const Norms all = norms(fine_, field);
      return std::sqrt(all.h1 * all.h1 - all.l2 * all.l2);
    };
    return gradient_part(lifted_ - u_) / gradient_part(u_);
  }

  double broken() const {
    return of_gradient([&](int e) { return chain_rule(e, own_cell(e)); });
  }

  double located() const {
    const Locator<2> locator(level_.deformed_mesh());
    return of_gradient([&](int e) -> Point<2> {
      const auto location = locator.find(centroid(images_, fine_.elements[e]), own_cell(e));
      return location ? chain_rule(e, location->element) : Point<2>::Zero();
    });
  }

  // ξ jumps between cells: a fine node takes the mean of its values, or the last.
  double nodal_xi(bool mean) const {
    Vector sums = Vector::Zero(u_.size());
    Vector counts = sums;
    const CellBasis<2> xi = affine_basis(level_, images_);
    auto weights = xi.begin();
    for (int cell = 0; cell < level_.mesh().element_count(); ++cell)
      for (const int node : level_.cells().nodes(cell)) {
        sums[node] = (mean ? sums[node] : 0) + (weights++)->dot(lifted_(level_.mesh().elements[cell]));
        counts[node] = mean ? counts[node] + 1 : 1;
      }
    return of_field(sums.cwiseQuotient(counts));
  }

private:
  int own_cell(int e) const { return e / level_.cells().reference().element_count(); }

  // ∇F on fine element e, times the coarse gradient in the metric of F on `cell`.
  Point<2> chain_rule(int e, int cell) const {
    const Element<2>& corners = level_.mesh().elements[cell];
    return jacobian(fine_, images_, e) * Simplex<2>(images_, corners).gradients * CornerValues<2>(lifted_(corners));
  }

  double of_gradient(const ElementGradient& gradient) const {
    double sum = std::pow(norms(fine_, lifted_ - u_).l2, 2);
    for (int e = 0; e < fine_.element_count(); ++e) {
      const Simplex<2> simplex(fine_.nodes, fine_.elements[e]);
      sum += simplex.volume * (gradient(e) - simplex.gradients * CornerValues<2>(u_(fine_.elements[e]))).squaredNorm();
    }
    return std::sqrt(sum) / norms(fine_, u_).h1;
  }

  const CoarseLevel<2>& level_;
  const Mesh<2>& fine_;
  const std::vector<Point<2>>& images_;
  const Vector& u_;
  Vector lifted_;
};

struct Way {
  const char* key;
  const char* meaning;
  std::function<double(const H1Errors&)> measure;
};

// The tensors scaled as if their integral, and not their mean, were kept on the straight triangle.
Coefficient<2> with_curved_areas(const CoarseLevel<2>& level, const Coefficient<2>& tensors) {
  const Mesh<2>& fine = level.problem().mesh();
  const int children = level.cells().reference().element_count();
  std::vector<Tensor<2>> scaled(tensors.size());
  for (int cell = 0; cell < tensors.size(); ++cell) {
    double area = 0;
    for (int e = cell * children; e < (cell + 1) * children; ++e)
      area += std::abs(signed_volume(fine.nodes, fine.elements[e]));
    scaled[cell] = tensors[cell] * area / std::abs(signed_volume(level.mesh().nodes, level.mesh().elements[cell]));
  }
  return Coefficient<2>(std::move(scaled));
}

} // namespace

void try_other_h1_errors(Experiment& run, const Study& study) {
  const CoarseLevel<2> level(study.problem(), run.parameters().coarse_level);
  const std::vector<Way> ways{
      {"lifted", "of J_h, as we take it", &H1Errors::lifted},
      {"seminorm", "the gradient alone", &H1Errors::seminorm},
      {"energy", "the energy norm", &H1Errors::energy},
      {"broken", "the gradient of ξ, cell by cell", &H1Errors::broken},
      {"located", "∇F times the gradient on T^F at the image of the centroid", &H1Errors::located},
      {"xi_mean", "ξ at the fine nodes, averaged where it jumps", [](const H1Errors& e) { return e.nodal_xi(true); }},
      {"xi_last", "ξ at the fine nodes, from the last cell", [](const H1Errors& e) { return e.nodal_xi(false); }}};
  Table table{"other_h1_errors",
              "An open question: the fine H1 error of three reconstructed methods, measured in other ways.",
              {"way"},
              {{"paper"}}};
  for (const Way& way : ways) table.rows.push_back({way.meaning});
  for (const Method method : {Method::fem_psi, Method::fem_xi, Method::mbfem}) {
    const UpscaledOperator upscaled = method == Method::mbfem
                                          ? from_tensors(level, jacobian_tensors(level))
                                          : upscale(level, method == Method::fem_psi ? Method::fem_deformed : method);
    const H1Errors errors(level, study.solution(), upscaled.solve(study.load()));
    table.header.push_back(label(method));
    table.rows[0].emplace_back(run.published().at(error_key("fine", method, "H1")));
    for (std::size_t k = 0; k < ways.size(); ++k) {
      const double error = ways[k].measure(errors);
      run.record(fmt::format("diagnostic/h1/{}/{}", ways[k].key, key(method)), error);
      table.rows[k + 1].emplace_back(error);
    }
  }
  run.add(table, Placement::folded);
}

void try_other_loads(Experiment& run, const Study& study) {
  const CoarseLevel<2> level(study.problem(), run.parameters().coarse_level);
  const std::vector<int>& interior = level.cells().interior();
  const auto load_of = [&](Method method) { return upscale(level, method).restrict_load(study.load()); };
  struct Load {
    const char* key;
    const char* meaning;
    Vector values;
  };
  const std::vector<Load> loads{{"phi", "load by φ", load_of(Method::mbfem)},
                                {"xi", "load by ξ", load_of(Method::fem_xi)},
                                {"hats", "load by the hats of T^F", load_of(Method::fem_deformed)},
                                {"lumped", "load lumped", nodal_weights(level.mesh())(interior)},
                                {"deformed", "load lumped on T^F", nodal_weights(level.deformed_mesh())(interior)}};
  struct Variant {
    std::string key;
    std::string meaning;
    Method of;
    UpscaledOperator upscaled;
  };
  const Coefficient<2> tensors = jacobian_tensors(level);
  const std::vector<Variant> variants{
      {"straight", "straight boundary cells", Method::mbfem, from_tensors(level, tensors)},
      {"curved", "curved boundary cells", Method::mbfem, from_tensors(level, with_curved_areas(level, tensors))},
      {"local", "as printed", Method::lfem, upscale(level, Method::lfem)}};

  const ErrorMeter meter(level, study.solution());
  Table table =
      readings_table("other_loads", "An open question: MBFEM with the Jacobian, and LFEM, under other loads.");
  for (const Variant& variant : variants) {
    if (variant.key != "curved")
      table.rows.push_back(reading_row(run, variant.of, "paper", key(variant.of), run.published()));
    for (const Load& load : loads) {
      const std::string name = variant.key + '_' + load.key;
      const Values values = meter(name, variant.upscaled.reconstruct(variant.upscaled.solve_coarse(load.values)));
      run.record(with_prefix("diagnostic/", values));
      table.rows.push_back(reading_row(run, variant.of, variant.meaning + ", " + load.meaning, name, values));
    }
  }
  run.add(table, Placement::folded);
}

} // namespace upscaling
