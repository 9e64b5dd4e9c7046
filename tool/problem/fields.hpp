// Loads in, and solutions out: a row per node and a column per field.
#pragma once

#include "problem/options.hpp"
#include "upscaling/mesh.hpp"

namespace upscaling {

// Those of each --load in turn, at the nodes; g = 1 if there is none.
Batch read_loads(const std::vector<std::string>& arguments, const TextOptions& text, const Mesh<2>& mesh);

inline const std::vector<std::string> row_formats{".npy", ".csv"};
inline const std::vector<std::string> solution_formats{".vtu", ".npy", ".csv", ".png"};

// Fails unless the file's name ends in one of `extensions`, and returns that.
std::string format_of(const Path& file, const std::vector<std::string>& extensions);

// As .npy, or as CSV under `header`, with every digit.
void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows);

// As .vtu, .npy, .csv (with the coordinates) or .png (the first four only).
void write_solutions(const Path& file, const Mesh<2>& mesh, const Batch& solutions);

Batch coordinates_of(const Mesh<2>& mesh);

} // namespace upscaling
