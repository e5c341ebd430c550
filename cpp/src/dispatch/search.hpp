// The default method. Its population is a set of subproblems, each a weighted sum of cost and
// emission that is seeded from the relaxation. A generation fills the holes in the front, improves
// the subproblems, and then runs GD-MOCDE on the archive.
#pragma once

#include "dispatch/relaxation.hpp"

namespace gdmocde::detail {

/// Runs to a limit, or without one until progress ends. It leaves its schedules in the run's
/// archive, and may add trade-offs to the relaxation and raise its bounds.
StopReason search_front(Run& run, Relaxation& relaxation);

} // namespace gdmocde::detail
