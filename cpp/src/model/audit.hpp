// The audit that every returned schedule passes: a Check that names what it finds.
#pragma once

#include "gdmocde/schedule.hpp"
#include "model/problem.hpp"

namespace gdmocde::detail {

/// The problem must be at the schedule's commitment. `by_plant` also fills the tables of each
/// plant's cost and emission.
Evaluation audit(const Problem& problem, const Schedule& schedule, double tolerance,
                 bool by_plant = false);

} // namespace gdmocde::detail
