#pragma once

#include <nanobind/nanobind.h>
#include <unistd.h>

#include "tools/api/internals.hpp"

// Long work runs without the GIL. nanobind's own guards would abort the process if a daemon thread
// were at such work when the interpreter ends.
namespace gridwave::python {

/// An ending interpreter unwinds any other thread that asks for the GIL, which a destructor cannot
/// pass on. Such a thread sleeps here instead, as it does by itself from Python 3.14.
template <class Take>
auto take_gil_or_sleep(const Take& take) {
    try {
        return take();
    } catch (...) {
        while (true) pause();
    }
}

/// Calls `work` without the GIL. Its errors come out as those that Python knows.
template <class Work>
auto compute(const Work& work) {
    const auto take_back = [](PyThreadState* thread) {
        take_gil_or_sleep([&] { PyEval_RestoreThread(thread); });
    };
    const std::unique_ptr<PyThreadState, decltype(take_back)> released(PyEval_SaveThread());
    return v1::with_public_errors(work);
}

/// Whether Ctrl-C has ended the wait for this thread's work: see gridwave/_interrupts.py.
inline bool is_abandoned() {
    try {
        nanobind::module_::import_("gridwave._interrupts").attr("raise_if_abandoned")();
        return false;
    } catch (nanobind::python_error& error) {
        error.restore();
        return true;
    }
}

/// Python acts on Ctrl-C only when it is asked to. Work under `compute` asks now and then, and
/// stops if the answer is false. `compute_until_signal` then passes the handler's exception on.
inline bool no_signal_handler_raised() {
    const PyGILState_STATE state = take_gil_or_sleep(PyGILState_Ensure);
    const bool quiet = PyErr_Occurred() == nullptr && PyErr_CheckSignals() == 0 && !is_abandoned();
    PyGILState_Release(state);
    return quiet;
}

/// For work that can only be stopped by an exception.
struct StoppedBySignal {};

template <class Work>
auto compute_until_signal(const Work& work) {
    try {
        auto result = compute(work);
        if (PyErr_Occurred() != nullptr) throw StoppedBySignal{};
        return result;
    } catch (const StoppedBySignal&) {
        throw nanobind::python_error();
    }
}

}  // namespace gridwave::python
