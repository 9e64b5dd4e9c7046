#include "output/files.hpp"

#include "output/input_error.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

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

void write_file(const Path& path, std::string_view contents) {
  check_replaceable(path);
  const ScratchFolder scratch(folder_of(path));
  const Path temporary = scratch.path() / "partial";
  const OpenFile file(std::fopen(temporary.c_str(), "wb"));
  if (!file || std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
      std::fflush(file.get()) != 0 || std::rename(temporary.c_str(), path.c_str()) != 0)
    throw refused(path, "cannot write");
}

void check_writable_file(const Path& path) {
  check_replaceable(path);
  const ScratchFolder probe(folder_of(path));
}

void check_output(const Path& path, const std::vector<std::string>& inputs) {
  std::error_code missing;
  for (const std::string& input : inputs)
    if (equivalent(input, path, missing))
      throw InputError("{}: this is an input, which the output would replace", path.string());
  check_writable_file(path);
}

ScratchFolder::ScratchFolder(const Path& parent) {
  std::error_code error;
  fs::create_directories(parent, error);
  if (error) throw refused(parent, "cannot create this folder", error.value());
  std::string name = fs::absolute(parent / ".scratch-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw refused(parent, "cannot write in this folder");
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

} // namespace upscaling
