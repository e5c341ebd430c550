// From the archive to the schedules that a solve returns.
#pragma once

#include "evolution/run.hpp"
#include "gdmocde/result.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

/// Whether two schedules differ in an objective by no more than the solver's own inaccuracy.
bool are_alike(const Run& run, std::size_t objective, const Candidate& a, const Candidate& b);

/// The members that best stand for the archive, or the one that the options ask for.
std::vector<std::size_t> choose_ranks(const Run& run);

/// Those members, each audited anew. The archive loses its grids.
std::vector<Schedule> take_front(Run& run, bool cap_binds);

/// Where there is no front to return: the schedule that came nearest.
Evaluation audit_closest(const Run& run);

/// The schedule with the largest sum of linear fuzzy memberships; of equals, the most balanced.
std::size_t fuzzy_compromise(const std::vector<Schedule>& front);

} // namespace gdmocde::detail
