// From the archive to the schedules that a solve returns.
#pragma once

#include "evolution/run.hpp"
#include "gdmocde/result.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

/// The members that best stand for the archive, each audited anew.
std::vector<Schedule> choose_front(Run& run, bool cap_binds);

/// The schedule with the largest sum of linear fuzzy memberships; of equals, the most balanced.
std::size_t fuzzy_compromise(const std::vector<Schedule>& front);

} // namespace gdmocde::detail
