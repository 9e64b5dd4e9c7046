// Our numbers against the paper's, over all experiments.
#pragma once

#include "report/figure.hpp"
#include "report/table.hpp"
#include "verdicts/verdicts.hpp"

namespace upscaling {

using AllResults = std::map<std::string, Results>; // by experiment

// Of the verdicts whose key starts with `prefix`, which is empty for those as printed, and then passes `chosen`.
Agreement agreement(const AllResults& all, const std::string& prefix,
                    const std::function<bool(const std::string& experiment, const std::string& key)>& chosen);

// The median ratio of the errors, by medium and method.
Table ratio_table(const AllResults& all);
Figure ratio_figure(const AllResults& all);

// How many errors, aspect ratios and rates come how near.
Table count_table(const AllResults& all);

} // namespace upscaling
