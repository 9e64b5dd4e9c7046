// The part of upscale study that is about enriched.
#pragma once

#include "output/output.hpp"
#include "problem/flow_setting.hpp"

namespace upscaling {

inline constexpr const char* enriched_label = "enriched (ours)";

// The most that a study gives enriched: beyond this the errors are near round-off, and training is slow.
inline constexpr int most_enriched_unknowns = 1600;

// The fine solution of enriched with about this many unknowns, for a load that it was not trained on.
struct EnrichedAnswer {
  int unknowns;
  Vector solution;
};
template <int Dim>
EnrichedAnswer enriched_answer(const FlowSetting<Dim>& setting, const Vector& sources, const Matrix& wells,
                               int unknowns, int seed);

// Records enriched/UNKNOWNS/energy and adds their table. Returns the curve of the energy error against the unknowns.
template <int Dim>
Series sweep_enriched(Output& output, const FlowSetting<Dim>& setting, const Vector& sources, const Matrix& wells,
                      int seed);

// The whole study, for a problem to which the paper's methods do not apply. Returns the number of fine nodes.
template <int Dim> int study_enriched_alone(Output& output, const Input& input, bool table_only);

} // namespace upscaling
