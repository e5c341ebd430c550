// The default method for cases with committable units; docs/commitment.md describes it.
#pragma once

#include "commitment/dispatch.hpp"

namespace gdmocde::detail {

bool has_committable_units(const Case& system);

/// Fills all of `result` but its gaps, its seconds and its instruction set.
void solve_with_commitment(const Case& system, const Settings& settings, Stopwatch& clock,
                           const DispatchSearch& search, Result& result);

} // namespace gdmocde::detail
