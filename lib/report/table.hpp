// Tables, and their forms for the terminal, the report, spreadsheets and papers.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace upscaling {

class Cell {
public:
  Cell(const char* text = "") : text_(text) {}
  Cell(std::string text) : text_(std::move(text)) {}
  Cell(int count) : text_(std::to_string(count)), number_(count) {}
  // `format` is one of fmt's, such as ".2e". CSV ignores it and gets eight digits.
  Cell(double number, std::string_view format = ".4f");

  // In Markdown the text leads to `target`, which is ours and no user's.
  static Cell link(std::string text, std::string target);

  const std::string& target() const { return target_; }
  const std::string& text() const { return text_; }
  const std::optional<double>& number() const { return number_; }

private:
  std::string text_;
  std::string target_;
  std::optional<double> number_;
};

using Row = std::vector<Cell>;

struct Table {
  std::string name;    // of its files
  std::string caption; // plain text, as all of a table is
  std::vector<std::string> header;
  std::vector<Row> rows{};
};

// Markdown that shows `text` as it is.
std::string as_markdown(std::string_view text);

// Aligned, so that it also reads well as plain text. Without the caption.
std::string to_markdown(const Table& table);
std::string to_csv(const Table& table);
// A table environment that needs booktabs and graphicx, with the label tab:NAME. A wide one shrinks to the line.
std::string to_latex(const Table& table);

} // namespace upscaling
