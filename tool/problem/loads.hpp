// What --load and --source say, as sources at the fine nodes: the integrals against their hat functions.
#pragma once

#include "formats/model_file.hpp"
#include "problem/options.hpp"

namespace upscaling {

// What a load's file may need to be read.
struct LoadContext {
  ReadOptions reading;
  GridLines grid;
};

// A column for each load of each argument in turn.
template <int Dim>
Batch read_loads(const std::vector<std::string>& arguments, const FlowProblem<Dim>& problem,
                 const LoadContext& context);

} // namespace upscaling
