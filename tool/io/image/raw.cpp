#include "io/array/array_files.hpp"
#include "io/image/scans.hpp"
#include "support/input_error.hpp"

#include <bit>

namespace upscaling {
namespace {

// Such as ">i2" or "uint16".
ArrayView type_named(const std::string& dtype) {
  std::string text = lower_case(trim(dtype));
  const bool has_byte_order = !text.empty() && std::string_view("<>|=").find(text[0]) != std::string_view::npos;
  ArrayView type{.big_endian =
                     text.starts_with('>') || (!text.starts_with('<') && std::endian::native == std::endian::big)};
  if (has_byte_order) text.erase(0, 1);
  const std::map<std::string, std::string> long_names{
      {"bool", "u1"},    {"b1", "u1"},      {"uint8", "u1"},   {"uint16", "u2"}, {"uint32", "u4"},
      {"uint64", "u8"},  {"int8", "i1"},    {"int16", "i2"},   {"int32", "i4"},  {"int64", "i8"},
      {"float16", "f2"}, {"float32", "f4"}, {"float64", "f8"}, {"single", "f4"}, {"double", "f8"}};
  if (long_names.contains(text)) text = long_names.at(text);
  if (!is_one_of(text, "u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8"))
    throw InputError("⟦dtype⟧ {}: write it as NumPy does, such as u1, >i2 or float32", excerpt(dtype));
  type.kind = text[0];
  type.item_size = text[1] - '0';
  return type;
}

ArrayView type_guessed(const std::string& name, std::string_view bytes, const Extents& cells) {
  const std::size_t count = cell_count(name, cells, max_stored_cells);
  const std::size_t size = bytes.size() / count;
  if (size * count != bytes.size() || (size != 1 && size != 2 && size != 4 && size != 8))
    throw InputError("{}: it has {} bytes, but a grid of {} needs 1, 2, 4 or 8 for each of its {} cells; "
                     "⟦header_bytes⟧ passes over a header",
                     name, bytes.size(), fmt::join(cells, " x "), count);
  // As floats, whole numbers whose top byte is 0 would be below 1e-37.
  bool floats = false;
  for (std::size_t top = size - 1; size >= 4 && !floats && top < bytes.size(); top += size) floats = bytes[top] != 0;
  return {.kind = floats ? 'f' : 'u', .item_size = size};
}

} // namespace

bool is_raw(const std::string& name, std::string_view bytes, const std::optional<Extents>& cells,
            const ReadSettings& options) {
  if (!options.dtype.empty() || options.header_bytes > 0) return true;
  const std::string lower_name = lower_case(name);
  if (cells) return lower_name.ends_with(".raw") || lower_name.ends_with(".raw.gz");
  const auto is_binary = [](unsigned char byte) { return byte < '\t' || byte == 0xFF; };
  const bool is_wide_text =
      bytes.starts_with("\xFF\xFE") && bytes.find(std::string_view("\n\0", 2)) != std::string_view::npos;
  return lower_name.ends_with(".raw") && std::ranges::any_of(bytes, is_binary) && !is_wide_text &&
         !bytes.starts_with("\x1F\x8B");
}

LabelledArray read_raw(const Path& path, Bytes bytes, const std::optional<Extents>& cells,
                       const ReadSettings& options) {
  const std::string name = path.string();
  const bool is_described = !options.dtype.empty() || options.header_bytes > 0;
  if (const Path header = Path(path).replace_extension(".mhd");
      !is_described && exists(header) && read_file(header).find(path.filename()) != std::string::npos)
    return read_meta_image(load_source(header));
  if (!cells) throw InputError("{}: raw bytes do not say their shape; give it with ⟦cells NX,NY,NZ⟧", name);
  if (lower_case(name).ends_with(".gz")) bytes = keep_bytes(gunzip({.name = name, .bytes = std::string(bytes.view)}));
  bytes.view.remove_prefix(std::min(options.header_bytes, bytes.view.size()));

  LabelledArray array{.values =
                          options.dtype.empty() ? type_guessed(name, bytes.view, *cells) : type_named(options.dtype)};
  const std::size_t size = array.values.item_size;
  const std::size_t needed = size * cell_count(name, *cells, max_stored_cells);
  if (bytes.view.size() != needed)
    throw InputError("{}: after a header of {} bytes it has {}, but a grid of {} needs {}; is it cut short, or does it "
                     "need other ⟦header_bytes⟧?",
                     name, options.header_bytes, bytes.view.size(), fmt::join(*cells, " x "), needed);
  array.values.data = bytes.view.data();
  array.values.owner = bytes.owner;
  array.values.shape = {needed / size};
  lay_out_list(name, *cells, options.order, array);
  array.notes.format =
      fmt::format("raw {} of {} bits", array.values.kind == 'f' ? "floats" : "whole numbers", 8 * size);
  if (size > 1 && options.dtype.empty())
    array.notes.warnings.push_back(fmt::format(
        "{}: it is taken for {}, with the low byte first; ⟦dtype⟧ says otherwise", name, array.notes.format));
  array.notes.is_image = true;
  return array;
}

} // namespace upscaling
