// Lower bounds by weak duality. They hold for any multipliers and any data: each variable's term
// is minimised globally over its true curve and zones, and what a nonlinear row lacks in convexity
// is charged in full.
#pragma once

#include "numeric/program.hpp"

namespace gdmocde::detail {

/// No schedule that meets every constraint to 1e-6 has a lower weighted sum. With zero weights, a
/// positive value therefore proves that there is no such schedule.
double lagrangian_bound(const Program& program, Weights weights, const Point& point);

} // namespace gdmocde::detail
