// Local modes. A patch is the support of a hat function χ of a simplex mesh over the domain's bounding box. Its modes
// are χ itself, and the principal components, in energy, of χ times the snapshots. This is a partition-of-unity method
// (Melenk and Babuška, 1996), with local spaces from random samples (Buhr and Smetana, 2018).
#pragma once

#include "enriched/blocks.hpp"

namespace upscaling {

// χ · (offset + snapshots · weights), of unit energy.
struct Mode {
  int patch = 0;
  double importance = 0; // the snapshots' energy along it; infinite for χ itself
  double offset = 0;
  Vector weights;
};

// A good balance: fewer patches need fewer unknowns, but cost more for each load.
inline constexpr int modes_per_patch = 12;

template <int Dim> class Patches {
public:
  // The problem must outlive this.
  Patches(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options);

  const std::array<int, Dim>& boxes() const { return boxes_; }
  int count() const { return static_cast<int>(members_.size()); }

  // Of all patches, the most important first. `snapshots` has a row per fine node.
  std::vector<Mode> modes(const Batch& snapshots) const;
  // The modes, in their order, in a block for each simplex.
  std::vector<BasisBlock> basis(const Batch& snapshots, const std::vector<Mode>& modes) const;

private:
  // The fine nodes in one simplex, but for the given ones, and the hats of its corners there.
  struct Piece {
    Element<Dim> patches{};
    std::vector<int> nodes{};
    std::vector<CornerValues<Dim>> hats{};
  };
  // The fine nodes at which a patch's hat is positive, and its values there.
  struct Support {
    std::vector<int> nodes{};
    std::vector<double> hat{};
  };
  void sort_nodes_into_pieces(const Box<Dim>& box);
  Support support_of(int patch) const;
  std::vector<Mode> local_modes(int patch, const Batch& snapshots, std::vector<int>& row_of) const;

  const FlowProblem<Dim>& problem_;
  std::array<int, Dim> boxes_;
  std::vector<Piece> pieces_;
  std::vector<std::vector<int>> members_; // the pieces of each patch
  std::vector<bool> held_;                // whether a given node lies near the top of a patch's hat
};

} // namespace upscaling
