// The private extension under the package metric_upscaling. _native.pyi has its signatures.
#include "call.hpp"

using namespace upscaling;
using namespace upscaling::python;

namespace {

// Before version 2.12, pybind11 misreads the arrays of NumPy 2.
void check_numpy() {
  constexpr bool knows_numpy_2 = PYBIND11_VERSION_MAJOR > 2 || PYBIND11_VERSION_MINOR >= 12;
  const auto version = py::module_::import("numpy").attr("__version__").cast<std::string>();
  if (knows_numpy_2 || version.starts_with("1.")) return;
  throw py::import_error("this build of metric_upscaling needs NumPy 1, but NumPy " + version +
                         " is installed. Build it again with pybind11 2.12 or later, as `pip install` does");
}

} // namespace

PYBIND11_MODULE(_native, module) {
  check_numpy();
  prepare_for_exit();
  module.attr("version") = UPSCALING_VERSION;
  static const py::handle not_met =
      py::exception<ToleranceNotMet>(module, "ToleranceNotMet", PyExc_RuntimeError).release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const FileError& error) {
      PyErr_SetObject(PyExc_OSError, py::make_tuple(error.number(), in_python_terms(error)).ptr());
    } catch (const Error& error) {
      PyErr_SetObject(PyExc_ValueError, in_python_terms(error).ptr());
    } catch (const ToleranceNotMet& error) {
      PyErr_SetObject(not_met.ptr(), in_python_terms(error).ptr());
    } catch (const Failure& error) {
      PyErr_SetObject(PyExc_RuntimeError, in_python_terms(error).ptr());
    } catch (const std::filesystem::filesystem_error& error) {
      PyErr_SetObject(PyExc_OSError,
                      py::make_tuple(error.code().value(), in_python_terms(Message(error.what()))).ptr());
    }
  });

  // Python passes each choice as its place in the enumeration.
  py::class_<Caller>(module, "Caller").def(py::init([](int solver, const py::object& warn, const py::object& progress) {
    return Caller{static_cast<Solver>(solver), warn, progress};
  }));
  module.def("set_threads", set_thread_count);
  bind_grids(module);
  bind_coarse_models(module);
  bind_flow(module);
  bind_paper(module);
  bind_benchmark(module);
}
