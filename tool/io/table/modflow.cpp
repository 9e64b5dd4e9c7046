// MODFLOW's arrays: a control line, and then the values, for each layer.
#include "io/table/text_grids.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace upscaling {
namespace {

// What a control line of MODFLOW says.
struct Control {
  double factor = 1;
  bool constant = false;
  // As a Fortran format such as (10E12.4) has them; 0 if there is none.
  std::size_t per_line = 0;
  std::size_t width = 0;
  std::size_t decimals = 0;
};

// In lower case, with spaces between its items. MODFLOW also takes commas; and in the old form, ten columns for each
// of the unit and the factor, which may then touch.
std::string control_text(std::string_view line) {
  std::string text = lower_case(line.substr(0, std::min(line.find('#'), std::size_t{200})));
  const std::size_t bracket = std::min(text.find('('), text.size());
  if (bracket == 20 && words(std::string_view(text).substr(0, 20)).size() == 1 && parse_count(trim(text.substr(0, 10))))
    return text.insert(10, " ");
  if (const std::size_t comma = text.find(',');
      comma < bracket && is_one_of(trim(text.substr(0, comma)), "internal constant external open/close"))
    std::replace(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(bracket), ',', ' ');
  else if (comma < bracket && bracket < text.size() && trim(text.substr(0, bracket)).ends_with(','))
    text[text.rfind(',', bracket)] = ' ';
  return text;
}

bool is_control_line(std::string_view line) {
  const std::string text = control_text(line);
  const Words parts = words(text);
  if (parts.empty()) return false;
  if (parts[0] == "internal")
    return parts.size() == 1 || is_one_of(parts[1], "factor iprn") ||
           parse_number(parts[1].substr(0, parts[1].find('(')));
  if (parts[0] == "constant") return parts.size() > 1 && parse_number(parts[1]);
  if (is_one_of(parts[0], "open/close external")) return true;
  const Words before = words(std::string_view(text).substr(0, text.find('('))); // the old form: unit, factor, format
  return text.find('(') != std::string::npos && before.size() == 2 && parse_count(before[0]) && parse_number(before[1]);
}

Control read_control(const std::string& name, std::size_t number, std::string_view line) {
  const std::string text = control_text(line);
  const std::size_t bracket = std::min(text.find('('), text.size());
  const Words parts = words(std::string_view(text).substr(0, bracket));
  if (is_one_of(parts[0], "open/close external"))
    throw InputError("{}: line {}: this MODFLOW control line refers to another file. Give that one, and apply any "
                     "factor with ⟦transform⟧",
                     name, number);
  Control control{.constant = parts[0] == "constant" || parts[0] == "0"};
  const auto keyword = std::ranges::find(parts, "factor");
  const auto factor = keyword != parts.end() ? keyword + 1 : parts.begin() + 1;
  if (keyword != parts.end() || (parts.size() > 1 && parts[1] != "iprn")) {
    const std::optional<double> value = factor == parts.end() ? std::nullopt : parse_number(*factor);
    if (!value) throw InputError("{}: line {}: the MODFLOW control line has no number for its factor", name, number);
    control.factor =
        *value == 0 && !control.constant && keyword == parts.end() ? 1 : *value; // before MODFLOW 6, 0 means none
  }
  std::string format = text.substr(bracket, text.find(')', bracket) - bracket);
  std::ranges::replace_if(
      format, [](char letter) { return letter < '0' || letter > '9'; }, ' ');
  const Words sizes = words(format);
  for (std::size_t k = 0; std::size_t* const size : {&control.per_line, &control.width, &control.decimals})
    if (k < sizes.size()) *size = parse_count(sizes[k++]).value_or(0);
  return control;
}

// The lines of an array, with spaces between its values. Fields of a fixed width may touch.
std::string spaced_out(const std::string& name, std::size_t first_number, std::span<const std::string_view> lines,
                       const Control& control, const ReadSettings& options) {
  const auto unpadded = [](std::string_view line) { return line.substr(0, line.find_last_not_of(" \r") + 1); };
  const bool fixed = control.width > 0 && std::ranges::all_of(lines, [&](std::string_view line) {
                       line = unpadded(line);
                       bool fits = line.size() % control.width == 0;
                       for (std::size_t at = 0; fits && at < line.size(); at += control.width) {
                         const std::string_view field = line.substr(at, control.width);
                         fits = field.back() != ' ' && parse_number(trim(field));
                       }
                       return fits;
                     });
  std::string text;
  for (std::size_t number = first_number; const std::string_view line : lines) {
    if (!fixed) text += line;
    for (std::size_t at = 0; fixed && at < unpadded(line).size(); at += control.width) {
      const std::string_view field = trim(line.substr(at, control.width));
      if (control.decimals > 0 && !options.transformed && field.find('.') == std::string_view::npos &&
          parse_number(field) != 0)
        throw InputError(
            "{}: line {}: {} has no decimal point, so under its format MODFLOW would divide it by 1e{}. If that is "
            "meant for all values, give ⟦transform v/1e{}⟧; to take them as written, ⟦transform v⟧",
            name, number, excerpt(field), control.decimals, control.decimals);
      text += fmt::format(" {}", field);
    }
    text += '\n';
    ++number;
  }
  return text;
}

// Full lines may be parts of longer rows. But a prime number of them could only make one row, and no program wraps at
// fewer than five values. Both hold only if a program wrote them, in the fields of the format.
bool may_be_wrapped(const Control& control, std::string_view first_line, const NumberTable& table) {
  if (control.per_line != table.length(0)) return false;
  if (first_line.find_last_not_of(" \r") + 1 != control.per_line * control.width) return true;
  for (std::size_t factor = 2; factor * factor <= table.lines.size(); ++factor)
    if (table.lines.size() % factor == 0) return control.per_line >= 5;
  return false;
}

} // namespace

bool is_modflow(std::string_view text) {
  // In a package of MODFLOW 6 the array's name stands above its control line.
  return std::ranges::any_of(first_lines(text), is_control_line);
}

Volume read_modflow(const std::string& name, std::string_view text, const std::optional<Extents>& cells,
                    const ReadSettings& options) {
  const Words lines = split(text, '\n');
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < lines.size(); ++k)
    if (is_control_line(lines[k])) starts.push_back(k);
  const auto titles =
      std::count_if(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(starts.at(0)), has_content);
  const auto refuse_package = [&](std::size_t line) {
    throw InputError("{}: line {}: {} is no part of a MODFLOW array. If this is a whole package, save the array of "
                     "conductivities, with its control line, in a file of its own",
                     name, line + 1, excerpt(trim(lines[line])));
  };
  if (titles > 1) refuse_package(std::ranges::find_if(lines, has_content) - lines.begin());
  starts.push_back(lines.size());
  NumberTable all{name};
  std::optional<Extents> shape = cells;
  for (std::size_t layer = 0; layer + 1 < starts.size(); ++layer) {
    const Control control = read_control(name, starts[layer] + 1, lines[starts[layer]]);
    for (std::size_t k = starts[layer] + 1; k < starts[layer + 1]; ++k)
      if (has_content(lines[k]) && (control.constant || trim(lines[k]).find_first_of("0123456789+-.") != 0))
        refuse_package(k);
    if (control.constant) {
      if (!shape)
        throw InputError(
            "{}: line {}: a constant MODFLOW array does not say its shape; give it with ⟦cells NX,NY[,NZ]⟧", name,
            starts[layer] + 1);
      if (all.values.size() >= cell_count(name, *shape)) refuse_package(starts[layer]);
      all.lines.push_back({starts[layer] + 1, all.values.size()});
      all.values.resize(all.values.size() + (*shape)[0] * (*shape)[1] * (starts.size() == 2 ? (*shape)[2] : 1),
                        control.factor);
      continue;
    }
    const std::span rows(lines.data() + starts[layer] + 1, lines.data() + starts[layer + 1]);
    const NumberTable table = table_below(
        name, std::string(starts[layer] + 1, '\n') + spaced_out(name, starts[layer] + 2, rows, control, options), 0,
        options);
    if (!shape && (table.is_ragged() || may_be_wrapped(control, rows.front(), table) || table.lines.size() == 1))
      throw InputError("{}: line {}: the rows of this MODFLOW array may be wrapped over several lines, so its shape is "
                       "not plain; give it with ⟦cells NX,NY[,NZ]⟧",
                       name, starts[layer] + 1);
    if (!shape) shape = Extents{table.length(0), table.lines.size(), starts.size() - 1};
    if (table.values.size() != cell_count(name, *shape) / (starts.size() == 2 ? 1 : (*shape)[2]))
      throw InputError("{}: line {}: this MODFLOW array has {} values, which do not fit a grid of {}", name,
                       starts[layer] + 1, table.values.size(), fmt::join(*shape, " x "));
    for (const NumberTable::Line& line : table.lines)
      all.lines.push_back({line.number, all.values.size() + line.first_value});
    for (const double value : table.values) all.values.push_back(control.factor * value);
  }
  if (all.values.size() != cell_count(name, shape.value()))
    throw InputError("{}: it has {} MODFLOW arrays, but ⟦cells⟧ has {} layers", name, starts.size() - 1, (*shape)[2]);
  std::vector<double> values = std::exchange(all.values, {});
  Volume volume = from_list(name, "a MODFLOW array, with its factor applied", std::move(values), *shape,
                            [all](std::size_t value) { return all.place(value); });
  volume.unless_flipped =
      name + ": the first row is taken as the lowest y. MODFLOW has it in the north; ⟦flip⟧ puts it there";
  if (titles > 0) volume.skipped.push_back("the title " + excerpt(*std::ranges::find_if(lines, has_content)));
  return volume;
}

} // namespace upscaling
