#include "io/image/images.hpp"
#include "io/image/rasters.hpp"
#include "io/image/scans.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <set>

namespace upscaling {
namespace {

// A name without its digits, and the numbers that they make.
struct NumberedName {
  std::string stem;
  std::vector<std::size_t> numbers;

  explicit NumberedName(std::string_view name) {
    while (!name.empty()) {
      const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
      if (digits > 0) numbers.push_back(parse_count(name.substr(0, digits)).value_or(0));
      stem += digits > 0 ? '#' : name[0];
      name.remove_prefix(std::max<std::size_t>(digits, 1));
    }
  }
};

// The files in order. `volume` gets what is to be said of the others, and of gaps.
std::vector<Path> slices_in(const Path& folder, Volume& volume) {
  std::map<std::vector<std::size_t>, Path> slices;
  std::set<std::string> stems;
  for (const Path& file : std::set<Path>(std::filesystem::directory_iterator(folder), {})) {
    const std::string name = file.filename().string();
    if (name.starts_with('.') || !is_one_of(lower_case(file.extension().string()), ".png .tif .tiff")) {
      volume.skipped.push_back("the file " + excerpt(name));
      continue;
    }
    const NumberedName numbered(name);
    stems.insert(lower_case(numbered.stem));
    if (stems.size() > 1 || !slices.emplace(numbered.numbers, file).second)
      throw InputError("{}: the images {} and {} are not of one numbered series; keep only the slices in this folder",
                       folder.string(), excerpt(slices.begin()->second.filename().string()), excerpt(name));
  }
  if (slices.empty()) throw InputError("{}: this folder has no PNG or TIFF slices", folder.string());
  std::vector<Path> files;
  std::set<std::size_t> steps;
  std::set<std::size_t> counting; // which of a name's numbers change
  for (const std::vector<std::size_t>* before = nullptr; const auto& [numbers, file] : slices) {
    for (std::size_t k = 0; before != nullptr && k < numbers.size(); ++k)
      if (numbers[k] != (*before)[k]) {
        counting.insert(k);
        steps.insert(numbers[k] - (*before)[k]);
      }
    before = &numbers;
    files.push_back(file);
  }
  if (counting.size() > 1)
    throw InputError(
        "{}: two numbers change in the names of its images, so one may count times or channels, which are no layers",
        folder.string());
  if (steps.size() > 1)
    volume.left_out.push_back(folder.string() +
                              ": slices that seem to be missing, since the numbers of the files have gaps");
  return files;
}

LabelledArray read_slice(const Path& file) {
  Source source = load_source(file);
  const bool was_packed = source.bytes.size() != file_size(file);
  if (!was_packed && is_raster(file, source.bytes)) return read_raster(file, source.name, "");
  return is_png(source.bytes) ? read_png(source) : read_tiff(source.name, keep_bytes(std::move(source.bytes)), false);
}

// Whether their bytes mean the same.
bool are_stored_alike(const LabelledArray& one, const LabelledArray& other) {
  return one.values.kind == other.values.kind && one.values.item_size == other.values.item_size &&
         one.values.big_endian == other.values.big_endian && one.attributes == other.attributes &&
         one.notes.holds_labels == other.notes.holds_labels;
}

// With its own marks and scale applied, so that it can lie beside slices that have others.
void to_plain_numbers(const std::string& name, bool among_colours, LabelledArray& slice) {
  const std::size_t count = value_count(slice.values);
  LabelledArray as_a_row{.values = slice.values, .attributes = slice.attributes};
  as_a_row.values.shape = {1, count};
  const auto numbers = std::make_shared<std::vector<double>>(count);
  interpret(name, std::move(as_a_row)).row(0, 0, *numbers);
  if (among_colours && !slice.notes.holds_labels) // a slice that happens to be all grey
    for (double& number : *numbers) number *= packed_colour(1, 1, 1);
  slice.values = {.data = numbers->data(), .shape = slice.values.shape, .owner = numbers};
  slice.attributes = {};
}

void check_like_the_first(const std::string& name, const LabelledArray& slice, const LabelledArray& first) {
  const auto sheet = [](const LabelledArray& array) {
    return std::vector(array.values.shape.end() - 2, array.values.shape.end());
  };
  const auto lie_alike = [](const StoredAxis& one, const StoredAxis& other) {
    return one.step == other.step && one.centres == other.centres;
  };
  if (slice.axes.size() < 2 || sheet(slice) != sheet(first) ||
      value_count(slice.values) != sheet(first)[0] * sheet(first)[1] || slice.notes.format != first.notes.format ||
      !std::equal(first.axes.end() - 2, first.axes.end(), slice.axes.end() - 2, lie_alike))
    throw InputError("{}: this is no single slice of the size, the place and the kind of the first", name);
}

} // namespace

LabelledArray read_slices(const Path& folder) {
  Volume notes;
  const std::vector<Path> files = slices_in(folder, notes);
  std::vector<LabelledArray> slices;
  for (const Path& file : files) {
    const LabelledArray& slice = slices.emplace_back(read_slice(file));
    check_like_the_first(file.string(), slice, slices.front());
    notes.holds_labels = notes.holds_labels || slice.notes.holds_labels;
    notes.files.push_back(file.string());
    notes.files.insert(notes.files.end(), slice.notes.files.begin(), slice.notes.files.end());
  }
  if (!std::ranges::all_of(slices, [&](const LabelledArray& slice) { return are_stored_alike(slice, slices.front()); }))
    for (std::size_t k = 0; k < slices.size(); ++k) to_plain_numbers(files[k].string(), notes.holds_labels, slices[k]);

  LabelledArray stack = slices.front();
  const std::size_t area = value_count(stack.values);
  const std::size_t columns = stack.values.shape.back();
  cell_count(folder.string(), {columns, area / columns, slices.size()}, max_stored_cells);
  const auto bytes = std::make_shared<std::string>();
  bytes->reserve(slices.size() * area * stack.values.item_size);
  for (std::size_t k = 0; k < slices.size(); ++k) {
    bytes->append(static_cast<const char*>(slices[k].values.data), area * stack.values.item_size);
    if (!slices[k].mask.empty()) stack.mask.resize(slices.size() * area);
    for (std::size_t pixel = 0; pixel < slices[k].mask.size(); ++pixel)
      stack.mask[k * area + pixel] = slices[k].mask[pixel];
    slices[k].values.owner.reset();
  }
  stack.values.data = bytes->data();
  stack.values.owner = bytes;
  stack.values.shape = {slices.size(), area / columns, columns};
  const auto layers = std::ranges::find(stack.axes, "z", [](const StoredAxis& axis) { return lower_case(axis.name); });
  stack.axes = {layers == stack.axes.end() ? StoredAxis() : *layers, stack.axes[stack.axes.size() - 2],
                stack.axes.back()};
  stack.notes.format = fmt::format("{} slices, each {}", slices.size(), stack.notes.format);
  stack.notes.holds_labels = notes.holds_labels;
  stack.notes.files = notes.files;
  stack.notes.skipped = notes.skipped;
  stack.notes.left_out.insert(stack.notes.left_out.end(), notes.left_out.begin(), notes.left_out.end());
  stack.notes.place = [files, area, columns](int, std::size_t entry) {
    return fmt::format("{}, row {} from the top, column {}", files[entry / area].filename().string(),
                       entry % area / columns + 1, entry % columns + 1);
  };
  return stack;
}

} // namespace upscaling
