// Everything that a run writes. It is held in memory, and reaches its folder only when the run has succeeded.
#pragma once

#include "report/figure.hpp"
#include "report/table.hpp"
#include "report/values.hpp"

#include <functional>

namespace upscaling {

// Where a table appears, besides its files.
enum class Placement {
  shown,    // on the terminal and in the report
  folded,   // in the report, on a click
  linked,   // the report only names it
  unlisted, // nowhere
};

class Output {
public:
  // Fails at once if the folder cannot be written, or if gnuplot is missing and will be needed. `show` gets the text of
  // each table that is meant for the terminal.
  Output(Path folder, bool with_figures, std::function<void(std::string_view)> show = {});

  void record(const std::string& key, double value);
  void record(const Values& values);
  void add(const Table& table, Placement placement = Placement::shown);
  void add(const Figure& figure);
  void add_text(std::string_view markdown);
  void add_file(const std::string& name, std::string contents);

  const Values& values() const { return values_; }
  // The Markdown for all that was added, in order.
  const std::string& report() const { return report_; }
  // Takes the Markdown of a figure out of the report, to be put elsewhere.
  std::string take_figure(const std::string& name);
  const Path& folder() const { return folder_; }

  // Draws the figures in a scratch folder, and then moves all files into place. It replaces the files of an earlier
  // run, but none of the user's, and none of `inputs`.
  // A file stays as it is if `is_unchanged` says so of it and its successor, which lies among all the other new ones.
  using FileTest = std::function<bool(const Path& old, const Path& fresh)>;
  void save(const std::vector<std::string>& inputs = {}, const FileTest& is_unchanged = {}) const;

private:
  void check_destination(const std::string& name, const std::vector<std::string>& inputs) const;

  Path folder_;
  std::function<void(std::string_view)> show_;
  Path gnuplot_;
  Labels figures_; // the Markdown of each, by name
  Values values_;
  Files files_;
  std::string report_;
};

// One figure as a PNG. gnuplot works under a name of ours in a private folder, so the user's never enters a script.
std::string to_png(Figure figure);

} // namespace upscaling
