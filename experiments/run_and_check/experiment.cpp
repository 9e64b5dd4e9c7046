#include "run_and_check/experiment.hpp"

#include "run_and_check/claims_section.hpp"
#include "run_and_check/comparator.hpp"
#include "run_and_check/staleness.hpp"

#include <cmath>

namespace upscaling {
namespace {

std::string printed_key(const std::string& key) {
  return key.starts_with(reconstructed_prefix) ? key.substr(reconstructed_prefix.size()) : key;
}

std::string describe(const std::optional<Control>& control) {
  if (!control) return "There is no control: we know of no real method or medium that must fail this.";
  const std::string value = control->value ? fmt::format("gives {:.3g} and ", *control->value) : "";
  const char* const outcome =
      control->finding == Finding::holds ? "passes too, so this test shows nothing" : "does not pass";
  return fmt::format("The control, {}, {}{}.", control->subject, value, outcome);
}

} // namespace

Experiment::Experiment(const Description& description, const Options& options)
    : Output(options.out, !options.table_only, print_text), description_(description), options_(options) {
  if (parameters() == description.defaults && !options.no_check)
    stored_ = read_reference(options.reference / (description.name + ".json"));
  if (on_default_meshes()) {
    const Path given = options.reference / "published.json";
    published_ =
        read_published(exists(given) ? given : default_reference_folder() / "published.json", description.name);
  }
  Labels& labels = results_.parameters = {{"experiment", description.name}};
  labels["table_only"] = fmt::to_string(table_only());
  for (const auto& [name, value] : std::map<std::string, int>{{"fine_level", parameters().fine_level},
                                                              {"coarse_level", parameters().coarse_level},
                                                              {"seed", parameters().seed},
                                                              {"realisations", parameters().realisations}})
    if (value != not_applicable) labels[name] = std::to_string(value);
  if (!parameters().media.empty()) labels["media"] = fmt::to_string(fmt::join(parameters().media, ","));
}

bool Experiment::on_default_meshes() const {
  return parameters().fine_level == description_.defaults.fine_level &&
         parameters().coarse_level == description_.defaults.coarse_level;
}

void Experiment::introduce(std::string problem, std::string figure) {
  problem_ = std::move(problem);
  lead_figure_ = std::move(figure);
}

void Experiment::claim(const std::string& key, Claim claim, const std::optional<Control>& control,
                       CountedAs counted_as) {
  claim.control = describe(control);
  if (control && control->finding == Finding::holds) claim.finding = Finding::inconclusive;
  if (counted_as.claim.empty()) counted_as.claim = printed_key(key);
  if (counted_as.tested_on.empty()) counted_as.tested_on = description_.name;
  claim.counted_as = std::move(counted_as);
  results_.claims[key] = std::move(claim);
}

void Experiment::diagnose(const std::string& key, Claim claim) { results_.claims[key] = std::move(claim); }

void Experiment::add_report_page() {
  if (!results_.claims.empty()) fmt::print("\n");
  for (const auto& [key, claim] : results_.claims)
    if (key == printed_key(key) && !claim.counted_as.claim.empty())
      fmt::print("{:>13}: {}\n", label(claim.finding), claim.statement);
  const std::string picture = take_figure(lead_figure_);
  const std::string rerun = parameters() == description_.defaults
                                ? fmt::format("Rerun with `make {}`. [The method](../../docs/method.md) defines every "
                                              "term, and [the report](../README.md) sums up.\n\n",
                                              description_.name)
                                : "";
  add_file("README.md", fmt::format("# {}\n\n{}\n\n{}\n\n**What we found.** {}\n\n{}## Tables and plots\n\n{}{}",
                                    description_.title, problem_, picture, fmt::join(findings_, " "), rerun, report(),
                                    claims_section(results_.claims, description_.name)));
}

int Experiment::finish() {
  if (!table_only()) add_report_page();
  results_.values = values();
  add_file("results.json", to_json(results_));
  save({}, is_unchanged);
  const Reference found = reference_of(results_);
  // With nothing stored, a comparison with itself still finds what is not finite.
  const Scope scope = table_only() && stored_ ? Scope::main_tables : Scope::everything;
  const std::vector<std::string> failures = differences(stored_.value_or(found), found, scope);
  fmt::print("\nWrote {}.\n", folder().string());
  std::fflush(stdout);
  for (const std::string& failure : failures) fmt::print(stderr, "FAILED: {}\n", failure);
  if (!failures.empty())
    fmt::print(stderr, "{}: {} of the checks failed.\n", description_.name, failures.size());
  else if (stored_)
    fmt::print("All {} values agree with the stored ones.\n", found.values.size());
  else
    fmt::print("{}\n",
               options_.no_check ? "Not checked, as asked." : "These are other parameters: no stored values apply.");
  return failures.empty() ? success : check_failed;
}

int run_experiment(int argc, const char* const* argv, const Description& description,
                   const std::function<void(Experiment&)>& story) noexcept {
  return run_main(description.name.c_str(), [&]() -> int {
    const std::optional<Options> options = parse_options(description, argc, argv);
    if (!options) return success;
    Experiment experiment(description, *options);
    progress(description.title);
    story(experiment);
    return experiment.finish();
  });
}

} // namespace upscaling
