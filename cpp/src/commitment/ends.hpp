// The goals that a run starts from, and why none of them can be met.
#pragma once

#include "commitment/goal.hpp"

#include <vector>

namespace gdmocde::detail {

/// The gap at which a search ends, and its patience. A single schedule gets the most; the points
/// within a front start from their neighbours, and need the least.
inline constexpr Effort single_effort{2e-4, 2}, end_effort{5e-4, 1}, inner_effort{1e-3, 0.3};

/// The most that the audit lets a total be under `limit`.
double forgiven(double limit);

/// The goal that the options ask for, or the two ends of the front.
std::vector<GoalTask> first_goals(const Fleet& fleet, const Settings& settings);

/// Proofs that nothing meets the first of those goals. `impossible` is whether its tree was empty.
std::vector<Reason> explain_failure(const GoalSolver& solver, const Goal& goal, bool impossible);

} // namespace gdmocde::detail
