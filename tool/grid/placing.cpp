#include "grid/placing.hpp"

#include "support/text.hpp"

#include <numbers>
#include <numeric>

namespace upscaling {
namespace {

// Steps that agree to this share are equal, but for the rounding of the coordinates.
constexpr double equal_steps = 0.02;

struct LengthUnit {
  std::string_view names;
  double metres;
};
// ImageJ writes µ as an escape.
constexpr std::array<LengthUnit, 14> length_units{{
    {"m meter meters metre metres", 1},
    {"km kilometer kilometers kilometre kilometres", 1e3},
    {"dm decimeter decimeters decimetre decimetres", 0.1},
    {"cm centimeter centimeters centimetre centimetres", 0.01},
    {"mm millimeter millimeters millimetre millimetres", 1e-3},
    {"um \u00b5m \u03bcm \xb5m \\u00b5m &#181;m micron microns micrometer micrometers micrometre micrometres", 1e-6},
    {"nm nanometer nanometers nanometre nanometres", 1e-9},
    {"\u00c5 \u212b \\u00c5 angstrom angstroms", 1e-10},
    {"pm picometer picometre", 1e-12},
    {"in inch inches", 0.0254},
    {"ft foot feet", 0.3048},
    {"us_survey_foot us_survey_feet ftus", 1200.0 / 3937},
    {"yd yard yards", 0.9144},
    {"mi mile miles", 1609.344},
}};

} // namespace

std::optional<double> metres_in_unit(std::string_view unit) {
  const std::string word = lower_case(trim(unit));
  for (const LengthUnit& known : length_units)
    if (!word.empty() && is_one_of(word, known.names)) return known.metres;
  return std::nullopt;
}

void place_by_centres(const std::string& name, Volume& volume, int axis, const std::vector<double>& centres) {
  if (centres.size() < 2) return;
  std::vector<double>& widths = volume.widths[axis];
  const double mean = (centres.back() - centres.front()) / static_cast<double>(centres.size() - 1);
  widths.assign(centres.size(), mean);
  bool equal = true;
  for (std::size_t k = 1; k < centres.size(); ++k)
    equal = equal && std::abs(centres[k] - centres[k - 1] - mean) < equal_steps * mean;
  for (std::size_t k = 0; !equal && k < centres.size(); ++k) {
    const std::size_t before = k > 0 ? k - 1 : 0;
    const std::size_t after = std::min(k + 1, centres.size() - 1);
    widths[k] = (centres[after] - centres[before]) / static_cast<double>(after - before);
  }
  if (!equal)
    volume.warnings.push_back(
        fmt::format("{}: the steps in {} are unequal, so the cells are taken to meet halfway between the points", name,
                    "xyz"[axis]));
  if (!volume.origin) volume.origin.emplace();
  (*volume.origin)[axis] = centres.front() - widths.front() / 2;
}

void to_metres(const std::string& name, Volume& volume) {
  constexpr double radian = std::numbers::pi / 180;
  constexpr double along_meridian = 6371008.8 * radian; // on a sphere of the Earth's mean radius
  const double south = volume.origin.value()[1];
  const double north = south + std::accumulate(volume.widths[1].begin(), volume.widths[1].end(), 0.0);
  if (!(south > -91) || !(north < 91))
    return volume.warnings.push_back(
        fmt::format("{}: it says that it is in degrees, but its y runs from {} to {}, so they are taken as lengths",
                    name, south, north));
  const auto along_parallel = [&](double latitude) { return along_meridian * std::cos(latitude * radian); };
  volume.metres_per_degree = along_parallel((south + north) / 2);
  volume.length_unit = "m";
  const std::array factors{volume.metres_per_degree, along_meridian};
  for (const int axis : {0, 1}) {
    (*volume.origin)[axis] *= factors[axis];
    for (double& width : volume.widths[axis]) width *= factors[axis];
  }
  volume.warnings.push_back(fmt::format("{}: its degrees are turned into metres, in which wells and formulas must be "
                                        "given: x = {:.9g} · longitude, and y = {:.9g} · latitude",
                                        name, factors[0], factors[1]));
  const double change =
      std::max(std::abs(along_parallel(south) / factors[0] - 1), std::abs(along_parallel(north) / factors[0] - 1));
  constexpr double harmless_change = 0.005;
  if (change > harmless_change)
    volume.left_out.push_back(fmt::format("{}: the Earth's curvature: a degree of longitude differs by up to {} from "
                                          "the one that is used; project the raster first",
                                          name, percent(change)));
}

} // namespace upscaling
