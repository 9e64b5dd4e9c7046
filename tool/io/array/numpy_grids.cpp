#include "io/array/array_files.hpp"
#include "support/input_error.hpp"

#if UPSCALING_HAS_ZIP
#include <zip.h>
#endif

#include <algorithm>
#include <memory>

namespace upscaling {
namespace {

#if UPSCALING_HAS_ZIP

class Archive {
public:
  explicit Archive(const Source& source) : name_(source.name) {
    zip_source_t* const bytes = zip_source_buffer_create(source.bytes.data(), source.bytes.size(), 0, nullptr);
    if (bytes == nullptr) throw std::bad_alloc();
    archive_.reset(zip_open_from_source(bytes, ZIP_RDONLY, nullptr));
    if (archive_) return;
    zip_source_free(bytes);
    throw InputError("{}: this zip archive is damaged or cut short", name_);
  }

  std::vector<std::string> names() const {
    std::vector<std::string> found(zip_get_num_entries(archive_.get(), 0));
    for (std::size_t k = 0; k < found.size(); ++k)
      if (const char* name = zip_get_name(archive_.get(), k, 0)) found[k] = name;
    return found;
  }

  // As much as `most` bytes. The size in the archive's directory may lie, so it is not used.
  std::string read(const std::string& member, std::size_t most) const {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen(archive_.get(), member.c_str(), 0),
                                                                 zip_fclose);
    std::string bytes;
    std::array<char, 1 << 16> block{};
    while (bytes.size() < most) {
      const zip_int64_t count = file ? zip_fread(file.get(), block.data(), block.size()) : -1;
      if (count < 0) throw InputError("{}: its member {} is damaged or encrypted", name_, excerpt(member));
      if (count == 0) break;
      bytes.append(block.data(), count);
    }
    return bytes;
  }

private:
  std::string name_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
};
#else
struct Archive {
  explicit Archive(const Source& source) { refuse_without(source.name, "libzip", "libzip-dev"); }
  std::vector<std::string> names() const { return {}; }
  std::string read(const std::string&, std::size_t) const { return {}; }
};
#endif

} // namespace

void lay_out_list(const std::string& name, const Extents& cells, const std::string& order, LabelledArray& list) {
  const std::size_t values = list.values.shape.at(0);
  const std::size_t count = cell_count(name, cells, max_stored_cells);
  if (values != count && values != 3 * count)
    throw InputError("{}: it has {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz", name,
                     values, fmt::join(cells, " x "), count);
  std::string letters = order.empty() ? "zyx" : lower_case(order);
  if (values > count && letters.find('k') == std::string::npos) letters.insert(0, "k");
  std::vector<std::size_t>& shape = list.values.shape;
  shape.clear();
  list.values.strides.clear();
  for (const char letter : letters) {
    const bool is_spatial = letter >= 'x' && letter <= 'z';
    shape.push_back(is_spatial ? cells[letter - 'x'] : values / count);
    list.axes.push_back({.name = is_spatial ? std::string(1, letter) : "component"});
  }
  if (value_count(list.values) != values)
    throw InputError("{}: ⟦order {}⟧ needs a letter for each axis of the grid of {}", name, order,
                     fmt::join(cells, " x "));
}

LabelledArray read_npy_array(const std::string& name, const Bytes& bytes, const std::optional<Extents>& cells,
                             const std::string& order) {
  LabelledArray array{.values = npy_view(name, bytes), .notes = {.format = "a NumPy array"}};
  if (array.values.shape.size() > 1) return array;
  const std::size_t length = array.values.shape[0];
  if (!cells)
    throw InputError("{}: the array has one axis, of {} values; give the grid's shape with ⟦cells NX,NY⟧", name,
                     length);
  lay_out_list(name, *cells, order, array);
  array.notes.place = [length](int, std::size_t entry) { return array_place({length}, entry); };
  return array;
}

bool is_matlab(const Source& source) {
  // Version 4 has no mark, and Octave also gives the name to text.
  return source.bytes.starts_with("MATLAB 5.0") || source.bytes.starts_with("MATLAB 7.3") ||
         (lower_case(source.name).ends_with(".mat") && source.bytes.find('\0') < 4 && source.bytes.size() > 20);
}

bool is_npz(const Source& source) { return source.bytes.starts_with("PK\x03\x04"); }

Source unpack_npz(const Source& source, const std::string& chosen, std::vector<std::string>& skipped) {
  const Archive archive(source);
  std::vector<std::string> arrays;
  std::vector<std::string> candidates;
  for (const std::string& member : archive.names()) {
    if (!member.ends_with(".npy")) continue;
    arrays.push_back(member.substr(0, member.size() - 4));
    if (!chosen.empty() || archive.read(member, 128).substr(0, 256).find("'shape': ()") == std::string::npos)
      candidates.push_back(arrays.back());
  }
  if (arrays.empty())
    throw InputError("{}: this is a workbook or a zip archive; save the numbers as CSV or .npy", source.name);
  const std::string array = candidates[choose_array(source.name, candidates, chosen)];
  for (const std::string& other : arrays)
    if (other != array) skipped.push_back("the array " + excerpt(other));
  Source member{source.name + ", array " + excerpt(array), archive.read(array + ".npy", max_unpacked_size + 1)};
  if (member.bytes.size() > max_unpacked_size)
    throw InputError("{}: unpacks to more than the limit of 1 GiB", member.name);
  return member;
}

LabelledArray read_npz(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options) {
  std::vector<std::string> skipped;
  Source member = unpack_npz(source, options.array, skipped);
  LabelledArray array = read_npy_array(member.name, keep_bytes(std::move(member.bytes)), cells, options.order);
  array.notes.skipped = skipped;
  return array;
}

} // namespace upscaling
