// Which of an array's axes are x, y and z.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// The stored axis for each of ours, if there is one. All others have one entry.
struct AxisRoles {
  std::array<std::optional<int>, 3> spatial{};
  std::optional<int> components{};
};

// The array must have an entry for each of its axes. What is guessed goes to `warnings`.
AxisRoles roles_of(const std::string& name, const LabelledArray& array, const std::string& order,
                   std::vector<std::string>& warnings);

// In lower case; empty if it has none.
std::string text_attribute(const Attributes& attributes, const std::string& key);
bool is_in_degrees(const StoredAxis& axis);
// Such as a layer or a row, whose coordinates are no lengths.
bool only_counts(const StoredAxis& axis);

} // namespace upscaling
