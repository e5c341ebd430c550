// Solves the MILP of a long horizon one block at a time, in a time that is proportional to
// the horizon. The solution meets every row, but need not be the optimum.
#pragma once

#include "milp/model.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// The periods from `first` to `last`.
struct Window {
    int first, last;

    [[nodiscard]] bool holds(int period) const { return period >= first && period <= last; }
};

/// Gives values for the model's columns, or nothing. The subproblem covers the block and margins.
using BlockSolver =
    std::function<std::optional<std::vector<double>>(const milp::Subproblem&, Window)>;

/// Whether more than the units joins the periods, as storage or a limit on emission does.
bool shares_across_periods(const milp::Model& model);

/// Each block starts from the solution of those before it. It leaves the storage and the
/// emission of the later ones as they are in `x`. Nothing if a block has no solution.
std::optional<std::vector<double>>
solve_by_blocks(milp::Model model, const std::vector<double>& costs,
                const std::vector<Interval>& bounds, const std::vector<double>& duals,
                std::vector<double> x, int periods, const BlockSolver& solver);

} // namespace gdmocde::detail
