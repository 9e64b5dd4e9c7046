// Moves the transmissibilities and the connection factors as little as it can, until the coarse model has the fine
// one's rates. No fine solve is needed: the derivative of the rate between two terminals by a link's conductance is the
// product of their two solutions' drops over that link.
#pragma once

#include "darcy/coarsen/tapped_network.hpp"

namespace upscaling {

// Its conductance is a parameter times a factor that stays as it is.
struct FittedTap {
  int block;
  int terminal;
  int parameter;
  double factor = 1;
};

// Some terminals, with all other sides closed.
struct FlowSetup {
  std::vector<FittedTap> taps;
  Matrix response; // the fine one: the column j has the rates when the terminal j is at 1, and the others at 0
};

struct CoarseNetwork {
  int blocks;
  std::vector<GraphLink> links; // their conductances are the first parameters
  std::vector<double> others{}; // and these are the rest

  int add_parameter(double value);
  double parameter(int number) const;
  std::vector<Tap> taps_of(const std::vector<FittedTap>& fitted) const;
};

// Of any network. `visit` sees the pressures of each terminal in turn.
Matrix response_of(TappedNetwork& network, int terminals, const std::function<void(int, const Vector&)>& visit = {});

CoarseNetwork fit(CoarseNetwork network, const std::vector<FlowSetup>& experiments, const Context& context);

} // namespace upscaling
