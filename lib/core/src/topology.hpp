// Edges, facets and other incidences of a mesh.
#pragma once

#include "upscaling/geometry.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace upscaling {

// Numbers faces of Size nodes (edges, facets) in the order in which they are first seen.
template <int Size> class FaceTable {
public:
  struct Face {
    std::array<int, Size> nodes; // ascending
    int uses;
    int next; // another face with the same lowest node, or −1
  };

  explicit FaceTable(int node_count) : first_(node_count, -1) {}

  int insert(std::array<int, Size> nodes) {
    std::ranges::sort(nodes);
    int face = first_[nodes[0]];
    while (face >= 0 && faces_[face].nodes != nodes) face = faces_[face].next;
    if (face < 0) {
      face = static_cast<int>(faces_.size());
      faces_.push_back({nodes, 0, first_[nodes[0]]});
      first_[nodes[0]] = face;
    }
    ++faces_[face].uses;
    return face;
  }

  const std::vector<Face>& faces() const { return faces_; }

private:
  std::vector<int> first_;
  std::vector<Face> faces_;
};

template <int Dim> FaceTable<Dim> facet_table(const Mesh<Dim>& mesh) {
  FaceTable<Dim> table(mesh.node_count());
  for (const Element<Dim>& element : mesh.elements)
    for (int opposite = 0; opposite <= Dim; ++opposite) table.insert(facet_of<Dim>(element, opposite));
  return table;
}

// The items 0 … item_count − 1 sorted into buckets, in ascending order within each.
class Buckets {
public:
  Buckets() = default;

  // visit(item, put) calls put(bucket) for each bucket of the item.
  template <class Visit> Buckets(int bucket_count, int item_count, const Visit& visit) : start_(bucket_count + 2, 0) {
    for (int item = 0; item < item_count; ++item) visit(item, [&](int bucket) { ++start_[bucket + 2]; });
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    items_.resize(start_.back());
    for (int item = 0; item < item_count; ++item) visit(item, [&](int bucket) { items_[start_[bucket + 1]++] = item; });
  }

  std::span<const int> operator[](int bucket) const {
    return {items_.data() + start_[bucket], items_.data() + start_[bucket + 1]};
  }
  const std::vector<int>& items() const { return items_; }

private:
  std::vector<int> start_;
  std::vector<int> items_;
};

template <int Dim> std::vector<int> interior_nodes(const Mesh<Dim>& mesh) {
  std::vector<int> interior;
  interior.reserve(mesh.nodes.size());
  for (int node = 0; node < mesh.node_count(); ++node)
    if (!mesh.on_boundary[node]) interior.push_back(node);
  return interior;
}

// The position of each of 0 … count − 1 in `chosen`, or −1.
inline std::vector<int> positions_in(const std::vector<int>& chosen, int count) {
  std::vector<int> position(count, -1);
  for (int k = 0; k < std::ssize(chosen); ++k) position[chosen[k]] = k;
  return position;
}

} // namespace upscaling
