// A compressed operator, with all that is needed to use it and to check it. docs/model-file.md has the layout.
#pragma once

#include "formats/text.hpp"
#include "output/values.hpp"
#include "upscaling/enriched.hpp"
#include "upscaling/methods.hpp"

#include <variant>

namespace upscaling {

inline constexpr std::uint32_t model_version = 2;

// The places of a grid's cell faces along each axis, so that a load can be given per cell. Empty if there is no grid.
struct GridLines {
  std::vector<std::vector<double>> along{};
  bool flipped = false; // by --flip
};

// Of one of the paper's methods. Version 1 holds all of it, so that is how it is written.
struct PaperModel {
  Labels labels; // method, tensor_method, mesh, medium
  Values values; // probe_error, probe_error/METHOD, inverted_triangles, compression, and tolerance if one was given
  Mesh<2> fine;
  Mesh<2> coarse;        // its nodes are the first of the fine mesh
  Coefficient<2> medium; // diagonal
  Batch tensors;         // xx, xy, yx, yy for each coarse triangle; no rows if F flattens one
  UpscaledOperator upscaled;
  GridLines grid{};
};

// What is given on one side, and the fine solutions that carry it.
struct StoredSide {
  std::string data; // a number or a formula
  Vector unit;      // for the data 1 on this side, and 0 on all others
  Vector own;       // likewise for a formula; empty for a number
};

template <int Dim> struct EnrichedModel {
  Labels labels; // method, mesh, medium, patches, and sources if any were named
  Values values; // probe_error, compression, snapshots, default_load, and tolerance if one was given
  FlowProblem<Dim> problem;
  std::vector<StoredSide> sides; // as in the problem
  EnrichedOperator upscaled;
  GridLines grid{};
};

using AnyModel = std::variant<PaperModel, EnrichedModel<2>, EnrichedModel<3>>;

std::string to_bytes(const PaperModel& model);
template <int Dim> std::string to_bytes(const EnrichedModel<Dim>& model);

// Chooses the fine solver of a stored problem from its dimension and its number of nodes.
using SolverChoice = std::function<Factoriser(int dimension, int nodes)>;
AnyModel read_model(const Source& source, const SolverChoice& choose_solver = {});

} // namespace upscaling
