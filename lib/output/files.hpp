// Reading and writing whole files. Failures are InputErrors that name the file.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace upscaling {

using Path = std::filesystem::path;
using Files = std::map<std::string, std::string>; // contents by name

inline constexpr std::size_t max_file_size = std::size_t{4} << 30;

std::string read_file(const Path& path);

// Writes to a temporary name and renames, so that `path` is always whole.
void write_file(const Path& path, std::string_view contents);

// A new private folder inside `parent`, which is created if need be. It goes with this object.
class ScratchFolder {
public:
  explicit ScratchFolder(const Path& parent = std::filesystem::temp_directory_path());
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const Path& path() const { return path_; }

private:
  Path path_;
};

// Fails now if `path` could not be written later.
void check_writable_file(const Path& path);

// The same, and also if it would replace one of `inputs`.
void check_output(const Path& path, const std::vector<std::string>& inputs);

} // namespace upscaling
