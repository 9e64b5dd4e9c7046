// The two kinds of upscale build. Each returns the exit status.
#pragma once

#include "commands/commands.hpp"
#include "problem/flow_setting.hpp"

namespace upscaling {

int build_by_the_paper(const BuildOptions& options, const Input& input);

// Trains, with progress shown and with iterative solves as loose as the tolerance allows.
template <int Dim> Enrichment train(const FlowSetting<Dim>& setting, EnrichedOptions<Dim> options);

// Says whether a model repays what it cost beyond the fine solver's own set-up. All are seconds.
void report_break_even(double to_build, double per_fine_solve, double per_load);

} // namespace upscaling
