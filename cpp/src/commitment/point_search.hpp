// One point of the front: its relaxation, its search, and the schedule and bounds that result.
#pragma once

#include "commitment/formulation.hpp"
#include "front/front.hpp"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace gdmocde::detail {

struct PointTask {
    Scalarisation goal;
    Effort effort;
    DualStart start{};
    std::vector<StateTable> parents{};
    bool is_first = false;      ///< Whether the front may still lack any schedule.
    bool is_warm = false;       ///< Whether the first parent is an earlier run's answer.
    bool only_proposes = false; ///< Whether the dispatch at its commitment is searched later.
    /// For an end of the front: the weights without the small one that breaks ties.
    std::optional<Weights> pure{};
    double aim = unlimited; ///< The emission that a point within the front is meant to reach.
    Interval hole{};        ///< The emissions between its neighbours.

    /// Is told the incumbent's cost and emission after each heuristic.
    std::function<void(Weights)> on_incumbent{};
    std::function<void(std::string)> log{};
};

struct PointOutcome {
    /// The best schedule if `is_found`. Otherwise the nearest miss, or one without a grid.
    Candidate best;
    bool is_found = false;
    Weights weights{1, 0}; ///< With the price of the limit.
    DualStart duals;       ///< At those weights.
    std::vector<Bound> bounds;
    bool is_solved = false;  ///< Whether the relaxation was solved to the end.
    bool stalled = false;    ///< Whether the simplex method gave it up.
    bool impossible = false; ///< Proven: nothing meets the scalarisation.
    bool closed = false;     ///< Proven: nothing is better.
    std::int64_t nodes = 0;
};

PointOutcome search_point(const Fleet& fleet, const Front& front, const PointTask& task,
                          ThreadPool& pool, Random& random);

/// Minimises the total slack over all commitments, and returns a reason if a certificate shows that
/// it is above 0. The emission cap is left out.
std::vector<Reason> prove_least_miss(const Fleet& fleet, const Stopwatch& clock);

} // namespace gdmocde::detail
