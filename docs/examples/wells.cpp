// Wells on a generated reservoir: compress once, save the model, and then try any rates.
#include <upscaling/io.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  std::vector<double> permeability; // 60 × 220 cells; x runs fastest
  for (int j = 0; j < 220; ++j)
    for (int i = 0; i < 60; ++i) permeability.push_back(100 * std::exp(3 * std::sin(i / 3.0 + std::cos(j / 7.0))));
  const Grid grid(permeability, {60, 220, 1}, {.spacing = {20, 10}});
  const Darcy flow(grid, {.boundary = std::vector<Boundary>{{"ymin", 1}, {"ymax", 0}}});

  const Well well{.place = {610, 1105}, .rate = 55};
  save_model("wells.model", reduce(flow, {.tolerance = 0.01, .wells = {well}}));

  const Forcing forcing{.wells = {well}, .loads = {Field(1e-5)}};
  const Solution answer = load_model("wells.model").solve(forcing);
  std::cout << "u at the well is " << answer.at_wells(0, 0) << ", with an estimated error of "
            << answer.estimated_errors[0] << " and a true one of " << errors_of(answer, flow.solve(forcing)).energy[0]
            << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
