// Measures how far the loss and the hydro power are from convex, rather than assuming it.
#pragma once

#include "model/problem.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// For each plant, diagonals that make B + diag(bend[0]) and diag(bend[1]) - B semidefinite.
std::vector<std::array<double, 2>> loss_bends(const Problem& problem);

/// Whether a thermal unit has no zone, and its cost and emission are both convex where it can run.
bool is_convex(const Problem& problem, std::size_t unit);

struct SurfaceBends {
    std::array<double, 2> storage, discharge;
};

/// The same for the negated surface, shared between its variables in proportion to their ranges.
SurfaceBends surface_bends(const Surface& power, double storage_range, double discharge_range);

} // namespace gdmocde::detail
