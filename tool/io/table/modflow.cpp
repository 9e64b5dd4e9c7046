// MODFLOW's arrays: a control line, and then the values, for each layer.
#include "io/table/table_grids.hpp"
#include "io/table/text_grids.hpp"
#include "support/input_error.hpp"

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
  int scale = 0; // of kP: a value without an exponent is divided by 10^k
};

constexpr std::size_t longest_control_line = 200;
constexpr std::size_t old_field_width = 10;

// In lower case, with spaces between its items. MODFLOW also takes commas; and in the old form, ten columns for each
// of the unit and the factor, which may then touch.
std::string control_text(std::string_view line) {
  std::string text = lower_case(line.substr(0, std::min(line.find('#'), longest_control_line)));
  const std::size_t bracket = std::min(text.find('('), text.size());
  const std::string before_format = text.substr(0, bracket);
  const bool fills_two_fields = bracket == 2 * old_field_width && words(before_format).size() == 1;
  if (fills_two_fields && parse_count(trim(text.substr(0, old_field_width)))) return text.insert(old_field_width, " ");

  const std::size_t comma = before_format.find(',');
  if (comma == std::string::npos) return text;
  if (is_one_of(trim(text.substr(0, comma)), "internal constant external open/close"))
    return with_spaces_for(",", before_format) + text.substr(bracket);
  if (bracket < text.size() && trim(before_format).ends_with(',')) text[before_format.rfind(',')] = ' ';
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

// Sets the three numbers of a format such as (10E12.4).
void read_format(std::string format, Control& control) {
  if (const std::size_t letter = format.find('p'); letter != std::string::npos && letter > 0) {
    const std::size_t start = format.find_last_not_of("0123456789+-", letter - 1) + 1;
    constexpr double largest_scale = 99;
    control.scale = static_cast<int>(
        std::clamp(parse_number(format.substr(start, letter - start)).value_or(0), -largest_scale, largest_scale));
    format.erase(start, letter + 1 - start);
  }
  const auto is_no_digit = [](char letter) { return letter < '0' || letter > '9'; };
  std::ranges::replace_if(format, is_no_digit, ' ');
  const Words sizes = words(format);
  const auto size = [&](std::size_t k) { return k < sizes.size() ? parse_count(sizes[k]).value_or(0) : 0; };
  control.per_line = size(0);
  control.width = size(1);
  control.decimals = size(2);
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
  read_format(text.substr(bracket, text.find(')', bracket) - bracket), control);

  // MODFLOW 6 names the factor. Before that it is the second item.
  const auto keyword = std::ranges::find(parts, "factor");
  const bool is_named = keyword != parts.end();
  if (!is_named && (parts.size() == 1 || parts[1] == "iprn")) return control;
  const auto word = is_named ? keyword + 1 : parts.begin() + 1;
  const std::optional<double> factor = word == parts.end() ? std::nullopt : parse_number(*word);
  if (!factor) throw InputError("{}: line {}: the MODFLOW control line has no number for its factor", name, number);
  const bool means_none = *factor == 0 && !control.constant;
  if (!means_none) control.factor = *factor;
  return control;
}

// The fields of so many letters that make up a line, if each is a number that ends where its field does.
std::optional<Words> fixed_fields(std::string_view line, std::size_t width) {
  line = line.substr(0, line.find_last_not_of(" \r") + 1);
  if (width == 0 || line.size() % width != 0) return std::nullopt;
  Words fields;
  for (std::size_t at = 0; at < line.size(); at += width) {
    const std::string_view field = line.substr(at, width);
    if (field.back() == ' ' || !parse_number(trim(field))) return std::nullopt;
    fields.push_back(trim(field));
  }
  return fields;
}

// The lines of an array, with spaces between its values. Fields of a fixed width may touch.
std::string spaced_out(const std::string& name, std::size_t first_number, std::span<const std::string_view> lines,
                       const Control& control, const ReadSettings& options) {
  const auto has_fixed_fields = [&](std::string_view line) { return fixed_fields(line, control.width).has_value(); };
  const bool is_fixed = std::ranges::all_of(lines, has_fixed_fields);
  if (!is_fixed && control.scale == 0) return fmt::format("{}\n", fmt::join(lines, "\n"));
  const auto has_implied_point = [&](std::string_view field) {
    return control.decimals > 0 && field.find('.') == std::string_view::npos && parse_number(field) != 0;
  };
  std::string text;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const Words fields = is_fixed ? *fixed_fields(lines[k], control.width) : words(lines[k]);
    const auto doubtful = std::ranges::find_if(fields, has_implied_point);
    if (is_fixed && doubtful != fields.end() && !options.transformed)
      throw InputError(
          "{}: line {}: {} has no decimal point, so under its format MODFLOW would divide it by 1e{}. If that is "
          "meant for all values, give ⟦transform v/1e{}⟧; to take them as written, ⟦transform v⟧",
          name, first_number + k, excerpt(*doubtful), control.decimals, control.decimals);
    for (const std::string_view field : fields) {
      const bool is_scaled = control.scale != 0 && field.find_first_of("eEdD") == std::string_view::npos;
      text += is_scaled ? fmt::format("{}e{} ", field, -control.scale) : fmt::format("{} ", field);
    }
    text += '\n';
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

// Reads the arrays of a file, each as one layer; or the only one as the whole grid.
class ModflowReader {
public:
  ModflowReader(const std::string& name, std::string_view text, const std::optional<Extents>& cells,
                const ReadSettings& options)
      : name_(name), options_(options), lines_(split(text, '\n')), shape_(cells), all_{.name = name} {
    for (std::size_t index = 0; index < lines_.size(); ++index)
      if (is_control_line(lines_[index])) controls_.push_back(index);
  }

  Volume read() {
    const std::optional<std::size_t> title = find_title();
    for (std::size_t layer = 0; layer < controls_.size(); ++layer)
      read_array(controls_[layer], layer + 1 < controls_.size() ? controls_[layer + 1] : lines_.size());
    if (all_.values.size() != cell_count(name_, shape_.value()))
      throw InputError("{}: it has {} MODFLOW arrays, but ⟦cells⟧ has {} layers", name_, controls_.size(),
                       (*shape_)[2]);
    Volume volume = from_values_of(all_, "a MODFLOW array, with its factor applied", *shape_);
    volume.unless_flipped =
        name_ + ": the first row is taken as the lowest y. MODFLOW has it in the north; ⟦flip⟧ puts it there";
    if (title) volume.skipped.push_back("the title " + excerpt(lines_[*title]));
    return volume;
  }

private:
  [[noreturn]] void refuse_package(std::size_t index) const {
    throw InputError("{}: line {}: {} is no part of a MODFLOW array. If this is a whole package, save the array of "
                     "conductivities, with its control line, in a file of its own",
                     name_, index + 1, excerpt(trim(lines_[index])));
  }

  // One line may stand above the first control line.
  std::optional<std::size_t> find_title() const {
    std::optional<std::size_t> title;
    for (std::size_t index = 0; index < controls_.at(0); ++index) {
      if (!has_content(lines_[index])) continue;
      if (title) refuse_package(*title);
      title = index;
    }
    return title;
  }

  std::size_t values_per_array() const {
    const std::size_t count = cell_count(name_, *shape_);
    return controls_.size() == 1 ? count : count / (*shape_)[2];
  }

  // From its control line up to the line `end`.
  void read_array(std::size_t start, std::size_t end) {
    const Control control = read_control(name_, start + 1, lines_[start]);
    for (std::size_t index = start + 1; index < end; ++index) {
      const bool starts_with_number = trim(lines_[index]).find_first_of("0123456789+-.") == 0;
      if (has_content(lines_[index]) && (control.constant || !starts_with_number)) refuse_package(index);
    }
    if (control.constant)
      add_constant(start, control.factor);
    else
      add_values(start, std::span(lines_).subspan(start + 1, end - start - 1), control);
  }

  void add_constant(std::size_t start, double value) {
    if (!shape_)
      throw InputError("{}: line {}: a constant MODFLOW array does not say its shape; give it with ⟦cells NX,NY[,NZ]⟧",
                       name_, start + 1);
    if (all_.values.size() >= cell_count(name_, *shape_)) refuse_package(start);
    all_.lines.push_back({.number = start + 1, .first_value = all_.values.size()});
    all_.values.insert(all_.values.end(), values_per_array(), value);
  }

  void add_values(std::size_t start, std::span<const std::string_view> rows, const Control& control) {
    const std::string lines_above(start + 1, '\n'); // so that the numbers of the lines stay the file's
    const NumberTable table =
        table_below(name_, lines_above + spaced_out(name_, start + 2, rows, control, options_), 0, options_);
    if (!shape_) {
      if (table.is_ragged() || table.lines.size() == 1 || may_be_wrapped(control, rows.front(), table))
        throw InputError(
            "{}: line {}: the rows of this MODFLOW array may be wrapped over several lines, so its shape is "
            "not plain; give it with ⟦cells NX,NY[,NZ]⟧",
            name_, start + 1);
      shape_ = Extents{table.length(0), table.lines.size(), controls_.size()};
    }
    if (table.values.size() != values_per_array())
      throw InputError("{}: line {}: this MODFLOW array has {} values, which do not fit a grid of {}", name_, start + 1,
                       table.values.size(), fmt::join(*shape_, " x "));
    for (const NumberTable::Line& line : table.lines)
      all_.lines.push_back({.number = line.number, .first_value = all_.values.size() + line.first_value});
    for (const double value : table.values) all_.values.push_back(control.factor * value);
  }

  const std::string& name_;
  const ReadSettings& options_;
  Words lines_;
  std::vector<std::size_t> controls_; // the index of each control line
  std::optional<Extents> shape_;
  NumberTable all_;
};

} // namespace

bool is_modflow(std::string_view text) {
  // In a package of MODFLOW 6 the array's name stands above its control line.
  return std::ranges::any_of(first_lines(text), is_control_line);
}

Volume read_modflow(const std::string& name, std::string_view text, const std::optional<Extents>& cells,
                    const ReadSettings& options) {
  return ModflowReader(name, text, cells, options).read();
}

} // namespace upscaling
