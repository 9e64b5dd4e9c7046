#include "timings.hpp"

#include "support/program.hpp"

#include <benchmark/benchmark.h>

namespace upscaling {
namespace {

class MedianKeeper : public benchmark::BenchmarkReporter {
public:
  explicit MedianKeeper(Values& seconds) : seconds_(seconds) {}

  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs)
      if (run.aggregate_name == "median") {
        seconds_[run.run_name.function_name] = run.GetAdjustedRealTime() / 1e3;
        fmt::print("{:<36}{:>12.4f} ms\n", run.run_name.function_name, run.GetAdjustedRealTime());
      }
  }

private:
  Values& seconds_;
};

} // namespace

double seconds_of(const std::function<void()>& work) {
  const double start = seconds_so_far();
  work();
  return seconds_so_far() - start;
}

void time_work(const std::string& name, int repetitions, int calls, const std::function<void()>& work) {
  const auto loop = [work](benchmark::State& state) {
    while (state.KeepRunning()) work();
  };
  benchmark::RegisterBenchmark(name.c_str(), loop)
      ->Iterations(calls)
      ->Repetitions(repetitions)
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
}

void time_reported(const std::string& name, int repetitions, const std::function<double()>& work) {
  const auto loop = [work](benchmark::State& state) {
    while (state.KeepRunning()) state.SetIterationTime(work());
  };
  benchmark::RegisterBenchmark(name.c_str(), loop)
      ->Iterations(1)
      ->Repetitions(repetitions)
      ->Unit(benchmark::kMillisecond)
      ->UseManualTime();
}

Values run_timings(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"benchmarks", "--benchmark_enable_random_interleaving=true"});
  std::vector<char*> pointers(arguments.size());
  for (std::size_t k = 0; k < arguments.size(); ++k) pointers[k] = arguments[k].data();
  int count = static_cast<int>(pointers.size());
  benchmark::Initialize(&count, pointers.data());
  if (count > 1) throw InputError("{} is not an option of Google Benchmark", pointers[1]);
  Values seconds;
  MedianKeeper keeper(seconds);
  benchmark::RunSpecifiedBenchmarks(&keeper);
  return seconds;
}

} // namespace upscaling
