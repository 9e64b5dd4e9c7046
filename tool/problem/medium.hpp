// The medium on the elements of a fine mesh.
#pragma once

#include "formats/model_file.hpp"
#include "problem/input.hpp"

namespace upscaling {

template <int Dim> struct SampledMedium {
  Coefficient<Dim> coefficient; // on the active elements, in their order
  std::vector<bool> active;     // for each element
  GridLines grid;
};

// `fine` is the input's mesh refined, or was made from its grid. Says what the medium is, unless the grid has.
template <int Dim> SampledMedium<Dim> sample_medium(const Input& input, const Mesh<Dim>& fine);

// Throws if round-off would spoil the fine solution itself.
template <int Dim> void check_scales(const Input& input, const Mesh<Dim>& mesh);

// "it has 1 'sand', 2"
template <class Member> std::string list_groups(const std::vector<Group<Member>>& groups) {
  std::string text;
  for (const Group<Member>& group : groups)
    text += (text.empty() ? "it has " : ", ") + std::to_string(group.tag) +
            (group.name.empty() ? "" : ' ' + excerpt(group.name));
  return text.empty() ? "it has none" : text;
}

// By its name, or else by its tag. Null if there is none.
template <class Member>
const Group<Member>* find_group(const std::vector<Group<Member>>& groups, std::string_view name) {
  auto found = std::ranges::find(groups, name, &Group<Member>::name);
  if (found == groups.end())
    found = std::ranges::find(groups, name, [](const Group<Member>& group) { return std::to_string(group.tag); });
  return name.empty() || found == groups.end() ? nullptr : &*found;
}

} // namespace upscaling
