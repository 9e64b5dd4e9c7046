// Formulas, labels and maps, from their text.
#include "io/text.hpp"
#include "support/input_error.hpp"
#include "upscaling/io.hpp"

#if UPSCALING_HAS_MUPARSER
#include <muParser.h>
#endif

#include <charconv>
#include <mutex>
#include <numbers>

namespace upscaling {
namespace {

// `variables` are one letter each.
Field formula_in(std::string_view variables, const std::string& text, const std::string& option) {
  if (const std::optional<double> number = parse_number(trim(text)); number && std::isfinite(*number)) {
    Field field(*number);
    field.text = text;
    return field;
  }
#if UPSCALING_HAS_MUPARSER
  struct State {
    mu::Parser parser;
    Point<3> point = Point<3>::Zero();
    std::mutex lock;
  };
  const auto state = std::make_shared<State>();
  const auto failure = [&](std::string_view cause) {
    return InputError("{} {}: the formula does not parse: {}", option, excerpt(text), cause);
  };
  if (has_assignment(text)) throw failure("= would assign; to compare, write ==");
  Field field(text, [state](const Point<3>& point) {
    const std::scoped_lock turn(state->lock);
    state->point = point;
    return state->parser.Eval();
  });
  try {
    for (int axis = 0; axis < std::ssize(variables); ++axis)
      state->parser.DefineVar({variables[axis]}, &state->point[axis]);
    state->parser.DefineConst("pi", std::numbers::pi);
    state->parser.DefineConst("e", std::numbers::e);
    // It would rewrite x - 5e6 times a factor as a sum of products, and lose digits at map coordinates.
    state->parser.EnableOptimizer(false);
    state->parser.SetExpr(text);
    const bool is_constant = state->parser.GetUsedVar().empty();
    if (const double value = state->parser.Eval(); is_constant) field.constant = value;
  } catch (const mu::ParserError& error) {
    throw failure(error.GetMsg());
  }
  if (state->parser.GetNumResults() != 1) throw failure("a comma splits it in two; the decimal mark is a point");
  return field;
#else
  refuse_without(fmt::format("{} {}, a formula in {}", option, excerpt(text), variables), "muparser",
                 "libmuparser-dev");
#endif
}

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

// LABEL=TENSOR. Returns false if it is not that.
bool add_phase_tensor(std::string_view label_text, std::string_view tensor_text, ValueRule& rule) {
  const std::optional<double> label = parse_label(label_text);
  const std::optional<Tensor<3>> tensor = parse_tensor(tensor_text);
  return label && tensor && rule.tensors.emplace(*label, *tensor).second;
}

// LABEL=VALUE, LOW:HIGH=VALUE or else=VALUE. Returns false if it is none of these, or gives a label a second value.
bool add_to_map(std::string_view item, ValueRule& rule) {
  const std::vector<std::string_view> parts = split(item, '=');
  const std::optional<double> value = parse_number(trim(parts.back()));
  if (parts.size() != 2) return false;
  if (!value) return add_phase_tensor(parts.front(), parts.back(), rule);
  if (lower_case(trim(parts.front())) == "else" && !rule.otherwise) {
    rule.otherwise = value;
    return true;
  }
  const std::vector<std::string_view> ends = split(parts.front(), ':');
  const std::optional<double> low = parse_label(ends.front());
  const std::optional<double> high = parse_label(ends.back());
  if (ends.size() > 2 || !low || !high || !(*low <= *high)) return false;
  const auto overlaps = [&](const LabelRange& other) { return other.low <= *high && *low <= other.high; };
  if (std::ranges::any_of(rule.map, overlaps)) return false;
  rule.map.push_back({.low = *low, .high = *high, .value = *value});
  return true;
}

} // namespace

Field parse_formula(const std::string& text, int dimension, const std::string& option) {
  return formula_in(dimension == 2 ? "xy" : "xyz", text, option);
}

std::optional<Tensor<3>> parse_tensor(std::string_view text) {
  std::vector<double> entries;
  for (const std::string_view word : split(text, ':')) {
    const std::optional<double> entry = parse_number(trim(word));
    if (!entry || !std::isfinite(*entry)) return std::nullopt;
    entries.push_back(*entry);
  }
  if (entries.size() != 3 && entries.size() != 6) return std::nullopt;
  entries.resize(6);
  return Tensor<3>{
      {entries[0], entries[3], entries[4]}, {entries[3], entries[1], entries[5]}, {entries[4], entries[5], entries[2]}};
}

ValueRule parse_rule(const std::vector<std::string>& inactive, const std::string& map, const std::string& transform,
                     double floor) {
  ValueRule rule{.floor = floor};
  for (const std::string& text : inactive) {
    const std::optional<double> value = parse_label(text);
    if (!value) throw InputError("⟦inactive⟧ {}: give a number, nan, or a colour such as #ff0000", excerpt(text));
    rule.inactive.push_back(*value);
  }
  for (const std::string_view item : split(map, ','))
    if (!map.empty() && !add_to_map(item, rule))
      throw InputError("⟦map⟧ {}: write LABEL=VALUE, LABEL=XX:YY:ZZ[:XY:XZ:YZ], LOW:HIGH=VALUE or else=VALUE, once for "
                       "each label, with commas between",
                       excerpt(item));
  if (!transform.empty())
    rule.transform = [formula = formula_in("v", transform, "⟦transform⟧").at](double value) {
      return formula({value, 0, 0});
    };
  return rule;
}

} // namespace upscaling
