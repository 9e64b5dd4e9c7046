#include "support/files.hpp"

#include "support/input_error.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <memory>
#include <mutex>

namespace upscaling {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

FileError refused(const Path& path, std::string_view what, int number = errno) {
  return {fmt::format("{}: {}: {}", path.string(), what, std::generic_category().message(number)), number};
}

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

// Renaming onto a folder fails, and onto a device would replace it.
void check_replaceable(const Path& path) {
  std::error_code ignored;
  if (!path.has_filename() || (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)))
    throw FileError(path.string() + ": cannot write there, because it is not an ordinary file", EISDIR);
}

// Where the links lead, even if no file is there yet.
Path behind_links(Path path) {
  constexpr int most_links = 40; // as for the kernel
  const Path given = path;
  std::error_code ignored;
  for (int links = 0; fs::is_symlink(path, ignored); ++links) {
    if (links == most_links) throw refused(given, "cannot write", ELOOP);
    path = folder_of(path) / fs::read_symlink(path);
  }
  return path;
}

// The names of the scratch folders that exist. A signal handler reads this, so it has no lock.
std::array<std::atomic<const char*>, 256> scratch_folders{};

// By system calls alone, which a signal handler may make.
void remove_files_in(const char* name) {
  const int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 4096> entries{};
  while (true) {
    const ssize_t size = getdents64(folder, entries.data(), entries.size());
    if (size <= 0) break;
    for (ssize_t place = 0; place < size;) {
      const auto* const entry = reinterpret_cast<const dirent64*>(&entries[place]);
      unlinkat(folder, entry->d_name, 0);
      place += entry->d_reclen;
    }
  }
  close(folder);
}

void end_by_signal(int number) {
  remove_scratch_folders();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

std::atomic<bool> cleans_up_on_interrupts = false;

// Signals are caught only while there is something to remove. One that is ignored, as under nohup, stays so.
void count_scratch_folders(int change) {
  static std::mutex lock;
  static int count = 0;
  const std::scoped_lock turn(lock);
  count += change;
  if (!cleans_up_on_interrupts) return;
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
    if (std::signal(number, count > 0 ? end_by_signal : SIG_DFL) == SIG_IGN) std::signal(number, SIG_IGN);
}

} // namespace

std::string read_file(const Path& path) {
  const OpenFile file(std::fopen(path.c_str(), "rb"));
  if (!file) throw refused(path, "cannot read");
  std::error_code no_size; // a pipe has none
  const std::uintmax_t size = fs::file_size(path, no_size);
  const auto check_size = [&](std::uintmax_t bytes) {
    if (bytes > max_file_size) throw InputError("{}: larger than the limit of 4 GiB", path.string());
  };
  std::string contents;
  if (!no_size) {
    check_size(size);
    contents.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(contents.size() + count);
    contents.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw refused(path, "cannot read");
  return contents;
}

void move_into_place(const Path& finished, const Path& path) {
  const Path target = behind_links(path);
  std::error_code error;
  const fs::file_status old = fs::status(target, error);
  if (fs::exists(old)) fs::permissions(finished, old.permissions(), error); // not every file system has modes
  fs::rename(finished, target, error);
  if (error == std::errc::cross_device_link) {
    const ScratchFolder beside(folder_of(target));
    const Path copy = beside.path() / "partial";
    fs::copy_file(finished, copy, error);
    if (!error) fs::rename(copy, target, error);
  }
  if (error) throw refused(path, "cannot write", error.value());
}

void write_file(const Path& path, std::string_view contents) {
  check_replaceable(path);
  const ScratchFolder scratch(folder_of(behind_links(path)));
  const Path temporary = scratch.path() / "partial";
  OpenFile file(std::fopen(temporary.c_str(), "wb"));
  if (!file) throw refused(path, "cannot write");
  const std::size_t written = std::fwrite(contents.data(), 1, contents.size(), file.get());
  if (written != contents.size() || std::fclose(file.release()) != 0) throw refused(path, "cannot write");
  move_into_place(temporary, path);
}

void check_writable_file(const Path& path) {
  check_replaceable(path);
  const ScratchFolder probe(folder_of(behind_links(path)));
}

bool is_same_file(const Path& first, const Path& second) {
  std::error_code missing;
  if (fs::equivalent(first, second, missing)) return true;
  const Path place = fs::weakly_canonical(fs::absolute(behind_links(first)), missing);
  return !place.empty() && place == fs::weakly_canonical(fs::absolute(behind_links(second)), missing);
}

void protect_inputs(const Path& path, const std::vector<std::string>& inputs) {
  std::error_code missing;
  for (const std::string& input : inputs)
    if (fs::equivalent(input, path, missing))
      throw InputError("{}: this is an input, which the output would replace", path.string());
}

void check_output(const Path& path, const std::vector<std::string>& inputs) {
  protect_inputs(path, inputs);
  check_writable_file(path);
}

ScratchFolder::ScratchFolder(const Path& parent) {
  std::error_code error;
  fs::create_directories(parent, error);
  if (error) throw refused(parent, "cannot create this folder", error.value());
  std::string name = fs::absolute(parent / ".scratch-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw refused(parent, "cannot write in this folder");
  path_ = name;
  count_scratch_folders(1);
  for (std::atomic<const char*>& entry : scratch_folders) {
    const char* none = nullptr;
    if (!entry.compare_exchange_strong(none, path_.c_str())) continue;
    entry_ = &entry;
    break;
  }
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  if (entry_ != nullptr) entry_->store(nullptr);
  count_scratch_folders(-1);
}

void clean_up_on_interrupts() { cleans_up_on_interrupts = true; }

void remove_scratch_folders() noexcept {
  constexpr int most_attempts = 10; // another thread may still be adding files
  for (const std::atomic<const char*>& entry : scratch_folders) {
    const char* const name = entry.load();
    if (name == nullptr) continue;
    for (int attempt = 0; attempt < most_attempts && rmdir(name) != 0; ++attempt) remove_files_in(name);
  }
}

} // namespace upscaling
