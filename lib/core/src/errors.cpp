#include "upscaling/errors.hpp"

namespace upscaling {

std::string Message::text(const Spelling& spelling) const {
  constexpr std::string_view opening = "⟦";
  constexpr std::string_view closing = "⟧";
  std::string result;
  for (std::string_view rest = marked_;;) {
    const std::size_t start = rest.find(opening);
    const std::size_t end = rest.find(closing, start);
    if (end == std::string_view::npos) return result.append(rest);
    const std::string inside(rest.substr(start + opening.size(), end - start - opening.size()));
    const std::size_t space = inside.find(' ');
    const Remedy remedy{inside.substr(0, space), space == std::string::npos ? "" : inside.substr(space + 1)};
    result.append(rest.substr(0, start));
    result +=
        spelling ? spelling(remedy) : '`' + remedy.option + (remedy.value.empty() ? "" : " = ") + remedy.value + '`';
    rest.remove_prefix(end + closing.size());
  }
}

std::vector<Remedy> Message::remedies() const {
  std::vector<Remedy> found;
  text([&](const Remedy& remedy) { return found.emplace_back(remedy).option; });
  return found;
}

} // namespace upscaling
