#include "darcy/effective/gathering.hpp"

#include "petsc/backend.hpp"

namespace upscaling {

void gather(std::vector<BlockTensor>& blocks) {
  std::vector<double> numbers;
  const auto for_each_number = [&](const auto& visit) {
    for (BlockTensor& block : blocks) {
      for (Tensor<3>* tensor : {&block.lower, &block.upper, &block.estimate})
        std::ranges::for_each(tensor->reshaped(), visit);
      for (Point<3>* point :
           {&block.mean_coefficient, &block.connected_fraction, &block.tortuosity, &block.formation_factor})
        std::ranges::for_each(*point, visit);
      double refine = block.refine;
      visit(block.conducting_fraction);
      visit(refine);
      block.refine = static_cast<int>(refine);
    }
  };
  for_each_number([&](double& number) { numbers.push_back(number); });
  petsc().add_up(numbers);
  std::size_t next = 0;
  for_each_number([&](double& number) { number = numbers[next++]; });
}

void add_label_shares(BlockTensors& result, const Processes& processes) {
  const Grid& grid = result.grid;
  const int last = grid.dimension() - 1;
  const auto own_share = [&](CellBox box) {
    const auto cut = [&](std::int64_t rank) {
      return std::clamp(static_cast<int>(rank * grid.cells()[last] / processes.size), box.first[last],
                        box.first[last] + box.count[last]);
    };
    const int first = cut(processes.rank);
    box.count[last] = cut(processes.rank + 1) - first;
    box.first[last] = first;
    return box;
  };
  const CellBox whole{{}, grid.cells()};
  const Survey own = processes.size == 1 ? grid.survey() : grid.survey(own_share(whole));
  std::vector<double> slots(std::size_t{17} * processes.size); // for each process its labels, after their number or −1
  auto slot = slots.begin() + std::ptrdiff_t{17} * processes.rank;
  *slot = own.labels.empty() && own.cells > own.inactive ? -1 : static_cast<double>(own.labels.size());
  for (const auto& [label, count] : own.labels) *++slot = label;
  if (processes.size > 1) petsc().add_up(slots);
  std::map<double, double> shares;
  for (std::size_t at = 0; at < slots.size(); at += 17) {
    if (slots[at] < 0) return;
    for (int k = 1; k <= slots[at]; ++k) shares[slots[at + k]] = 0;
  }
  if (shares.empty() || shares.size() > 16) return;

  std::vector<double> counts;
  for (std::size_t block = 0; block < result.blocks.size(); ++block) {
    Survey found = result.blocks.size() == 1 ? own : grid.survey(own_share(result.cells_of(block)));
    for (const auto& [label, share] : shares) counts.push_back(static_cast<double>(found.labels[label]));
  }
  if (processes.size > 1) petsc().add_up(counts);
  for (std::size_t block = 0, next = 0; block < result.blocks.size(); ++block) {
    const Cell3 size = result.cells_of(block).count;
    for (auto& [label, share] : shares) share = counts[next++] / (1.0 * size[0] * size[1] * size[2]);
    result.blocks[block].label_shares = shares;
  }
}

} // namespace upscaling
