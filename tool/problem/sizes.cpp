#include "problem/sizes.hpp"

#include "output/memory.hpp"
#include "output/program.hpp"

namespace upscaling {
namespace {

// Measured peaks, rounded down, so that a run is refused only if it would surely fail.
double bytes_per_node(int dimension, Work work) {
  if (work == Work::enriched) return dimension == 2 ? 2000 : 2500;
  return dimension == 2 ? 900 : 1200;
}

} // namespace

void check_memory(const std::string& name, double bytes, std::string_view advice) {
  if (const double at_hand = available_bytes(); bytes > at_hand)
    throw InputError("{}: this run needs about {:.3g} GB of memory, but only {:.3g} GB are at hand; {}", name,
                     bytes / 1e9, at_hand / 1e9, advice);
}

void check_size(const Input& input, double elements, int halvings, Work work) {
  const int dimension = input.dimension();
  const std::string& name = input.options.mesh.empty() ? input.options.medium.name : input.options.mesh;
  const double fine = elements * std::exp2(1.0 * dimension * halvings);
  const double bytes = fine / (dimension == 2 ? 2 : 6) * bytes_per_node(dimension, work);
  if (const double limit = dimension == 2 ? 1 << 24 : 1 << 27; fine > limit)
    throw InputError("{}: with --refine {} the fine mesh would have {:.3g} elements, beyond the limit of {:.0f}, and "
                     "would need about {:.3g} GB of memory",
                     name, halvings, fine, limit, bytes / 1e9);
  check_memory(name, bytes, "lower --refine, or take a part of the grid");
}

void check_has_sizes(const Input& input) {
  if (!input.grid.value().has_sizes())
    throw InputError("{}: give the size of its cells with --cell-size {}, or a mesh to lay it over with --mesh",
                     input.options.medium.name,
                     input.dimension() == 2 ? "DX,DY (20,10 for a layer of SPE10)" : "DX,DY,DZ");
}

Hierarchy<2> named_hierarchy(const Input& input, Work work) {
  const int halvings = input.options.refine < 0 ? 3 : input.options.refine;
  check_size(input, 8 << 2 * named_mesh_level, halvings, work);
  return (input.options.mesh == "disk" ? disk_hierarchy : square_hierarchy)(named_mesh_level + halvings);
}

} // namespace upscaling
