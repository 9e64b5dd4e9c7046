// What commit d1828d9 added.
#include "uses.hpp"

#include <upscaling/benchmark.hpp>
#include <upscaling/io.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  const ReadOptions reading{std::nullopt, Decimal::point, -1, -1, {}, "", true};
  const Darcy flow(Grid(std::vector<double>{1, 3, 1, 3}, {2, 2, 1}, {{1, 1}}), {std::vector<Boundary>{{"xmin", 1}}, 0});
  write_solution("mapped.npy", flow.solve(), nullptr, {});
  expect_near(static_cast<double>(read_grid("mapped.npy", {}, reading).cell_count()), 9, "the number of nodes");

  const auto compare = &compare_methods;
  const auto tabulate = &comparison_tables;
  [[maybe_unused]] const auto publish = &write_comparison;
  const std::vector<Scheme> schemes{rival("gamblet", {2, 0}),
                                    {"mine", "mine", [](const CoarseLevel<2>& level) { return gamblet(level, 2); }}};
  const BenchmarkOptions asked{{}, 3, 1, 1, {}, {}, {channels_medium("channels", 100)}, BenchmarkDomain::square};
  const Comparison comparison = compare(schemes, asked);
  expect_near(comparison.values.at("channels/mine/L1"), comparison.values.at("channels/" + schemes.front().key + "/L1"),
              "an error");
  std::cout << tabulate(comparison, schemes, asked);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
