// Starting other programs. No shell is involved, so arguments stay text.
#pragma once

#include "support/files.hpp"

#include <optional>
#include <vector>

namespace upscaling {

struct Command {
  Path program;
  std::vector<std::string> arguments{};
  Path folder{};       // to run in; by default the current one
  bool capture = true; // or else it writes to our own streams
};

struct Completion {
  int status = 0; // 128 + the signal, if one ended it
  std::string output;
  double peak_gigabytes = 0;
};

Completion run_command(const Command& command);

// Searches PATH.
std::optional<Path> find_program(std::string_view name);

// The folder of the running executable.
Path program_folder();

} // namespace upscaling
