// What the command lines share.
#pragma once

#include "support/memory.hpp"
#include "support/program.hpp"
#include "upscaling/types.hpp"

#include <CLI/CLI.hpp>

namespace upscaling {

// CLI11 alone would read 010 as octal.
inline CLI::Validator whole_number(int low, int high) {
  const auto check = [=](std::string& text) -> std::string {
    text.erase(0, std::min(text.find_first_not_of('0'), text.empty() ? 0 : text.size() - 1));
    const bool digits = !text.empty() && text.size() < 11 && text.find_first_not_of("0123456789") == std::string::npos;
    if (digits && std::stoll(text) >= low && std::stoll(text) <= high) return "";
    return fmt::format("'{}' is not a whole number from {} to {}", text, low, high);
  };
  return {check, fmt::format("{} to {}", low, high)};
}

inline void add_threads_option(CLI::App& app) {
  app.add_option_function<int>(
         "--threads", [](int count) { set_thread_count(std::min(count, thread_limit())); },
         "By default all cores; results do not depend on it")
      ->transform(whole_number(1, 1024));
}

// False if all that was asked for is the help or the version, which is then printed.
inline bool parse_command_line(CLI::App& app, int argc, const char* const* argv) {
  try {
    app.parse(argc, argv);
    return true;
  } catch (const CLI::Success& request) {
    app.exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    throw InputError("{}\nRun with --help for the options.", error.what());
  }
}

} // namespace upscaling
