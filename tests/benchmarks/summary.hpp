#pragma once

#include "report/output.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

inline const std::vector<Method> timed_methods{Method::fem_psi, Method::fem_xi, Method::mbfem,
                                               Method::fvm,     Method::lfem,   Method::fem_deformed};
inline constexpr int batch_width = 16; // as the upscale tool takes them
inline const std::vector<int> batch_widths{batch_width, 32, 64};

// The processor, the compiler and CHOLMOD.
std::string machine();

// The ratios against their targets, the break-even counts and the plots. `measured` has the seconds of each
// benchmark, memory/LEVEL in gigabytes, and error/METHOD/LEVEL.
void summarise_timings(Output& output, const Values& measured);

} // namespace upscaling
