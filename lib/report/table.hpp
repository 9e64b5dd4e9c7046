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

  const std::string& text() const { return text_; }
  const std::optional<double>& number() const { return number_; }

private:
  std::string text_;
  std::optional<double> number_;
};

using Row = std::vector<Cell>;

struct Table {
  std::string name; // of its files
  std::string caption;
  std::vector<std::string> header;
  std::vector<Row> rows{};
};

// Aligned, so that it also reads well as plain text. Without the caption.
std::string to_markdown(const Table& table);
std::string to_csv(const Table& table);
// A table environment that needs booktabs only.
std::string to_latex(const Table& table);

} // namespace upscaling
