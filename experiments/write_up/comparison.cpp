#include "write_up/comparison.hpp"

#include "benchmark/charts.hpp"
#include "benchmark/statistics.hpp"
#include "benchmark/tables.hpp"

namespace upscaling {
namespace {

struct TabledMedium {
  const char* label;
  const char* experiment;
  const char* prefix = ""; // of its keys
};
constexpr std::array<TabledMedium, 7> media{{{"trigonometric", "trigonometric"},
                                             {"channel, fitted width", "channel"},
                                             {"Fourier", "fourier"},
                                             {"fractal", "fractal"},
                                             {"percolation", "percolation"},
                                             {"Fourier, square", "splines", "fourier/"},
                                             {"percolation, square", "splines", "percolation/"}}};
constexpr std::array methods{Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm, Method::lfem, Method::spline};

std::vector<double> ratios(const AllResults& all, const std::string& prefix, const TabledMedium& medium,
                           Method method) {
  return agreement(all, prefix,
                   [&](const std::string& experiment, const std::string& name) {
                     return experiment == medium.experiment && is_error(name) && name.starts_with(medium.prefix) &&
                            name.find(fmt::format("/{}/", key(method))) != std::string::npos;
                   })
      .ratios;
}

Chart ratio_chart(const AllResults& all, const std::string& prefix, const std::string& title) {
  Chart chart{title, {""}, {"our error over the paper's", Scale::log2}};
  for (const TabledMedium& medium : media) chart.x.names.emplace_back(medium.label);
  chart.y.range = {1.0 / 32, 32};
  for (std::size_t m = 0; m < methods.size(); ++m) {
    Series& series = chart.series.emplace_back(method_series(methods[m]));
    for (std::size_t k = 0; k < media.size(); ++k) {
      const std::vector<double> found = ratios(all, prefix, media[k], methods[m]);
      if (found.empty()) continue;
      const std::size_t slot = m < 5 ? m : 3; // the splines share their media with FEM_ψ alone
      series.add(static_cast<double>(k) + 0.13 * (static_cast<double>(slot) - 2), median(found));
      series.low.push_back(std::ranges::min(found));
      series.high.push_back(std::ranges::max(found));
    }
  }
  chart.series.push_back({"", {colour::grey, 0, 2}, {-0.5, media.size() - 0.5}, {1, 1}});
  return chart;
}

} // namespace

Agreement agreement(const AllResults& all, const std::string& prefix,
                    const std::function<bool(const std::string&, const std::string&)>& chosen) {
  Agreement result;
  for (const auto& [experiment, results] : all)
    for (const auto& [key, verdict] : results.verdicts)
      if (key.starts_with(reconstructed_prefix) != prefix.empty() && chosen(experiment, key.substr(prefix.size())))
        result.add(verdict);
  return result;
}

Table ratio_table(const AllResults& all) {
  Table table{"", "", {"medium"}};
  for (const Method method : methods) table.header.push_back(label(method));
  for (const TabledMedium& medium : media) {
    Row& row = table.rows.emplace_back(Row{medium.label});
    for (const Method method : methods) {
      const std::vector<double> printed = ratios(all, "", medium, method);
      row.emplace_back(printed.empty() ? ""
                                       : fmt::format("{:.2f} → {:.2f}", median(printed),
                                                     median(ratios(all, reconstructed_prefix, medium, method))));
    }
  }
  return table;
}

Figure ratio_figure(const AllResults& all) {
  return {"verdicts",
          "The same ratios. A point is the median of a method's eight errors, and its bar runs from the least to the "
          "greatest.",
          {ratio_chart(all, "", "As printed"), ratio_chart(all, reconstructed_prefix, "As reconstructed")}};
}

Table count_table(const AllResults& all) {
  Table table{"",
              "",
              {"published numbers", "against ours", "count", "within a factor of 2", "within 10%", "every digit",
               "in our range"}};
  for (const std::string kind : {"errors", "aspect ratios", "rates"})
    for (const std::string& prefix : {std::string(), reconstructed_prefix}) {
      const Agreement found = agreement(all, prefix, [&](const std::string&, const std::string& key) {
        if (is_error(key)) return kind == "errors";
        return kind == (key.starts_with("rate/") ? "rates" : "aspect ratios");
      });
      const auto share = [&](int count) { return fmt::format("{} ({:.0f}%)", count, 100.0 * count / found.count()); };
      table.rows.push_back({kind, prefix.empty() ? "as printed" : "as reconstructed", found.count(),
                            share(found.within_twice()), share(found.within_a_tenth()), found.matching,
                            share(found.in_range)});
    }
  return table;
}

} // namespace upscaling
