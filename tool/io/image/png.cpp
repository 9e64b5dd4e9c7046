#include "io/image/images.hpp"
#include "support/input_error.hpp"

#include <png.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace upscaling {
namespace {

// libpng leaves a failing call by longjmp, so all that needs a destructor lives in this class.
class PngReader {
public:
  explicit PngReader(const Source& source) : name_(source.name), rest_(source.bytes) {
    png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, on_read);
  }
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  LabelledArray read() {
    const Extents cells = read_bytes();
    const int type = png_get_color_type(png_, info_);
    if (is_coloured() && is_wide())
      throw InputError("{}: it has 16 bits for each colour; save it in grey, or with 8 bits", name_);
    const Transparency transparency = read_transparency();
    if (type == PNG_COLOR_TYPE_GRAY && !transparency.clear_value) {
      const auto kept = std::make_shared<const std::vector<png_byte>>(std::move(bytes_));
      const ArrayView view{
          .data = kept->data(), .kind = 'u', .item_size = is_wide() ? 2U : 1U, .big_endian = true, .owner = kept};
      return from_pixels("a PNG image", view, cells);
    }
    std::vector<double> pixels(cells[0] * cells[1]);
    for (std::size_t pixel = 0; pixel < pixels.size(); ++pixel) pixels[pixel] = value_of(pixel, transparency);
    if (type != PNG_COLOR_TYPE_PALETTE) {
      const bool are_colours = is_coloured() && !make_grey(pixels);
      return from_pixels("a PNG image", std::move(pixels), cells, are_colours);
    }
    if (take_grey_palette(pixels))
      return from_pixels("a PNG image, with its grey palette applied", std::move(pixels), cells, false);
    return from_pixels("a PNG image, by the places in its palette", std::move(pixels), cells, true);
  }

private:
  // Of an image without an alpha channel.
  struct Transparency {
    std::span<const png_byte> opacities{}; // of the first entries of its palette
    std::optional<int> clear_value{};      // if it has no palette
  };

  bool is_wide() const { return png_get_bit_depth(png_, info_) == 16; }
  bool is_coloured() const { // with three channels
    const int type = png_get_color_type(png_, info_);
    return type != PNG_COLOR_TYPE_PALETTE && (type & PNG_COLOR_MASK_COLOR) != 0;
  }

  Extents read_bytes() {
    const std::string_view head = rest_.substr(0, rest_.find("IDAT"));
    if (head.find(std::string_view("\0\0\0\bacTL", 8)) != std::string_view::npos)
      throw InputError("{}: it is animated, and frames are no layers; save one image, or a TIFF stack", name_);
    guarded([](PngReader& self) { png_read_info(self.png_, self.info_); });
    const Extents cells{png_get_image_width(png_, info_), png_get_image_height(png_, info_), 1};
    cell_count(name_, cells);
    if (png_get_rowbytes(png_, info_) * cells[1] / most_deflation > rest_.size())
      throw InputError("{}: its header promises {} x {} pixels, which so small a file cannot hold", name_, cells[0],
                       cells[1]);
    guarded([](PngReader& self) {
      png_set_packing(self.png_); // a byte for each pixel, with its value unscaled
      png_set_interlace_handling(self.png_);
      png_read_update_info(self.png_, self.info_);
    });
    const std::size_t row_bytes = png_get_rowbytes(png_, info_);
    bytes_.resize(row_bytes * cells[1]);
    for (std::size_t row = 0; row < cells[1]; ++row) rows_.push_back(&bytes_[row * row_bytes]);
    guarded([](PngReader& self) { png_read_image(self.png_, self.rows_.data()); });
    return cells;
  }

  Transparency read_transparency() const {
    png_bytep opacities = nullptr;
    int count = 0;
    png_color_16p clear = nullptr;
    png_get_tRNS(png_, info_, &opacities, &count, &clear);
    if (png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE) return {.opacities = {opacities, opacities + count}};
    if (clear == nullptr) return {};
    return {.clear_value = is_coloured() ? packed_colour(clear->red, clear->green, clear->blue) : clear->gray};
  }

  // NaN where it is wholly transparent.
  double value_of(std::size_t pixel, const Transparency& transparency) const {
    const std::size_t channels = png_get_channels(png_, info_);
    const auto sample = [&](std::size_t channel) -> int {
      const std::size_t at = pixel * channels + channel;
      return is_wide() ? bytes_[2 * at] << 8 | bytes_[2 * at + 1] : bytes_[at];
    };
    const int value = is_coloured() ? packed_colour(sample(0), sample(1), sample(2)) : sample(0);
    const bool has_alpha = (png_get_color_type(png_, info_) & PNG_COLOR_MASK_ALPHA) != 0;
    if (has_alpha && sample(channels - 1) == 0) return std::nan("");
    if (value < std::ssize(transparency.opacities) && transparency.opacities[value] == 0) return std::nan("");
    return value == transparency.clear_value ? std::nan("") : value;
  }

  bool take_grey_palette(std::vector<double>& pixels) const {
    png_colorp colours = nullptr;
    int count = 0;
    png_get_PLTE(png_, info_, &colours, &count);
    std::vector<double> shown = pixels;
    for (double& pixel : shown) {
      if (pixel >= count) throw InputError("{}: a pixel is not in its palette", name_);
      if (std::isnan(pixel)) continue;
      const png_color& colour = colours[static_cast<int>(pixel)];
      pixel = packed_colour(colour.red, colour.green, colour.blue);
    }
    if (!make_grey(shown)) return false;
    pixels = std::move(shown);
    return true;
  }

  void guarded(void (*step)(PngReader&)) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw InputError("{}: this PNG image is damaged: {}", name_, complaint_);
    step(*this);
  }

  static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->complaint_ = message;
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep bytes, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it is cut short");
    std::memcpy(bytes, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string name_;
  std::string_view rest_;
  std::string complaint_;
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
  std::vector<png_byte> bytes_;
  std::vector<png_bytep> rows_;
};

} // namespace

LabelledArray read_png(const Source& source) { return PngReader(source).read(); }

} // namespace upscaling
