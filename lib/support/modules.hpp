// PETSc, GDAL, NetCDF and Gmsh are slow to load and not always there, so each has a module or a program of its own.
#pragma once

#include "support/files.hpp"

namespace upscaling {

// They lie in a folder beside the library that defines this, wherever the running program is.
Path helper_folder();

struct Module {
  const char* file;
  const char* advice;          // ends the message if it cannot be loaded
  bool shares_symbols = false; // with the libraries that are loaded after it
};

bool is_built(const Module& module);
// The module stays loaded. Throws Failure if it cannot be.
void* module_function(const Module& module, const char* function);

} // namespace upscaling
