#include "run_and_check/options.hpp"

#include "suite.hpp"
#include "support/command_line.hpp"
#include "support/process.hpp"

namespace upscaling {
namespace {

// Whether `folder` lies in the figures of a checkout.
bool is_committed(const Path& folder) {
  std::error_code ignored;
  for (Path at = weakly_canonical(absolute(folder), ignored); at.has_relative_path(); at = at.parent_path())
    if (at.filename() == "figures" && exists(at.parent_path() / "reference_results/published.json", ignored))
      return true;
  return false;
}

} // namespace

Path default_reference_folder() {
  const Path here = "reference_results";
  return exists(here / "published.json") ? here : (program_folder() / UPSCALING_REFERENCES).lexically_normal();
}

std::optional<Options> parse_options(const Description& description, int argc, const char* const* argv) {
  Options options{description.defaults, {}, default_reference_folder()};
  Parameters& chosen = options.parameters;
  CLI::App app(description.title, description.name);
  app.footer("Exit status: 0 all checks hold, 1 a check fails, 2 bad usage or input, 3 the run fails.");
  app.add_option("--out", options.out,
                 fmt::format("Where to write: figures/{0}, or runs/{0} for other parameters", description.name))
      ->type_name("DIR");
  app.add_option("--reference", options.reference, "Where the stored values are: reference_results")->type_name("DIR");
  app.add_flag("--table-only", options.table_only, "The main tables and their check: no sweep, ensemble or plot");
  app.add_flag("--no-check", options.no_check, "Do not compare with the stored values");
  const auto offer = [&](const char* name, int& parameter, const char* help, int low, int high) {
    if (parameter != not_applicable)
      app.add_option(name, parameter, help)->capture_default_str()->transform(whole_number(low, high));
  };
  offer("--fine-level", chosen.fine_level, "Halvings that give the fine mesh", description.min_fine_level,
        description.max_fine_level);
  offer("--coarse-level", chosen.coarse_level, "Halvings that give the coarse mesh", 0, description.max_fine_level);
  offer("--seed", chosen.seed, "Of the random numbers", 0, std::numeric_limits<int>::max());
  offer("--realisations", chosen.realisations, "An ensemble has the seeds 1 to this", 1, 100000);
  if (!chosen.media.empty())
    app.add_option("--media", chosen.media, "Which of the paper's media; by default all")
        ->delimiter(',')
        ->check(CLI::IsMember(description.defaults.media));
  add_threads_option(app);
  if (!parse_command_line(app, argc, argv)) return std::nullopt;

  if (chosen.coarse_level > chosen.fine_level)
    throw InputError("--coarse-level {} is finer than --fine-level {}", chosen.coarse_level, chosen.fine_level);
  const bool standard = chosen == description.defaults;
  if (options.out.empty())
    options.out = Path(standard ? "figures" : "runs") / description.name;
  else if (!standard && is_committed(options.out))
    throw InputError("{}: the committed figures are for the default parameters; choose another --out",
                     options.out.string());
  return options;
}

} // namespace upscaling
