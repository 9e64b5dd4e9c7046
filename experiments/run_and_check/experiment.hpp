// One run of an experiment: read the options, tell the story, write the output, check it.
#pragma once

#include "report/output.hpp"
#include "run_and_check/options.hpp"
#include "run_and_check/results.hpp"
#include "support/program.hpp"

namespace upscaling {

// What a claim's criterion says of a method or a medium for which the claim is false.
struct Control {
  std::string subject;
  Finding finding;
  std::optional<double> value{}; // of the quantity that the criterion judges
};

class Experiment : public Output {
public:
  Experiment(const Description& description, const Options& options);

  const Parameters& parameters() const { return options_.parameters; }
  bool table_only() const { return options_.table_only; }
  // The paper's numbers; none on meshes other than the paper's.
  const Values& published() const { return published_; }
  bool on_default_meshes() const;

  // The page opens with the problem, the figure of this name, and the sentences given to `found`.
  void introduce(std::string problem, std::string figure);
  void found(std::string_view sentences) { findings_.emplace_back(sentences); }

  // A test of a claim that the paper makes. By default the key names the claim, and this experiment is its medium.
  // A criterion that passes its control shows nothing, so the finding is then inconclusive. Where we know of no real
  // method or medium that must fail it, there is no control, and the page says so.
  void claim(const std::string& key, Claim claim, const std::optional<Control>& control, CountedAs counted_as = {});
  // A test of a statement that the paper does not make, or not in that form. It is reported, but not counted.
  void diagnose(const std::string& key, Claim claim);

  void set_verdict(const std::string& key, const Verdict& verdict) { results_.verdicts[key] = verdict; }
  const std::map<std::string, Verdict>& verdicts() const { return results_.verdicts; }
  const std::map<std::string, Claim>& claims() const { return results_.claims; }

  // Saves and checks. Returns the exit status.
  int finish();

private:
  void add_report_page();

  Description description_;
  Options options_;
  Results results_; // gets its values at the end
  Values published_;
  std::string problem_;
  std::string lead_figure_;
  std::vector<std::string> findings_;
  std::optional<Reference> stored_;
};

// The whole of an experiment's main.
int run_experiment(int argc, const char* const* argv, const Description& description,
                   const std::function<void(Experiment&)>& story) noexcept;

} // namespace upscaling
