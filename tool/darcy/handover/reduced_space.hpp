// What a Model holds. docs/formats.md has its layout in a file.
#pragma once

#include "darcy/handover/fine_mesh.hpp"
#include "upscaling/enriched.hpp"

namespace upscaling {

// The fine solutions that carry the data of one side.
struct Lift {
  Vector unit;  // for the data 1 on this side, and 0 on all others
  Vector own{}; // likewise for its own data, unless those are a constant
};

// What only the paper's methods have: a coarse mesh, of which the fine one is a refinement.
struct NestedMeshes {
  Mesh<2> fine;
  Mesh<2> coarse;        // its nodes are the first of the fine mesh
  Coefficient<2> medium; // diagonal
  Batch tensors;         // xx, xy, yx, yy for each coarse triangle; no rows if F flattens one
  GridLines grid{};
};

// A solution is the lifts, times their data, plus a field in the span of a basis that vanishes where u is given.
struct ReducedSpace {
  std::variant<UpscaledOperator, EnrichedOperator> upscaled; // that basis, sparse or in dense blocks
  std::vector<Lift> lifts;                                   // one for each side
  std::shared_ptr<const NestedMeshes> nested{};              // null for enriched
};

const ReducedSpace& space_of(const Model& model);

// A model from its parts. One of the paper's methods has u = 0 all round.
Model assemble_model(ModelFacts facts, NestedMeshes meshes, UpscaledOperator upscaled, Solver solver);
template <int Dim>
Model assemble_model(ModelFacts facts, FineParts<Dim> fine, std::vector<Boundary> boundary, ReducedSpace space,
                     Solver solver);

} // namespace upscaling
