#include "formats/images.hpp"
#include "output/program.hpp"

#include <Eigen/Core>
#include <tiffio.h>
#include <tiffio.hxx>

#include <bit>
#include <cmath>
#include <cstring>
#include <memory>
#include <sstream>

namespace upscaling {
namespace {

constexpr std::uint32_t pixel_scale_tag = 33550; // of GeoTIFF
constexpr std::uint32_t tie_point_tag = 33922;
constexpr std::uint32_t transformation_tag = 34264;
constexpr std::uint32_t nodata_tag = 42113; // of GDAL

std::string tiff_complaint; // libtiff's last

template <class T> T tag_value(TIFF* file, std::uint32_t tag, T otherwise = 0) {
  T value = otherwise;
  return TIFFGetField(file, tag, &value) == 1 ? value : otherwise;
}

// The items of a tag that libtiff need not know.
template <class T> std::vector<T> tag_items(TIFF* file, std::uint32_t tag, TIFFDataType type) {
  const TIFFField* const field = TIFFFindField(file, tag, TIFF_ANY);
  if (field == nullptr || TIFFFieldDataType(field) != type) return {};
  T* items = nullptr;
  std::uint32_t count = 0;
  std::uint16_t short_count = 0;
  if (TIFFFieldPassCount(field) == 0) {
    if (type == TIFF_ASCII && TIFFGetField(file, tag, &items) == 1)
      count = static_cast<std::uint32_t>(std::strlen(reinterpret_cast<const char*>(items)));
  } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
    TIFFGetField(file, tag, &count, &items);
  } else {
    TIFFGetField(file, tag, &short_count, &items);
  }
  return items == nullptr ? std::vector<T>() : std::vector<T>(items, items + count + short_count);
}

// How one page stores its pixels.
struct Layout {
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t bits;
  std::uint16_t format;
  std::uint16_t samples;
  std::uint16_t photometric;

  explicit Layout(TIFF* file)
      : width(tag_value<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH)),
        height(tag_value<std::uint32_t>(file, TIFFTAG_IMAGELENGTH)),
        bits(tag_value<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE, 1)),
        format(tag_value<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        samples(tag_value<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL, 1)),
        photometric(tag_value<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)) {}
  bool operator==(const Layout&) const = default;

  bool coloured() const { return photometric == PHOTOMETRIC_RGB && bits == 8 && (samples == 3 || samples == 4); }
  bool readable() const {
    const bool numbers = format == SAMPLEFORMAT_IEEEFP
                             ? bits >= 16
                             : format == SAMPLEFORMAT_UINT || (format == SAMPLEFORMAT_INT && bits >= 8);
    return numbers && std::has_single_bit(bits) && bits <= 64 && (samples == 1 || coloured());
  }

  double pixel(const unsigned char* row, std::size_t column) const {
    if (coloured()) {
      const unsigned char* const rgb = row + column * samples;
      return samples == 4 && rgb[3] == 0 ? std::nan("") : rgb[0] << 16 | rgb[1] << 8 | rgb[2];
    }
    if (bits < 8) return row[column * bits / 8] >> (8 - bits - column * bits % 8) & ((1 << bits) - 1);
    std::uint64_t raw = 0; // libtiff has put the bytes in our own order, which is little-endian
    std::memcpy(&raw, row + column * (bits / 8), bits / 8);
    return number_from_bits(raw, format == SAMPLEFORMAT_IEEEFP ? 'f' : "ui"[format - SAMPLEFORMAT_UINT], bits / 8);
  }
};

// A strip is a tile of full width.
void read_page(const std::string& name, TIFF* file, const Layout& layout, std::vector<double>& pixels) {
  const bool tiled = TIFFIsTiled(file) != 0;
  const std::size_t across = tiled ? tag_value<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : layout.width;
  const std::size_t down = tiled ? tag_value<std::uint32_t>(file, TIFFTAG_TILELENGTH)
                                 : std::min(tag_value(file, TIFFTAG_ROWSPERSTRIP, layout.height), layout.height);
  cell_count(name, {across, down, 1});
  const std::size_t row_bytes = (across * layout.samples * layout.bits + 7) / 8;
  const std::unique_ptr<void, void (*)(void*)> buffer(std::malloc(row_bytes * down),
                                                      std::free); // is touched only as far as there are data
  if (!buffer) throw std::bad_alloc();
  const std::size_t first = pixels.size();
  std::uint32_t piece = 0;
  for (std::size_t top = 0; top < layout.height; top += down)
    for (std::size_t left = 0; left < layout.width; left += across, ++piece) {
      const std::size_t rows = std::min(down, layout.height - top);
      const auto wanted = static_cast<tmsize_t>(row_bytes * (tiled ? down : rows));
      if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(file, piece, buffer.get(), wanted) != wanted)
        throw InputError("{}: row {} of this TIFF image is damaged or missing: {}", name, top + 1,
                         excerpt(tiff_complaint));
      pixels.resize(first + (top + rows) * layout.width);
      for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t column = 0; column < std::min(across, layout.width - left); ++column)
          pixels[first + (top + row) * layout.width + left + column] =
              layout.pixel(static_cast<unsigned char*>(buffer.get()) + row * row_bytes, column);
    }
}

void check_page(const std::string& name, TIFF* file, const Layout& layout, std::size_t page) {
  if (!layout.readable() ||
      (layout.samples > 1 &&
       tag_value<std::uint16_t>(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) != PLANARCONFIG_CONTIG))
    throw InputError("{}: its pixels have {} bands of {} bits; only one band of numbers, or 8-bit RGB, is read", name,
                     layout.samples, layout.bits);
  if (Layout(file) != layout)
    throw InputError("{}: page {} differs from the first in its size or its kind of pixel", name, page);
  if (const auto turn = tag_value<std::uint16_t>(file, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
      turn != ORIENTATION_TOPLEFT)
    throw InputError("{}: page {} is stored turned or mirrored (orientation {}); save it upright", name, page, turn);
  cell_count(name, {layout.width, layout.height, page});
}

} // namespace

bool is_tiff(const Source& source) {
  return std::ranges::any_of(std::array{"II*\0", "MM\0*", "II+\0", "MM\0+"},
                             [&](const char* mark) { return source.bytes.starts_with(std::string_view(mark, 4)); });
}

Volume read_tiff(const Source& source) {
  tiff_complaint.clear();
  TIFFSetWarningHandler(nullptr);
  TIFFSetErrorHandler([](const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    tiff_complaint = text.data();
  });
  std::istringstream stream(source.bytes);
  const std::unique_ptr<TIFF, void (*)(TIFF*)> owner(TIFFStreamOpen("image", &stream), TIFFClose);
  TIFF* const file = owner.get();
  const auto damaged = [&] {
    return InputError("{}: this TIFF image is damaged: {}", source.name, excerpt(tiff_complaint));
  };
  if (file == nullptr) throw damaged();
  const Layout layout(file);
  const std::vector<double> scale = tag_items<double>(file, pixel_scale_tag, TIFF_DOUBLE);
  const std::vector<double> tie = tag_items<double>(file, tie_point_tag, TIFF_DOUBLE);
  const bool transformed = !tag_items<double>(file, transformation_tag, TIFF_DOUBLE).empty();
  std::vector<char> nodata_text = tag_items<char>(file, nodata_tag, TIFF_ASCII);
  nodata_text.push_back(0);
  const std::optional<double> nodata = parse_number(trim(nodata_text.data()));
  const std::string description = tag_value<const char*>(file, TIFFTAG_IMAGEDESCRIPTION, "");

  std::vector<double> pixels;
  std::size_t pages = 0;
  do {
    if ((tag_value<std::uint32_t>(file, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) continue; // a thumbnail
    check_page(source.name, file, layout, ++pages);
    read_page(source.name, file, layout, pixels);
  } while (TIFFReadDirectory(file) != 0);
  if (!tiff_complaint.empty() || pages == 0) throw damaged();
  if (description.starts_with("ImageJ") && (description.find("channels=") != std::string::npos ||
                                            (description.find("images=") != std::string::npos &&
                                             description.find(fmt::format("images={}\n", pages)) == std::string::npos)))
    throw InputError("{}: in this ImageJ stack the pages are not the layers; save one channel, as a plain stack",
                     source.name);
  for (double& pixel : pixels)
    if (nodata && (pixel == *nodata || (std::abs(*nodata) < 3.5e38 &&
                                        pixel == static_cast<float>(std::clamp(*nodata, -3.4028234e38, 3.4028234e38)))))
      pixel = std::nan("");

  const bool labels = layout.photometric == PHOTOMETRIC_PALETTE || (layout.coloured() && !make_grey(pixels));
  Volume volume =
      from_pixels(source.name, "a TIFF image", std::move(pixels), {layout.width, layout.height, pages}, labels);
  if (layout.photometric == PHOTOMETRIC_MINISWHITE)
    volume.warnings.push_back(source.name + ": it shows 0 as white; the stored values are used");
  if (transformed) volume.warnings.push_back(source.name + ": its GeoTIFF transformation is not applied");
  if (scale.size() >= 2 && scale[0] > 0 && scale[1] > 0) {
    for (const int axis : {0, 1}) volume.widths[axis].assign(volume.cells[axis], scale[axis]);
    if (tie.size() == 6) volume.origin = {tie[3] - tie[0] * scale[0], tie[4] - (layout.height - tie[1]) * scale[1], 0};
  }
  return volume;
}

} // namespace upscaling
