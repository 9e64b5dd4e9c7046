// What the module that links netCDF-C offers.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

struct NetcdfRequest {
  std::string_view bytes; // the library gets no name, which it might take for a URL
  // Picks one of the variables that may be grids, by its place among their names.
  std::function<std::size_t(const std::vector<std::string>& names)> choose;
  std::function<void(double bytes)> check_room;
};

// Throws std::domain_error for a file that cannot be read.
extern "C" void read_with_netcdf(const NetcdfRequest& request, LabelledArray& array);

} // namespace upscaling
