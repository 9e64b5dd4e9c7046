// From flags to the libraries' values.
#pragma once

#include "commands.hpp"
#include "printing.hpp"

namespace upscaling::cli {

// Rather than a formula or a name.
bool names_file(const std::string& argument);

// Both first make sure that no output replaces a file that is read.
Grid grid_of(const MediumFlags& flags, const Outputs& outputs, const Context& context);
// `on_mesh` sees the domain as soon as it is read.
Darcy problem_of(const ProblemFlags& given, const Outputs& outputs, const Context& context,
                 const std::function<void(const Domain&)>& on_mesh = {});

// A formula has x and y, and in space z.
std::vector<Boundary> boundary_of(const std::vector<std::string>& arguments, int dimension);
std::vector<Well> wells_of(const std::vector<std::string>& arguments, int dimension);
// With a model the flags for reading are the loads' own. Otherwise they are the medium's, and only some are shared.
std::vector<Load> loads_of(const ProblemFlags& flags, const Darcy& problem, const Context& context);

} // namespace upscaling::cli
