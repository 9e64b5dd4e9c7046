#include "benchmark/study.hpp"

#include "benchmark/statistics.hpp"
#include "upscaling/parallel.hpp"

#include <fmt/format.h>

namespace upscaling {

std::string error_key(std::string_view mesh, std::string_view scheme, std::string_view norm) {
  return fmt::format("{}/{}/{}", mesh, scheme, norm);
}

ErrorMeter::ErrorMeter(const CoarseLevel<2>& level, const Vector& exact)
    : level_(level), exact_(exact), coarse_size_(norms(level.mesh(), exact)),
      fine_size_(norms(level.problem().mesh(), exact)), energy_(exact.dot(level.problem().stiffness() * exact)) {
  if (coarse_size_.l1 == 0)
    throw std::invalid_argument("the exact solution is zero, so relative errors are not defined");
}

Values ErrorMeter::operator()(std::string_view name, const Vector& approximation) const {
  const Vector error = approximation - exact_;
  Values values{{fmt::format("fine/{}/energy", name),
                 std::sqrt(std::abs(error.dot(level_.problem().stiffness() * error) / energy_))}};
  const auto add = [&](std::string_view which, const Mesh<2>& mesh, const Norms& size) {
    const Norms found = norms(mesh, error);
    values.merge(with_prefix(fmt::format("{}/{}/", which, name), {{"L1", found.l1 / size.l1},
                                                                  {"L2", found.l2 / size.l2},
                                                                  {"Linf", found.linf / size.linf},
                                                                  {"H1", found.h1 / size.h1}}));
  };
  add("coarse", level_.mesh(), coarse_size_);
  add("fine", level_.problem().mesh(), fine_size_);
  return values;
}

double resolution(const Hierarchy<2>& hierarchy, int level) {
  return std::log2(hierarchy.levels[level].element_count() / hierarchy.levels[0].element_count()) / 2;
}

Study::Study(const FineProblem<2>& problem, Schemes schemes, Schemes errors_only, Vector load, OnFailure on_failure)
    : problem_(problem), schemes_(std::move(schemes)), errors_only_(std::move(errors_only)),
      load_(load.size() > 0 ? std::move(load) : Vector::Ones(problem.mesh().node_count())),
      solution_(problem.solve(load_)), on_failure_(on_failure) {}

void Study::measure_scheme(const CoarseLevel<2>& level, const Scheme& scheme, const ErrorMeter& meter,
                           Conditioning conditioning, Values& values) const {
  const UpscaledOperator upscaled = scheme.build(level);
  values = meter(scheme.key, upscaled.solve(load_));
  values["unknowns/" + scheme.key] = upscaled.unknowns();
  if (conditioning == Conditioning::skip) return;
  if (const double condition = condition_number(upscaled); std::isfinite(condition))
    values["conditioning/" + scheme.key + "/condition_number"] = condition;
  if (upscaled.unknowns() == std::ranges::count(level.mesh().on_boundary, false))
    values["conditioning/" + scheme.key + "/stability"] = stability_constant(upscaled, level.mesh());
}

Values Study::measure(int level, Conditioning conditioning) const {
  const CoarseLevel<2> coarse(problem_, level);
  const ErrorMeter meter(coarse, solution_);
  Schemes schemes = schemes_;
  schemes.insert(schemes.end(), errors_only_.begin(), errors_only_.end());
  std::vector<Values> parts(schemes.size());
  parallel_for(static_cast<int>(parts.size()), [&](int k) {
    try {
      measure_scheme(coarse, schemes[k], meter, k < std::ssize(schemes_) ? conditioning : Conditioning::skip, parts[k]);
    } catch (const std::runtime_error& error) {
      if (on_failure_ == OnFailure::stop) throw;
      const std::scoped_lock lock(failures_lock_);
      failures_[fmt::format("{} on level {}", schemes[k].key, level)] = error.what();
    }
  });
  const Distortion metric = distortion(coarse);
  Values values{{"u_max", solution_.maxCoeff()},  {"eta_min", metric.weak_aspect_ratio},
                {"eta_max", metric.aspect_ratio}, {"eta_star_max", metric.deformed_aspect_ratio},
                {"nu_star", metric.volume_ratio}, {"inverted_triangles", metric.inverted_triangles}};
  for (Values& part : parts) values.merge(part);
  return values;
}

Values Study::sweep(const std::vector<int>& levels, Conditioning conditioning,
                    const std::map<int, Values>& known) const {
  std::vector<Values> parts(levels.size());
  parallel_for(static_cast<int>(parts.size()), [&](int k) {
    parts[k] = known.contains(levels[k]) ? known.at(levels[k]) : measure(levels[k], conditioning);
  });
  Values values;
  std::map<std::string, Samples> histories;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    parts[k].erase("u_max");
    values.merge(with_prefix(fmt::format("sweep/{}/", levels[k]), parts[k]));
    for (const auto& [name, error] : parts[k])
      if ((name.starts_with("coarse/") || name.starts_with("fine/")) && error > 0)
        histories[name].add(resolution(problem_.space().hierarchy(), levels[k]), -std::log2(error));
  }
  for (const auto& [name, history] : histories)
    if (history.x.size() > 1) values["rate/" + name] = slope(history);
  return values;
}

} // namespace upscaling
