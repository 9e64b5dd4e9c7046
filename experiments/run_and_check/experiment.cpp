#include "run_and_check/experiment.hpp"

#include "run_and_check/comparator.hpp"

#include <cmath>

namespace upscaling {

Experiment::Experiment(const Description& description, const Options& options)
    : Output(options.out, !options.table_only), description_(description), options_(options) {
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
}

bool Experiment::on_default_meshes() const {
  return parameters().fine_level == description_.defaults.fine_level &&
         parameters().coarse_level == description_.defaults.coarse_level;
}

void Experiment::claim(const std::string& key, Claim claim, CountedAs counted_as) {
  if (counted_as.claim.empty())
    counted_as = {key.substr(key.starts_with(reconstructed_prefix) ? reconstructed_prefix.size() : 0),
                  description_.name};
  claim.counted_as = std::move(counted_as);
  results_.claims[key] = std::move(claim);
}

void Experiment::diagnose(const std::string& key, Claim claim) { results_.claims[key] = std::move(claim); }

void Experiment::add_report_page() {
  const std::vector<std::string> header{"where", "statement", "finding", "evidence"};
  std::array<Table, 3> tables{
      {{"", "What the paper's text claims, and what we find.", header},
       {"", "The same claims on the reconstruction.", header},
       {"", "Diagnostics: statements that the paper does not make, or not in this form. None is counted.", header}}};
  for (const auto& [key, claim] : results_.claims) {
    const bool reconstructed = key.starts_with(reconstructed_prefix);
    const std::string& place = claim.counted_as.tested_on;
    if (reconstructed && place.empty()) continue;
    tables[place.empty() ? 2 : static_cast<int>(reconstructed)].rows.push_back(
        {claim.section, claim.statement + (place.empty() || place == description_.name ? "" : " (" + place + ')'),
         label(claim.finding), claim.evidence});
  }
  for (const Table& table : tables)
    if (!table.rows.empty()) add_text(fmt::format("{}\n\n{}", table.caption, to_markdown(table)));
  if (!tables[0].rows.empty()) fmt::print("\n");
  for (const Row& row : tables[0].rows) fmt::print("{:>13}: {}\n", row[2].text(), row[1].text());
  const std::string rerun = parameters() == description_.defaults
                                ? fmt::format("Rerun with `make {}`. [The method](../../docs/method.md) defines every "
                                              "term, and [the report](../README.md) sums up.\n\n",
                                              description_.name)
                                : "";
  add_file("README.md", fmt::format("# {}\n\n{}{}", description_.title, rerun, report()));
}

int Experiment::finish() {
  if (!table_only()) add_report_page();
  results_.values = values();
  add_file("results.json", to_json(results_));
  save();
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
