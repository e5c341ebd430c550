// The core's structs to Python's dicts. _core.pyi describes them.
#pragma once

#include "gdmocde/solve.hpp"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>

namespace gdmocde::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

inline py::array_t<double> write(const std::vector<double>& values) {
    return py::array_t<double>(static_cast<py::ssize_t>(values.size()), values.data());
}

inline py::array_t<double> write(const Table& table, std::size_t periods) {
    py::array_t<double> array({table.size(), periods});
    double* next = array.mutable_data();
    for (const std::vector<double>& row : table) next = std::copy(row.begin(), row.end(), next);
    return array;
}

inline py::tuple write(const std::array<double, 2>& weights) {
    return py::make_tuple(weights[0], weights[1]);
}

inline py::dict write(const Fault& fault) {
    return py::dict("plant"_a = fault.plant, "field"_a = fault.field, "period"_a = fault.period,
                    "cause"_a = fault.cause);
}

inline py::dict write(const Schedule& schedule) {
    const std::size_t periods = schedule.loss.size();
    return py::dict(
        "cost"_a = schedule.cost, "emission"_a = schedule.emission,
        "weights"_a = write(schedule.weights), "output"_a = write(schedule.output, periods),
        "discharge"_a = write(schedule.discharge, periods),
        "spill"_a = write(schedule.spill, periods), "storage"_a = write(schedule.storage, periods),
        "loss"_a = write(schedule.loss));
}

inline py::dict write(const Margin& margin) {
    return py::dict("constraint"_a = margin.constraint, "plant"_a = margin.plant,
                    "period"_a = margin.period, "margin"_a = margin.margin, "unit"_a = margin.unit);
}

inline py::dict write(const Bound& bound) {
    return py::dict("weights"_a = write(bound.weights), "lower_bound"_a = bound.lower_bound);
}

inline py::dict write(const Reason& reason) {
    return py::dict("kind"_a = reason.kind, "period"_a = reason.period, "plants"_a = reason.plants,
                    "shortfall"_a = reason.shortfall, "message"_a = reason.message);
}

template <class Record>
py::list write_all(const std::vector<Record>& records) {
    py::list list;
    for (const Record& record : records) list.append(write(record));
    return list;
}

inline py::dict write(const Evaluation& evaluation) {
    return py::dict("schedule"_a = write(evaluation.schedule),
                    "reserve"_a = write(evaluation.reserve),
                    "violations"_a = write_all(evaluation.violations),
                    "margins"_a = write_all(evaluation.margins));
}

inline py::dict write(const Prices& prices) {
    return py::dict("energy"_a = write(prices.energy),
                    "water"_a = write(prices.water, prices.energy.size()));
}

inline py::dict write(const Progress& progress) {
    return py::dict("generation"_a = progress.generation, "evaluations"_a = progress.evaluations,
                    "seconds"_a = progress.seconds, "fraction"_a = progress.fraction,
                    "points"_a = progress.points, "min_cost"_a = progress.min_cost,
                    "min_emission"_a = progress.min_emission);
}

inline py::dict write(const Result& result) {
    constexpr std::array statuses{"feasible", "infeasible", "no_solution_found"};
    constexpr std::array stops{"converged", "generations", "time_limit", "cancelled", "infeasible"};
    return py::dict("status"_a = statuses.at(static_cast<std::size_t>(result.status)),
                    "stop_reason"_a = stops.at(static_cast<std::size_t>(result.stop_reason)),
                    "schedules"_a = write_all(result.schedules), "compromise"_a = result.compromise,
                    "bounds"_a = write_all(result.bounds), "notes"_a = result.notes,
                    "reasons"_a = write_all(result.reasons),
                    "closest"_a = result.closest ? py::object(write(*result.closest)) : py::none(),
                    "seconds"_a = result.seconds, "evaluations"_a = result.evaluations,
                    "generations"_a = result.generations, "threads"_a = result.threads,
                    "simd"_a = result.simd);
}

} // namespace gdmocde::bindings
