// Lagrangian relaxation: the duals of the system's rows at which the units' own plans prove the
// highest bound. A step solves each unit once, so it takes time in proportion to the fleet and the
// horizon, and a few dozen steps suffice whatever their size.
#pragma once

#include "commitment/formulation.hpp"
#include "commitment/workers.hpp"

#include <vector>

namespace gdmocde::detail {

/// By unit: the plans of which a mix meets the system's rows at the least cost. Most have one.
using Mixes = std::vector<std::vector<UnitPlan>>;

struct Ascent {
    DualStart duals;           ///< The best found.
    double limit_price;        ///< With them.
    double bound = -unlimited; ///< What they prove of the scalarisation.
    Mixes mixes{};             ///< None if there was no time, or some unit has no plan.
};

/// Prices the record's rows, the goal's limit, and the lazy rows and planes of `start`, beginning
/// at its duals.
Ascent ascend_prices(const Fleet& fleet, const Scalarisation& goal, const DualStart& start,
                     Workers workers);

} // namespace gdmocde::detail
