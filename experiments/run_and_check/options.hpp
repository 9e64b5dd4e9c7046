// The command line of an experiment.
#pragma once

#include "support/files.hpp"

#include <optional>

namespace upscaling {

inline constexpr int not_applicable = -1;

// An experiment has an option for each parameter that it gives a default.
struct Parameters {
  int fine_level = not_applicable;
  int coarse_level = not_applicable;
  int seed = not_applicable;
  int realisations = not_applicable;
  std::vector<std::string> media{};

  bool operator==(const Parameters&) const = default;
};

struct Description {
  std::string name;
  std::string title;
  Parameters defaults{};
  int min_fine_level = 0;
  int max_fine_level = 10; // 4.2 million nodes on the disk
};

struct Options {
  Parameters parameters;
  Path out;
  Path reference;
  bool table_only = false;
  bool no_check = false;
};

// Nothing if only the help was asked for.
std::optional<Options> parse_options(const Description& description, int argc, const char* const* argv);

// reference_results in the current folder, or else the installed one.
Path default_reference_folder();

} // namespace upscaling
