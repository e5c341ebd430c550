#include "read.hpp"
#include "write.hpp"

#include <atomic>

namespace gdmocde::bindings {
namespace {

struct Cancellation {
    std::atomic<bool> flag{false};
};

template <class Work>
auto without_gil(const Work& work) {
    const py::gil_scoped_release released;
    return work();
}

py::list validate_dicts(const py::object& system, const py::object& options) {
    const Case read = read_case(system);
    return write_all(options.is_none() ? validate(read) : validate(read, read_options(options)));
}

py::dict evaluate_dicts(const py::object& system, const py::object& schedule, double tolerance) {
    return write(without_gil([read = read_case(system), given = read_schedule(schedule),
                              tolerance] { return evaluate(read, given, tolerance); }));
}

py::dict price_dicts(const py::object& system, const py::object& schedule) {
    return write(without_gil([read = read_case(system), given = read_schedule(schedule)] {
        return prices(read, given);
    }));
}

py::dict solve_dicts(const py::object& system, const py::object& options,
                     const py::iterable& warm_start, const py::object& progress,
                     const Cancellation* cancel) {
    const Case read = read_case(system);
    Options chosen = read_options(options);
    for (const py::handle schedule : warm_start)
        chosen.warm_start.push_back(read_schedule(schedule));
    if (cancel != nullptr) chosen.cancel = &cancel->flag;
    if (!progress.is_none())
        chosen.progress = [&progress](const Progress& state) {
            const py::gil_scoped_acquire held;
            return static_cast<bool>(py::bool_(progress(write(state))));
        };
    return write(without_gil([&] { return solve(read, chosen); }));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        const py::object type = py::module_::import("gdmocde_cpp._core").attr("InputError");
        py::set_error(type, type(error.what(), write_all(error.faults())));
    }
}

void define(py::module_& core) {
    const py::exception<InputError> error(core, "InputError", PyExc_ValueError);
    py::register_local_exception_translator(translate);
    py::class_<Cancellation>(core, "Cancellation")
        .def(py::init<>())
        .def("set", [](Cancellation& self) { self.flag = true; });
    core.def("instruction_sets", instruction_sets);
    core.def("default_options", default_options);
    core.def("validate", validate_dicts, "case"_a, "options"_a = py::none());
    core.def("evaluate", evaluate_dicts, "case"_a, "schedule"_a, "tolerance"_a);
    core.def("prices", price_dicts, "case"_a, "schedule"_a);
    core.def("solve", solve_dicts, "case"_a, "options"_a, "warm_start"_a, "progress"_a, "cancel"_a);
}

} // namespace
} // namespace gdmocde::bindings

PYBIND11_MODULE(_core, core) { gdmocde::bindings::define(core); }
