// The paper's problems and methods, and an author's tools.
#include "paper.hpp"

#include "support/stopwatch.hpp"
#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling::python {
namespace {

struct OwnedLevel {
  OwnedProblem owner;
  CoarseLevel<2> level;
};

// A basis to try with, after one to test with if that is another.
using Bases = std::vector<SparseMatrix>;

UpscaledOperator operator_of(const CoarseLevel<2>& level, const Bases& bases) {
  return bases.size() == 1 ? galerkin(level.problem(), bases[0]) : galerkin(level.problem(), bases.at(0), bases.at(1));
}

Batch rows_of(const std::vector<Point<2>>& points) { return Batch::Map(points.front().data(), std::ssize(points), 2); }

// A medium crosses as a row for each triangle: one scalar, or the four entries of a tensor by rows.
Coefficient<2> coefficient_of(const Batch& rows) {
  if (rows.cols() == 1) return Coefficient<2>(std::vector(rows.data(), rows.data() + rows.size()));
  std::vector<Tensor<2>> tensors(rows.rows());
  for (Eigen::Index e = 0; e < rows.rows(); ++e) tensors[e] << rows(e, 0), rows(e, 1), rows(e, 2), rows(e, 3);
  return Coefficient<2>(std::move(tensors));
}

Batch tensor_rows(const Coefficient<2>& medium) {
  Batch rows(medium.size(), 4);
  for (int e = 0; e < medium.size(); ++e)
    rows.row(e) << medium[e](0, 0), medium[e](0, 1), medium[e](1, 0), medium[e](1, 1);
  return rows;
}

Batch element_matrices(const FineProblem<2>& problem) {
  const Mesh<2>& mesh = problem.mesh();
  Batch rows(mesh.element_count(), 9);
  for (int e = 0; e < mesh.element_count(); ++e) {
    const CornerMatrix<2> by_rows =
        Simplex<2>(mesh.nodes, mesh.elements[e]).stiffness(problem.coefficient()[e]).transpose();
    rows.row(e) = Eigen::RowVectorXd::Map(by_rows.data(), 9);
  }
  return rows;
}

void bind_problem(py::module_& module) {
  py::class_<Mesh<2>>(module, "Mesh")
      .def("nodes", [](const Mesh<2>& mesh) { return rows_of(mesh.nodes); })
      .def("triangles",
           [](const Mesh<2>& mesh) {
             return py::array_t<int>({mesh.element_count(), 3}, mesh.elements.front().data());
           })
      .def("on_boundary",
           [](const Mesh<2>& mesh) { return std::vector<bool>(mesh.on_boundary.begin(), mesh.on_boundary.end()); });
  using Space = std::shared_ptr<FineSpace<2>>;
  py::class_<FineSpace<2>, Space>(module, "Space")
      .def(py::init([](bool is_disk, int level, const Caller& caller) {
        return run(caller, [=](const Context&) {
          return std::make_shared<FineSpace<2>>(is_disk ? disk_hierarchy(level) : square_hierarchy(level));
        });
      }))
      .def("mesh", [](const Space& space, std::size_t level) { return space->hierarchy().levels.at(level); })
      .def("weights", [](const Space& space) { return space->weights(); })
      .def("medium",
           [](const Space& space, const std::string& name, int seed, const Caller& caller) {
             return run(caller, [=](const Context&) { return tensor_rows(paper_medium(name, space->mesh(), seed)); });
           })
      .def("stretched", [](const Space& space, const Grid& grid, const Caller& caller) {
        return run(caller, [=](const Context& context) {
          warn_of_values(grid, context);
          return tensor_rows(stretched_over_square(grid)(space->mesh(), 0));
        });
      });
  module.def("media", paper_medium_names);
  module.def("channels", [](double contrast, int seed, const Batch& points) {
    const ScalarField<2> field = channels_and_inclusions(contrast, seed);
    Vector values(points.rows());
    for (Eigen::Index k = 0; k < points.rows(); ++k) values[k] = field(points.row(k).transpose());
    return values;
  });
  py::class_<OwnedProblem>(module, "Problem")
      .def(py::init([](const Space& space, const Batch& medium, const Caller& caller) {
        return run(caller, [=](const Context&) {
          const Stopwatch watch;
          const auto problem = std::make_shared<FineProblem<2>>(*space, coefficient_of(medium));
          return OwnedProblem{.space = space, .problem = problem, .seconds = watch.seconds()};
        });
      }))
      .def("element_matrices", [](const OwnedProblem& own) { return element_matrices(*own.problem); })
      .def("norms",
           [](const OwnedProblem& own, const Vector& field) {
             const Norms found = norms(own.problem->mesh(), field);
             return Values{{"L1", found.l1}, {"L2", found.l2}, {"Linf", found.linf}, {"H1", found.h1}};
           })
      .def("stiffness", [](const OwnedProblem& own) { return own.problem->stiffness(); })
      .def("harmonic_coordinates", [](const OwnedProblem& own) { return rows_of(own.problem->harmonic_coordinates()); })
      .def(
          "solve", [](const OwnedProblem& own, const Vector& load) { return own.problem->solve(load); },
          py::call_guard<WithoutGil>())
      .def("worst_case_error",
           [](const OwnedProblem& own, const UpscaledOperator& upscaled, const Caller& caller) {
             return run(caller, [=](const Context&) { return worst_case_error(*own.problem, upscaled); });
           })
      .def("width", [](const OwnedProblem& own, int unknowns, const Caller& caller) {
        return run(caller, [=](const Context&) { return kolmogorov_width(*own.problem, unknowns); });
      });
}

void bind_methods(py::module_& module) {
  py::class_<CellPatch>(module, "Patch")
      .def_readonly("cells", &CellPatch::cells)
      .def_readonly("nodes", &CellPatch::nodes)
      .def("stiffness", [](const CellPatch& patch) { return patch.stiffness; });
  py::class_<UpscaledOperator>(module, "Operator")
      .def(py::init([](const SparseMatrix& matrix, const SparseMatrix& test, const SparseMatrix& trial,
                       bool is_symmetric, const Caller& caller) {
        const Symmetry symmetry = is_symmetric ? Symmetry::symmetric : Symmetry::general;
        return run(caller, [=](const Context&) { return UpscaledOperator(matrix, test, trial, symmetry); });
      }))
      .def("condition_number",
           [](const UpscaledOperator& upscaled, const Caller& caller) {
             return run(caller, [=](const Context&) { return condition_number(upscaled); });
           })
      .def("matrix", [](const UpscaledOperator& upscaled) { return upscaled.matrix(); })
      .def("test", [](const UpscaledOperator& upscaled) { return upscaled.test(); })
      .def("trial", [](const UpscaledOperator& upscaled) { return upscaled.trial(); })
      .def(
          "solve", [](const UpscaledOperator& upscaled, const Vector& load) { return upscaled.solve(load); },
          py::call_guard<WithoutGil>());
  py::class_<OwnedLevel>(module, "Level")
      .def(py::init([](const OwnedProblem& own, int level) {
        return OwnedLevel{own, CoarseLevel<2>(*own.problem, level)};
      }))
      .def("interpolation",
           [](const OwnedLevel& own, const Caller& caller) {
             return run(caller, [=](const Context&) { return own.level.interpolation(); });
           })
      .def("method",
           [](const OwnedLevel& own, const Scheme& scheme, const Caller& caller) {
             return run(caller, [=](const Context&) { return scheme.build(own.level); });
           })
      .def("patch", [](const OwnedLevel& own, int cell, int rings) { return patch_around(own.level, cell, rings); })
      .def("inverted_triangles", [](const OwnedLevel& own) { return distortion(own.level).inverted_triangles; })
      .def("galerkin", [](const OwnedLevel& own, const Bases& bases, const Caller& caller) {
        return run(caller, [=](const Context&) { return operator_of(own.level, bases); });
      });
}

} // namespace

void bind_paper(py::module_& module) {
  bind_problem(module);
  bind_methods(module);
}

} // namespace upscaling::python
