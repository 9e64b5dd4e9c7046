// Keeps the rim in step with the sites that it stands for, on other processes or across a periodic lattice. Such an
// entry of the rim is a *ghost*.
#pragma once

#include "network/layout.hpp"

namespace upscaling {

class Halo {
public:
  // Of a network that has no rim.
  Halo() = default;
  // A site may have extra nodes, whose entries follow all others. `extra_sites` ascends, and has the site of each.
  Halo(const Layout& layout, const Communicator& communicator, const std::vector<int>& extra_sites = {});

  std::vector<int> ghosts() const;

  // Copies the values of the sites into their ghosts.
  template <class T> void fill(T* values) const {
    for (int face = 0; face < 6; ++face) {
      const std::vector<int>& targets = faces_[opposite(face)].ghosts;
      const std::vector<T> received = exchange(face, values, faces_[face].own, targets.size());
      for (std::size_t k = 0; k < targets.size(); ++k) values[targets[k]] = received[k];
    }
  }

  // The other way: adds what the ghosts hold to their sites, and empties them.
  template <class T> void collect(T* values) const {
    for (int face = 5; face >= 0; --face) {
      const std::vector<int>& targets = faces_[opposite(face)].own;
      const std::vector<T> received = exchange(face, values, faces_[face].ghosts, targets.size());
      for (std::size_t k = 0; k < targets.size(); ++k) values[targets[k]] += received[k];
      for (const int ghost : faces_[face].ghosts) values[ghost] = 0;
    }
  }

private:
  struct Face {
    std::vector<int> own;
    std::vector<int> ghosts;
  };

  static int opposite(int face) { return face ^ 1; }

  // Sends the values at `entries` through a face, and returns the `count` that come in through the opposite one.
  template <class T>
  std::vector<T> exchange(int face, const T* values, const std::vector<int>& entries, std::size_t count) const {
    std::vector<T> sent(entries.size());
    std::vector<T> received(count);
    if (sent.empty() && received.empty()) return received;
    for (std::size_t k = 0; k < entries.size(); ++k) sent[k] = values[entries[k]];
    communicator_->exchange(face / 2, face % 2, std::as_bytes(std::span(sent)),
                            std::as_writable_bytes(std::span(received)));
    return received;
  }

  const Communicator* communicator_ = nullptr;
  std::array<Face, 6> faces_; // by 2 · axis + side
};

} // namespace upscaling
