// Errors and warnings that can name the option which would settle them.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace upscaling {

struct Remedy {
  std::string option; // as the member of the options' struct is called, such as "spacing"
  std::string value;  // one to give it, or its form; may be empty
};

// How a front end writes an option: as a flag, say, or as a keyword.
using Spelling = std::function<std::string(const Remedy&)>;

class Message {
public:
  // Each ⟦option⟧ or ⟦option value⟧ in `marked` is a remedy.
  Message(std::string marked) : marked_(std::move(marked)) {}

  // By default a remedy reads `option = value`.
  std::string text(const Spelling& spelling = {}) const;
  std::vector<Remedy> remedies() const;
  const std::string& marked() const { return marked_; }

private:
  std::string marked_;
};

// Input that its user can put right.
class Error : public std::invalid_argument, public Message {
public:
  explicit Error(const Message& message) : std::invalid_argument(message.text()), Message(message) {}
};

// A file that cannot be read or written at all. `number` is the system's errno.
class FileError : public Error {
public:
  FileError(const Message& message, int number) : Error(message), number_(number) {}
  int number() const { return number_; }

private:
  int number_;
};

// A run that broke down, on input that is valid.
class Failure : public std::runtime_error, public Message {
public:
  explicit Failure(const Message& message) : std::runtime_error(message.text()), Message(message) {}
};

} // namespace upscaling
