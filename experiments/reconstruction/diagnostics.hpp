// Other readings of the methods, tried against the published columns that the printed definitions do not give.
#pragma once

#include "benchmark/study.hpp"
#include "run_and_check/experiment.hpp"

namespace upscaling {

// An empty table of readings, and its row for the entries MESH/NAME/NORM of `values`, as a reading of `method`.
Table readings_table(std::string name, const std::string& subject);
Row reading_row(const Experiment& run, Method method, const std::string& meaning, std::string_view name,
                const Values& values);

// Records diagnostic/coarse/NAME/… and diagnostic/fine/NAME/…, and adds their table.
void add_diagnostics(Experiment& run, const Study& study);

} // namespace upscaling
