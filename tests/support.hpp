// What the tests share. It builds with Catch2 2 and 3.
#pragma once

#include "output/process.hpp"
#include "run_and_check/results.hpp"
#include "upscaling/flow.hpp"
#include "upscaling/measures.hpp"

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

using namespace upscaling;
using Catch::Matchers::WithinAbs;
using Catch::Matchers::WithinRel;
using std::numbers::pi;

inline auto says(const std::string& text) {
#if CATCH_VERSION_MAJOR >= 3
  return Catch::Matchers::ContainsSubstring(text);
#else
  return Catch::Matchers::Contains(text);
#endif
}

inline const Path checkout = UPSCALING_SOURCE;

template <int Dim> Coefficient<Dim> constant_medium(const Mesh<Dim>& mesh, double value = 1) {
  return Coefficient<Dim>(std::vector(mesh.elements.size(), value));
}

template <int Dim> Vector ones(const Mesh<Dim>& mesh) { return Vector::Ones(mesh.node_count()); }

// A different symmetric positive definite tensor on each element.
Coefficient<2> rough_tensors(const Mesh<2>& mesh, int seed);

// A square grid as CSV, with a contrast near 1e4.
std::string rock_table(int side, double unit = 1);

// The facets of the boundary on which one coordinate has the given value.
template <int Dim>
Side<Dim> side_at(const Mesh<Dim>& mesh, int axis, double place, Condition condition = Condition::value) {
  Side<Dim> side{"", condition, boundary_facets(mesh)};
  std::erase_if(side.facets, [&](const Facet<Dim>& facet) {
    return std::ranges::any_of(facet, [&](int node) { return mesh.nodes[node][axis] != place; });
  });
  return side;
}

// ‖a − b‖ / ‖b‖
double gap(const Matrix& a, const Matrix& b);

// A scratch folder in which to run the shipped programs.
class Desk {
public:
  Path operator/(const std::string& name) const { return folder_.path() / name; }
  void write(const std::string& name, std::string_view contents) const { write_file(*this / name, contents); }
  std::string read(const std::string& name) const { return read_file(*this / name); }
  Values values(const std::string& folder) const { return read_results(*this / folder / "results.json").values; }
  Files files(const std::string& folder) const;

  // `line` is split at spaces; `more` are further arguments, as they are.
  Completion run(const std::string& line, const std::vector<std::string>& more = {}) const;
  // These check the exit status, and return the output.
  std::string succeeds(const std::string& line, const std::vector<std::string>& more = {}) const;
  std::string fails(int status, const std::string& line, const std::vector<std::string>& more = {}) const;

private:
  ScratchFolder folder_;
};
