// The benchmark. Python makes each problem and its own methods, and hands them over to be measured.
#include "benchmark/measurement.hpp"
#include "benchmark/study.hpp"
#include "paper.hpp"

namespace upscaling::python {
namespace {

// Python has built the operators already. They are found by the number of coarse nodes.
Scheme scheme_of_operators(const std::string& key, const std::string& label,
                           const std::map<int, UpscaledOperator>& operators) {
  return {.key = key, .label = label, .build = [operators](const CoarseLevel<2>& level) {
            return operators.at(level.mesh().node_count());
          }};
}

// The media and the loads have only their names, which is all that the tables need.
BenchmarkOptions options_of(const std::vector<std::string>& media, const std::vector<bool>& on_disk, int fine_level,
                            int coarse_level, const std::vector<int>& sweep, const std::vector<int>& seeds,
                            const std::vector<std::string>& loads, const std::vector<int>& problems) {
  BenchmarkOptions options{
      .media = {}, .fine_level = fine_level, .coarse_level = coarse_level, .sweep = sweep, .seeds = seeds};
  for (std::size_t k = 0; k < media.size(); ++k)
    options.own_media.push_back(
        {.name = media[k], .domain = on_disk.at(k) ? BenchmarkDomain::disk : BenchmarkDomain::square});
  for (const std::string& name : loads) options.loads.push_back({.name = name, .g = {}});
  for (const int problem : problems) options.problems.push_back(static_cast<BenchmarkProblem>(problem));
  return options;
}

// Those at which the steps take their load.
std::vector<double> load_times() {
  std::vector<double> times;
  times.reserve(heat_steps.count + wave_steps.count);
  for (int step = 1; step <= heat_steps.count; ++step) times.push_back(step * heat_steps.end / heat_steps.count);
  for (int step = 0; step < wave_steps.count; ++step) times.push_back((step + 0.5) * wave_steps.end / wave_steps.count);
  return times;
}

// `samples` has a row for each of the load_times, and must outlive the load.
TimeLoad tabulated_load(const Batch& samples) {
  const auto at_nodes = [&samples, times = load_times()](double time) -> Vector {
    const auto nearest = std::ranges::min_element(times, {}, [&](double other) { return std::abs(other - time); });
    return samples.row(nearest - times.begin()).transpose();
  };
  return {.amplitudes = at_nodes};
}

Comparison measure(const std::string& medium, const OwnedProblem& own, const std::vector<Scheme>& schemes,
                   const BenchmarkOptions& options, const std::map<std::string, Vector>& loads,
                   const Batch& time_samples, const Caller& caller) {
  return run(caller, [=](const Context& context) {
    const auto planned = static_cast<double>(schemes.size() * levels_of(options).size());
    double done = 0;
    BenchmarkCase given{.medium = medium, .problem = *own.problem, .problem_seconds = own.seconds, .loads = loads};
    given.time_load = time_samples.size() > 0 ? tabulated_load(time_samples) : travelling_wave(own.problem->mesh());
    given.on_measurement = [&] {
      ++done;
      context.progress({.task = medium, .done = done, .planned = planned});
    };
    return measure_case(given, schemes, options);
  });
}

} // namespace

void bind_benchmark(py::module_& module) {
  py::class_<Scheme>(module, "Scheme")
      .def(py::init(&scheme_of_operators))
      .def_readonly("key", &Scheme::key)
      .def_readonly("label", &Scheme::label)
      .def("needs_f", needs_harmonic_coordinates);
  py::class_<BenchmarkOptions>(module, "BenchmarkOptions").def(py::init(&options_of));
  py::class_<Comparison>(module, "Comparison")
      .def(py::init<Values, Values, std::vector<std::string>>())
      .def_readonly("values", &Comparison::values)
      .def_readonly("seconds", &Comparison::seconds)
      .def_readonly("warnings", &Comparison::warnings)
      .def("add_draws", add_draws);
  module.def("rival", [](const std::string& name, int rings, int modes) {
    return rival(name, {.rings = rings, .modes = modes});
  });
  module.def("all_rivals", all_rivals);
  module.def("load_times", load_times);
  module.def("key_prefix", prefix_of);
  module.def("measure", measure);
  module.def("comparison_tables",
             [](const Comparison& comparison, const std::vector<Scheme>& schemes, const BenchmarkOptions& options) {
               return comparison_tables(comparison, schemes, options);
             });
  module.def("write_comparison",
             [](const std::string& folder, const Comparison& comparison, const std::vector<Scheme>& schemes,
                const BenchmarkOptions& options, const Caller& caller) {
               run_apart(caller, [=](const Context&) { write_comparison(folder, comparison, schemes, options); });
             });
}

} // namespace upscaling::python
