#pragma once

#include "formats/model_file.hpp"

namespace upscaling {

// What build says of a new model, and info of a stored one.
void describe(const Model& model);

// "12.3%"
std::string percent(double share);

} // namespace upscaling
