// What --boundary says.
#pragma once

#include "upscaling/flow.hpp"

namespace upscaling {

struct BoundaryOption {
  std::string side;
  Condition condition = Condition::value;
  std::string data; // a number or a formula
};

// With no argument, u = 0 on the side `all`. The word `closed` gives no entry.
std::vector<BoundaryOption> parse_boundary(const std::vector<std::string>& arguments);

bool is_zero_all_round(const std::vector<std::string>& arguments);

// The data as a field that refuses to be infinite or NaN.
template <int Dim> ScalarField<Dim> boundary_field(const std::string& side, const std::string& data);

// The value of a formula that has no variable.
std::optional<double> constant_of(const std::string& data);

} // namespace upscaling
