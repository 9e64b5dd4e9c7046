#pragma once

#include "upscaling/darcy.hpp"

namespace upscaling {

// By its name, or else by its tag. Null if there is none.
template <class Member>
const Group<Member>* find_group(const std::vector<Group<Member>>& groups, std::string_view name) {
  auto found = std::ranges::find(groups, name, &Group<Member>::name);
  if (found == groups.end())
    found = std::ranges::find(groups, name, [](const Group<Member>& group) { return std::to_string(group.tag); });
  return name.empty() || found == groups.end() ? nullptr : &*found;
}

} // namespace upscaling
