#include "readers.hpp"

#include "io/array/array_files.hpp"
#include "io/image/images.hpp"
#include "io/image/scans.hpp"
#include "io/image/stack_description.hpp"
#include "io/mesh/msh_sections.hpp"
#include "io/model/model_file.hpp"
#include "io/write/writers.hpp"
#include "support/program.hpp"

#include <zlib.h>

#include <cstring>

using namespace upscaling;

std::string resealed(std::string bytes) {
  if (bytes.size() < 24) return bytes;
  const std::uint64_t length = bytes.size();
  std::memcpy(&bytes[12], &length, sizeof length);
  const auto sum = static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), length - 4));
  std::memcpy(&bytes[length - 4], &sum, sizeof sum);
  return bytes;
}

int feed_readers(const std::string& bytes) {
  const Source source{"input", bytes};
  // The libraries for images, MATLAB and zip have fuzzers of their own.
  const bool foreign = is_png(bytes) || is_tiff(bytes) || is_matlab(source) || is_npz(source);
  const auto grid = [&](const std::optional<Extents>& cells, const ReadSettings& options) {
    if (foreign) return;
    const Volume volume = read_volume(source, cells, options);
    if (cell_count("input", volume.cells) > 100000) return;
    const Grid read("input", volume, {.values = {{NAN}}});
    describe(read);
    if (!volume.reservoir || read.cell_count() >= 200) return;
    to_coarse_deck(effective(read), Bound::lower);
    coarsen(read, {.blocks = {std::min(2, read.solid().cells()[0]), 1, 1}});
  };
  const Extents small{2, 2, 1};
  const std::string start = bytes.substr(0, 200);
  const std::vector<std::function<void()>> readers{
      [&] { grid({}, {}); },
      [&] { grid({}, {.decimal = Decimal::comma, .gaps_allowed = true}); },
      [&] { grid(small, {}); },
      [&] { check_msh(source, ElementData::read); },
      [&] { gunzip(source); },
      [&] { parse_formula(start, 2); },
      [&] { parse_rule({}, start, ""); },
      [&] {
        read_stack_description("input", bytes, {{2, 2}}, {3, 4}, false);
      },
      [&] { describe(Grid("input", interpret("input", read_raw("input.raw", keep_bytes(bytes), small, {})))); },
      [&] {
        interpret("input", read_raw("input.raw", keep_bytes(bytes), small,
                                    {.order = start.substr(0, 3),
                                     .dtype = start.substr(std::min<std::size_t>(3, start.size()), 3)}));
      },
      [&] { grid({}, {.order = "xyz"}); },
      [&] {
        read_model({"input", resealed(bytes)}).solve();
      }};
  int accepted = 0;
  for (const auto& reader : readers) {
    try {
      reader();
      ++accepted;
    } catch (const Error&) {
      continue;
    } catch (const Failure&) {
      continue;
    }
  }
  return accepted;
}
