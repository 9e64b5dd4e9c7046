// Solutions, fluxes and media on a mesh, as files. Fields have a row per node and a column per load.
#pragma once

#include "output/files.hpp"
#include "problem/sources.hpp"

namespace upscaling {

inline const std::vector<std::string> solution_formats{".vtu", ".npy", ".csv", ".png"};
inline const std::vector<std::string> flux_formats{".vtu", ".npy", ".csv"};

// `mesh` is the problem's, or a coarser one whose nodes come first. A picture shows the first four loads, each also as
// contours over the medium; in three dimensions, three slices of the first.
template <int Dim>
void write_solutions(const Path& file, const FlowProblem<Dim>& problem, const Mesh<Dim>& mesh, const Batch& solutions,
                     const std::vector<Well>& wells);

// −a∇u on each element, after its centroid.
template <int Dim> void write_fluxes(const Path& file, const FlowProblem<Dim>& problem, const Batch& solutions);

// As .npy of the shape (elements, Dim, Dim), .vtu or .png.
template <int Dim> void write_medium(const Path& file, const FlowProblem<Dim>& problem);

} // namespace upscaling
