// Runs the experiments, even if one fails, and writes the report. It can also verify the committed figures, or store
// new reference values.
#include "report/table.hpp"
#include "run_and_check/comparator.hpp"
#include "run_and_check/options.hpp"
#include "run_and_check/staleness.hpp"
#include "support/command_line.hpp"
#include "support/process.hpp"
#include "upscaling/parallel.hpp"
#include "write_up/report.hpp"

#include <atomic>

using namespace upscaling;

namespace {

struct Request {
  std::vector<std::string> names;
  Path figures = "figures";
  Path reference = default_reference_folder();
  bool verify = false;
  bool update = false;
};

// Prints what differs, and rewrites the file only then.
std::string update_reference(const Path& file, const Results& results) {
  const Reference found = reference_of(results);
  if (!exists(file)) {
    write_file(file, to_json(found));
    return "stored anew";
  }
  const std::vector<std::string> changes = differences(read_reference(file), found, Scope::everything);
  for (const std::string& change : changes) fmt::print("{}: {}\n", file.filename().string(), change);
  if (changes.empty()) return "unchanged";
  write_file(file, to_json(found));
  return fmt::format("{} changes stored", changes.size());
}

struct Run {
  Completion completion;
  double seconds = 0;
  bool shown = false; // whether it wrote to our own streams
};

Run run_one(const Request& request, const std::string& name, const Path& out, bool shown) {
  if (shown) fmt::print("\n=== {} ===\n", name);
  Command command{program_folder() / name,
                  {"--out", out / name, "--reference", request.reference, "--threads", std::to_string(thread_count())},
                  {},
                  !shown};
  if (request.update) command.arguments.emplace_back("--no-check");
  const double start = seconds_so_far();
  Completion completion = exists(command.program) ? run_command(command) : Completion{run_failed, ""};
  return {std::move(completion), seconds_so_far() - start, shown};
}

// The later experiments mostly use one core. So while the list is run from its start, in view, it is also run from
// its end, out of view.
std::vector<Run> run_all(const Request& request, const Path& out) {
  std::vector<Run> runs(request.names.size());
  std::atomic<int> left = static_cast<int>(runs.size());
  parallel_for(std::min(2, left.load()), [&](int from_the_end) {
    for (std::size_t step = 0; left-- > 0; ++step) {
      const std::size_t k = from_the_end == 1 ? runs.size() - 1 - step : step;
      runs[k] = run_one(request, request.names[k], out, from_the_end == 0);
    }
  });
  return runs;
}

// Adds a row to the summary, and returns the experiment's exit status.
int conclude(const Request& request, const std::string& name, const Run& run, const Path& out, Table& summary) {
  if (!run.shown) fmt::print("\n=== {} ===\n{}", name, run.completion.output);
  const int status = std::min<int>(run.completion.status, run_failed);
  constexpr std::array outcomes{"ok", "CHECK FAILED", "BAD INPUT", "RUN FAILED"};
  Row& row = summary.rows.emplace_back(Row{name, outcomes.at(status), Cell(run.seconds, ".1f")});
  if (status > check_failed) return status;
  const Results results = read_results(out / name / "results.json");
  row.emplace_back(static_cast<int>(results.values.size()));
  if (request.update && status == success) row[1] = update_reference(request.reference / (name + ".json"), results);
  return status;
}

int verify(const Request& request, const Path& fresh) {
  Staleness total;
  for (const std::string& part : request.names == experiment_names ? std::vector<std::string>{""} : request.names) {
    const Staleness found = compare_figures(request.figures / part, fresh / part);
    total.stale.insert(total.stale.end(), found.stale.begin(), found.stale.end());
    total.skipped.insert(total.skipped.end(), found.skipped.begin(), found.skipped.end());
  }
  if (!total.skipped.empty())
    fmt::print("Not compared, because Gmsh made other meshes here: {}.\n", fmt::join(total.skipped, ", "));
  for (const std::string& line : total.stale) fmt::print("STALE: {}\n", line);
  fmt::print("{}\n", total.stale.empty() ? "The committed figures are up to date."
                                         : "Run make reproduce-all, and commit the figures.");
  return total.stale.empty() ? success : check_failed;
}

int reproduce(const Request& request) {
  if (request.verify && !is_directory(request.figures))
    throw InputError("{}: there is no such folder to verify", request.figures.string());
  const ScratchFolder scratch;
  const Path out = request.verify ? scratch.path() : request.figures;
  Table summary{"", "", {"experiment", "outcome", "seconds", "values"}};
  int status = success;
  for (std::size_t k = 0; const Run& run : run_all(request, out))
    status = std::max(status, conclude(request, request.names[k++], run, out, summary));
  const bool complete = request.names == experiment_names && status <= check_failed;
  const std::string headline = complete ? write_report(out) : "";
  fmt::print("\n{}\n", to_markdown(summary));
  if (complete) fmt::print("{}\nThe report is {}.\n", headline, (request.figures / "README.md").string());
  return request.verify && status <= check_failed ? std::max(status, verify(request, out)) : status;
}

} // namespace

int main(int argc, char** argv) {
  return run_main("reproduce", [&]() -> int {
    Request request;
    CLI::App app("Runs the experiments and writes the report", "reproduce");
    app.add_option("experiments", request.names, "By default all; only then is the report written")
        ->check(CLI::IsMember(experiment_names));
    app.add_option("--out", request.figures, "Where the figures are: figures")->type_name("DIR");
    app.add_option("--reference", request.reference, "Where the stored values are: reference_results")
        ->type_name("DIR");
    CLI::Option* verifying =
        app.add_flag("--verify", request.verify, "Run in a scratch folder, and fail if the figures are stale");
    app.add_flag("--update-references", request.update, "Store the new values, and show what changed")
        ->excludes(verifying);
    add_threads_option(app);
    if (!parse_command_line(app, argc, argv)) return success;
    if (request.names.empty()) request.names = experiment_names;
    return reproduce(request);
  });
}
