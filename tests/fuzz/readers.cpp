#include "readers.hpp"

#include "formats/array_files.hpp"
#include "formats/formula.hpp"
#include "formats/images.hpp"
#include "formats/model_file.hpp"
#include "formats/msh_sections.hpp"
#include "output/program.hpp"
#include "problem/grid.hpp"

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
  const bool foreign = is_png(source) || is_tiff(source) || is_matlab(source) || is_npz(source);
  const auto grid = [&](const std::optional<Extents>& cells, const ReadOptions& options) {
    if (foreign) return;
    const Volume volume = read_volume(source, cells, options);
    if (cell_count("input", volume.cells) < 100000) Grid("input", volume, {.values = {{"nan"}}}).description(true);
  };
  const auto use = [](const auto& model) {
    if constexpr (std::is_same_v<decltype(model), const PaperModel&>) {
      model.upscaled.solve(Vector::Ones(model.fine.node_count()));
    } else {
      EnrichedSolutions found;
      model.upscaled.solve(model.problem.weights(), found);
    }
  };
  const Extents small{2, 2, 1};
  const std::vector<std::function<void()>> readers{[&] { grid({}, {}); },
                                                   [&] { grid({}, {.decimal = Decimal::comma, .gaps_allowed = true}); },
                                                   [&] { grid(small, {}); },
                                                   [&] { check_msh(source, ElementData::read); },
                                                   [&] { gunzip(source); },
                                                   [&] { parse_formula("--load", bytes.substr(0, 200)); },
                                                   [&] {
                                                     std::visit(use, read_model({"input", resealed(bytes)}));
                                                   }};
  int accepted = 0;
  for (const auto& reader : readers) {
    try {
      reader();
      ++accepted;
    } catch (const InputError&) {
      continue;
    }
  }
  return accepted;
}
