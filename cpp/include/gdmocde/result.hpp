// What a solve returns.
#pragma once

#include "gdmocde/schedule.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gdmocde {

enum class Status { feasible, infeasible, no_solution_found };
/// `generations` also stands for the simplex method's limit on pivots, and a note then says so.
enum class StopReason { converged, generations, time_limit, cancelled, infeasible };

/// No feasible schedule has a lower weighted sum of cost and emission.
struct Bound {
    std::array<double, 2> weights{1, 0};
    double lower_bound = 0;
};

/// One proof that no schedule exists.
struct Reason {
    std::string kind; ///< capacity, minimum_output, ramp, reserve, water, emission_cap, combined
    std::size_t period = 0; ///< Counted from 1; 0 for the whole horizon.
    std::vector<std::string> plants;
    double shortfall = 0; ///< In the unit that the message names.
    std::string message;
};

struct Result {
    Status status = Status::no_solution_found;
    StopReason stop_reason = StopReason::converged;
    std::vector<Schedule> schedules; ///< Non-dominated, by rising cost, feasible to 1e-6.
    std::optional<std::size_t> compromise;
    std::vector<Bound> bounds;
    std::vector<std::string> notes;    ///< Why a bound is weak or missing.
    std::vector<Reason> reasons;       ///< Filled when the status is `infeasible`.
    std::optional<Evaluation> closest; ///< The least-violating schedule of `no_solution_found`.
    double seconds = 0;
    std::int64_t evaluations = 0, generations = 0, threads = 1;
    std::string simd;
};

/// Sets each schedule's `gap` and `absolute_gap` from the bounds. A bound that one of the schedules
/// contradicts is dropped first, with a note. solve() has done this; it is for results that were
/// loaded or put together. It reads only the schedules' cost and emission.
GDMOCDE_API void assign_gaps(Result& result);

} // namespace gdmocde
