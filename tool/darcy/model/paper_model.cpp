// A model by the paper's methods: try each, and keep the best.
#include "darcy/model/model.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

constexpr int probe_loads = 4;
constexpr int solves_for_harmonic_coordinates = 2;
// Methods whose errors agree to this keep their order, on every machine.
constexpr double tie = 1e-9;

// Smooth loads with their fine solutions. s and t run from 0 to 1 over the bounding box.
class Probes {
public:
  explicit Probes(const FineProblem<2>& problem)
      : problem_(problem), loads_(problem.mesh().node_count(), probe_loads), solutions_(loads_.rows(), probe_loads) {
    const Box<2> box = bounding_box(problem.mesh().nodes);
    for (int node = 0; node < loads_.rows(); ++node) {
      const Point<2> place = (problem.mesh().nodes[node] - box.low).cwiseQuotient(box.size());
      loads_.row(node) << 1, place.x(), place.y(), std::cos(3 * place.x()) * std::cos(4 * place.y());
    }
    const double seconds = time_taken([&] {
      for (int k = 0; k < probe_loads; ++k) solutions_.col(k) = problem.solve(loads_.col(k));
    });
    seconds_per_fine_solve_ = seconds / probe_loads;
  }

  double worst_error(const UpscaledOperator& upscaled) const {
    Vector errors(loads_.cols());
    for (int k = 0; k < errors.size(); ++k)
      errors[k] = relative_energy_error(problem_, upscaled.solve(loads_.col(k)), solutions_.col(k));
    if (!errors.allFinite()) throw std::runtime_error("its solution is not finite");
    return errors.maxCoeff();
  }

  // Against factorising once and back-substituting, which needs neither the two solves for F nor the four probes.
  Model::Seconds time_a_load(const UpscaledOperator& upscaled, double seconds_to_build) const {
    const double for_all_probes = time_taken([&] {
      for (int k = 0; k < probe_loads; ++k) upscaled.solve(loads_.col(k));
    });
    return {.to_build = seconds_to_build + (solves_for_harmonic_coordinates + probe_loads) * seconds_per_fine_solve_,
            .fine_solve = seconds_per_fine_solve_,
            .load = for_all_probes / probe_loads};
  }

private:
  const FineProblem<2>& problem_;
  Matrix loads_;
  Matrix solutions_;
  double seconds_per_fine_solve_ = 0;
};

struct Candidate {
  Method method = Method::p1;
  std::optional<UpscaledOperator> upscaled{};
  double error = HUGE_VAL;
  std::string failure{};
};

// The best first.
std::vector<Candidate> try_methods(const CoarseLevel<2>& level, const std::vector<Method>& methods,
                                   const Probes& probes, const Context& context) {
  std::vector<Candidate> candidates(methods.size());
  parallel_for(static_cast<int>(methods.size()), [&](int k) {
    try {
      const UpscaledOperator upscaled = upscale(level, methods[k]);
      candidates[k] = {.method = methods[k], .upscaled = upscaled, .error = probes.worst_error(upscaled)};
    } catch (const std::runtime_error& error) {
      candidates[k].failure = fmt::format("{} broke down: {}", key(methods[k]), error.what());
    }
  });
  std::ranges::stable_sort(candidates, {},
                           [](const Candidate& candidate) { return std::round(candidate.error / tie); });
  for (const Candidate& candidate : candidates)
    if (!candidate.upscaled) context.warn(candidate.failure);
  return candidates;
}

std::vector<Method> chosen_methods(const ReduceOptions& options, const NestedProblem& nested) {
  std::vector<Method> methods = nested.methods();
  if (options.method.empty()) return methods;
  methods.push_back(Method::p1);
  std::erase_if(methods, [&](Method method) { return key(method) != options.method; });
  if (methods.empty())
    throw InputError("⟦method {}⟧ {}", options.method,
                     options.method == "spline" ? "needs a rectangular domain" : "is not known");
  return methods;
}

Batch tensor_rows(const CoarseLevel<2>& level, Method method) {
  try {
    const Coefficient<2> tensors = upscaled_tensors(level, method);
    Batch rows(tensors.size(), 4);
    for (int cell = 0; cell < tensors.size(); ++cell) rows.row(cell) = tensors[cell].reshaped<Eigen::RowMajor>();
    return rows;
  } catch (const std::runtime_error&) { // F flattens a cell; export says so if they are asked for
    return {0, 4};
  }
}

Model make_model(ModelFacts facts, const CoarseLevel<2>& level, const GridLines& grid,
                 const std::vector<Candidate>& candidates, Solver solver) {
  const Method method = candidates.front().method;
  const UpscaledOperator& upscaled = *candidates.front().upscaled;
  const bool has_own_tensors = method == Method::fem_xi || method == Method::fvm || method == Method::lfem;
  const Method tensor_method = has_own_tensors ? method : Method::mbfem;
  const Mesh<2>& fine = level.problem().mesh();
  facts.labels.insert({{"method", std::string(key(method))}, {"tensor_method", std::string(key(tensor_method))}});
  facts.values.insert(
      {{"probe_error", candidates.front().error},
       {"inverted_triangles", distortion(level).inverted_triangles},
       {"compression", static_cast<double>(std::ranges::count(fine.on_boundary, false)) / upscaled.unknowns()}});
  for (const Candidate& candidate : candidates)
    if (candidate.upscaled) facts.values[fmt::format("probe_error/{}", key(candidate.method))] = candidate.error;
  NestedMeshes meshes{.fine = fine,
                      .coarse = level.mesh(),
                      .medium = level.problem().coefficient(),
                      .tensors = tensor_rows(level, tensor_method),
                      .grid = grid};
  return assemble_model(std::move(facts), std::move(meshes), upscaled, solver);
}

} // namespace

Model reduce_by_the_paper(const Darcy& problem, const ReduceOptions& options, ModelFacts facts,
                          const Context& context) {
  const NestedProblem nested =
      discretise_nested(problem.state().description, options.coarsen, problem.state().solver, context);
  const std::vector<Method> methods = chosen_methods(options, nested);
  const Probes probes(*nested.problem);
  const bool searching = options.tolerance > 0;
  // The fine level would meet any tolerance, and compress nothing.
  const int last =
      std::max(nested.coarse_level, searching ? nested.problem->space().hierarchy().finest_level() - 1 : 0);
  double reached = HUGE_VAL;
  double seconds = 0;
  for (int number = nested.coarse_level; number <= last; ++number) {
    const CoarseLevel<2> level(*nested.problem, number);
    std::vector<Candidate> candidates;
    seconds += time_taken([&] { candidates = try_methods(level, methods, probes, context); });
    const Candidate& best = candidates.front();
    if (!best.upscaled) continue;
    reached = std::min(reached, best.error);
    if (searching)
      context.inform(fmt::format("{} coarse nodes: {} reaches {}", level.mesh().node_count(), key(best.method),
                                 percent(best.error)));
    if (searching && best.error > options.tolerance) continue;
    warn_of_poor_model(best.error, context);
    const Model model = make_model(std::move(facts), level, nested.grid, candidates, problem.state().solver);
    return with_seconds(model, probes.time_a_load(*best.upscaled, seconds));
  }
  if (std::isinf(reached))
    throw Failure(std::string("no method gave an operator; fem_psi and fem_deformed are the most robust"));
  throw ToleranceNotMet(fmt::format(
      "no coarse level meets the tolerance of {}: the best reached is {}. ⟦method enriched⟧ reaches much further",
      options.tolerance, percent(reached)));
}

} // namespace upscaling
