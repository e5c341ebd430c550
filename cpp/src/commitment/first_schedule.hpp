// A schedule before the root relaxation, so that a deadline finds one: the dispatch of a priority
// list's commitment, which is mended where that dispatch misses rows.
#pragma once

#include "commitment/dispatcher.hpp"
#include "commitment/root.hpp"

#include <optional>

namespace gdmocde::detail {

struct FirstSchedule {
    DualStart start; ///< Of its dispatch.
    Bound bound;     ///< At the duals of that.
};

/// Offers the schedule to `dispatcher`, which may still have none afterwards. With `wanted`, the
/// commitment is as near to that as is feasible.
std::optional<FirstSchedule> find_first_schedule(const Fleet& fleet, const Scalarisation& goal,
                                                 const StateTable* wanted, Dispatcher& dispatcher,
                                                 Workers workers);

} // namespace gdmocde::detail
