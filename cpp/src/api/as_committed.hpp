#pragma once

#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "model/problem.hpp"
#include "support/stopwatch.hpp"

namespace gdmocde::detail {

/// Fills a result's schedules and bounds, or its reasons, at the problem's own commitment.
void solve_as_committed(const Problem& problem, const Settings& settings, Stopwatch& clock,
                        Result& result);

} // namespace gdmocde::detail
