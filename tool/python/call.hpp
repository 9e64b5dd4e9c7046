// Long calls. Each runs on a thread of its own that never touches Python, while the caller's thread waits without the
// GIL, passes on warnings and progress, and answers Ctrl-C.
#pragma once

#include "upscaling/io.hpp"

#include <pybind11/eigen.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace upscaling::python {

namespace py = pybind11;

struct Caller {
  Solver solver;
  py::object warn;     // takes a text
  py::object progress; // takes a task, what is done and what is planned; or is None
};

// Lets other Python threads run. Unlike pybind11's guard, it survives the interpreter's exit on a daemon thread.
class WithoutGil {
public:
  WithoutGil();
  ~WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

private:
  PyThreadState* thread_;
};

// Once, at import: lets the process end while some call is still at work.
void prepare_for_exit();

// `work` must own all that it uses: after Ctrl-C it may outlive the call, until it next reports its progress.
void run_apart(const Caller& caller, std::function<void(const Context&)> work);

template <class Work> auto run(const Caller& caller, Work work) -> std::invoke_result_t<Work, const Context&> {
  const auto result = std::make_shared<std::optional<std::invoke_result_t<Work, const Context&>>>();
  run_apart(caller, [result, work = std::move(work)](const Context& context) { result->emplace(work(context)); });
  return std::move(**result);
}

// With its options as keywords.
py::str in_python_terms(const Message& message);
py::list in_python_terms(const std::vector<std::string>& marked);

// Keeps an object alive. Any thread may drop it.
std::shared_ptr<const void> keep_alive(const py::object& object);
// Copies no value.
Volume volume_of_array(const py::array& values);

void bind_grids(py::module_& module);
void bind_coarse_models(py::module_& module);
void bind_flow(py::module_& module);
void bind_paper(py::module_& module);
void bind_benchmark(py::module_& module);

} // namespace upscaling::python
