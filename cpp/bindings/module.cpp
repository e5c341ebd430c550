// The functions of gdmocde_cpp._core. _core.pyi describes them.
#include "bound.hpp"
#include "interpreter_lock.hpp"
#include "read.hpp"
#include "write.hpp"

#include <atomic>
#include <type_traits>

namespace gdmocde::bindings {
namespace {

struct Cancellation {
    std::atomic<bool> flag{false};
};

template <class Work>
auto without_lock(const Work& work) {
    const Unlocked unlocked;
    return work();
}

py::object list_instruction_sets() { return Writer::convert(instruction_sets()); }
py::object default_options() { return Writer::convert(Options()); }

py::object default_fields() {
    py::dict records;
    const Case system;
    records["case"] = Writer::convert(Case());
    detail::each_kind(system, [&](const char* kind, const auto& plants) {
        records[kind] = Writer::convert(typename std::decay_t<decltype(plants)>::value_type());
    });
    records["fuels"] = Writer::convert(Fuel());
    records["buses"] = Writer::convert(Bus());
    records["lines"] = Writer::convert(Line());
    records["loss"] = Writer::convert(Loss());
    return std::move(records);
}

py::object validate_dicts(const py::object& system, const py::object& options) {
    const Case read = read_record<Case>(system);
    if (options.is_none()) return Writer::convert(validate(read));
    return Writer::convert(validate(read, read_record<Options>(options)));
}

py::object evaluate_dicts(const py::object& system, const py::object& schedule, double tolerance) {
    const Case read = read_record<Case>(system);
    const auto given = read_record<Schedule>(schedule);
    return Writer::convert(without_lock([&] { return evaluate(read, given, tolerance); }),
                           read.load.size());
}

py::object price_dicts(const py::object& system, const py::object& schedule) {
    const Case read = read_record<Case>(system);
    const auto given = read_record<Schedule>(schedule);
    return Writer::convert(without_lock([&] { return prices(read, given); }), read.load.size());
}

double bound_dicts(const py::object& system, const py::object& schedule, const py::object& options,
                   const py::object& poll) {
    const Case read = read_record<Case>(system);
    const auto given = read_record<Schedule>(schedule);
    const auto chosen = read_record<Options>(options);
    Unlocked unlocked;
    return lower_bound(read, given, chosen,
                       [&] { unlocked.locked([&] { call_predicate(poll, py::none()); }); });
}

py::object gaps_of_front(const py::iterable& front, const py::iterable& bounds) {
    Result result;
    for (const py::handle totals : front) {
        Schedule& schedule = result.schedules.emplace_back();
        schedule.cost = totals[py::int_(0)].cast<double>();
        schedule.emission = totals[py::int_(1)].cast<double>();
    }
    for (const py::handle bound : bounds) result.bounds.push_back(read_record<Bound>(bound));
    assign_gaps(result);
    py::list gaps;
    py::list absolute_gaps;
    for (const Schedule& schedule : result.schedules) {
        gaps.append(Writer::convert(schedule.gap));
        absolute_gaps.append(Writer::convert(schedule.absolute_gap));
    }
    py::dict answer;
    answer["bounds"] = Writer::convert(std::move(result.bounds));
    answer["notes"] = Writer::convert(std::move(result.notes));
    answer["gap"] = gaps;
    answer["absolute_gap"] = absolute_gaps;
    return std::move(answer);
}

/// A name that was cut short within a character must not end the solve.
py::object text_of(const std::string& line) {
    PyObject* text =
        PyUnicode_DecodeUTF8(line.data(), static_cast<py::ssize_t>(line.size()), "replace");
    if (text == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(text);
}

Result solve_unlocked(const Case& system, Options options, const py::object& progress,
                      const py::object& log) {
    const bool reports = !progress.is_none(), logs = !log.is_none();
    Unlocked unlocked;
    if (logs)
        options.log = [&](const std::string& line) {
            unlocked.locked([&] { call_predicate(log, text_of(line)); });
        };
    if (reports)
        options.progress = [&](const Progress& state) {
            return unlocked.locked(
                [&] { return call_predicate(progress, Writer::convert(state)); });
        };
    return solve(system, options);
}

py::object solve_dicts(const py::object& system, const py::object& options,
                       const py::iterable& warm_start, const py::object& progress,
                       const Cancellation* cancel, const py::object& log) {
    const Case read = read_record<Case>(system);
    auto chosen = read_record<Options>(options);
    for (const py::handle schedule : warm_start)
        chosen.warm_start.push_back(read_record<Schedule>(schedule));
    if (cancel != nullptr) chosen.cancel = &cancel->flag;
    Result result = solve_unlocked(read, std::move(chosen), progress, log);
    return Writer::convert(std::move(result), read.load.size());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        const py::object type = py::module_::import("gdmocde_cpp._core").attr("InputError");
        py::set_error(type, type(error.what(), Writer::convert(error.faults())));
    }
}

void define(py::module_& core) {
    using namespace pybind11::literals;
    // pybind11 looks NumPy up on first use, and gives up the lock to do so. Here that is safe.
    py::dtype::of<double>();
    const py::exception<InputError> error(core, "InputError", PyExc_ValueError);
    py::register_local_exception_translator(translate);
    py::class_<Cancellation>(core, "Cancellation")
        .def(py::init<>())
        .def("set", [](Cancellation& self) { self.flag = true; });
    core.def("instruction_sets", list_instruction_sets);
    core.def("default_options", default_options);
    core.def("default_fields", default_fields);
    core.def("validate", validate_dicts, "case"_a, "options"_a = py::none());
    core.def("evaluate", evaluate_dicts, "case"_a, "schedule"_a, "tolerance"_a);
    core.def("prices", price_dicts, "case"_a, "schedule"_a);
    core.def("lower_bound", bound_dicts, "case"_a, "schedule"_a, "options"_a, "poll"_a);
    core.def("assign_gaps", gaps_of_front, "front"_a, "bounds"_a);
    core.def("solve", solve_dicts, "case"_a, "options"_a, "warm_start"_a, "progress"_a, "cancel"_a,
             "log"_a = py::none());
}

} // namespace
} // namespace gdmocde::bindings

PYBIND11_MODULE(_core, core) { gdmocde::bindings::define(core); }
