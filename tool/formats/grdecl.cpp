#include "formats/volume.hpp"
#include "output/program.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace upscaling {
namespace {

constexpr std::array<std::string_view, 3> keywords{"PERMX", "PERMY", "PERMZ"};

struct Token {
  std::string_view text;
  std::size_t line;
  bool starts_line;
};
using Tokens = std::span<const Token>;

// A comment starts with "--", and so does whatever follows the "/" that ends a record.
std::vector<Token> tokenise(std::string_view text) {
  std::vector<Token> tokens;
  std::size_t number = 0;
  for (std::string_view line : split(text, '\n')) {
    line = line.substr(0, line.find("--"));
    const std::size_t slash = line.find('/');
    ++number;
    for (bool first = true; const std::string_view word : words(line.substr(0, slash)))
      tokens.push_back({word, number, std::exchange(first, false)});
    if (slash != std::string_view::npos) tokens.push_back({"/", number, false});
  }
  return tokens;
}

// Takes the tokens up to the next "/" off `rest`.
Tokens take_record(const std::string& name, const Token& keyword, Tokens& rest) {
  const auto slash = std::ranges::find(rest, "/", &Token::text);
  if (slash == rest.end())
    throw InputError("{}: line {}: {} is not closed by a '/'; is the file cut short?", name, keyword.line,
                     keyword.text);
  const Tokens record(rest.begin(), slash);
  rest = rest.subspan(record.size() + 1);
  return record;
}

// COUNT*VALUE, or a plain value.
struct Run {
  std::size_t count;
  double value;
  std::size_t line;
};

std::vector<Run> runs_of(const std::string& name, Tokens record) {
  std::vector<Run> runs;
  std::size_t total = 0;
  for (const Token& token : record) {
    const std::size_t star = token.text.find('*');
    const std::size_t count = star == std::string_view::npos ? 1 : parse_count(token.text.substr(0, star)).value_or(0);
    const std::optional<double> value = parse_number(token.text.substr(star + 1));
    if (count == 0 || !value)
      throw InputError("{}: line {}: {} is neither a number nor COUNT*VALUE", name, token.line, excerpt(token.text));
    if (count > max_grid_cells - total)
      throw InputError("{}: line {}: {} goes beyond the limit of {} cells", name, token.line, excerpt(token.text),
                       max_grid_cells);
    total += count;
    runs.push_back({count, *value, token.line});
  }
  return runs;
}

Extents extents_of(const std::string& name, const Token& keyword, Tokens record) {
  Extents cells{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    cells[axis] = axis < record.size() ? parse_count(record[axis].text).value_or(0) : 0;
    if (cells[axis] == 0)
      throw InputError("{}: line {}: {} needs three positive whole numbers", name, keyword.line, keyword.text);
  }
  return cells;
}

// Keywords such as COPY and MULTIPLY have records up to an empty one.
void check_edits(const std::string& name, const Token& keyword, Tokens& rest) {
  for (Tokens record; !(record = take_record(name, keyword, rest)).empty();)
    for (const Token& token : record)
      if (lower_case(token.text).find("perm") != std::string::npos)
        throw InputError("{}: line {}: {} changes {}, which is not supported; write the final values out", name,
                         token.line, keyword.text, excerpt(token.text));
}

struct Deck {
  std::optional<Extents> cells;
  std::array<std::vector<Run>, 3> k;
  std::vector<std::string> warnings;
};

Deck read_deck(const std::string& name, Tokens rest) {
  Deck deck;
  while (!rest.empty()) {
    const Token& token = rest.front();
    rest = rest.subspan(1);
    if (!token.starts_line) continue;
    const std::string word = lower_case(token.text);
    const auto is = [&](std::initializer_list<std::string_view> choices) {
      return std::ranges::count(choices, word) > 0;
    };
    if (is({"permx", "permy", "permz"})) {
      std::vector<Run>& runs = deck.k[word.back() - 'x'];
      if (!runs.empty()) throw InputError("{}: line {}: {} comes a second time", name, token.line, token.text);
      runs = runs_of(name, take_record(name, token, rest));
      if (runs.empty()) throw InputError("{}: line {}: {} has no values", name, token.line, token.text);
    } else if (is({"specgrid", "dimens"})) {
      deck.cells = extents_of(name, token, take_record(name, token, rest));
    } else if (is({"copy", "multiply", "equals", "add", "operate", "minvalue", "maxvalue", "copyreg", "multireg",
                   "equalreg", "addreg"})) {
      check_edits(name, token, rest);
    } else if (is({"include", "import"})) {
      throw InputError("{}: line {}: {} is not followed; give the file that holds PERMX itself", name, token.line,
                       token.text);
    } else if (is({"actnum", "coord", "zcorn", "dx", "dy", "dz", "dxv", "dyv", "dzv", "ntg", "permxy", "multx", "multy",
                   "multz"})) {
      deck.warnings.push_back(fmt::format("{}: line {}: {} is ignored; all cells are taken as active and of one size",
                                          name, token.line, token.text));
    }
  }
  return deck;
}

} // namespace

Volume read_grdecl(const std::string& name, std::string_view text, const std::optional<Extents>& cells) {
  const Deck deck = read_deck(name, tokenise(text));
  if (deck.k[0].empty()) throw InputError("{}: there is no PERMX in this file", name);
  const auto total = [](const std::vector<Run>& runs) {
    std::size_t sum = 0;
    for (const Run& run : runs) sum += run.count;
    return sum;
  };
  if (!cells && !deck.cells)
    throw InputError(
        "{}: PERMX has {} values, but no SPECGRID or DIMENS says their shape; give it with --grid NX,NY,NZ", name,
        total(deck.k[0]));
  if (cells && deck.cells && *cells != *deck.cells)
    throw InputError("{}: it describes a grid of {}, but --grid says {}", name, fmt::join(*deck.cells, " x "),
                     fmt::join(*cells, " x "));

  Volume volume{cells ? *cells : *deck.cells, {}, {}, {}, deck.warnings};
  const std::size_t count = cell_count(name, volume.cells);
  for (int axis = 0; axis < 3; ++axis)
    if (const std::vector<Run>& runs = deck.k[axis]; !runs.empty() && total(runs) != count)
      throw InputError("{}: line {}: {} has {} values, but a grid of {} needs {}", name, runs[0].line, keywords[axis],
                       total(runs), fmt::join(volume.cells, " x "), count);
  for (int axis = 0; axis < 3; ++axis)
    for (const Run& run : deck.k[axis]) volume.k[axis].insert(volume.k[axis].end(), run.count, run.value);
  volume.place = [k = deck.k](int axis, std::size_t cell) {
    auto run = k[axis].begin();
    for (std::size_t passed = run->count; passed <= cell; passed += run->count) ++run;
    return fmt::format("line {}, value {} of {}", run->line, cell + 1, keywords[axis]);
  };
  return volume;
}

} // namespace upscaling
