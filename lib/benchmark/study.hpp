// The measurements behind the paper's tables, for any medium: methods against the fine solution.
#pragma once

#include "report/values.hpp"
#include "upscaling/benchmark.hpp"

#include <mutex>

namespace upscaling {

inline const std::vector<Method> paper_methods{Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm,
                                               Method::lfem};
inline const std::vector<Method> global_methods{Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm};
inline const std::vector<std::string> norm_keys{"L1", "L2", "Linf", "H1"};

using Schemes = std::vector<Scheme>;
Schemes schemes_of(const std::vector<Method>& methods, const Schemes& more = {});
// As the paper prints it.
std::string label(Method method);
// Whether it is one of ours that is built from the global F.
bool needs_harmonic_coordinates(const Scheme& scheme);

// "fine/fem_xi/L1", say.
std::string error_key(std::string_view mesh, std::string_view scheme, std::string_view norm);
inline std::string error_key(std::string_view mesh, Method method, std::string_view norm) {
  return error_key(mesh, key(method), norm);
}

// Measures fields at the fine nodes against one exact solution. Both arguments must outlive it.
class ErrorMeter {
public:
  ErrorMeter(const CoarseLevel<2>& level, const Vector& exact);

  // coarse/NAME/… and fine/NAME/….
  Values operator()(std::string_view name, const Vector& approximation) const;

private:
  const CoarseLevel<2>& level_;
  const Vector& exact_;
  Norms coarse_size_;
  Norms fine_size_;
  double energy_;
};

// −log₂ of the mesh size of a level, that of level 0 being the unit.
double resolution(const Hierarchy<2>& hierarchy, int level);

enum class Conditioning { skip, measure };
enum class OnFailure { stop, note }; // what to do if a method breaks down

class Study {
public:
  // The problem must outlive the study. `errors_only` are measured without their conditioning. With no load, g = 1.
  Study(const FineProblem<2>& problem, Schemes schemes, Schemes errors_only = {}, Vector load = {},
        OnFailure on_failure = OnFailure::stop);

  // The errors on one level, what F does to its mesh, and u_max. Conditioning adds conditioning/METHOD/stability and
  // conditioning/METHOD/condition_number; a singular matrix has none of the latter.
  Values measure(int level, Conditioning conditioning) const;
  // The same as sweep/LEVEL/…, and the least-squares rate of each error as rate/…. Levels in `known` are not measured
  // again.
  Values sweep(const std::vector<int>& levels, Conditioning conditioning,
               const std::map<int, Values>& known = {}) const;

  const FineProblem<2>& problem() const { return problem_; }
  const Schemes& schemes() const { return schemes_; }
  const Schemes& errors_only() const { return errors_only_; }
  const Vector& load() const { return load_; }
  const Vector& solution() const { return solution_; }
  // Why values of a method are missing on a level.
  const Labels& failures() const { return failures_; }

private:
  // Fills `values` as it goes, so that the errors are kept if the conditioning fails.
  void measure_scheme(const CoarseLevel<2>& level, const Scheme& scheme, const ErrorMeter& meter,
                      Conditioning conditioning, Values& values) const;

  const FineProblem<2>& problem_;
  Schemes schemes_;
  Schemes errors_only_;
  Vector load_;
  Vector solution_;
  OnFailure on_failure_;
  mutable std::mutex failures_lock_;
  mutable Labels failures_;
};

} // namespace upscaling
