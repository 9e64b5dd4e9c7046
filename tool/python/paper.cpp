// The paper's problems and methods, and the benchmark. Each object owns a share of all that it refers to.
#include "call.hpp"
#include "support/input_error.hpp"
#include "upscaling/benchmark.hpp"

namespace upscaling::python {
namespace {

struct OwnedProblem {
  std::shared_ptr<const FineSpace<2>> space;
  std::shared_ptr<const FineProblem<2>> problem;
};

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

Scheme scheme_named(const std::string& name) {
  std::vector<Scheme> known = built_in_schemes();
  known.push_back(scheme_of(Method::spline));
  std::vector<std::string> keys(known.size());
  std::ranges::transform(known, keys.begin(), &Scheme::key);
  const auto found = std::ranges::find(keys, name);
  if (found == keys.end()) throw InputError("there is no method '{}'; there are {}", name, fmt::join(keys, ", "));
  return known[found - keys.begin()];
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
      .def("medium", [](const Space& space, const std::string& name, int seed, const Caller& caller) {
        return run(caller, [=](const Context&) {
          const Coefficient<2> a = paper_medium(name, space->mesh(), seed);
          return Vector(Vector::NullaryExpr(a.size(), [&](Eigen::Index e) { return a[static_cast<int>(e)](0, 0); }));
        });
      });
  py::class_<OwnedProblem>(module, "Problem")
      .def(py::init([](const Space& space, const Vector& medium, const Caller& caller) {
        return run(caller, [=](const Context&) {
          return OwnedProblem{space, std::make_shared<FineProblem<2>>(
                                         *space, Coefficient<2>(std::vector(medium.begin(), medium.end())))};
        });
      }))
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
  py::class_<UpscaledOperator>(module, "Operator")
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
           [](const OwnedLevel& own, const std::string& name, const Caller& caller) {
             return run(caller, [=](const Context&) { return scheme_named(name).build(own.level); });
           })
      .def("galerkin", [](const OwnedLevel& own, const Bases& bases, const Caller& caller) {
        return run(caller, [=](const Context&) { return operator_of(own.level, bases); });
      });
}

void bind_benchmark(py::module_& module) {
  py::class_<Scheme>(module, "Scheme")
      .def(py::init(&scheme_named))
      // Python has made the bases already. They are found by the number of coarse nodes.
      .def(py::init([](const std::string& key, const std::map<int, Bases>& bases) {
        return Scheme{key, key, [kept = std::make_shared<std::map<int, Bases>>(bases)](const CoarseLevel<2>& level) {
                        return operator_of(level, kept->at(level.mesh().node_count()));
                      }};
      }))
      .def_readonly("key", &Scheme::key)
      .def_readonly("label", &Scheme::label);
  py::class_<BenchmarkOptions>(module, "BenchmarkOptions")
      .def(py::init<std::vector<std::string>, int, int, int, std::vector<int>>());
  module.def("media", paper_medium_names);
  module.def("built_in_schemes", built_in_schemes);
  module.def("benchmark", [](const std::vector<Scheme>& schemes, const BenchmarkOptions& given, const Caller& caller) {
    return run(caller, [=](const Context& context) {
      BenchmarkOptions options = given;
      options.on_progress = [&](int done, int planned) {
        context.progress({given.media.front(), 1.0 * done, 1.0 * planned});
      };
      return benchmark(schemes, options);
    });
  });
  module.def("benchmark_tables",
             [](const Values& results, const std::vector<Scheme>& schemes, const BenchmarkOptions& options) {
               return benchmark_tables(results, schemes, options);
             });
  module.def("write_benchmark", [](const std::string& folder, const Values& results, const std::vector<Scheme>& schemes,
                                   const BenchmarkOptions& options, const Caller& caller) {
    run_apart(caller, [=](const Context&) { write_benchmark(folder, results, schemes, options); });
  });
}

} // namespace

void bind_paper(py::module_& module) {
  bind_problem(module);
  bind_methods(module);
  bind_benchmark(module);
}

} // namespace upscaling::python
