// upscale build by the paper's methods: try each, and keep the best.
#include "commands/build.hpp"
#include "commands/info.hpp"
#include "formats/writers.hpp"
#include "output/program.hpp"
#include "problem/paper_setting.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

constexpr double poor_error = 0.1;

// Smooth loads with their fine solutions. s and t run from 0 to 1 over the bounding box.
class Probes {
public:
  explicit Probes(const FineProblem<2>& problem)
      : problem_(problem), loads_(problem.mesh().node_count(), 4), solutions_(loads_.rows(), 4) {
    const Box<2> box = bounding_box(problem.mesh().nodes);
    for (int node = 0; node < loads_.rows(); ++node) {
      const Point<2> place = (problem.mesh().nodes[node] - box.low).cwiseQuotient(box.size());
      loads_.row(node) << 1, place.x(), place.y(), std::cos(3 * place.x()) * std::cos(4 * place.y());
    }
    const double start = seconds_so_far();
    for (int k = 0; k < loads_.cols(); ++k) solutions_.col(k) = problem.solve(loads_.col(k));
    seconds_per_fine_solve_ = (seconds_so_far() - start) / 4;
  }

  double worst_error(const UpscaledOperator& upscaled) const {
    Vector errors(loads_.cols());
    for (int k = 0; k < errors.size(); ++k)
      errors[k] = relative_energy_error(problem_, upscaled.solve(loads_.col(k)), solutions_.col(k));
    if (!errors.allFinite()) throw std::runtime_error("its solution is not finite");
    return errors.maxCoeff();
  }

  // Against factorising once and back-substituting, which needs neither the two solves for F nor the four probes.
  void time_a_load(const UpscaledOperator& upscaled, double seconds_to_build) const {
    const double start = seconds_so_far();
    for (int k = 0; k < loads_.cols(); ++k) upscaled.solve(loads_.col(k));
    report_break_even(seconds_to_build + 6 * seconds_per_fine_solve_, seconds_per_fine_solve_,
                      (seconds_so_far() - start) / 4);
  }

private:
  const FineProblem<2>& problem_;
  Matrix loads_;
  Matrix solutions_;
  double seconds_per_fine_solve_ = 0;
};

struct Candidate {
  Method method;
  std::optional<UpscaledOperator> upscaled{};
  double error = HUGE_VAL;
  std::string failure{};
};

// The best first.
std::vector<Candidate> try_methods(const CoarseLevel<2>& level, const std::vector<Method>& methods,
                                   const Probes& probes) {
  std::vector<Candidate> candidates(methods.size(), {Method::p1});
  parallel_for(static_cast<int>(methods.size()), [&](int k) {
    try {
      const UpscaledOperator upscaled = upscale(level, methods[k]);
      candidates[k] = {methods[k], upscaled, probes.worst_error(upscaled)};
    } catch (const std::runtime_error& error) {
      candidates[k].failure = fmt::format("{} broke down: {}", key(methods[k]), error.what());
    }
  });
  // Methods that agree to round-off keep their order, on every machine.
  std::ranges::stable_sort(candidates, {},
                           [](const Candidate& candidate) { return std::round(candidate.error * 1e9); });
  for (const Candidate& candidate : candidates)
    if (!candidate.upscaled) warn(candidate.failure);
  return candidates;
}

std::vector<Method> chosen_methods(const BuildOptions& options, const PaperSetting& setting) {
  std::vector<Method> methods = setting.methods();
  if (options.method.empty()) return methods;
  methods.push_back(Method::p1);
  std::erase_if(methods, [&](Method method) { return key(method) != options.method; });
  if (methods.empty()) throw InputError("--method {} needs a rectangular domain", options.method);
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

PaperModel make_model(const BuildOptions& options, const PaperSetting& setting, const CoarseLevel<2>& level,
                      const std::vector<Candidate>& candidates, const UpscaledOperator& upscaled) {
  const Method method = candidates.front().method;
  const Method tensor_method =
      method == Method::fem_xi || method == Method::fvm || method == Method::lfem ? method : Method::mbfem;
  const Mesh<2>& fine = level.problem().mesh();
  Values values{
      {"probe_error", candidates.front().error},
      {"inverted_triangles", distortion(level).inverted_triangles},
      {"compression", static_cast<double>(std::ranges::count(fine.on_boundary, false)) / upscaled.unknowns()}};
  if (options.tolerance > 0) values["tolerance"] = options.tolerance;
  for (const Candidate& candidate : candidates)
    if (candidate.upscaled) values[fmt::format("probe_error/{}", key(candidate.method))] = candidate.error;
  const Labels labels{{"method", std::string(key(method))},
                      {"tensor_method", std::string(key(tensor_method))},
                      {"mesh", options.problem.mesh.empty() ? "made from the grid" : options.problem.mesh},
                      {"medium", options.problem.medium.name}};
  return {labels,   values,        fine, level.mesh(), level.problem().coefficient(), tensor_rows(level, tensor_method),
          upscaled, setting.grid()};
}

} // namespace

int build_by_the_paper(const BuildOptions& options, const Input& input) {
  const PaperSetting setting(input);
  const std::vector<Method> methods = chosen_methods(options, setting);
  const Probes probes(setting.problem());
  const double start = seconds_so_far();
  const bool searching = options.tolerance > 0;
  // The fine level would meet any tolerance, and compress nothing.
  const int last = std::max(setting.coarse_level(), searching ? setting.hierarchy().finest_level() - 1 : 0);
  double reached = HUGE_VAL;
  for (int number = setting.coarse_level(); number <= last; ++number) {
    const CoarseLevel<2> level(setting.problem(), number);
    const std::vector<Candidate> candidates = try_methods(level, methods, probes);
    const Candidate& best = candidates.front();
    if (!best.upscaled) continue;
    reached = std::min(reached, best.error);
    if (searching)
      fmt::print("{} coarse nodes: {} reaches {}\n", level.mesh().node_count(), key(best.method), percent(best.error));
    if (searching && best.error > options.tolerance) continue;

    const double seconds = seconds_so_far() - start;
    PaperModel model = make_model(options, setting, level, candidates, *best.upscaled);
    write_file(options.model, to_bytes(model));
    describe(model);
    probes.time_a_load(model.upscaled, seconds);
    if (!searching && best.error > poor_error)
      warn(fmt::format("expect errors of about {} in the energy norm; --method enriched reaches 1%, or any --tolerance",
                       percent(best.error)));
    fmt::print("Wrote {}.\n", options.model.string());
    model.values["unknowns"] = model.upscaled.unknowns();
    write_report(options.report, model.labels, model.values);
    return success;
  }
  if (std::isinf(reached))
    throw std::runtime_error("no method gave an operator; fem_psi and fem_deformed are the most robust");
  std::fflush(stdout);
  fmt::print(stderr,
             "upscale: no coarse level meets the tolerance of {}: the best reached is {}. No model was written. "
             "--method enriched reaches much further.\n",
             options.tolerance, percent(reached));
  return check_failed;
}

} // namespace upscaling
