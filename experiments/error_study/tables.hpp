// The tables of a study. `published` may be empty; its numbers get columns of their own.
#pragma once

#include "error_study/study.hpp"
#include "output/table.hpp"

namespace upscaling {

// As the paper prints them.
std::string label(Method method);
std::string norm_label(const std::string& norm);

// A row per method and extra, from the keys PREFIX/METHOD/NORM. It leads with the energy norm where there is one.
Table norm_table(std::string name, std::string caption, const std::string& prefix, const std::vector<Method>& methods,
                 const Values& values, const Values& published = {}, const std::vector<Scheme>& extras = {});

// A row per level and method.
Table sweep_table(std::string name, const std::vector<int>& levels, const std::vector<Method>& methods,
                  const Values& values);

Table metric_table(std::string name, const Values& values, const Values& published = {});
Table conditioning_table(const std::vector<Method>& methods, const Values& values);

} // namespace upscaling
