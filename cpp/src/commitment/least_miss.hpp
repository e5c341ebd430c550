#pragma once

#include "commitment/fleet.hpp"
#include "gdmocde/result.hpp"
#include "support/stopwatch.hpp"

#include <vector>

namespace gdmocde::detail {

/// Minimises the total slack over all commitments, and returns a reason if a certificate shows that
/// it is above 0. The emission cap is left out.
std::vector<Reason> prove_least_miss(const Fleet& fleet, const Stopwatch& clock);

} // namespace gdmocde::detail
