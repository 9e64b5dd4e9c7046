#include "formats/formula.hpp"

#include "formats/text.hpp"
#include "output/program.hpp"

#include <muParser.h>

#include <memory>
#include <numbers>

namespace upscaling {

bool has_assignment(std::string_view text) {
  for (std::size_t at = 0; (at = text.find_first_of("<>!=", at)) != std::string_view::npos; ++at) {
    if (text.substr(at + 1, 1) == "=")
      ++at;
    else if (text[at] == '=')
      return true;
  }
  return false;
}

template <int Dim>
ScalarField<Dim> parse_formula(const std::string& option, const std::string& text, std::string_view variables) {
  struct State {
    mu::Parser parser;
    Point<Dim> point = Point<Dim>::Zero();
  };
  const auto state = std::make_shared<State>();
  const auto failure = [&](std::string_view cause) {
    return InputError("{} {}: the formula does not parse: {}", option, excerpt(text), cause);
  };
  if (has_assignment(text)) throw failure("= would assign; to compare, write ==");
  try {
    for (int axis = 0; const char letter : variables.substr(0, Dim))
      state->parser.DefineVar({letter}, &state->point[axis++]);
    state->parser.DefineConst("pi", std::numbers::pi);
    state->parser.DefineConst("e", std::numbers::e);
    // It would rewrite x - 5e6 times a factor as a sum of products, and lose digits at map coordinates.
    state->parser.EnableOptimizer(false);
    state->parser.SetExpr(text);
    state->parser.Eval();
  } catch (const mu::ParserError& error) {
    throw failure(error.GetMsg());
  }
  if (state->parser.GetNumResults() != 1) throw failure("a comma splits it in two; the decimal mark is a point");
  return [state](const Point<Dim>& point) {
    state->point = point;
    return state->parser.Eval();
  };
}

template ScalarField<2> parse_formula<2>(const std::string&, const std::string&, std::string_view);
template ScalarField<3> parse_formula<3>(const std::string&, const std::string&, std::string_view);

} // namespace upscaling
