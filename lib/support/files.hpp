// Reading and writing whole files. Failures are InputErrors that name the file.
#pragma once

#include <atomic>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace upscaling {

using Path = std::filesystem::path;
using Files = std::map<std::string, std::string>; // contents by name

inline constexpr std::size_t max_file_size = std::size_t{4} << 30;

std::string read_file(const Path& path);

// Puts a finished file in the place of `path`, at one stroke. If that is a link, its target is replaced. A file that is
// replaced hands on its mode.
void move_into_place(const Path& finished, const Path& path);

// Writes to a temporary name and moves it into place, so that `path` is always whole.
void write_file(const Path& path, std::string_view contents);

// A new private folder inside `parent`, which is created if need be. It goes with this object. It is for
// files, not for folders.
class ScratchFolder {
public:
  explicit ScratchFolder(const Path& parent = std::filesystem::temp_directory_path());
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const Path& path() const { return path_; }

private:
  Path path_;
  std::atomic<const char*>* entry_ = nullptr; // in the list for remove_scratch_folders
};

// For programs, since a library must leave signals alone. From now on, while there is a scratch folder, an interrupt
// removes it before it ends the process.
void clean_up_on_interrupts();
// For a process that is about to end without unwinding. It is safe in a signal handler.
void remove_scratch_folders() noexcept;

// Fails now if `path` could not be written later.
void check_writable_file(const Path& path);

// Whether the two names lead to one file, which need not exist yet.
bool is_same_file(const Path& first, const Path& second);

// Fails if `path` is one of `inputs`.
void protect_inputs(const Path& path, const std::vector<std::string>& inputs);

// Both checks.
void check_output(const Path& path, const std::vector<std::string>& inputs);

} // namespace upscaling
