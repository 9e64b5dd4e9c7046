// What all tests share, of the core alone. It builds with Catch2 2 and 3.
#pragma once

#include "random.hpp"
#include "upscaling/flow.hpp"
#include "upscaling/measures.hpp"

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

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

template <int Dim> Coefficient<Dim> constant_medium(const Mesh<Dim>& mesh, double value = 1) {
  return Coefficient<Dim>(std::vector(mesh.elements.size(), value));
}

template <int Dim> Vector ones(const Mesh<Dim>& mesh) { return Vector::Ones(mesh.node_count()); }

// A different symmetric positive definite tensor on each element.
inline Coefficient<2> rough_tensors(const Mesh<2>& mesh, int seed) {
  Random random(seed);
  std::vector<Tensor<2>> tensors(mesh.elements.size());
  for (Tensor<2>& tensor : tensors) {
    const double shear = random.uniform(-0.2, 0.9);
    tensor = Tensor<2>{{random.uniform(1, 4), shear}, {shear, random.uniform(1, 2)}};
    tensor *= random.uniform(0.2, 5);
  }
  return Coefficient<2>(tensors);
}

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
inline double gap(const Matrix& a, const Matrix& b) { return (a - b).norm() / b.norm(); }
