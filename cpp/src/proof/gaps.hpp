// What the bounds prove about a schedule. A bound says u C + v E >= L of every feasible schedule,
// so one with cost C and emission E lies u C + v E - L above it, and
//
//     gap          = least over the bounds of (u C + v E - L) / (u |C| + v |E|)
//     absolute_gap = least over those with u > 0 of (u C + v E - L) / u.
//
// A schedule better by more than `gap` in both objectives, or cheaper by more than `absolute_gap`
// and no dirtier, would lie under that bound.
#pragma once

#include "gdmocde/result.hpp"
#include "model/curve.hpp"

#include <vector>

namespace gdmocde::detail {

/// Unlimited where nothing is proven.
struct Gaps {
    double share = unlimited, amount = unlimited;
};

Gaps proven_gaps(const std::vector<Bound>& bounds, Weights totals);

} // namespace gdmocde::detail
