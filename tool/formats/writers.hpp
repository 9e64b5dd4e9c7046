// What the commands share to write their answers.
#pragma once

#include "output/files.hpp"
#include "output/values.hpp"
#include "upscaling/mesh.hpp"

namespace upscaling {

inline const std::vector<std::string> row_formats{".npy", ".csv"};

// Fails unless the file's name ends in one of `extensions`, and returns that.
std::string format_of(const Path& file, const std::vector<std::string>& extensions);

// Fails now if one of the files has another format, could not be written, or would replace an input. An empty name is
// none.
void check_outputs(const std::vector<Path>& files, const std::vector<std::string>& extensions,
                   const std::vector<std::string>& inputs);

// As .npy, or as CSV under `header`, with every digit.
void write_rows(const Path& file, const std::vector<std::string>& header, const Batch& rows);

// For --report; an empty name is none.
void write_report(const Path& file, const Labels& parameters, const Values& values);

std::vector<std::string> coordinate_names(int dimension);

template <int Dim> Batch coordinates_of(const Mesh<Dim>& mesh) {
  return Batch::Map(mesh.nodes.front().data(), mesh.node_count(), Dim);
}

// "12.3%"
std::string percent(double share);

} // namespace upscaling
