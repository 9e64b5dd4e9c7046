#include "problem/coefficient_rule.hpp"

#include "formats/formula.hpp"
#include "output/program.hpp"

#include <charconv>

namespace upscaling {
namespace {

// A number, true or false, or a colour #RRGGBB.
std::optional<double> parse_label(std::string_view text) {
  const std::string word = lower_case(trim(text));
  if (is_one_of(word, "true false")) return word == "true" ? 1 : 0;
  int colour = 0;
  if (word.size() == 7 && word[0] == '#' &&
      std::from_chars(&word[1], word.data() + 7, colour, 16).ptr == word.data() + 7)
    return colour;
  return parse_number(word);
}

} // namespace

CoefficientRule::CoefficientRule(const ValueOptions& options)
    : floor_(options.floor), zero_insulates_(options.zero_insulates) {
  for (const std::string& text : options.inactive) {
    const std::optional<double> value = parse_label(text);
    if (!value) throw InputError("--inactive {}: give a number, nan, or a colour such as #ff0000", excerpt(text));
    inactive_.push_back(*value);
    if (std::abs(*value) < 3e38) inactive_.push_back(static_cast<float>(*value)); // as a file of floats holds it
  }
  for (const std::string_view item : options.map.empty() ? std::vector<std::string_view>() : split(options.map, ',')) {
    const std::vector<std::string_view> parts = split(item, '=');
    const std::optional<double> label = parse_label(parts.front());
    const std::optional<double> value = parse_number(trim(parts.back()));
    if (parts.size() != 2 || !label || std::isnan(*label) || !value || !map_.emplace(*label, *value).second)
      throw InputError("--map {}: write LABEL=VALUE, once for each label, with commas between", excerpt(item));
  }
  if (!options.transform.empty()) transform_ = parse_formula("--transform", options.transform, "v");
}

bool CoefficientRule::marks_inactive(double value) const {
  return std::ranges::any_of(inactive_,
                             [&](double mark) { return value == mark || (std::isnan(value) && std::isnan(mark)); });
}

double CoefficientRule::operator()(double value, const Place& place) {
  const double none = std::nan("");
  if (marks_inactive(value)) return none;
  if (!map_.empty()) {
    const auto found = std::isnan(value) ? map_.end() : map_.find(value);
    if (found == map_.end())
      throw InputError("{}: --map gives no value for the label {}{}", place(), value,
                       value > 0xFFFF && value <= 0xFFFFFF
                           ? fmt::format(", which as a colour is #{:06x}", static_cast<int>(value))
                           : "");
    value = found->second;
    if (std::isnan(value) || (value == 0 && !transform_ && floor_ == 0)) return none;
  }
  if (transform_) value = transform_({value, 0});
  if (value == 0 && floor_ == 0 && (zero_insulates_ || (transform_ && marks_inactive(0)))) return none;
  if (floor_ > 0 && (std::isnan(value) || value < floor_)) {
    // A floor would flatten logarithms, and would turn a mark for no data into rock.
    if (value < 0 && raised_negative_++ == 0) first_negative_ = fmt::format("{}: {}", place(), value);
    ++raised_;
    value = floor_;
  }
  if (std::isnan(value) || value == 0)
    throw InputError(
        "{0}: the coefficient is {1}, but must be positive. If such cells lie outside the domain, give --inactive "
        "{2}{3}",
        place(), value == 0 ? "0" : "NaN", value == 0 ? "0" : "nan",
        value == 0 ? "; if the values are labels, --map; if they are rock that barely conducts, --floor VALUE" : "");
  if (value < 0)
    throw InputError("{0}: the coefficient is {1}, but must be positive. If the values are logarithms, give "
                     "--transform 10^v or --transform exp(v); if "
                     "they are labels, --map; if this one marks cells outside the domain, --inactive={1}",
                     place(), value);
  // Energies and their squares must stay inside the range of a double.
  if (value < 1e-50 || value > 1e50)
    throw InputError("{}: the coefficient is {}, outside the limits of 1e-50 and 1e50", place(), value);
  return value;
}

void CoefficientRule::report() const {
  if (raised_ > 0)
    warn(fmt::format("{} values were raised to the floor of {}; those cells stay in the domain, and loads act in them",
                     raised_, floor_));
  if (raised_negative_ > 0)
    warn(fmt::format(
        "{} of them were negative ({}). Logarithms need --transform instead, and a mark for no data needs --inactive",
        raised_negative_, first_negative_));
}

ReadOptions reading_of(const MediumOptions& medium) {
  ReadOptions reading = medium.reading;
  reading.gaps_allowed = CoefficientRule(medium.values).marks_inactive(std::nan(""));
  reading.transformed = !medium.values.transform.empty();
  return reading;
}

} // namespace upscaling
