#pragma once

#include "model/problem.hpp"

namespace gdmocde::detail {

/// Narrows `low` and `high` to what ramps, zones, water and the load leave, and makes them finite.
/// No feasible schedule is cut off. It also sets each reservoir's `reach` and `megawatts`.
void tighten_limits(Problem& problem);

/// The mean range of the plants' outputs, but for the few that dwarf the rest.
double typical_range(const Problem& problem);

} // namespace gdmocde::detail
