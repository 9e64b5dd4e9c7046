// A model as bytes. docs/formats.md has the layout.
#pragma once

#include "darcy/handover/reduced_space.hpp"
#include "io/text.hpp"

namespace upscaling {

inline constexpr std::uint32_t model_version = 2;

// Version 1 holds all of a model of the paper's, so that is how one is written.
std::string to_bytes(const Model& model);
Model read_model(const Source& source, Solver solver = Solver::automatic);

} // namespace upscaling
