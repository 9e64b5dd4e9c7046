#include "darcy/effective/gathering.hpp"

#include "grid/cell_box.hpp"
#include "grid/stored_numbers.hpp"
#include "network/petsc_backend.hpp"

#include <set>

namespace upscaling {
namespace {

// Calls visit(double&) for each.
template <class Visit> void for_each_number(BlockTensor& block, const Visit& visit) {
  for (Tensor<3>* tensor : {&block.lower, &block.upper, &block.estimate})
    std::ranges::for_each(tensor->reshaped(), visit);
  for (Point<3>* point :
       {&block.mean_coefficient, &block.connected_fraction, &block.tortuosity, &block.formation_factor})
    std::ranges::for_each(*point, visit);
  visit(block.conducting_fraction);
  double refine = block.refine;
  visit(refine);
  block.refine = static_cast<int>(refine);
  double obstacle = static_cast<int>(block.obstacle);
  visit(obstacle);
  block.obstacle = static_cast<Obstacle>(static_cast<int>(obstacle));
}

// The cells of a box that lie in this process's layers.
CellBox own_layers(const Grid& grid, CellBox box, const Processes& processes) {
  const int axis = grid.dimension() - 1;
  const auto first_layer_of = [&](std::int64_t rank) {
    const auto layer = static_cast<int>(rank * grid.cells()[axis] / processes.size);
    return std::clamp(layer, box.first[axis], box.first[axis] + box.count[axis]);
  };
  const int first = first_layer_of(processes.rank);
  box.count[axis] = first_layer_of(processes.rank + 1) - first;
  box.first[axis] = first;
  return box;
}

// Of the whole grid; none if it holds other values than a few labels.
std::set<double> all_labels(const Survey& own, const Processes& processes) {
  // Each process has a record: the number of its labels, and then those.
  constexpr std::size_t record_length = 1 + most_labels;
  constexpr double has_other_values = -1;
  std::vector<double> records(record_length * processes.size);
  std::vector<double> record{static_cast<double>(own.labels.size())};
  if (own.labels.empty() && own.cells > own.inactive) record[0] = has_other_values;
  for (const auto& [label, count] : own.labels) record.push_back(label);
  std::ranges::copy(record, &records[record_length * processes.rank]);
  if (processes.size > 1) petsc().add_up(records);

  std::set<double> labels;
  for (std::size_t start = 0; start < records.size(); start += record_length) {
    if (records[start] == has_other_values) return {};
    for (int k = 1; k <= records[start]; ++k) labels.insert(records[start + k]);
  }
  return labels.size() <= most_labels ? labels : std::set<double>();
}

} // namespace

BlockTensor zero_block() {
  BlockTensor block;
  for (Tensor<3>* tensor : {&block.lower, &block.upper, &block.estimate}) tensor->setZero();
  for (Point<3>* point :
       {&block.mean_coefficient, &block.connected_fraction, &block.tortuosity, &block.formation_factor})
    point->setZero();
  return block;
}

void gather(std::vector<BlockTensor>& blocks) {
  std::vector<double> numbers;
  for (BlockTensor& block : blocks) for_each_number(block, [&](double& number) { numbers.push_back(number); });
  petsc().add_up(numbers);
  auto next = numbers.begin();
  for (BlockTensor& block : blocks)
    for_each_number(block, [&](double& number) {
      number = *next;
      ++next;
    });
}

void add_label_shares(BlockTensors& result, const Processes& processes) {
  const Grid& grid = result.grid;
  const Survey own = processes.size == 1 ? grid.survey() : grid.survey(own_layers(grid, all_cells(grid), processes));
  const std::set<double> labels = all_labels(own, processes);
  if (labels.empty()) return;

  std::vector<double> counts; // of each label in each block
  for (std::size_t block = 0; block < result.blocks.size(); ++block) {
    Survey found = result.blocks.size() == 1 ? own : grid.survey(own_layers(grid, result.cells_of(block), processes));
    for (const double label : labels) counts.push_back(static_cast<double>(found.labels[label]));
  }
  if (processes.size > 1) petsc().add_up(counts);
  auto count = counts.begin();
  for (std::size_t block = 0; block < result.blocks.size(); ++block) {
    const Cell3 size = result.cells_of(block).count;
    for (const double label : labels) {
      result.blocks[block].label_shares[label] = *count / (1.0 * size[0] * size[1] * size[2]);
      ++count;
    }
  }
}

} // namespace upscaling
