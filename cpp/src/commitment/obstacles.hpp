// Proofs that no commitment is feasible, in an operator's words.
#pragma once

#include "commitment/fleet.hpp"
#include "gdmocde/result.hpp"
#include "support/stopwatch.hpp"

#include <vector>

namespace gdmocde::detail {

/// What each unit's own rules prove: about itself, or about one period when all are summed.
std::vector<Reason> find_unit_shortfalls(const Fleet& fleet);

/// Seeks the schedule that misses the rows by least, and returns a reason if that provably misses
/// some. The emission cap is left out.
std::vector<Reason> find_least_miss(const Fleet& fleet, const Stopwatch& clock);

} // namespace gdmocde::detail
