// Results as flat maps, from keys such as fine/mbfem/L1.
#pragma once

#include <map>
#include <string>

namespace upscaling {

using Values = std::map<std::string, double>;
using Labels = std::map<std::string, std::string>;

// `values` with `prefix` put before each key; and those whose key starts with `prefix`, with it taken off.
Values with_prefix(std::string_view prefix, const Values& values);
Values under_prefix(std::string_view prefix, const Values& values);

// `parameters`, the provenance of this build, `values`, and the members of the JSON object `more`.
// JSON has no NaN, so null stands for it.
std::string to_json(const Labels& parameters, const Values& values, std::string_view more = "{}");

} // namespace upscaling
