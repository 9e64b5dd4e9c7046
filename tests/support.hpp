// What the tests of the experiments and of the tool share.
#pragma once

#include "core/helpers.hpp"
#include "run_and_check/results.hpp"
#include "support/process.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

inline const Path checkout = UPSCALING_SOURCE;

// A square grid as CSV, with a contrast near 1e4.
std::string rock_table(int side, double unit = 1);

// A scratch folder in which to run the shipped programs.
class Desk {
public:
  Path operator/(const std::string& name) const { return folder_.path() / name; }
  void write(const std::string& name, std::string_view contents) const { write_file(*this / name, contents); }
  std::string read(const std::string& name) const { return read_file(*this / name); }
  Values values(const std::string& folder) const { return read_results(*this / folder / "results.json").values; }
  Files files(const std::string& folder) const;

  // `line` is split at spaces; `more` are further arguments, as they are.
  Completion run(const std::string& line, const std::vector<std::string>& more = {}) const;
  // These check the exit status, and return the output.
  std::string succeeds(const std::string& line, const std::vector<std::string>& more = {}) const;
  std::string fails(int status, const std::string& line, const std::vector<std::string>& more = {}) const;

private:
  ScratchFolder folder_;
};
