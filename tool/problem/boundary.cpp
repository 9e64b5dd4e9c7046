#include "problem/boundary.hpp"

#include "formats/formula.hpp"
#include "formats/text.hpp"
#include "output/program.hpp"

namespace upscaling {

std::vector<BoundaryOption> parse_boundary(const std::vector<std::string>& arguments) {
  if (arguments.empty()) return {{"all", Condition::value, "0"}};
  std::vector<BoundaryOption> options;
  for (const std::string& argument : arguments) {
    if (argument == "closed") continue;
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos)
      throw InputError("--boundary {}: write SIDE=VALUE, SIDE:flux=VALUE or closed", excerpt(argument));
    BoundaryOption option{std::string(trim(std::string_view(argument).substr(0, equals))), Condition::value,
                          argument.substr(equals + 1)};
    if (option.side.ends_with(":flux"))
      option = {option.side.substr(0, option.side.size() - 5), Condition::inflow, option.data};
    if (std::ranges::count(options, option.side, &BoundaryOption::side) > 0)
      throw InputError("--boundary: the side {} is named twice", excerpt(option.side));
    options.push_back(option);
  }
  return options;
}

bool is_zero_all_round(const std::vector<std::string>& arguments) {
  const std::vector<BoundaryOption> options = parse_boundary(arguments);
  return options.size() == 1 && options[0].side == "all" && options[0].condition == Condition::value &&
         constant_of(options[0].data) == 0;
}

template <int Dim> ScalarField<Dim> boundary_field(const std::string& side, const std::string& data) {
  return [side, formula = parse_formula<Dim>("--boundary " + side + " =", data)](const Point<Dim>& point) {
    const double value = formula(point);
    if (!(std::abs(value) <= 1e50))
      throw InputError("--boundary {}: at {} it is {}, but must be finite and at most 1e50", side, to_text(point),
                       value);
    return value;
  };
}

std::optional<double> constant_of(const std::string& data) {
  try {
    return parse_formula("", data, "")(Point<2>::Zero());
  } catch (const InputError&) {
    return std::nullopt;
  }
}

template ScalarField<2> boundary_field(const std::string&, const std::string&);
template ScalarField<3> boundary_field(const std::string&, const std::string&);

} // namespace upscaling
