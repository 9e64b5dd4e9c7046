// The gnuplot commands for each kind of panel. A panel adds its data to `files`, under names that start with `stem`.
#pragma once

#include "report/figure.hpp"

namespace upscaling {

enum class Legend { own, shared };

std::string draw_chart(const Chart& chart, const std::string& stem, Legend legend, Files& files);
std::string draw_picture(const Picture& picture, const std::string& stem, Files& files);

// The entries of one legend for all panels; none unless they are charts in which labels and styles go together.
std::vector<std::string> shared_legend(const Figure& figure);

std::string axis_commands(char name, const Axis& axis);
std::string plot_command(const std::vector<std::string>& layers);

} // namespace upscaling
