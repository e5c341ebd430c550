#pragma once

#include "model/record.hpp"

namespace gdmocde::detail {

/// The duals of the local optimum at an audited schedule, for its weights.
Duals duals_at(const Problem& problem, const Schedule& schedule);

/// What the components make of them.
Prices prices_at(const Problem& problem, const Schedule& schedule);

} // namespace gdmocde::detail
