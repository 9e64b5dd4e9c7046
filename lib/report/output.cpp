#include "report/output.hpp"

#include "support/input_error.hpp"
#include "support/process.hpp"
#include "upscaling/parallel.hpp"

#include <fstream>

namespace upscaling {
namespace {

bool file_holds(const Path& file, std::string_view text) {
  std::error_code ignored;
  return is_regular_file(file, ignored) && read_file(file).find(text) != std::string::npos;
}

// Each page of ours links its tables in this way, or says what writes it.
bool has_our_page(const Path& folder) {
  const Path page = folder / "README.md";
  return file_holds(page, ".csv), [LaTeX](") || file_holds(page, "`make reproduce-all` writes this page.");
}

bool holds_earlier_run(const Path& folder) {
  return file_holds(folder / "results.json", "\n \"provenance\": {") || has_our_page(folder);
}

} // namespace

Output::Output(Path folder, bool with_figures, std::function<void(std::string_view)> show)
    : folder_(std::move(folder)), show_(std::move(show)) {
  if (with_figures) {
    gnuplot_ = find_program("gnuplot").value_or("");
    if (gnuplot_.empty()) throw InputError("gnuplot is not on the PATH; install it (Debian: gnuplot-nox) to get plots");
  }
  check_writable_file(folder_ / "results.json");
  check_destination("results.json", {});
  if (with_figures) check_destination("README.md", {});
}

void Output::check_destination(const std::string& name, const std::vector<std::string>& inputs) const {
  const Path file = folder_ / name;
  if (!exists(file)) return;
  if (!is_regular_file(file))
    throw InputError("{}: cannot write there, because it is {}", file.string(),
                     is_directory(file) ? "a folder" : "not an ordinary file");
  protect_inputs(file, inputs);
  const bool is_ours = name == "README.md" ? has_our_page(folder_) : holds_earlier_run(folder_);
  if (!is_ours)
    throw InputError("{}: this would be replaced, and it is not from an earlier run; choose another folder",
                     file.string());
}

void Output::record(const std::string& key, double value) {
  if (!values_.emplace(key, value).second) throw std::logic_error("two results have the key " + key);
}

void Output::record(const Values& values) {
  for (const auto& [key, value] : values) record(key, value);
}

void Output::add(const Table& table, Placement placement) {
  const std::string markdown = to_markdown(table);
  const std::string caption = as_markdown(table.caption);
  add_file(table.name + ".md", caption + "\n\n" + markdown);
  add_file(table.name + ".csv", to_csv(table));
  add_file(table.name + ".tex", to_latex(table));
  if (placement == Placement::unlisted) return;
  add_text(fmt::format("{0} ([table]({1}.md), [CSV]({1}.csv), [LaTeX]({1}.tex))", caption, table.name));
  if (placement == Placement::folded)
    add_text(
        fmt::format("<details><summary>Show all {} rows</summary>\n\n{}\n</details>", table.rows.size(), markdown));
  if (placement != Placement::shown) return;
  report_ += markdown + '\n';
  if (show_) show_(fmt::format("\n{}\n{}", table.caption, markdown));
}

void Output::add(const Figure& figure) {
  for (auto& [name, contents] : to_gnuplot(figure)) add_file(name, std::move(contents));
  figures_[figure.name] = fmt::format("![{0}]({0}.png)\n\n{1}", figure.name, figure.caption);
  add_text(figures_[figure.name]);
}

std::string Output::take_figure(const std::string& name) {
  const std::string& text = figures_.at(name);
  report_.erase(report_.find(text), text.size() + 2);
  return text;
}

void Output::add_text(std::string_view markdown) { report_ += fmt::format("{}\n\n", markdown); }

void Output::add_file(const std::string& name, std::string contents) {
  if (!files_.emplace(name, std::move(contents)).second) throw std::logic_error("two files have the name " + name);
}

void Output::save(const std::vector<std::string>& inputs, const FileTest& is_unchanged) const {
  const ScratchFolder stage(folder_);
  std::vector<std::string> scripts;
  for (const auto& [name, contents] : files_) {
    std::ofstream file(stage.path() / name, std::ios::binary);
    if (!(file << contents << std::flush))
      throw InputError("{}: cannot write; is the disk full?", (folder_ / name).string());
    if (name.ends_with(".gp")) scripts.push_back(name);
  }

  parallel_for(static_cast<int>(scripts.size()), [&](int k) {
    // -d leaves out the user's own settings.
    const Completion drawing = run_command({gnuplot_, {"-d", scripts[k]}, stage.path()});
    if (drawing.status != 0 || !exists((stage.path() / scripts[k]).replace_extension("png")))
      throw std::runtime_error(fmt::format("gnuplot failed on {}:\n{}", scripts[k], drawing.output));
  });
  std::vector<Path> staged(std::filesystem::directory_iterator(stage.path()), {});
  for (const Path& file : staged) check_destination(file.filename(), inputs);
  if (is_unchanged)
    std::erase_if(staged, [&](const Path& file) { return is_unchanged(folder_ / file.filename(), file); });
  for (const Path& file : staged) move_into_place(file, folder_ / file.filename());
}

std::string to_png(Figure figure) {
  figure.name = "picture";
  const ScratchFolder scratch;
  Output output(scratch.path(), true);
  output.add(figure);
  output.save();
  return read_file(scratch.path() / "picture.png");
}

} // namespace upscaling
