// The default method for cases with committable units; docs/commitment.md describes it.
#pragma once

#include "commitment/fleet.hpp"
#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "support/stopwatch.hpp"

namespace gdmocde::detail {

Result commit_units(const Fleet& fleet, const Settings& settings, Stopwatch& clock);

} // namespace gdmocde::detail
