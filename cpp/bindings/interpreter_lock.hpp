// Releases and retakes Python's global lock in a way that survives the interpreter's exit.
//
// Before 3.14, Python ends a daemon thread that asks for the lock during shutdown by unwinding its
// stack. That aborts the process at the first destructor that asks again, and would release Python
// objects without the lock. Such a thread is parked here until the process ends, as 3.14 does.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

namespace gdmocde::bindings {

/// Makes a call to Python's C interface. That throws nothing, so any unwinding is the thread's end.
template <class Call>
void park_if_ended(const Call& call) {
    struct Guard {
        bool returned = false;
        ~Guard() {
            while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } guard;
    call();
    guard.returned = true;
}

/// Lets other Python threads run while it lives.
class Unlocked {
  public:
    Unlocked() : thread_(PyEval_SaveThread()) {}
    Unlocked(const Unlocked&) = delete;
    Unlocked& operator=(const Unlocked&) = delete;
    ~Unlocked() { lock(); }

    /// Runs `work` with the lock held. Only the thread that made this object may call it.
    template <class Work>
    auto locked(const Work& work) {
        struct Guard {
            ~Guard() { PyEval_SaveThread(); }
        };
        lock();
        const Guard guard;
        return work();
    }

  private:
    void lock() {
        park_if_ended([this] { PyEval_RestoreThread(thread_); });
    }

    PyThreadState* thread_;
};

/// `bool(function(argument))`. Python code may give up the lock and ask for it again.
inline bool call_predicate(const pybind11::handle& function, const pybind11::handle& argument) {
    int truth = -1;
    park_if_ended([&] {
        PyObject* answer = PyObject_CallOneArg(function.ptr(), argument.ptr());
        if (answer == nullptr) return;
        truth = PyObject_IsTrue(answer);
        Py_DECREF(answer);
    });
    if (truth < 0) throw pybind11::error_already_set();
    return truth != 0;
}

} // namespace gdmocde::bindings
