#include "io/image/scans.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

using Header = std::map<std::string, std::string, std::less<>>;

// Up to the last entry, ElementDataFile. Leaves `rest` at what follows that.
Header take_header(const std::string& name, std::string_view& rest) {
  Header header;
  while (!header.contains("elementdatafile")) {
    if (rest.empty()) throw InputError("{}: its MetaImage header has no ElementDataFile", name);
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(rest.size(), line.size() + (rest.substr(line.size()).starts_with("\r\n") ? 2 : 1)));
    if (const std::size_t equals = line.find_first_of("=:"); equals != std::string_view::npos)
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

// Slowest first. Each row of the TransformMatrix is the direction of one of the image's axes.
std::vector<StoredAxis> axes_of(const std::string& name, const Header& header, std::size_t count, Volume& notes) {
  std::vector<double> spacing = numbers_in(header, "elementspacing elementsize");
  const std::vector<double> centre = numbers_in(header, "offset origin position"); // of the first voxel
  const std::vector<double> turn = numbers_in(header, "transformmatrix rotation orientation");
  if (!spacing.empty() && (spacing.size() != count ||
                           !std::ranges::all_of(spacing, [](double size) { return size > 0 && std::isfinite(size); })))
    throw InputError("{}: its ElementSpacing needs {} positive numbers", name, count);
  Matrix directions = Matrix::Identity(count, count);
  if (turn.size() == count * count) directions = Batch::Map(turn.data(), directions.rows(), directions.cols());
  constexpr double rounding = 1e-6;
  const Matrix nearest = directions.array().round();
  const bool is_square_to_the_axes =
      (directions - nearest).isZero(rounding) && (nearest * nearest.transpose()).isIdentity(rounding);
  if (!is_square_to_the_axes)
    notes.left_out.push_back(name + ": its TransformMatrix; x, y and z are the image's own axes");
  const bool is_placed = is_square_to_the_axes && centre.size() == count &&
                         std::ranges::all_of(centre, [](double place) { return std::isfinite(place); });
  if (spacing.empty()) spacing.assign(count, is_square_to_the_axes && !nearest.isIdentity() ? 1 : 0);
  std::vector<StoredAxis> axes(count);
  for (Eigen::Index own = 0; own < directions.rows(); ++own) {
    Eigen::Index along = own;
    if (is_square_to_the_axes) nearest.row(own).cwiseAbs().maxCoeff(&along);
    StoredAxis& axis = axes[count - 1 - own];
    axis = {.name = std::string(1, "xyz"[along]),
            .step = spacing[own] * (is_square_to_the_axes ? nearest(own, along) : 1)};
    if (is_placed && axis.step != 0) axis.centres = {centre[along]};
  }
  return axes;
}

std::string text_in(const Header& header, std::string_view key) {
  const auto found = header.find(key);
  return found == header.end() ? "" : found->second;
}

bool says_true(const Header& header, std::string_view key) {
  return is_one_of(lower_case(text_in(header, key)), "true t 1");
}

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
  if (!types.contains(given) || (header.contains("binarydata") && !says_true(header, "binarydata")))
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
  if (says_true(header, "compresseddata"))
    bytes = keep_bytes(bytes.view.starts_with("\x1F\x8B") ? gunzip({.name = name, .bytes = std::string(bytes.view)})
                                                          : inflated(name, bytes.view, size));
  if (bytes.view.size() != size)
    throw InputError("{}: it promises {} bytes of data, but there are {}", name, size, bytes.view.size());
  return bytes;
}

} // namespace

bool is_meta_image(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, 8000);
  return head.find("NDims") != std::string_view::npos && head.find("DimSize") != std::string_view::npos;
}

LabelledArray read_meta_image(const Source& source) {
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

  LabelledArray array{
      .values = {.data = bytes.view.data(),
                 .kind = type[0],
                 .item_size = item_size,
                 .shape = {cells.rend() - std::ssize(sizes), cells.rend()},
                 .big_endian = says_true(header, "elementbyteordermsb") || says_true(header, "binarydatabyteordermsb"),
                 .owner = bytes.owner},
      .notes = {.format = "a MetaImage", .is_image = true, .files = {name, is_local ? name : file.string()}}};
  array.attributes.numbers = {{"scale_factor", numbers_in(header, "elementtointensityfunctionslope")},
                              {"add_offset", numbers_in(header, "elementtointensityfunctionoffset")}};
  array.axes = axes_of(name, header, sizes.size(), array.notes);
  return array;
}

} // namespace upscaling
