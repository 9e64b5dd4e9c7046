#include "io/image/scans.hpp"

#include "io/image/images.hpp"
#include "support/input_error.hpp"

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

using Header = std::map<std::string, std::string, std::less<>>;

// Up to the last entry, ElementDataFile. Leaves `rest` at what follows that.
Header take_header(const std::string& name, std::string_view& rest) {
  Header header;
  while (!header.contains("elementdatafile")) {
    if (rest.empty()) throw InputError("{}: its MetaImage header has no ElementDataFile", name);
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(rest.size(), line.size() + (rest.substr(line.size()).starts_with("\r\n") ? 2 : 1)));
    if (const std::size_t equals = line.find('='); equals != std::string_view::npos)
      header[lower_case(trim(line.substr(0, equals)))] = trim(line.substr(equals + 1));
  }
  return header;
}

// Of the first of `keys` that the header has; NaN for what is no number.
std::vector<double> numbers_in(const Header& header, std::string_view keys) {
  std::vector<double> numbers;
  for (const std::string_view key : words(keys))
    if (const auto found = header.find(key); found != header.end() && numbers.empty())
      for (const std::string_view word : words(found->second))
        numbers.push_back(parse_number(word).value_or(std::nan("")));
  return numbers;
}

void place_meta_image(const std::string& name, const Header& header, std::size_t axes, Volume& volume) {
  const std::vector<double> spacing = numbers_in(header, "elementspacing elementsize");
  std::vector<double> centre = numbers_in(header, "offset origin position"); // of the first voxel
  if (spacing.empty()) return;
  if (spacing.size() != axes ||
      !std::ranges::all_of(spacing, [](double size) { return size > 0 && std::isfinite(size); }))
    throw InputError("{}: its ElementSpacing needs {} positive numbers", name, axes);
  for (std::size_t axis = 0; axis < axes; ++axis) volume.widths[axis].assign(volume.cells[axis], spacing[axis]);
  const std::vector<double> turn = numbers_in(header, "transformmatrix rotation orientation");
  for (std::size_t k = 0; k < turn.size(); ++k)
    if (!(std::abs(turn[k] - (k % (axes + 1) == 0 ? 1 : 0)) < 1e-6))
      return volume.left_out.push_back(name + ": its TransformMatrix; x, y and z are the image's own axes");
  if (centre.size() != axes || !std::ranges::all_of(centre, [](double place) { return std::isfinite(place); })) return;
  volume.origin.emplace();
  for (std::size_t axis = 0; axis < axes; ++axis) (*volume.origin)[axis] = centre[axis] - spacing[axis] / 2;
}

std::string text_in(const Header& header, std::string_view key) {
  const auto found = header.find(key);
  return found == header.end() ? "" : found->second;
}

bool says_true(const Header& header, std::string_view key) { return lower_case(text_in(header, key)) == "true"; }

double number_in(const Header& header, std::string_view key, double otherwise) {
  const std::vector<double> numbers = numbers_in(header, key);
  return numbers.empty() ? otherwise : numbers[0];
}

// As NumPy spells it, such as "u2".
std::string element_type(const std::string& name, const Header& header) {
  const Header types{{"MET_UCHAR", "u1"},      {"MET_CHAR", "i1"},      {"MET_USHORT", "u2"}, {"MET_SHORT", "i2"},
                     {"MET_UINT", "u4"},       {"MET_INT", "i4"},       {"MET_ULONG", "u4"},  {"MET_LONG", "i4"},
                     {"MET_ULONG_LONG", "u8"}, {"MET_LONG_LONG", "i8"}, {"MET_FLOAT", "f4"},  {"MET_DOUBLE", "f8"}};
  const std::string given = text_in(header, "elementtype");
  if (!types.contains(given) || lower_case(text_in(header, "binarydata")) == "false")
    throw InputError("{}: its ElementType {} is not read, or its data are text", name, excerpt(given));
  return types.at(given);
}

// The `size` bytes of the voxels, from those that the header points to.
Bytes voxel_bytes(const std::string& name, const Header& header, Bytes bytes, std::size_t size) {
  const double skipped = number_in(header, "headersize", 0); // −1 for all but the data
  if (!(skipped <= static_cast<double>(bytes.view.size())))
    throw InputError("{}: its HeaderSize is beyond its data", name);
  const std::size_t before_the_data = bytes.view.size() - std::min(size, bytes.view.size());
  bytes.view.remove_prefix(skipped < 0 ? before_the_data : static_cast<std::size_t>(skipped));
  if (says_true(header, "compresseddata")) bytes = keep_bytes(inflated(name, bytes.view, size));
  if (bytes.view.size() != size)
    throw InputError("{}: it promises {} bytes of data, but there are {}", name, size, bytes.view.size());
  return bytes;
}

} // namespace

Volume read_slices(const Path& folder) {
  Volume volume;
  const auto layers = std::make_shared<std::vector<Volume>>();
  for (const Path& file : slices_in(folder, volume)) {
    const Source source = load_source(file);
    const Volume& layer = layers->emplace_back(is_png(source.bytes) ? read_png(source)
                                                                    : read_tiff(source.name, keep_bytes(source.bytes)));
    if (layer.cells != Extents{layers->front().cells[0], layers->front().cells[1], 1} ||
        layer.format != layers->front().format)
      throw InputError("{}: this is no single slice of the size and the kind of the first", source.name);
    volume.holds_labels = volume.holds_labels || layer.holds_labels;
    volume.files.push_back(source.name);
  }
  const Volume& first = layers->front();
  volume.cells = {first.cells[0], first.cells[1], layers->size()};
  const std::size_t area = cell_count(folder.string(), volume.cells, max_stored_cells) / layers->size();
  for (std::size_t k = 0; k < layers->size(); ++k) {
    Volume& layer = (*layers)[k];
    if (volume.holds_labels && !layer.holds_labels)
      calibrate(layer, packed_colour(1, 1, 1), 0); // a slice that happens to be all grey
    if (!layer.inactive.empty()) volume.inactive.resize(area * layers->size());
    for (std::size_t cell = 0; cell < layer.inactive.size(); ++cell)
      volume.inactive[k * area + cell] = layer.inactive[cell];
  }
  volume.format = fmt::format("{} slices, each {}", layers->size(), first.format);
  volume.value = [=](int, std::size_t cell) { return (*layers)[cell / area].value(0, cell % area); };
  volume.row = [=](int, std::size_t cell, std::span<double> values) {
    (*layers)[cell / area].row(0, cell % area, values);
  };
  volume.place = [=, files = volume.files](int, std::size_t cell) {
    return Path(files[cell / area]).filename().string() + ", " + (*layers)[cell / area].place(0, cell % area);
  };
  volume.nan_is_inactive = true;
  volume.is_image = true;
  volume.widths = {first.widths[0], first.widths[1], {}};
  volume.row_order = first.row_order;
  volume.warnings = first.warnings;
  return volume;
}

bool is_raw(const std::string& name, std::string_view bytes) {
  const auto is_binary = [](unsigned char byte) { return byte < '\t' || byte == 0xFF; };
  const bool is_wide_text =
      bytes.starts_with("\xFF\xFE") && bytes.find(std::string_view("\n\0", 2)) != std::string_view::npos;
  return lower_case(name).ends_with(".raw") && std::ranges::any_of(bytes, is_binary) && !is_wide_text &&
         !bytes.starts_with("\x1F\x8B");
}

Volume read_raw(const Path& path, const Bytes& bytes, const std::optional<Extents>& cells) {
  const std::string name = path.string();
  if (const Path header = Path(path).replace_extension(".mhd");
      exists(header) && read_file(header).find(path.filename()) != std::string::npos)
    return read_meta_image(load_source(header));
  if (!cells) throw InputError("{}: raw bytes do not say their shape; give it with ⟦cells NX,NY,NZ⟧", name);
  const std::size_t count = cell_count(name, *cells, max_stored_cells);
  const std::size_t size = bytes.view.size() / count;
  if (size * count != bytes.view.size() || (size != 1 && size != 2 && size != 4 && size != 8))
    throw InputError("{}: it has {} bytes, but a grid of {} needs 1, 2, 4 or 8 for each of its {} cells", name,
                     bytes.view.size(), fmt::join(*cells, " x "), count);
  // As floats, whole numbers whose top byte is 0 would be below 1e-37.
  bool floats = false;
  for (std::size_t top = size - 1; size >= 4 && !floats && top < bytes.view.size(); top += size)
    floats = bytes.view[top] != 0;
  Volume volume = volume_of({.data = bytes.view.data(),
                             .kind = floats ? 'f' : 'u',
                             .item_size = size,
                             .shape = {(*cells)[2], (*cells)[1], (*cells)[0]},
                             .owner = bytes.owner});
  volume.format = fmt::format("raw {} of {} bits", floats ? "floats" : "whole numbers", 8 * size);
  if (size > 1)
    volume.warnings.push_back(fmt::format(
        "{}: it is taken for {}, with the low byte first; a MetaImage header (.mhd) beside it can say otherwise", name,
        volume.format));
  volume.is_image = true;
  return volume;
}

bool is_meta_image(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, 8000);
  return head.find("NDims") != std::string_view::npos && head.find("DimSize") != std::string_view::npos;
}

Volume read_meta_image(const Source& source) {
  const std::string& name = source.name;
  std::string_view rest = source.bytes;
  const Header header = take_header(name, rest);
  const std::string dimensions = text_in(header, "dimsize");
  const std::vector<std::string_view> sizes = words(dimensions);
  if (sizes.size() < 2 || sizes.size() > 3 || number_in(header, "elementnumberofchannels", 1) != 1)
    throw InputError("{}: it must have two or three axes and one channel; times and channels are no layers", name);
  Extents cells{1, 1, 1};
  for (std::size_t axis = 0; axis < sizes.size(); ++axis) cells[axis] = parse_count(sizes[axis]).value_or(0);
  const std::string type = element_type(name, header);
  const std::size_t item_size = type[1] - '0';
  const std::size_t size = cell_count(name, cells, max_stored_cells) * item_size;

  const std::string listed = text_in(header, "elementdatafile");
  const Path file = Path(name).parent_path() / listed;
  const bool is_local = lower_case(listed) == "local";
  if (std::error_code ignored; !is_local && !is_regular_file(file, ignored))
    throw InputError("{}: its ElementDataFile {} is not one file here", name, excerpt(listed));
  const Bytes bytes =
      voxel_bytes(name, header, is_local ? keep_bytes(std::string(rest)) : copy_of(file, map_file(file)), size);

  Volume volume =
      volume_of({.data = bytes.view.data(),
                 .kind = type[0],
                 .item_size = item_size,
                 .shape = {cells[2], cells[1], cells[0]},
                 .big_endian = says_true(header, "elementbyteordermsb") || says_true(header, "binarydatabyteordermsb"),
                 .owner = bytes.owner});
  volume.format = "a MetaImage";
  volume.is_image = true;
  volume.files = {name, is_local ? name : file.string()};
  calibrate(volume, number_in(header, "elementtointensityfunctionslope", 1),
            number_in(header, "elementtointensityfunctionoffset", 0));
  place_meta_image(name, header, sizes.size(), volume);
  return volume;
}

} // namespace upscaling
