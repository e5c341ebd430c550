// What storage a reservoir can hold, whatever the plants upstream do.
#pragma once

#include "model/problem.hpp"

#include <algorithm>
#include <vector>

namespace gdmocde::detail {

struct StorageReach {
    std::vector<Interval> storage; ///< At the end of each period, up to the first that fails.
    Interval failing;              ///< What can be reached in that period, if there is one.
};

inline StorageReach storage_reach(const Problem& problem, std::size_t hydro) {
    const Reservoir& r = problem.reservoirs[hydro];
    const auto gain = [&](std::size_t t, const Grid& upstream, const Grid& own) {
        return problem.step *
               (problem.arrival(upstream, hydro, t) - own[problem.at(t, problem.discharge(hydro))] -
                own[problem.at(t, problem.spill(hydro))]);
    };
    StorageReach reach;
    Interval held{r.storage_initial, r.storage_initial};
    for (std::size_t t = 0; t < problem.periods; ++t) {
        held = {held.low + gain(t, problem.low, problem.high),
                held.high + gain(t, problem.high, problem.low)};
        const Interval limits = r.storage_limits(t);
        if (held.meet(limits).width() < -1e-5 - 1e-12 * limits.high) {
            reach.failing = held;
            return reach;
        }
        held =
            reach.storage.emplace_back(Interval{limits.clamp(held.low), limits.clamp(held.high)});
    }
    for (std::size_t t = problem.periods - 1; t > 0; --t) {
        const Interval later = reach.storage[t], now = reach.storage[t - 1];
        reach.storage[t - 1] = {now.clamp(later.low - gain(t, problem.high, problem.low)),
                                now.clamp(later.high - gain(t, problem.low, problem.high))};
    }
    return reach;
}

} // namespace gdmocde::detail
