#include "readers.hpp"

#include "formats/formula.hpp"
#include "formats/mesh_file.hpp"
#include "formats/model_file.hpp"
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
  const auto grid = [&](const std::optional<Extents>& cells, Decimal decimal) {
    const Volume volume = read_volume(source, cells, {decimal});
    if (cell_count("input", volume.cells) < 100000) cut_grid("input", volume, {.grid = {.layer = 1}});
  };
  const std::vector<std::function<void()>> readers{[&] { grid({}, Decimal::unknown); },
                                                   [&] { grid({}, Decimal::comma); },
                                                   [&] {
                                                     grid(Extents{2, 2, 1}, Decimal::unknown);
                                                   },
                                                   [&] { check_msh(source); },
                                                   [&] { gunzip(source); },
                                                   [&] { parse_formula("--load", bytes.substr(0, 200)); },
                                                   [&] {
                                                     const Model model = read_model({"input", resealed(bytes)});
                                                     model.upscaled.solve(Vector::Ones(model.fine.node_count()));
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
