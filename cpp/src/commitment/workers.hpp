// The clock and the threads of one point's search.
#pragma once

#include "commitment/unit_dp.hpp"
#include "support/stopwatch.hpp"
#include "support/thread_pool.hpp"

#include <algorithm>

namespace gdmocde::detail {

struct Workers {
    /// Calls body(unit, dp) for each of `count` units. It may write only what is that unit's.
    template <class Body>
    void each_unit(int count, const Body& body) const {
        constexpr int batch = 16;
        pool.run((count + batch - 1) / batch, [&](std::size_t task, std::size_t /*thread*/) {
            UnitDp dp;
            const int first = static_cast<int>(task) * batch;
            for (int i = first; i < std::min(first + batch, count); ++i) body(i, dp);
        });
    }

    const Stopwatch& clock;
    ThreadPool& pool;
};

} // namespace gdmocde::detail
