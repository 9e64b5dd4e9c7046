#include "call.hpp"

#include "support/files.hpp"
#include "support/text.hpp"

#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <thread>

namespace upscaling::python {
namespace {

struct Cancelled {};

struct SharedState {
  std::mutex lock;
  std::condition_variable finished;
  bool is_done = false;
  std::atomic<bool> is_cancelled = false;
  std::exception_ptr failure;
  std::vector<Message> warnings;
  std::string task;
  double done = 0;
  double planned = 0;

  bool wait(std::chrono::milliseconds patience) {
    const WithoutGil released;
    std::unique_lock turn(lock);
    return finished.wait_for(turn, patience, [this] { return is_done; });
  }
};

std::atomic<int> running = 0;

// A thread that is still at work would crash while the libraries are torn down under it.
void leave_without_teardown() {
#ifdef __GLIBC__
  on_exit(
      [](int status, void*) {
        if (running == 0) return;
        remove_scratch_folders();
        static_cast<void>(std::fflush(nullptr));
        std::_Exit(status);
      },
      nullptr);
#endif
}

Context context_for(SharedState& state, Solver solver) {
  const auto warn = [&](const Message& message) {
    const std::scoped_lock turn(state.lock);
    state.warnings.push_back(message);
  };
  const auto progress = [&](const Progress& now) {
    if (state.is_cancelled) throw Cancelled();
    const std::scoped_lock turn(state.lock);
    state.task = now.task;
    state.done = now.done;
    state.planned = now.planned;
  };
  return {.solver = solver, .warn = warn, .progress = progress};
}

void pass_on(SharedState& state, const Caller& caller) {
  std::unique_lock turn(state.lock);
  const std::vector<Message> warnings = std::exchange(state.warnings, {});
  const std::string task = state.task;
  const Progress now{task, state.done, state.planned};
  turn.unlock();
  for (const Message& message : warnings) caller.warn(in_python_terms(message));
  if (!caller.progress.is_none() && now.planned > 0) caller.progress(task, now.done, now.planned);
}

std::string as_keyword(const Remedy& remedy) {
  static const std::map<std::string, std::string> renamed{
      {"keep_fields", "fields=True"}, {"flip", "flip=True"},   {"loads", "load"}, {"well", "wells"},
      {"sides", "boundary"},          {"nodes", "Darcy.nodes"}};
  const std::string& value = remedy.value;
  const std::string name = renamed.contains(remedy.option) ? renamed.at(remedy.option) : remedy.option;
  if (value.empty()) return '`' + name + '`';
  if (value.find(',') != std::string::npos && !is_one_of(remedy.option, "map columns transform"))
    return fmt::format("{}=({})", name, fmt::join(split(value, ','), ", "));
  const bool is_text =
      !parse_number(value) && (lower_case(value) == value || value.find_first_of("=(") != std::string::npos);
  return is_text || value == "nan" ? fmt::format("{}=\"{}\"", name, value) : name + '=' + value;
}

} // namespace

WithoutGil::WithoutGil() : thread_(PyEval_SaveThread()) { ++running; }

WithoutGil::~WithoutGil() {
  --running;
  try {
    PyEval_RestoreThread(thread_);
  } catch (...) {
    // At its exit Python ends a daemon thread here, by unwinding it, which no destructor survives. So it sleeps.
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

void prepare_for_exit() { Py_AtExit(leave_without_teardown); }

void run_apart(const Caller& caller, std::function<void(const Context&)> work) {
  using namespace std::chrono_literals;
  const auto state = std::make_shared<SharedState>();
  ++running;
  std::thread([state, solver = caller.solver, work = std::move(work)]() mutable {
    try {
      work(context_for(*state, solver));
    } catch (...) {
      state->failure = std::current_exception();
    }
    work = nullptr;
    --running;
    const std::scoped_lock turn(state->lock);
    state->is_done = true;
    state->finished.notify_one();
  }).detach();
  try {
    bool is_done = false;
    while (!is_done) {
      is_done = state->wait(100ms);
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      pass_on(*state, caller);
    }
  } catch (const py::error_already_set&) {
    state->is_cancelled = true;
    state->wait(700ms); // most work ends by then
    throw;
  }
  if (state->failure) std::rethrow_exception(state->failure);
}

py::str in_python_terms(const Message& message) {
  const std::string text = message.text(as_keyword);
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

py::list in_python_terms(const std::vector<std::string>& marked) {
  py::list texts;
  for (const std::string& text : marked) texts.append(in_python_terms(Message(text)));
  return texts;
}

std::shared_ptr<const void> keep_alive(const py::object& object) {
  static constexpr auto drop = [](void* held) {
    Py_DECREF(static_cast<PyObject*>(held));
    return 0;
  };
  return {object.inc_ref().ptr(), [](PyObject* held) {
            if (Py_IsInitialized() == 0) return;
            if (PyGILState_Check() != 0)
              drop(held);
            else
              Py_AddPendingCall(drop, held);
          }};
}

} // namespace upscaling::python
