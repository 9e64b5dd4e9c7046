#include "io/image/images.hpp"
#include "io/image/stack_description.hpp"
#include "support/input_error.hpp"

#include <tiffio.h>

#include <bit>
#include <cstring>
#include <set>

namespace upscaling {
namespace {

std::string tiff_complaint; // libtiff's last

// An image in memory. While it is open, libtiff's messages come to us.
class TiffFile {
public:
  explicit TiffFile(std::string_view bytes)
      : bytes_(bytes), warner_(TIFFSetWarningHandler(nullptr)), complainer_(TIFFSetErrorHandler(complain)) {
    tiff_complaint.clear();
    const auto read = [](thandle_t self, void* to, tmsize_t count) {
      auto& file = *static_cast<TiffFile*>(self);
      const std::size_t copied =
          file.bytes_.copy(static_cast<char*>(to), count, std::min<std::size_t>(file.at_, file.bytes_.size()));
      file.at_ += copied;
      return static_cast<tmsize_t>(copied);
    };
    const auto seek = [](thandle_t self, toff_t offset, int from) {
      auto& file = *static_cast<TiffFile*>(self);
      if (from == SEEK_SET) file.at_ = 0;
      if (from == SEEK_END) file.at_ = file.bytes_.size();
      file.at_ += offset;
      return file.at_;
    };
    file_ = TIFFClientOpen(
        "image", "rm", this, read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; }, seek,
        [](thandle_t) { return 0; },
        [](thandle_t self) -> toff_t { return static_cast<TiffFile*>(self)->bytes_.size(); }, nullptr, nullptr);
  }
  ~TiffFile() {
    if (file_ != nullptr) TIFFClose(file_);
    TIFFSetWarningHandler(warner_);
    TIFFSetErrorHandler(complainer_);
  }
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  operator TIFF*() const { return file_; }
  template <class T> T tag(std::uint32_t number, T otherwise = 0) const {
    T value = otherwise;
    return TIFFGetField(file_, number, &value) == 1 ? value : otherwise;
  }

private:
  static void complain(const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    tiff_complaint = text.data();
  }

  std::string_view bytes_;
  toff_t at_ = 0;
  TIFFErrorHandler warner_;
  TIFFErrorHandler complainer_;
  TIFF* file_ = nullptr;
};

// How one page stores its pixels.
struct PageFormat {
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t bits;
  std::uint16_t format;
  std::uint16_t samples;
  std::uint16_t photometric;
  bool is_planar; // so that each sample lies apart, like a page
  bool has_alpha = false;

  explicit PageFormat(const TiffFile& file)
      : width(file.tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH)), height(file.tag<std::uint32_t>(TIFFTAG_IMAGELENGTH)),
        bits(file.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        format(file.tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        samples(file.tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        photometric(file.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        is_planar(samples > 1 &&
                  file.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) != PLANARCONFIG_CONTIG) {
    std::uint16_t count = 0;
    std::uint16_t* extras = nullptr;
    has_alpha = TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &count, &extras) == 1 && count == 1 &&
                extras[0] != EXTRASAMPLE_UNSPECIFIED;
    if (photometric == PHOTOMETRIC_MINISWHITE) photometric = PHOTOMETRIC_MINISBLACK; // it only says how to show them
  }
  bool operator==(const PageFormat&) const = default;

  bool coloured() const {
    return photometric == PHOTOMETRIC_RGB && !is_planar && bits == 8 && samples == (has_alpha ? 4 : 3);
  }
  bool readable() const {
    const bool numbers = format == SAMPLEFORMAT_IEEEFP
                             ? bits >= 16
                             : format == SAMPLEFORMAT_UINT || (format == SAMPLEFORMAT_INT && bits >= 8);
    return numbers && std::has_single_bit(bits) && bits <= 64 &&
           (samples == 1 || (samples > 1 && bits >= 8 && photometric <= PHOTOMETRIC_RGB));
  }
  std::size_t samples_side_by_side() const { return is_planar ? 1 : samples; }
  std::size_t sample_bytes() const { return std::max(bits / 8, 1); } // as we keep them
  std::size_t pixel_bytes() const { return samples_side_by_side() * sample_bytes(); }
  char kind() const {
    if (format == SAMPLEFORMAT_IEEEFP) return 'f';
    return format == SAMPLEFORMAT_INT ? 'i' : 'u';
  }
};

// Pixels of fewer than eight bits are packed from the top of each byte down.
void unpack_row(const PageFormat& page, const unsigned char* from, std::size_t columns, char* to) {
  if (page.bits >= 8) {
    std::memcpy(to, from, columns * page.pixel_bytes());
    return;
  }
  const int mask = (1 << page.bits) - 1;
  for (std::size_t k = 0; k < columns; ++k) {
    const std::size_t first_bit = k * page.bits;
    to[k] = static_cast<char>((from[first_bit / 8] >> (8 - page.bits - first_bit % 8)) & mask);
  }
}

// Appends the pixels, with a byte for each of fewer bits. A strip is a tile of full width.
// `piece` counts the strips or tiles.
void read_plane(const std::string& name, const TiffFile& file, const PageFormat& page, std::uint32_t& piece,
                std::string& pixels) {
  const bool tiled = TIFFIsTiled(file) != 0;
  const std::size_t across = tiled ? file.tag<std::uint32_t>(TIFFTAG_TILEWIDTH) : page.width;
  const std::size_t down = tiled ? file.tag<std::uint32_t>(TIFFTAG_TILELENGTH)
                                 : std::min(file.tag(TIFFTAG_ROWSPERSTRIP, page.height), page.height);
  cell_count(name, {across, down, 1});
  const std::size_t row_bytes = (across * page.samples_side_by_side() * page.bits + 7) / 8;
  const std::unique_ptr<void, void (*)(void*)> buffer(std::malloc(row_bytes * down),
                                                      std::free); // is touched only as far as there are data
  if (!buffer) throw std::bad_alloc();
  const std::size_t first = pixels.size();
  for (std::size_t top = 0; top < page.height; top += down)
    for (std::size_t left = 0; left < page.width; left += across, ++piece) {
      const std::size_t rows = std::min(down, page.height - top);
      const std::size_t columns = std::min(across, page.width - left);
      const auto wanted = static_cast<tmsize_t>(row_bytes * (tiled ? down : rows));
      if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(file, piece, buffer.get(), wanted) != wanted)
        throw InputError("{}: row {} of this TIFF image is damaged or missing: {}", name, top + 1,
                         excerpt(tiff_complaint));
      pixels.resize(first + (top + rows) * page.width * page.pixel_bytes());
      for (std::size_t row = 0; row < rows; ++row) {
        const unsigned char* const from = static_cast<unsigned char*>(buffer.get()) + row * row_bytes;
        char* const to = &pixels[first + ((top + row) * page.width + left) * page.pixel_bytes()];
        unpack_row(page, from, columns, to);
      }
    }
}

void read_page(const std::string& name, const TiffFile& file, const PageFormat& page, std::string& pixels) {
  std::uint32_t piece = 0;
  for (int plane = 0; plane < (page.is_planar ? page.samples : 1); ++plane) read_plane(name, file, page, piece, pixels);
}

// GDAL's mark for no data; empty if the page has none.
std::string no_data_of(const TiffFile& file) {
  constexpr std::uint32_t tag = 42113;
  const TIFFField* const field = TIFFFindField(file, tag, TIFF_ANY);
  if (field == nullptr || TIFFFieldDataType(field) != TIFF_ASCII) return "";
  if (TIFFFieldPassCount(field) == 0) return file.tag<const char*>(tag, "");
  std::uint32_t length = 0;
  const char* text = nullptr;
  if (TIFFGetField(file, tag, &length, &text) != 1 || text == nullptr) return "";
  return {text, strnlen(text, length)};
}

void check_page(const std::string& name, const TiffFile& file, const PageFormat& first, std::size_t page) {
  if (!first.readable())
    throw InputError("{}: its pixels have {} bands of {} bits; only one band of numbers, or 8-bit RGB with or without "
                     "alpha, is read",
                     name, first.samples, first.bits);
  if (file.tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1)
    throw InputError("{}: page {} is a volume with a depth of its own; save a page for each layer", name, page);
  if (PageFormat(file) != first)
    throw InputError("{}: page {} differs from the first in its size or its kind of pixel", name, page);
  if (const auto turn = file.tag<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT); turn != ORIENTATION_TOPLEFT)
    throw InputError("{}: page {} is stored turned or mirrored (orientation {}); save it upright", name, page, turn);
  cell_count(name, {first.width, first.height, page * first.samples},
             first.coloured() ? 4 * max_grid_cells : max_stored_cells);
}

// ImageJ and tifffile give a large stack one directory, and put the other layers straight after the first. Null if
// the file cannot be that.
const char* unlisted_layers(const TiffFile& file, const PageFormat& page, std::string_view bytes, std::size_t layers) {
  const auto* const offsets = file.tag<const std::uint64_t*>(TIFFTAG_STRIPOFFSETS, nullptr);
  const bool plain = offsets != nullptr && TIFFIsTiled(file) == 0 && page.bits >= 8 && page.samples == 1 &&
                     file.tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE;
  const bool fits = plain && offsets[0] < bytes.size() &&
                    (bytes.size() - offsets[0]) / page.pixel_bytes() / page.width / page.height >= layers;
  return fits ? &bytes[offsets[0]] : nullptr;
}

LabelledArray from_colours(const std::string& pixels, const PageFormat& page, const Extents& cells) {
  std::vector<double> labels;
  for (std::size_t at = 0; at < pixels.size(); at += page.samples) {
    const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(pixels[at + k]); };
    labels.push_back(page.has_alpha && byte(3) == 0 ? std::nan("") : packed_colour(byte(0), byte(1), byte(2)));
  }
  const bool grey = make_grey(labels);
  return from_pixels("a TIFF image", std::move(labels), cells, !grey);
}

InputError damaged_tiff(const std::string& name) {
  return InputError("{}: this TIFF image is damaged: {}", name, excerpt(tiff_complaint));
}

struct Pages {
  std::size_t count = 0;
  std::shared_ptr<std::string> pixels = std::make_shared<std::string>();
  std::map<std::size_t, std::string> masks{}; // by layer
  std::set<std::string> marks{};              // for no data
};

// Thumbnails are passed over. A mask belongs to the page before it.
Pages read_pages(const std::string& name, const TiffFile& file, const PageFormat& first) {
  Pages pages;
  while (true) {
    const auto kind = file.tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
    const PageFormat own(file);
    const bool fits_as_mask =
        own.width == first.width && own.height == first.height && own.readable() && own.pixel_bytes() == 1;
    if (kind == 0) {
      ++pages.count;
      check_page(name, file, first, pages.count);
      read_page(name, file, first, *pages.pixels);
      if (const std::string mark = no_data_of(file); !mark.empty()) pages.marks.insert(mark);
    } else if (kind == FILETYPE_MASK && pages.count > 0 && fits_as_mask) {
      read_page(name, file, own, pages.masks[pages.count - 1]);
    }
    if (TIFFLastDirectory(file) != 0) break;
    if (TIFFReadDirectory(file) == 0) throw damaged_tiff(name);
  }
  if (pages.count == 0) throw damaged_tiff(name);
  if (pages.marks.size() > 1) throw InputError("{}: its pages have different marks for no data; give them one", name);
  return pages;
}

std::vector<bool> mask_of(const Pages& pages, std::size_t area) {
  std::vector<bool> mask(pages.masks.empty() ? 0 : pages.count * area);
  for (const auto& [layer, bytes] : pages.masks)
    for (std::size_t pixel = 0; pixel < std::min(bytes.size(), area); ++pixel)
      mask[layer * area + pixel] = bytes[pixel] == 0;
  return mask;
}

double values_in(const StackDescription& stack) {
  double count = stack.shape.empty() ? 0 : 1;
  for (const std::size_t length : stack.shape) count *= static_cast<double>(length);
  return count;
}

// The samples of a pixel become an axis.
void add_samples(const PageFormat& page, LabelledArray& array) {
  const std::ptrdiff_t place = page.is_planar ? 1 : 3;
  array.values.shape.insert(array.values.shape.begin() + place, page.samples);
  array.axes.insert(array.axes.begin() + place, {.name = "sample"});
  array.notes.place = {};
}

// A description may also be that of each page, in a stack that was written page by page.
void describe_axes(const std::string& name, const StackDescription& stack, std::size_t pages, LabelledArray& array) {
  const auto count = static_cast<double>(value_count(array.values));
  const double described = values_in(stack);
  const double in_a_page = count / static_cast<double>(pages);
  array.attributes = stack.attributes;
  array.notes.unless_sized = stack.unless_sized;
  if (described > count || (described != count && described > in_a_page))
    throw InputError(
        "{}: its description promises {} layers, but it has {} pages; is it cut short, or one file of several?", name,
        described / in_a_page, pages);
  const bool has_samples = array.axes.size() > 3;
  const bool names_axes = std::ranges::any_of(stack.axes, [](const StoredAxis& axis) { return !axis.name.empty(); });
  if (described == count && (names_axes || !has_samples)) {
    array.values.shape = stack.shape;
    array.axes = stack.axes;
  } else if (described == in_a_page && !has_samples && stack.axes.size() > 1) {
    std::copy(stack.axes.end() - 2, stack.axes.end(), array.axes.end() - 2);
  }
}

} // namespace

bool has_geotiff_tags(std::string_view bytes) {
  const TiffFile file(bytes);
  // The pixel scale, tie points, transformation and keys of GeoTIFF, and GDAL's metadata and mark for no data.
  constexpr std::array<std::uint32_t, 6> tags{33550, 33922, 34264, 34735, 42112, 42113};
  for (int k = 0; file != nullptr && k < TIFFGetTagListCount(file); ++k)
    if (std::ranges::count(tags, TIFFGetTagListEntry(file, k)) > 0) return true;
  return false;
}

LabelledArray read_tiff(const std::string& name, const Bytes& bytes, bool has_order) {
  const TiffFile file(bytes.view);
  if (file == nullptr) throw damaged_tiff(name);
  const PageFormat page(file);
  check_page(name, file, page, 1);
  const bool as_colours = page.coloured() && (!has_order || TIFFLastDirectory(file) == 0);
  const Resolution resolution{.pixels = {file.tag(TIFFTAG_XRESOLUTION, 1.0F), file.tag(TIFFTAG_YRESOLUTION, 1.0F)},
                              .is_per_centimetre =
                                  file.tag<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT) == RESUNIT_CENTIMETER};
  const StackDescription stack = read_stack_description(name, file.tag<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
                                                        resolution, {page.height, page.width}, as_colours);
  const std::size_t area = std::size_t{page.width} * page.height;
  const auto promised = static_cast<std::size_t>(std::min<double>(values_in(stack), 2 * max_stored_cells)) / area;
  const char* const unlisted = unlisted_layers(file, page, bytes.view, promised);
  const bool zero_is_white =
      file.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) == PHOTOMETRIC_MINISWHITE;
  const Pages pages = read_pages(name, file, page);
  const bool lists_one_layer = pages.count == 1 && promised > 1 && unlisted != nullptr;

  const Extents cells{page.width, page.height, lists_one_layer ? promised : pages.count};
  ArrayView view{
      .data = pages.pixels->data(), .kind = page.kind(), .item_size = page.sample_bytes(), .owner = pages.pixels};
  if (lists_one_layer) {
    view.data = unlisted;
    view.big_endian = TIFFIsBigEndian(file) != 0;
    view.owner = bytes.owner;
  }
  LabelledArray array =
      as_colours ? from_colours(*pages.pixels, page, cells) : from_pixels("a TIFF image", view, cells);
  if (page.samples > 1 && !as_colours) add_samples(page, array);
  describe_axes(name, stack, cells[2], array);
  if (page.photometric == PHOTOMETRIC_PALETTE) array.notes.format += ", by the places in its palette";
  array.notes.holds_labels = array.notes.holds_labels || page.photometric == PHOTOMETRIC_PALETTE;
  if (zero_is_white) array.notes.warnings.push_back(name + ": it shows 0 as white; the stored values are used");
  array.mask = mask_of(pages, area);
  for (const std::string& mark : pages.marks) array.attributes.texts["_FillValue"] = mark;
  return array;
}

} // namespace upscaling
