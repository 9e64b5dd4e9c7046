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

Volume read_npy_volume(const std::string& name, const Bytes& bytes, const std::optional<Extents>& cells) {
  ArrayView array = npy_view(name, bytes);
  const std::vector<std::size_t> shape = array.shape;
  if (shape.size() == 4 && shape[0] != 3 && shape[0] != 1 && shape[0] != 6)
    throw InputError("{}: the array has four axes, so the first must be 3 long, for kx, ky and kz, or 6; it is {}",
                     name, shape[0]);
  if (shape.size() == 1) {
    if (!cells)
      throw InputError("{}: the array has one axis, of {} values; give the grid's shape with ⟦cells NX,NY⟧", name,
                       shape[0]);
    const std::size_t count = cell_count(name, *cells, max_stored_cells);
    if (shape[0] != count && shape[0] != 3 * count)
      throw InputError("{}: it has {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz",
                       name, shape[0], fmt::join(*cells, " x "), count);
    array.shape = {shape[0] / count, (*cells)[2], (*cells)[1], (*cells)[0]};
    array.strides.clear();
  }
  Volume volume = volume_of(array);
  volume.format = "a NumPy array";
  if (shape.size() == 1) volume.warnings.clear();
  for (std::string& warning : volume.warnings) warning.insert(0, name + ": ");
  volume.place = [shape, count = cell_count(name, volume.cells, max_stored_cells)](int component, std::size_t cell) {
    return array_place(shape, component * count + cell);
  };
  return volume;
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

Volume read_npz_volume(const Source& source, const std::optional<Extents>& cells, const std::string& chosen) {
  std::vector<std::string> skipped;
  Source member = unpack_npz(source, chosen, skipped);
  Volume volume = read_npy_volume(member.name, keep_bytes(std::move(member.bytes)), cells);
  volume.skipped = skipped;
  return volume;
}

} // namespace upscaling
