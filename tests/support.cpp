#include "support.hpp"

#include "io/text.hpp"
#include "random.hpp"

std::string rock_table(int side, double unit) {
  Random random(1);
  std::string text;
  for (int cell = 1; cell <= side * side; ++cell)
    text += fmt::format("{}{}", unit * std::pow(10, random.uniform(-2, 2)), cell % side == 0 ? '\n' : ',');
  return text;
}

Files Desk::files(const std::string& folder) const {
  Files found;
  for (const auto& entry : std::filesystem::directory_iterator(*this / folder))
    found[entry.path().filename()] = entry.is_directory() ? "a folder" : read_file(entry.path());
  return found;
}

Completion Desk::run(const std::string& line, const std::vector<std::string>& more) const {
  const std::vector<std::string_view> parts = words(line);
  Command command{program_folder() / parts[0], {parts.begin() + 1, parts.end()}, folder_.path()};
  command.arguments.insert(command.arguments.end(), more.begin(), more.end());
  return run_command(command);
}

std::string Desk::succeeds(const std::string& line, const std::vector<std::string>& more) const {
  return fails(0, line, more);
}

std::string Desk::fails(int status, const std::string& line, const std::vector<std::string>& more) const {
  const Completion completion = run(line, more);
  INFO(line << '\n' << completion.output);
  REQUIRE(completion.status == status);
  REQUIRE_THAT(completion.output, !says("runtime error:") && !says("Sanitizer")); // they too exit with 1
  return completion.output;
}
