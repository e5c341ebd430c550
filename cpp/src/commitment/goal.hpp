// One point of the front: its relaxation, its search, and the schedule and bounds that result.
#pragma once

#include "commitment/dispatch.hpp"
#include "commitment/neighbourhoods.hpp"

#include <optional>
#include <vector>

namespace gdmocde::detail {

struct GoalTask {
    Goal goal;
    Effort effort;
    Hints hints{};
    std::vector<StateTable> parents{};
    /// For an end of the front: the weights without the small one that breaks ties.
    std::optional<Weights> pure{};
    bool bounds_only = false;
    double aim = unlimited; ///< The emission that a goal within the front is meant to reach.
};

struct GoalOutcome {
    std::optional<Schedule> schedule;
    std::optional<Evaluation> closest;
    Weights weights{1, 0}; ///< With the price of the limit.
    Hints hints;
    std::vector<Bound> bounds;
    bool impossible = false; ///< Proven: nothing meets the goal.
    bool closed = false;     ///< Proven: nothing is better.
    std::int64_t nodes = 0;
};

struct GoalSolver {
    [[nodiscard]] GoalOutcome solve(const GoalTask& task, Random& random) const;

    const Fleet& fleet;
    const Settings& settings;
    const DispatchSearch& search;
    const Stopwatch& clock;
};

} // namespace gdmocde::detail
