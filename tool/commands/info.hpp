#pragma once

#include "formats/model_file.hpp"

namespace upscaling {

// What build says of a new model, and info of a stored one.
void describe(const PaperModel& model);
template <int Dim> void describe(const EnrichedModel<Dim>& model);

} // namespace upscaling
