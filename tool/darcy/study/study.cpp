#include "darcy/handover/study.hpp"

#include "darcy/model/model.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

// enriched is tried with this many unknowns, twice as many, and so on. Beyond the most its errors are near round-off,
// and its training is slow.
constexpr int least_enriched_unknowns = 25;
constexpr int most_enriched_unknowns = 1600;

Forcing forcing_of(const StudyRequest& request, const Darcy& fine) {
  Forcing forcing{.wells = request.wells};
  if (request.load) forcing.loads.push_back(request.load(fine));
  return forcing;
}

// The one load of a study, which enriched is not trained on.
template <int Dim> class StudiedLoad {
public:
  StudiedLoad(const Darcy& fine, const FineFlow<Dim>& flow, const StudyRequest& request, const Context& context)
      : flow_(flow), seed_(request.seed), context_(context),
        drive_(drive_of(forcing_of(request, fine), fine.state().description, flow, context)) {
    if (const Eigen::Index count = drive_.sources.integrals.cols(); count != 1)
      throw InputError("⟦loads⟧: a study takes one load, but this gives {}", count);
    const FineSolver::Reservation reservation(flow_.solver, FineSolver::full_accuracy);
    homogeneous_ = flow_.problem.solve_homogeneous(drive_.sources.integrals);
    if (homogeneous_.isZero(0))
      throw InputError(
          "⟦loads⟧: with no load and no source their part of the solution is zero, so there is no error to study");
    solution_ = homogeneous_ + flow_.problem.solve_boundary(boundary_data<Dim>(drive_.boundary));
  }

  Vector at_nodes() const { return drive_.sources.integrals.col(0).cwiseQuotient(flow_.problem.weights()); }
  const Vector& solution() const { return solution_; }

  struct Answer {
    int unknowns;
    Vector solution; // with zero boundary data
  };
  Answer by_enriched(int unknowns) const {
    const EnrichedOptions<Dim> options{
        .unknowns = unknowns, .typical_sources = drive_.wells.integrals, .seed = static_cast<std::uint64_t>(seed_)};
    const ReducedSpace space{.upscaled = train(flow_, options, context_).upscaled, .lifts = {}};
    return {.unknowns = static_cast<int>(matrix_of(space).rows()),
            .solution = solve_in_space(space, flow_.problem, drive_.sources.integrals).values};
  }

  std::vector<EnrichedError> sweep_enriched() const {
    const SparseMatrix& stiffness = flow_.problem.stiffness();
    const int most = std::clamp(flow_.problem.mesh().node_count() / 2, least_enriched_unknowns, most_enriched_unknowns);
    std::vector<EnrichedError> errors;
    for (int unknowns = least_enriched_unknowns; unknowns <= most; unknowns *= 2) {
      const Answer found = by_enriched(unknowns);
      if (!errors.empty() && found.unknowns <= errors.back().unknowns) break; // there are no more modes
      const double error = energy_norm(stiffness, found.solution - homogeneous_) / energy_norm(stiffness, solution_);
      errors.push_back({.unknowns = found.unknowns, .energy = error});
    }
    return errors;
  }

private:
  const FineFlow<Dim>& flow_;
  int seed_;
  const Context& context_;
  Drive drive_;
  Vector homogeneous_; // the solution with zero boundary data
  Vector solution_;
};

// An aspect ratio is infinite where F flattens a triangle. The tables then say so, and results.json has no entry.
void drop_unbounded_ratios(Values& values) {
  std::erase_if(
      values, [](const auto& item) { return std::isinf(item.second) && item.first.find("eta_") != std::string::npos; });
  for (const auto& [key, value] : values)
    if (!std::isfinite(value)) throw Failure(key + " is not finite: the medium is beyond double precision");
}

std::vector<int> levels_to_sweep(const Hierarchy<2>& hierarchy, int main_level, const Context& context) {
  std::vector<int> levels;
  for (int level = std::min(main_level, 1); level < hierarchy.finest_level(); ++level)
    if (hierarchy.levels[level].node_count() <= most_swept_nodes) levels.push_back(level);
  if (levels.size() >= 2) return levels;
  context.warn(
      std::string("there is no sweep, which needs two coarse levels of at most 20,000 nodes; a higher ⟦refine⟧ "
                  "gives more levels"));
  return {};
}

// The bases of the rivals have up to 200 entries for each fine node, and cem has three unknowns for each coarse cell.
// Beyond these sizes they would take minutes and gigabytes.
Schemes rivals_for(const CoarseLevel<2>& level, const Context& context) {
  constexpr int most_fine_nodes = 70'000;
  constexpr int most_coarse_cells = 2500;
  if (!level.problem().coefficient().symmetric()) return {};
  if (level.problem().mesh().node_count() <= most_fine_nodes && level.mesh().element_count() <= most_coarse_cells)
    return {rival("msfem"), rival("lod"), rival("gamblet"), rival("cem")};
  context.inform(
      fmt::format("The rivals MsFEM, LOD, gamblets and CEM are left out: they run on at most {} fine nodes and "
                  "{} coarse triangles. A lower ⟦refine⟧ or a higher ⟦coarsen⟧ admits them.",
                  most_fine_nodes, most_coarse_cells));
  return {};
}

// One after the other, each on all threads.
void measure_rivals(const Study& study, const CoarseLevel<2>& level, MeshStudy& found, Values& values) {
  const ErrorMeter meter(level, study.solution());
  for (const Scheme& scheme : found.rivals) {
    try {
      const UpscaledOperator upscaled = scheme.build(level);
      values.merge(meter(scheme.key, upscaled.solve(study.load())));
      values["unknowns/" + scheme.key] = upscaled.unknowns();
    } catch (const std::runtime_error& error) {
      found.failures[fmt::format("{} on level {}", scheme.key, found.level)] = error.what();
    }
  }
}

// The methods on coarse meshes, and enriched with as many unknowns as they have on the main one.
MeshStudy study_on_meshes(const NestedProblem& nested, const StudiedLoad<2>& load, const StudyRequest& request,
                          Values& values, const Context& context) {
  MeshStudy found{.problem = nested.problem, .level = nested.coarse_level, .schemes = schemes_of(nested.methods())};
  const CoarseLevel<2> level(*nested.problem, nested.coarse_level);
  found.has_conditioning = !request.main_level_only && level.mesh().node_count() <= most_swept_nodes;
  const Study study(*nested.problem, found.schemes, {}, load.at_nodes(), OnFailure::note);
  values.merge(study.measure(found.level, found.has_conditioning ? Conditioning::measure : Conditioning::skip));

  const auto interior_nodes = static_cast<int>(std::ranges::count(level.mesh().on_boundary, false));
  const auto enriched = load.by_enriched(std::min(interior_nodes, most_enriched_unknowns));
  values.merge(ErrorMeter(level, study.solution())("enriched", enriched.solution));
  values["unknowns/enriched"] = enriched.unknowns;

  if (!request.main_level_only)
    found.swept_levels = levels_to_sweep(nested.problem->space().hierarchy(), found.level, context);
  values.merge(study.sweep(found.swept_levels, Conditioning::measure));
  found.failures = study.failures();
  found.rivals = rivals_for(level, context);
  measure_rivals(study, level, found, values);
  drop_unbounded_ratios(values);
  return found;
}

template <int Dim>
void measure(const Darcy& fine, const FineFlow<Dim>& flow, const std::optional<NestedProblem>& nested,
             const StudyRequest& request, StudyFindings& findings, const Context& context) {
  const StudiedLoad<Dim> load(fine, flow, request, context);
  findings.solution = load.solution();
  if constexpr (Dim == 2)
    if (nested) findings.on_meshes = study_on_meshes(*nested, load, request, findings.values, context);
  if (nested && request.main_level_only) return;

  findings.enriched = load.sweep_enriched();
  for (const EnrichedError& error : findings.enriched)
    findings.values[fmt::format("enriched/{}/energy", error.unknowns)] = error.energy;
  // Where no coarse mesh has set these, they are those of the most unknowns.
  findings.values.insert({{"fine/enriched/energy", findings.enriched.back().energy},
                          {"unknowns/enriched", findings.enriched.back().unknowns},
                          {"u_max", load.solution().maxCoeff()}});
}

} // namespace

StudyFindings study_problem(const Darcy& problem, const StudyRequest& request, const Context& context) {
  const Darcy::State& given = problem.state();
  StudyFindings findings{.obstacle = beyond_the_paper(given.description, !request.wells.empty())};
  std::optional<NestedProblem> nested;
  Darcy fine = problem;
  if (findings.obstacle.empty()) {
    nested = discretise_nested(given.description, request.coarsen, given.solver, context);
    const auto make = [&] {
      return zero_all_round(nested->problem->mesh(), nested->problem->coefficient(), nested->grid, given.solver);
    };
    fine = ready_problem({.medium_name = given.description.medium.name, .left_out = given.left_out}, 2, make);
  }
  std::visit([&](const auto& flow) { measure(fine, flow, nested, request, findings, context); },
             fine.state().fine(context, Purpose::training));
  return findings;
}

} // namespace upscaling
