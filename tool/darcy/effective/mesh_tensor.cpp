// The effective tensor of a medium on a mesh of a box.
#include "darcy/effective/block_runner.hpp"
#include "darcy/effective/block_tensor.hpp"
#include "darcy/effective/facet_pairs.hpp"
#include "darcy/effective/simplex_bounds.hpp"
#include "darcy/flow/fine_problem.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

constexpr int most_elements_to_refine = 2'000'000; // for a tolerance; the next solves would take many minutes

template <int Dim> void check_fills_a_box(const std::string& name, const Mesh<Dim>& mesh, const Context& context) {
  std::array<bool, 2 * Dim> is_met{};
  for (const SideFacet& facet : facets_of(mesh).on_sides) is_met[2 * facet.axis + facet.end] = true;
  if (const auto side = std::ranges::find(is_met, false) - is_met.begin(); side < 2 * Dim)
    throw InputError("{}: an effective tensor needs a mesh of a box along the axes, but no part of its boundary lies "
                     "on the side {}{}",
                     name, "xyz"[side / 2], side % 2 == 0 ? "min" : "max");
  double filled = 0;
  for (const Element<Dim>& element : mesh.elements) filled += std::abs(signed_volume(mesh.nodes, element));
  if (const double share = filled / bounding_box(mesh.nodes).size().prod(); share < 1 - Dim * box_rounding)
    context.warn(
        fmt::format("{}: the mesh fills {} of its box, and the rest is taken to insulate", name, percent(share)));
}

// One cell, which stands for the box where a result needs a grid.
template <int Dim> Grid box_as_grid(const Darcy& problem, const Box<Dim>& box) {
  Volume volume{
      .format = "a mesh", .cells = {1, 1, 1}, .origin = std::array{0.0, 0.0, 0.0}, .files = problem.input_files()};
  volume.value = [](int, std::size_t) { return 1.0; };
  volume.place = [](int, std::size_t) { return "its box"; };
  GridOptions options;
  for (int axis = 0; axis < Dim; ++axis) {
    volume.widths[axis] = {box.size()[axis]};
    (*volume.origin)[axis] = box.low[axis];
    options.spacing.push_back(box.size()[axis]);
  }
  return {problem.state().description.domain.name, std::move(volume), std::move(options)};
}

template <int Dim>
BlockTensors tensors_on_mesh(const Darcy& problem, const EffectiveOptions& options, const Context& context) {
  ProblemDescription description = problem.state().description;
  description.medium.rule.inactive.push_back(0);
  const std::string& name = description.domain.name;
  BlockJob job{.conditions = options.conditions,
               .axes = axes_named(options.axes, Dim),
               .solver = context.solver,
               .keeps_fields = false};
  std::mutex lock;
  Progress progress{.task = "solves", .done = 0, .planned = 0};
  job.on_progress = [&](const ProgressStep& step) {
    const std::scoped_lock turn(lock);
    progress.done += step.done;
    context.progress(progress);
  };
  for (int halvings = options.refine;; ++halvings) {
    description.options.refine = halvings;
    progress.planned += 2.0 * static_cast<double>(job.axes.size());
    const Context& once = halvings == options.refine ? context : Context();
    SimplexMedium<Dim> medium{.name = name,
                              .mesh = fine_mesh<Dim>(description, Purpose::solving),
                              .tensor = {},
                              .open_axes = axes_named("", Dim)};
    const double bytes = bytes_for_simplices(medium.mesh.element_count(), Dim);
    check_memory(name, bytes, "lower ⟦refine⟧");
    check_fills_a_box(name, medium.mesh, once);
    const SampledMedium<Dim> sampled = sample_medium(description, medium.mesh, once);
    std::vector<int> active_before(sampled.active.size());
    std::exclusive_scan(sampled.active.begin(), sampled.active.end(), active_before.begin(), 0);
    medium.tensor = [&](int element) {
      return sampled.active[element] ? sampled.coefficient[active_before[element]] : Tensor<Dim>::Zero();
    };

    BlockTensor block = block_tensor(simplex_bounds(medium, job), job.axes, false);
    block.refine = halvings;
    const bool is_narrow = options.tolerance == 0 || widest_bracket(block, job.axes) < options.tolerance;
    if (!is_narrow && 2 * std::ldexp(bytes, Dim) < available_bytes() &&
        medium.mesh.element_count() < most_elements_to_refine)
      continue;
    return {.grid = box_as_grid(problem, bounding_box(medium.mesh.nodes)),
            .conditions = options.conditions,
            .axes = job.axes,
            .cuts = {{{0, 1}, {0, 1}, {0, 1}}},
            .blocks = {block},
            .left_out = problem.left_out(),
            .meets_tolerance = is_narrow};
  }
}

} // namespace

BlockTensors effective_on_mesh(const Darcy& problem, const EffectiveOptions& options, const Context& context) {
  if (!problem.state().description.has_mesh())
    throw InputError("this problem has no ⟦mesh⟧; give `effective` its grid");
  if (options.blocks != Cell3{1, 1, 1} || options.keep_fields)
    throw InputError("⟦blocks⟧ and ⟦keep_fields⟧ are for grids, and not for a ⟦mesh⟧");
  if (options.refine < 0 || !(options.tolerance >= 0))
    throw InputError("⟦refine⟧ and ⟦tolerance⟧ must not be negative");
  return problem.dimension() == 2 ? tensors_on_mesh<2>(problem, options, context)
                                  : tensors_on_mesh<3>(problem, options, context);
}

} // namespace upscaling
