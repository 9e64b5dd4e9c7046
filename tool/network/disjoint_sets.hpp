// Which nodes hang together.
#pragma once

#include <numeric>
#include <vector>

namespace upscaling {

class DisjointSets {
public:
  explicit DisjointSets(int count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  // The first node of its set.
  int root_of(int node) {
    while (parents_[node] != node) {
      parents_[node] = parents_[parents_[node]];
      node = parents_[node];
    }
    return node;
  }

  void join(int one, int other) {
    const int first = root_of(one);
    const int second = root_of(other);
    parents_[std::max(first, second)] = std::min(first, second);
  }

  // The number of each node's set. They are numbered from 0, in the order of their first nodes.
  std::vector<int> numbered() {
    std::vector<int> numbers(parents_.size());
    int count = 0;
    for (int node = 0; node < std::ssize(numbers); ++node) {
      const int root = root_of(node);
      numbers[node] = root == node ? count : numbers[root];
      if (root == node) ++count;
    }
    return numbers;
  }

private:
  std::vector<int> parents_;
};

} // namespace upscaling
