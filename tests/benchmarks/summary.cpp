#include "summary.hpp"

#include "benchmark/charts.hpp"
#include "benchmark/tables.hpp"
#include "report/provenance.hpp"

#include <fmt/format.h>

#include <thread>

namespace upscaling {
namespace {

std::string processor() {
  const std::string info = exists(Path("/proc/cpuinfo")) ? read_file("/proc/cpuinfo") : "";
  const std::size_t at = info.find("model name");
  if (at == std::string::npos) return "an unknown processor";
  const std::size_t start = info.find(':', at) + 2;
  return info.substr(start, info.find('\n', start) - start);
}

Table ratios(const Values& t) {
  Table table{"ratios", "The ratios, for the trigonometric medium.", {"work", "against", "ratio"}};
  const auto add = [&](const std::string& work, const char* against, double ratio) {
    table.rows.push_back({work, against, Cell(ratio, ratio < 100 ? ".2f" : ".0f")});
  };
  add("trigonometric --table-only --threads 1, the whole process", "FreeFEM's fine solve",
      t.at("process/7") / t.at("freefem"));
  add("mesh and medium to an MBFEM operator, 66,049 nodes", "bare CHOLMOD", t.at("operator/7") / t.at("cholmod/7"));
  add("the same, 1,050,625 nodes", "bare CHOLMOD", t.at("operator/9") / t.at("cholmod/9"));
  add("one more load, coarse in and out: speed-up", "a back-substitution",
      t.at("back_substitution") / t.at("coarse_load/mbfem/3"));
  for (const int width : batch_widths)
    add(fmt::format("a batch of {} loads, fine in and out: speed-up", width), "the same batch, back-substituted",
        t.at(fmt::format("back_substitution/{}", width)) / t.at(fmt::format("fine_load/{}", width)));
  add(fmt::format("1,000 steps of heat by FEM_ψ, {:.1f}% wrong, from the medium on: speed-up",
                  100 * t.at("error/heat")),
      "the same steps on the fine mesh", t.at("heat/fine") / t.at("heat/fem_psi"));
  add("an ensemble on two threads: speed-up", "one thread", t.at("ensemble/1") / t.at("ensemble/2"));
  add("--table-only --fine-level 9", "level 7", t.at("process/9") / t.at("process/7"));
  add("its peak memory", "1 GB", t.at("memory/9"));
  add("the peak memory of --fine-level 10", "1 GB", t.at("memory/10"));
  for (const auto& [scheme, seconds] : under_prefix("rival/", t))
    add(fmt::format("building {} on coarse level 3, once F is known", scheme), "bare CHOLMOD",
        seconds / t.at("cholmod/7"));
  return table;
}

// Both sides start from mesh and medium. Ours has then factorised, and has also solved for F and built the operator.
Table break_even(const Values& t) {
  Table table{"break_even",
              "The cost of a load at 66,049 nodes, and the number of loads from which MBFEM beats factorising once and "
              "back-substituting.",
              {"loads", "back-substitution, ms", "up-scaled, ms", "break-even"}};
  const double extra = t.at("stage/coarse_level") + t.at("stage/mbfem") + t.at("stage/solve_for_F");
  const auto add = [&](const char* loads, double fine, double upscaled) {
    table.rows.push_back({loads, Cell(1e3 * fine, ".3g"), Cell(1e3 * upscaled, ".3g"),
                          static_cast<int>(std::ceil(extra / (fine - upscaled)))});
  };
  add("one at a time, coarse in and out", t.at("back_substitution"), t.at("coarse_load/mbfem/3"));
  add("one at a time, fine in and out", t.at("back_substitution"), t.at("fine_load"));
  add("in batches of 16, fine in and out", t.at("back_substitution/16") / batch_width,
      t.at("fine_load/16") / batch_width);
  return table;
}

Chart scaling(const Values& t) {
  Chart chart{"Time against size, on one thread", {"fine nodes, N", Scale::log}, {"seconds", Scale::log}};
  for (const auto& [name, label] :
       Labels{{"operator", "one operator"}, {"cholmod", "bare CHOLMOD"}, {"process", "the whole table"}}) {
    Series series{label, nth_style(static_cast<int>(chart.series.size()))};
    for (const auto& [level, seconds] : under_prefix(name + '/', t))
      series.add(std::pow((2 << std::stoi(level)) + 1, 2), seconds);
    if (name == "process") { // "10" sorts first
      std::ranges::rotate(series.x, series.x.begin() + 1);
      std::ranges::rotate(series.y, series.y.begin() + 1);
    }
    chart.series.push_back(series);
  }
  add_slope(chart, "N", 1);
  return chart;
}

Chart accuracy(const Values& t, const std::string& kind, double loads, const std::string& title, double fine_cost) {
  // Each cost stands with the error of what that work delivers.
  const bool coarse = kind == "coarse_load";
  Chart chart{
      title,
      {"microseconds per load", Scale::log},
      {coarse ? "relative L2 error at the coarse nodes" : "relative energy error on the fine mesh", Scale::log}};
  for (const Method method : timed_methods) {
    Series& series = chart.series.emplace_back(method_series(method));
    for (const auto& [level, seconds] : under_prefix(fmt::format("{}/{}/", kind, key(method)), t))
      series.add(1e6 * seconds / loads,
                 t.at(fmt::format("error/{}{}/{}", coarse ? "coarse/" : "", key(method), level)));
  }
  const double cost = 1e6 * fine_cost / loads;
  chart.series.push_back(
      {"fine solve", {colour::red, 0, 2}, {cost, cost}, {chart.series[0].y.back(), chart.series[0].y.front()}});
  return chart;
}

} // namespace

std::string machine() {
  const Labels build = provenance();
  return fmt::format("{} with {} cores: {}, a {} build, CHOLMOD {}", processor(), std::thread::hardware_concurrency(),
                     build.at("compiler"), build.at("tuning"), build.at("cholmod"));
}

void summarise_timings(Output& output, const Values& measured) {
  const std::string method =
      fmt::format("One run of `make bench` on {}. Times are medians of interleaved samples.", machine());
  fmt::print("\n{}\n", method);
  output.add_text("# Measured speed\n\n" + method);
  output.add(ratios(measured));
  output.add(break_even(measured));
  output.add(Figure{"scaling", "Time against the size of the fine mesh.", {scaling(measured)}});
  output.add(Figure{"accuracy",
                    "Error against the cost of one more load, on the coarse levels 1 to 5.",
                    {accuracy(measured, "coarse_load", 1, "Coarse in and out", measured.at("back_substitution")),
                     accuracy(measured, "batch", batch_width, "Fine in and out, in batches of 16",
                              measured.at("back_substitution/16"))}});
  Table stages{"stages", "Each stage and each peer, at 66,049 nodes unless a level is named.", {"benchmark", "ms"}};
  for (const auto& [name, seconds] : measured)
    if (!name.starts_with("error/") && !name.starts_with("memory/") && !name.starts_with("batch/") &&
        !name.starts_with("coarse_load/"))
      stages.rows.push_back({name, Cell(1e3 * seconds, ".1f")});
  output.add(stages, Placement::folded);
  output.add_file("README.md", output.report());
}

} // namespace upscaling
