// Solves the MILP of a long horizon one block at a time, in a time that is proportional to
// the horizon. The solution meets every row, but need not be the optimum.
#pragma once

#include "milp/part.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// Gives values for the part's columns, or nothing. The part covers the block and margins.
using BlockSolver = std::function<std::optional<std::vector<double>>(milp::Part&, milp::Window)>;

/// Whether more than the units joins the periods, as storage or a limit on emission does.
bool shares_across_periods(const milp::Model& model);

/// Each block starts from the solution of those before it. It leaves the storage and the
/// emission of the later ones as they are in `x`. Nothing if a block has no solution.
std::optional<std::vector<double>> solve_by_blocks(const milp::Model& model,
                                                   const std::vector<Interval>& bounds,
                                                   std::vector<double> x, int periods,
                                                   const BlockSolver& solver);

} // namespace gdmocde::detail
