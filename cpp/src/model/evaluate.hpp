// The audit that every returned schedule passes. It shares no shortcut with the search: it uses
// the limits as stated and the standard library's sine and exponential.
#pragma once

#include "gdmocde/schedule.hpp"
#include "model/problem.hpp"

namespace gdmocde::detail {

Evaluation audit(const Problem& problem, const Schedule& schedule, double tolerance);

} // namespace gdmocde::detail
