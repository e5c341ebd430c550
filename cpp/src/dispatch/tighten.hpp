// Spends a share of the run on the bounds that are furthest from the schedules found.
#pragma once

#include "dispatch/relaxation.hpp"

namespace gdmocde::detail {

/// A quick pass over the weakest bounds, which keeps each plant's ramps in its subproblem.
void tighten_bounds(Run& run, Relaxation& relaxation);
/// The same on finer grids and for all bounds, until the share `until` of the time limit.
void tighten_bounds_until(Run& run, Relaxation& relaxation, double until);

} // namespace gdmocde::detail
