#include "commitment/stretches.hpp"

#include "commitment/fleet.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// Periods before and after a stretch that are solved with it, so that its prices and starts are
/// nearly those of the whole horizon.
constexpr int periods_before = 12, periods_after = 24;
/// A slow unit can leave a stretch no solution. Each further try takes in one more of those before.
constexpr int most_tries = 3;

std::vector<Interval> held_outside(Stretch stretch, const milp::Model& model,
                                   std::vector<Interval> limits, const std::vector<double>& x) {
    for (std::size_t j = 0; j < x.size(); ++j) {
        const int period = model.columns[j].period;
        if (period != milp::shared && !stretch.holds(period)) limits[j] = {x[j], x[j]};
    }
    return limits;
}

/// Whether a row holds a column of the system from an earlier period, as that of a store does.
bool carries_over(const milp::Model& model, int row) {
    const milp::Entries entries = model.matrix[row];
    return std::any_of(entries.begin(), entries.end(), [&](const milp::Entry& entry) {
        const milp::Variable& column = model.columns[entry.index];
        return column.unit == milp::shared && column.limits.width() > 0 &&
               column.period != model.rows[row].period;
    });
}

/// A row's limits while the columns after `last` are held at x. A unit may yet take any course
/// there, and the system's later rows only bind what is stored for them.
Interval loosened(const milp::Model& model, int row, Interval sides,
                  const std::vector<Interval>& limits, const std::vector<double>& x, int last) {
    if (model.rows[row].unit == milp::shared) {
        const bool binds = model.rows[row].period <= last || carries_over(model, row);
        return binds ? sides : Interval{-unlimited, unlimited};
    }
    for (const auto& [column, factor] : model.matrix[row]) {
        if (model.columns[column].period <= last) continue;
        const double to_low = factor * (x[column] - limits[column].low);
        const double to_high = factor * (x[column] - limits[column].high);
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

std::optional<std::vector<double>>
solve_by_stretches(milp::Model model, const std::vector<double>& costs,
                   const std::vector<Interval>& limits, const std::vector<double>& prices,
                   std::vector<double> x, int periods, const StretchSolver& solver) {
    const milp::ColumnIndex index(model);
    const std::vector<milp::Variable> stated = model.rows;
    x.resize(limits.size());
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = limits[j].clamp(x[j]);
    for (int first = 0; first < periods; first += longest_stretch) {
        const Stretch stretch{first, std::min(first + longest_stretch, periods) - 1};
        Stretch wider{first - periods_before, stretch.last + periods_after};
        for (int k = 0; k < milp::length(stated); ++k)
            model.rows[k].limits = loosened(model, k, stated[k].limits, limits, x, wider.last);

        std::optional<std::vector<double>> solution;
        for (int tries = 0; tries < most_tries && !solution; ++tries) {
            const auto problem = milp::restrict_to(
                model, costs, held_outside(wider, model, limits, x), prices, &index);
            if (problem) solution = solver(*problem, stretch);
            wider.first -= longest_stretch;
        }
        if (!solution) return {};
        x = std::move(*solution);
    }
    return x;
}

} // namespace gdmocde::detail
