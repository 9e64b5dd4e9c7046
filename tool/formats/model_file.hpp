// A compressed operator, with all that is needed to use it and to check it. docs/formats.md has the layout.
#pragma once

#include "formats/text.hpp"
#include "output/values.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

inline constexpr std::uint32_t model_version = 1;

struct Model {
  Labels labels; // method, tensor_method, mesh, medium
  Values values; // probe_error, probe_error/METHOD, inverted_triangles, compression, and tolerance if one was given
  Mesh<2> fine;
  Mesh<2> coarse;        // its nodes are the first of the fine mesh
  Coefficient<2> medium; // diagonal
  Batch tensors;         // xx, xy, yx, yy for each coarse triangle; no rows if F flattens one
  UpscaledOperator upscaled;
};

std::string to_bytes(const Model& model);
Model read_model(const Source& source);

} // namespace upscaling
