// A scalar or a tensor for each element of a mesh file.
#pragma once

#include "problem/coefficient_rule.hpp"

namespace upscaling {

struct ElementValues {
  std::string name;                // for messages
  Batch rows;                      // one for each element of the file
  std::vector<std::string> header; // the columns' names, if they have any
};

// The data of that name, or the only ones.
ElementValues element_data(const std::string& mesh_name,
                           const std::map<std::string, std::vector<std::vector<double>>>& data,
                           const std::string& chosen);

// Nothing if the file is to be read as a grid instead.
std::optional<ElementValues> read_element_values(const MediumOptions& medium, int elements, int dimension);

// Symmetric and positive definite, or NaN for an inactive element.
template <int Dim> std::vector<Tensor<Dim>> to_tensors(const ElementValues& values, CoefficientRule& rule);

} // namespace upscaling
