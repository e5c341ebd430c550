#include "commitment/blocks.hpp"

#include "commitment/fleet.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// Periods before and after a block that are solved with it, so that its duals and starts are
/// nearly those of the whole horizon. Whether a slow unit should stop can depend on the next two
/// days.
constexpr int periods_before = 12, periods_after = 48;
/// A slow unit can leave a block no solution. Each further try takes in one more of those before.
constexpr int most_tries = 3;

/// Whether a row holds a column of the system from an earlier period, as that of a store does.
bool carries_over(const milp::Model& model, int row) {
    const milp::Entries entries = model.matrix[row];
    return std::any_of(entries.begin(), entries.end(), [&](const milp::Entry& entry) {
        const milp::Variable& column = model.columns[entry.index];
        return column.unit == milp::shared && column.bounds.width() > 0 &&
               column.period != model.rows[row].period;
    });
}

/// A row's bounds while the columns after `last` are held at x. A unit may yet take any course
/// there, and the system's later rows only bind what is stored for them.
Interval loosened(const milp::Model& model, int row, Interval sides,
                  const std::vector<Interval>& bounds, const std::vector<double>& x, int last) {
    if (model.rows[row].unit == milp::shared) {
        const bool binds = model.rows[row].period <= last || carries_over(model, row);
        return binds ? sides : Interval{-unlimited, unlimited};
    }
    for (const auto& [column, factor] : model.matrix[row]) {
        if (model.columns[column].period <= last) continue;
        const double to_low = factor * (x[column] - bounds[column].low);
        const double to_high = factor * (x[column] - bounds[column].high);
        sides.low += std::min(to_low, to_high);
        sides.high += std::max(to_low, to_high);
    }
    return sides;
}

} // namespace

bool shares_across_periods(const milp::Model& model) {
    for (int k = 0; k < milp::length(model.rows); ++k)
        if (model.rows[k].period == milp::shared || carries_over(model, k)) return true;
    return false;
}

std::optional<std::vector<double>> solve_by_blocks(const milp::Model& model,
                                                   const std::vector<Interval>& bounds,
                                                   std::vector<double> x, int periods,
                                                   const BlockSolver& solver) {
    const milp::PartCutter cutter(model);
    x.resize(bounds.size());
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = bounds[j].clamp(x[j]);
    for (int first = 0; first < periods; first += block_periods) {
        const milp::Window block{first, std::min(first + block_periods, periods) - 1};
        milp::Window wider = block.widened(periods_before, periods_after);
        for (int tries = 1;; ++tries, wider.first -= block_periods) {
            milp::Part part = cutter.cut(wider, x, [&](int j) { return bounds[j]; });
            for (std::size_t k = 0; k < part.rows.size(); ++k) {
                Interval& sides = part.model.rows[k].bounds;
                sides = loosened(model, part.rows[k], sides, bounds, x, wider.last);
            }
            if (const auto solution = solver(part, block)) {
                for (std::size_t k = 0; k < part.columns.size(); ++k)
                    x[part.columns[k]] = (*solution)[k];
                break;
            }
            if (tries == most_tries) return {};
        }
    }
    return x;
}

} // namespace gdmocde::detail
