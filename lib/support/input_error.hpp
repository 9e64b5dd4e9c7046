#pragma once

#include "upscaling/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace upscaling {

// An Error with a formatted message.
class InputError : public Error {
public:
  template <class... Arguments>
  explicit InputError(fmt::format_string<Arguments...> format, Arguments&&... arguments)
      : Error(fmt::format(format, std::forward<Arguments>(arguments)...)) {}
};

} // namespace upscaling
