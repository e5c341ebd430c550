// The default method at one commitment. Its population is a set of subproblems, each a weighted sum
// of cost and emission that is seeded from the relaxation. A generation fills the holes in the
// front, improves the subproblems, and then runs GD-MOCDE on the archive.
#pragma once

#include "evolution/run.hpp"

namespace gdmocde::detail {

/// Runs to a limit, or without one until progress ends. It leaves its schedules and bounds in the
/// run's front, and returns the proofs that there is no schedule, if it finds any.
std::vector<Reason> dispatch(Run& run);

} // namespace gdmocde::detail
