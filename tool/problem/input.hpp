// The user's mesh and medium, as their files give them.
#pragma once

#include "formats/mesh_file.hpp"
#include "problem/element_values.hpp"
#include "problem/grid.hpp"

namespace upscaling {

// Whether an argument that may be a formula names a file instead, existing or not.
bool names_file(const std::string& argument);

struct Input {
  ProblemOptions options;
  std::optional<AnyMeshFile> mesh{}; // of a file; not disk or square
  std::optional<Grid> grid{};
  std::optional<ElementValues> per_element{};

  int dimension() const;
  bool has_named_mesh() const { return options.mesh == "disk" || options.mesh == "square"; }
};

// Reads and checks, and says what it found.
Input read_input(const ProblemOptions& given);

// Why the paper's methods do not apply, such as "point sources"; empty if they do.
std::string beyond_the_paper(const Input& input);

} // namespace upscaling
