// PETSc, GDAL and Gmsh are slow to load and not always there, so each lives in a module or a program of its own.
#pragma once

#include "output/files.hpp"

namespace upscaling {

// They lie in a folder beside the library that defines this, wherever the running program is.
Path helper_folder();

// A function of a module, which stays loaded. If that fails, the Failure ends with `advice`.
void* module_function(const char* module, const char* function, const char* advice);

} // namespace upscaling
