// The one place where users' files become text.
#pragma once

#include "support/files.hpp"
#include "support/text.hpp"

#include <memory>
#include <optional>
#include <vector>

namespace upscaling {

// A file's name, for messages, and its bytes.
struct Source {
  std::string name;
  std::string bytes;
};

inline constexpr std::size_t max_unpacked_size = std::size_t{1} << 30;

inline constexpr std::size_t most_deflation = 1040; // deflate packs at most 1032 to 1

// Bytes that live as long as any copy of this.
struct Bytes {
  std::shared_ptr<const void> owner;
  std::string_view view;
};
Bytes keep_bytes(std::string bytes);
// The pages of a file are read only when they are used. Empty if it cannot be mapped, as a pipe cannot.
Bytes map_file(const Path& path);
// Bytes that stay as they are, whatever becomes of the file.
Bytes copy_of(const std::string& name, const Bytes& mapped);

// Unpacks gzip, whatever the file is called.
Source load_source(const Path& path);
std::string gunzip(const Source& source);

// From UTF-8, UTF-16 or a one-byte code page, with any line ends, to text with "\n". Refuses binary data, by name if it
// can.
std::string decode_text(const Source& source);

// From zlib's own format, to so many bytes.
std::string inflated(const std::string& name, std::string_view bytes, std::size_t size);

// For a build that lacks the library of a format.
[[noreturn]] void refuse_without(const std::string& name, std::string_view library, std::string_view package);

} // namespace upscaling
