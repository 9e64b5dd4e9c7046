// Coarse models for a simulator.
#include "call.hpp"

namespace upscaling::python {

void bind_coarse_models(py::module_& module) {
  py::class_<WellColumn>(module, "WellColumn").def(py::init<std::string, int, int, int, int, double, double>());
  py::class_<FlowCheck>(module, "FlowCheck")
      .def_property_readonly("name", [](const FlowCheck& check) { return in_python_terms(Message(check.name)); })
      .def_readonly("fine", &FlowCheck::fine)
      .def_readonly("coarse", &FlowCheck::coarse)
      .def_readonly("local", &FlowCheck::local)
      .def_readonly("error", &FlowCheck::error)
      .def_readonly("local_error", &FlowCheck::local_error);
  py::class_<BlockCompletion>(module, "BlockCompletion")
      .def_property_readonly("well", [](const BlockCompletion& own) { return in_python_terms(Message(own.well)); })
      .def_readonly("block", &BlockCompletion::block)
      .def_readonly("factor", &BlockCompletion::factor);
  using Kept = std::shared_ptr<CoarseModel>;
  py::class_<CoarseModel, Kept>(module, "CoarseModel")
      .def_readonly("cells", &CoarseModel::cells)
      .def_readonly("blocks", &CoarseModel::blocks)
      .def_readonly("units", &CoarseModel::units)
      .def_readonly("pore_volumes", &CoarseModel::pore_volumes)
      .def_readonly("completions", &CoarseModel::completions)
      .def_readonly("regions", &CoarseModel::regions)
      .def_readonly("drops", &CoarseModel::drops)
      .def_readonly("wells", &CoarseModel::wells)
      .def_readonly("trial_wells", &CoarseModel::trial_wells)
      .def("left_out", [](const CoarseModel& model) { return in_python_terms(model.left_out); })
      .def("block_of_cell",
           [](const CoarseModel& model) {
             return py::array_t<int>(std::ssize(model.block_of_cell), model.block_of_cell.data());
           })
      .def("permeabilities",
           [](const CoarseModel& model) {
             return Batch(Batch::Map(model.permeabilities.front().data(), std::ssize(model.permeabilities), 3));
           })
      .def("connections",
           [](const CoarseModel& model) {
             Batch rows(std::ssize(model.connections), 3);
             for (int k = 0; k < rows.rows(); ++k)
               rows.row(k) << model.connections[k].from, model.connections[k].to, model.connections[k].transmissibility;
             return rows;
           })
      .def("write", [](const Kept& model, const std::string& folder, const Caller& caller) {
        run_apart(caller, [=](const Context& context) { write_coarse_model(folder, *model, context); });
      });
  module.def("coarsen", [](const Grid& grid, const Cell3& blocks, const std::array<std::vector<int>, 3>& cuts,
                           const std::optional<std::vector<WellColumn>>& wells, int units, int seed,
                           const Caller& caller) {
    const CoarsenOptions options{
        .blocks = blocks, .cuts = cuts, .wells = wells, .units = static_cast<UnitSystem>(units), .seed = seed};
    return run(caller,
               [=](const Context& context) { return std::make_shared<CoarseModel>(coarsen(grid, options, context)); });
  });
}

} // namespace upscaling::python
