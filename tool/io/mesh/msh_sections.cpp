#include "io/mesh/msh_sections.hpp"

#include "support/input_error.hpp"

#include <algorithm>
#include <cstring>

namespace upscaling {
namespace {

using Bodies = std::vector<std::string_view>; // of all sections of one name, each from the line after its opening

// Whatever stands between sections is dropped.
std::map<std::string, Bodies> sections_of(const std::string& name, std::string_view rest) {
  std::map<std::string, Bodies> sections;
  while (!rest.empty()) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    const std::string_view opening = trim(line.substr(0, line.find('\r')));
    if (!opening.starts_with('$') || opening.starts_with("$End")) continue;
    const std::string section(opening.substr(1));
    const std::size_t end = rest.find("$End" + section);
    if (end == std::string_view::npos)
      throw InputError("{}: the section {} has no end: the file is cut short", name, excerpt(opening));
    sections[section].push_back(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  return sections;
}

// A body starts with counts: of its items; in version 4 of its blocks and its items; and in 4.1 also its least and
// greatest tag. A binary file of version 4 has them as they are in memory.
using Counts = std::vector<std::uint64_t>;

Counts take_counts(const std::string& name, std::string_view& body, std::size_t number, bool are_raw) {
  const std::size_t length = are_raw ? number * sizeof(std::uint64_t) : body.find('\n') + 1;
  const std::vector<std::string_view> texts = words(body.substr(0, length - 1));
  if (length == 0 || length > body.size() || (!are_raw && texts.size() != number))
    throw InputError("{}: a repeated section does not start with its counts", name);
  Counts counts(number);
  if (are_raw)
    std::memcpy(counts.data(), body.data(), length);
  else
    std::ranges::transform(texts, counts.begin(), [](std::string_view text) { return parse_count(text).value_or(0); });
  body.remove_prefix(length);
  return counts;
}

std::string joined(const std::string& name, const Bodies& bodies, double version, bool binary) {
  if (bodies.size() == 1) return std::string(bodies[0]);
  const bool raw_counts = binary && version >= 4;
  std::size_t number = 4;
  if (version <= 4) number = version < 4 ? 1 : 2;
  Counts totals{0, 0, UINT64_MAX, 0};
  std::string items;
  for (std::string_view body : bodies) {
    Counts counts = take_counts(name, body, number, raw_counts);
    counts.resize(totals.size());
    totals = {totals[0] + counts[0], totals[1] + counts[1], std::min(totals[2], counts[2]),
              std::max(totals[3], counts[3])};
    if (binary && body.ends_with('\n')) body.remove_suffix(1);
    items += body;
  }
  totals.resize(number);
  if (binary) items += '\n';
  if (raw_counts)
    return std::string(reinterpret_cast<const char*>(totals.data()), number * sizeof(std::uint64_t)) + items;
  return fmt::format("{}\n{}", fmt::join(totals, " "), items);
}

} // namespace

CheckedMsh check_msh(const Source& source, ElementData data) {
  // The line after the opening holds the version, and 1 for a binary file.
  const auto format_of = [](std::string_view bytes) {
    const std::vector<std::string_view> lines =
        split(bytes.substr(std::min(bytes.find("$MeshFormat"), bytes.size()), 100), '\n');
    return lines.size() > 1 ? words(lines[1]) : std::vector<std::string_view>();
  };
  const std::vector<std::string_view> raw_format = format_of(source.bytes);
  const bool binary = raw_format.size() > 1 && raw_format[1] == "1";
  const std::string bytes = binary ? source.bytes : decode_text(source);
  const std::vector<std::string_view> format = format_of(bytes);
  if (format.size() != 3 || bytes[bytes.find_first_not_of(" \t\n")] != '$')
    throw InputError("{}: line 1: this is not a Gmsh mesh, which starts with $MeshFormat and a version", source.name);
  const double version = parse_number(format[0]).value_or(0);
  if (std::ranges::count(std::array{2.0, 2.1, 2.2, 4.0, 4.1}, version) == 0)
    throw InputError("{}: line 2: version {} of the mesh format is not read; save it as 2.2 or 4.1", source.name,
                     excerpt(format[0]));

  std::map<std::string, Bodies> sections = sections_of(source.name, bytes);
  if (sections["MeshFormat"].empty() || sections["Elements"].empty())
    throw InputError("{}: there is no $Elements: the file is cut short, or has no surface elements", source.name);
  CheckedMsh checked{"", static_cast<int>(version)};
  const auto add = [&](const std::string& section, std::string_view body) {
    checked.bytes += fmt::format("${0}\n{1}$End{0}\n", section, body);
  };
  add("MeshFormat", sections["MeshFormat"].front());
  for (const char* section : {"PhysicalNames", "Entities", "PartitionedEntities"})
    for (const std::string_view body : sections[section]) add(section, body);
  for (const char* section : {"Nodes", "ParametricNodes", "Elements"})
    if (!sections[section].empty()) add(section, joined(source.name, sections[section], version, binary));
  for (const std::string_view body : data == ElementData::read ? sections["ElementData"] : Bodies())
    add("ElementData", body);
  if (sections.contains("Periodic"))
    checked.left_out.push_back(source.name + ": its periodic links are not applied; those sides are plain boundary");
  return checked;
}

} // namespace upscaling
