// The tables of a study. `published` may be empty; its numbers get columns of their own.
#pragma once

#include "benchmark/study.hpp"
#include "report/table.hpp"

namespace upscaling {

std::string norm_label(const std::string& norm);

// A row per scheme, from the keys PREFIX/METHOD/NORM. It leads with the energy norm where there is one.
Table norm_table(std::string name, std::string caption, const std::string& prefix, const Schemes& schemes,
                 const Values& values, const Values& published = {});

// A row per level and method.
Table sweep_table(std::string name, const std::vector<int>& levels, const Schemes& schemes, const Values& values);

Table metric_table(std::string name, const Values& values, const Values& published = {});
Table conditioning_table(const Schemes& schemes, const Values& values);

} // namespace upscaling
