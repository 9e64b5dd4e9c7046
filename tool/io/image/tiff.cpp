#include "io/image/images.hpp"
#include "io/image/stack_description.hpp"
#include "support/input_error.hpp"

#include <tiffio.h>

#include <bit>
#include <cstring>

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
  bool has_alpha = false;

  explicit PageFormat(const TiffFile& file)
      : width(file.tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH)), height(file.tag<std::uint32_t>(TIFFTAG_IMAGELENGTH)),
        bits(file.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        format(file.tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        samples(file.tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        photometric(file.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)) {
    std::uint16_t count = 0;
    std::uint16_t* extras = nullptr;
    has_alpha = TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &count, &extras) == 1 && count == 1 &&
                extras[0] != EXTRASAMPLE_UNSPECIFIED;
    if (photometric == PHOTOMETRIC_MINISWHITE) photometric = PHOTOMETRIC_MINISBLACK; // it only says how to show them
  }
  bool operator==(const PageFormat&) const = default;

  bool coloured() const { return photometric == PHOTOMETRIC_RGB && bits == 8 && samples == (has_alpha ? 4 : 3); }
  bool readable() const {
    const bool numbers = format == SAMPLEFORMAT_IEEEFP
                             ? bits >= 16
                             : format == SAMPLEFORMAT_UINT || (format == SAMPLEFORMAT_INT && bits >= 8);
    return numbers && std::has_single_bit(bits) && bits <= 64 && (samples == 1 || coloured());
  }
  std::size_t pixel_bytes() const { return std::max(samples * bits / 8, 1); } // as we keep them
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
void read_page(const std::string& name, const TiffFile& file, const PageFormat& page, std::string& pixels) {
  const bool tiled = TIFFIsTiled(file) != 0;
  const std::size_t across = tiled ? file.tag<std::uint32_t>(TIFFTAG_TILEWIDTH) : page.width;
  const std::size_t down = tiled ? file.tag<std::uint32_t>(TIFFTAG_TILELENGTH)
                                 : std::min(file.tag(TIFFTAG_ROWSPERSTRIP, page.height), page.height);
  cell_count(name, {across, down, 1});
  const std::size_t row_bytes = (across * page.samples * page.bits + 7) / 8;
  const std::unique_ptr<void, void (*)(void*)> buffer(std::malloc(row_bytes * down),
                                                      std::free); // is touched only as far as there are data
  if (!buffer) throw std::bad_alloc();
  const std::size_t first = pixels.size();
  std::uint32_t piece = 0;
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

void check_page(const std::string& name, const TiffFile& file, const PageFormat& first, std::size_t page) {
  if (!first.readable() ||
      (first.samples > 1 && file.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) != PLANARCONFIG_CONTIG))
    throw InputError("{}: its pixels have {} bands of {} bits; only one band of numbers, or 8-bit RGB with or without "
                     "alpha, is read",
                     name, first.samples, first.bits);
  if (file.tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1)
    throw InputError("{}: page {} is a volume with a depth of its own; save a page for each layer", name, page);
  if (PageFormat(file) != first)
    throw InputError("{}: page {} differs from the first in its size or its kind of pixel", name, page);
  if (const auto turn = file.tag<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT); turn != ORIENTATION_TOPLEFT)
    throw InputError("{}: page {} is stored turned or mirrored (orientation {}); save it upright", name, page, turn);
  cell_count(name, {first.width, first.height, page}, first.coloured() ? max_grid_cells : max_stored_cells);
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

Volume from_colours(const std::string& pixels, const PageFormat& page, const Extents& cells) {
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
    } else if (kind == FILETYPE_MASK && pages.count > 0 && fits_as_mask) {
      read_page(name, file, own, pages.masks[pages.count - 1]);
    }
    if (TIFFLastDirectory(file) != 0) break;
    if (TIFFReadDirectory(file) == 0) throw damaged_tiff(name);
  }
  if (pages.count == 0) throw damaged_tiff(name);
  return pages;
}

// Their rows run from the top down, and the volume's upwards.
void apply_masks(const Pages& pages, Volume& volume) {
  const auto [width, height, layers] = volume.cells;
  for (const auto& [layer, mask] : pages.masks) {
    volume.inactive.resize(width * height * layers);
    for (std::size_t pixel = 0; pixel < mask.size(); ++pixel) {
      const std::size_t row = height - 1 - pixel / width;
      volume.inactive[(layer * height + row) * width + pixel % width] = mask[pixel] == 0;
    }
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

Volume read_tiff(const std::string& name, const Bytes& bytes) {
  const TiffFile file(bytes.view);
  if (file == nullptr) throw damaged_tiff(name);
  const PageFormat page(file);
  check_page(name, file, page, 1);
  const StackDescription stack = read_stack_description(
      name, file.tag<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
      {file.tag(TIFFTAG_XRESOLUTION, 1.0F), file.tag(TIFFTAG_YRESOLUTION, 1.0F)}, page.coloured());
  const char* const unlisted = unlisted_layers(file, page, bytes.view, stack.layers);

  const bool zero_is_white =
      file.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) == PHOTOMETRIC_MINISWHITE;
  const Pages pages = read_pages(name, file, page);
  const bool lists_one_layer = pages.count == 1 && stack.layers > 1 && unlisted != nullptr;
  if (stack.layers > 0 && stack.layers != pages.count && !lists_one_layer)
    throw InputError(
        "{}: its description promises {} layers, but it has {} pages; is it cut short, or one file of several?", name,
        stack.layers, pages.count);

  const Extents cells{page.width, page.height, lists_one_layer ? stack.layers : pages.count};
  ArrayView view{
      .data = pages.pixels->data(), .kind = page.kind(), .item_size = page.pixel_bytes(), .owner = pages.pixels};
  if (lists_one_layer) {
    view.data = unlisted;
    view.big_endian = TIFFIsBigEndian(file) != 0;
    view.owner = bytes.owner;
  }
  Volume volume = page.coloured() ? from_colours(*pages.pixels, page, cells) : from_pixels("a TIFF image", view, cells);
  if (page.photometric == PHOTOMETRIC_PALETTE) volume.format += ", by the places in its palette";
  volume.holds_labels = volume.holds_labels || page.photometric == PHOTOMETRIC_PALETTE;
  if (zero_is_white) volume.warnings.push_back(name + ": it shows 0 as white; the stored values are used");
  apply_masks(pages, volume);
  calibrate(volume, stack.scale, stack.offset);
  for (int axis = 0; axis < 3; ++axis)
    if (stack.spacing[axis] > 0 && std::isfinite(stack.spacing[axis]))
      volume.widths[axis].assign(cells[axis], stack.spacing[axis]);
  return volume;
}

} // namespace upscaling
