#include "printing.hpp"

#include "support/files.hpp"

#include <algorithm>

namespace upscaling::cli {
namespace {

// Shows the time left at the pace so far. A short run shows nothing.
class Countdown {
public:
  void operator()(const Progress& state) {
    const double now = seconds_so_far();
    if (state.task != task_ || state.done < done_) {
      task_ = state.task;
      start_ = now;
      last_ = now;
      done_at_start_ = state.done;
    }
    done_ = state.done;
    if (now - last_ < 2 || done_ >= state.planned || done_ <= done_at_start_) return;
    last_ = now;
    progress(fmt::format("{} of {} {}; about {:.0f} s left", std::floor(10 * done_) / 10, state.planned, task_,
                         (now - start_) / (done_ - done_at_start_) * (state.planned - done_)));
  }

private:
  std::string task_;
  double start_ = 0;
  double last_ = 0;
  double done_at_start_ = 0;
  double done_ = 0;
};

} // namespace

std::string as_flag(const Remedy& remedy) {
  static const Labels renamed{{"cells", "--grid"},
                              {"spacing", "--cell-size"},
                              {"wells", "--source"},
                              {"loads", "--load"},
                              {"sides", "--boundary"},
                              {"keep_fields", "--field"},
                              {"nodes", "upscale export MODEL --nodes FILE"}};
  std::string flag = renamed.contains(remedy.option) ? renamed.at(remedy.option) : "--" + remedy.option;
  std::ranges::replace(flag, '_', '-');
  if (remedy.value.empty()) return flag;
  return flag + (remedy.option == "inactive" && remedy.value.starts_with('-') ? '=' : ' ') + remedy.value;
}

Context printing_context(Solver solver) {
  return {solver, [](const Message& message) { warn(message.text(as_flag)); },
          [](const Message& message) { fmt::print("{}\n", message.text(as_flag)); }, Countdown()};
}

void announce(const Grid& grid, bool with_values, bool with_skipped) {
  std::vector<std::string> texts;
  for (const auto& [heading, text] : describe(grid, with_values)) {
    if (heading == "skipped" && !with_skipped) continue;
    const bool is_long = heading == "skipped" && text.size() > 100;
    texts.push_back((is_one_of(heading, "skipped labels") ? heading + ' ' : "") +
                    (is_long ? text.substr(0, text.find(';')) + " and more, which inspect lists" : text));
  }
  fmt::print("medium: {}\n", fmt::join(texts, "; "));
}

void print_left_out(const std::vector<std::string>& left_out) {
  if (!left_out.empty()) fmt::print("This answer leaves out:\n");
  for (const std::string& item : left_out) fmt::print("- {}\n", Message(item).text(as_flag));
}

void write_report(const Path& file, const Labels& parameters, Values values, const std::vector<std::string>& left_out) {
  values["left_out"] = static_cast<double>(left_out.size());
  if (!file.empty()) write_file(file, to_json(parameters, values));
}

void Outputs::add(const std::vector<Path>& files, Product product) {
  for (const Path& file : files) {
    if (file.empty()) continue;
    for (const Planned& other : planned_)
      if (is_same_file(other.file, file))
        throw InputError("{}: two outputs would be this one file; give each a name of its own", file.string());
    planned_.push_back({.file = file, .product = product});
  }
}

void Outputs::protect(const std::vector<std::string>& inputs) const {
  for (const auto& [file, product] : planned_) check_output(file, product, inputs);
}

} // namespace upscaling::cli
