// Problems, their solutions and their models.
#include "call.hpp"

namespace upscaling::python {
namespace {

// pybind11 would turn a std::variant into one of its members.
struct AnyLoad {
  Load load;
};

std::vector<Load> unwrapped(const std::vector<AnyLoad>& given) {
  std::vector<Load> loads(given.size());
  std::ranges::transform(given, loads.begin(), &AnyLoad::load);
  return loads;
}

Solution one_load_of(const Solution& all, int k) {
  if (k < 0 || k >= all.u.cols()) throw py::index_error();
  return {.problem = all.problem,
          .u = all.u.col(k),
          .sides = all.sides,
          .inflows = all.inflows.col(k),
          .sources = all.sources.segment(k, 1),
          .wells = all.wells,
          .at_wells = all.at_wells.col(k),
          .estimated_errors = all.estimated_errors.size() == 0 ? Vector() : Vector(all.estimated_errors.segment(k, 1))};
}

Domain domain_named(const std::string& name, const Context& context) {
  if (name == "disk" || name == "square") return {name, name == "disk" ? Shape::disk : Shape::square};
  return name.empty() ? Domain() : read_mesh(name, false, context).domain;
}

void bind_inputs(py::module_& module) {
  py::class_<Field>(module, "Field").def(py::init<double>()).def(py::init(&parse_formula));
  py::class_<Boundary>(module, "Boundary").def(py::init([](const std::string& side, const Field& data, bool is_flux) {
    return Boundary{side, data, is_flux ? Condition::inflow : Condition::value};
  }));
  py::class_<Well>(module, "Well").def(py::init<std::vector<double>, double>());
  py::class_<AnyLoad>(module, "Load")
      .def_static("of_field", [](const Field& field) { return AnyLoad{field}; })
      .def_static("at_nodes", [](const Batch& values) { return AnyLoad{NodalLoads{values}}; })
      .def_static("on_cells",
                  [](const py::array& values) {
                    return AnyLoad{CellLoad{"the load", volume_of_array(values)}};
                  })
      .def_static("from_file", [](const std::string& path, const Darcy& problem, const Caller& caller) {
        return run(caller,
                   [=](const Context& context) { return AnyLoad{read_load(path, problem, {}, false, context)}; });
      });
  py::class_<Forcing>(module, "Forcing")
      .def(py::init([](const std::vector<Well>& wells, const std::vector<AnyLoad>& loads,
                       const std::map<std::string, double>& sides) {
        return Forcing{wells, unwrapped(loads), sides};
      }));
  py::class_<Medium>(module, "Medium")
      .def_static("of_grid",
                  [](const Grid& grid) {
                    return Medium{grid.name(), grid};
                  })
      .def_static("of_field",
                  [](const Field& field) {
                    return Medium{field.text, field};
                  })
      .def_static("of_paper",
                  [](const std::string& name) {
                    return Medium{name, PaperMedium{name}};
                  })
      .def_static("of_regions",
                  [](const std::map<std::string, double>& given, const std::map<std::string, Matrix>& tensors) {
                    std::vector<RegionValue> values(given.size() + tensors.size());
                    auto next = values.begin();
                    for (const auto& [region, value] : given) {
                      next->region = region;
                      next->value = value;
                      ++next;
                    }
                    for (const auto& [region, tensor] : tensors) {
                      next->region = region;
                      next->tensor = Tensor<3>(tensor);
                      ++next;
                    }
                    return Medium{"by region", values};
                  });
}

void bind_solution(py::module_& module) {
  using Kept = std::shared_ptr<Solution>;
  py::class_<Solution, Kept>(module, "Solution")
      .def_readonly("u", &Solution::u)
      .def_readonly("sides", &Solution::sides)
      .def_readonly("inflows", &Solution::inflows)
      .def_readonly("sources", &Solution::sources)
      .def_readonly("at_wells", &Solution::at_wells)
      .def_readonly("estimated_errors", &Solution::estimated_errors)
      .def("one_load", one_load_of)
      .def(
          "flux",
          [](const Solution& solution, bool by_cell) { return by_cell ? solution.flux_by_cell() : solution.flux(); },
          py::call_guard<WithoutGil>())
      .def(
          "energy_error",
          [](const Solution& found, const Solution& exact) { return errors_of(found, exact).energy[0]; },
          py::call_guard<WithoutGil>())
      .def("write", [](const Kept& solution, const std::string& path, bool flux, const Caller& caller) {
        run_apart(caller, [=](const Context& context) {
          flux ? write_flux(path, *solution) : write_solution(path, *solution, nullptr, context);
        });
      });
}

template <class Solvable>
std::shared_ptr<Solution> solved(const Solvable& solvable, const Forcing& forcing, const Caller& caller) {
  return run(caller,
             [=](const Context& context) { return std::make_shared<Solution>(solvable.solve(forcing, context)); });
}

} // namespace

void bind_flow(py::module_& module) {
  bind_inputs(module);
  bind_solution(module);
  py::class_<Darcy>(module, "Darcy")
      .def(py::init([](const std::string& mesh, const Medium& medium,
                       const std::optional<std::vector<Boundary>>& boundary, std::optional<int> refine,
                       const Caller& caller) {
        return run(caller, [=](const Context& context) {
          return Darcy(domain_named(mesh, context), medium, {boundary, refine}, context);
        });
      }))
      .def("dimension", &Darcy::dimension)
      .def("prepare",
           [](const Darcy& problem, const Caller& caller) {
             run_apart(caller, [=](const Context& context) { problem.prepare(context); });
           })
      .def("nodes", &Darcy::nodes)
      .def("grid_lines", &Darcy::grid_lines)
      .def("follows_corner_points", &Darcy::follows_corner_points)
      .def("left_out", [](const Darcy& problem) { return in_python_terms(problem.left_out()); })
      .def("solve", solved<Darcy>)
      .def("reduce", [](const Darcy& problem, const std::string& method, double tolerance, const Forcing& typical,
                        int unknowns, const std::vector<int>& patches, int coarsen, int seed, const Caller& caller) {
        const ReduceOptions options{.method = method,
                                    .tolerance = tolerance,
                                    .wells = typical.wells,
                                    .loads = typical.loads,
                                    .unknowns = unknowns,
                                    .patches = patches,
                                    .coarsen = coarsen,
                                    .seed = seed};
        return run(caller, [=](const Context& context) { return reduce(problem, options, context); });
      });
  py::class_<Model>(module, "Model")
      .def("fine", [](const Model& model) { return model.fine(); })
      .def("label",
           [](const Model& model, const std::string& name) { return in_python_terms(model.facts().labels.at(name)); })
      .def("values", [](const Model& model) { return model.facts().values; })
      .def("matrix", [](const Model& model) { return model.matrix(); })
      .def("solve", solved<Model>)
      .def("save", [](const Model& model, const std::string& path, const Caller& caller) {
        run_apart(caller, [=](const Context&) { save_model(path, model); });
      });
  module.def("load_model", [](const std::string& path, const Caller& caller) {
    return run(caller, [=](const Context& context) { return load_model(path, context); });
  });
}

} // namespace upscaling::python
