#include "io/image/images.hpp"
#include "output/input_error.hpp"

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

  Volume read() {
    if (const std::string_view head = rest_.substr(0, rest_.find("IDAT"));
        head.find(std::string_view("\0\0\0\bacTL", 8)) != std::string_view::npos)
      throw InputError("{}: it is animated, and frames are no layers; save one image, or a TIFF stack", name_);
    guarded([](PngReader& self) { png_read_info(self.png_, self.info_); });
    const Extents cells{png_get_image_width(png_, info_), png_get_image_height(png_, info_), 1};
    const std::size_t count = cell_count(name_, cells);
    // Deflate packs at most 1032 to 1.
    if (png_get_rowbytes(png_, info_) * cells[1] / 1040 > rest_.size())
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

    const int type = png_get_color_type(png_, info_);
    const bool palette = type == PNG_COLOR_TYPE_PALETTE;
    const bool coloured = !palette && (type & PNG_COLOR_MASK_COLOR) != 0;
    const std::size_t channels = png_get_channels(png_, info_);
    const bool wide = png_get_bit_depth(png_, info_) == 16;
    const auto sample = [&](std::size_t pixel, std::size_t channel) -> int {
      const std::size_t at = pixel * channels + channel;
      return wide ? bytes_[2 * at] << 8 | bytes_[2 * at + 1] : bytes_[at];
    };
    if (coloured && wide)
      throw InputError("{}: it has 16 bits for each colour; save it in grey, or with 8 bits", name_);
    png_bytep opacities = nullptr;
    int opacity_count = 0;
    png_color_16p clear_colour = nullptr; // of an image with neither a palette nor an alpha channel
    png_get_tRNS(png_, info_, &opacities, &opacity_count, &clear_colour);
    if (palette)
      clear_colour = nullptr;
    else
      opacity_count = 0;
    if (type == PNG_COLOR_TYPE_GRAY && clear_colour == nullptr) {
      const auto kept = std::make_shared<const std::vector<png_byte>>(std::move(bytes_));
      return from_pixels("a PNG image", {kept->data(), 'u', wide ? 2U : 1U, {}, {}, true, kept}, cells);
    }
    const int clear_value =
        clear_colour == nullptr
            ? -1
            : (coloured ? clear_colour->red << 16 | clear_colour->green << 8 | clear_colour->blue : clear_colour->gray);
    std::vector<double> pixels(count);
    for (std::size_t pixel = 0; pixel < count; ++pixel) {
      const int first = sample(pixel, 0);
      const bool clear = ((type & PNG_COLOR_MASK_ALPHA) != 0 && sample(pixel, channels - 1) == 0) ||
                         (first < opacity_count && opacities[first] == 0);
      pixels[pixel] = coloured ? first << 16 | sample(pixel, 1) << 8 | sample(pixel, 2) : first;
      if (clear || pixels[pixel] == clear_value) pixels[pixel] = std::nan("");
    }
    const bool labels = palette ? !take_grey_palette(pixels) : coloured && !make_grey(pixels);
    const char* const kind =
        !palette ? "" : (labels ? ", by the places in its palette" : ", with its grey palette applied");
    return from_pixels(std::string("a PNG image") + kind, std::move(pixels), cells, labels);
  }

private:
  bool take_grey_palette(std::vector<double>& pixels) const {
    png_colorp colours = nullptr;
    int count = 0;
    png_get_PLTE(png_, info_, &colours, &count);
    std::vector<double> shown = pixels;
    for (double& pixel : shown) {
      if (pixel >= count) throw InputError("{}: a pixel is not in its palette", name_);
      if (std::isnan(pixel)) continue;
      const png_color& colour = colours[static_cast<int>(pixel)];
      pixel = colour.red << 16 | colour.green << 8 | colour.blue;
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

Volume read_png(const Source& source) { return PngReader(source).read(); }

} // namespace upscaling
