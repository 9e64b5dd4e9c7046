// How the libraries' words and figures reach the terminal and the report.
#pragma once

#include "report/values.hpp"
#include "support/program.hpp"
#include "support/text.hpp"
#include "upscaling/io.hpp"

namespace upscaling::cli {

// "--cell-size DX,DY" for the option `spacing`.
std::string as_flag(const Remedy& remedy);

// Prints what a call has to say, and how far it has come if it takes more than a moment.
Context printing_context(Solver solver = Solver::automatic);

// One line on how a grid was read.
void announce(const Grid& grid, bool with_values = true, bool with_skipped = true);

// As part of the answer, on standard output.
void print_left_out(const std::vector<std::string>& left_out);

// An empty name is none.
void write_report(const std::filesystem::path& file, const Labels& parameters, Values values,
                  const std::vector<std::string>& left_out);

// The files that a command will write, which must not replace any that it reads, nor each other. Empty names are none.
class Outputs {
public:
  void add(const std::vector<std::filesystem::path>& files, Product product = Product::any);
  void protect(const std::vector<std::string>& inputs) const;

private:
  struct Planned {
    std::filesystem::path file;
    Product product;
  };
  std::vector<Planned> planned_;
};

} // namespace upscaling::cli
