#include "commitment/stretches.hpp"

#include "commitment/fleet.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// Periods before and after a stretch that are solved with it, so that its prices and starts are
/// nearly those of the whole horizon.
constexpr int periods_before = 12, periods_after = 24;

/// The limits of a unit's row whose columns after `last` are held at x, but may yet take any value.
Interval loosened(const milp::Model& model, int row, Interval sides,
                  const std::vector<Interval>& limits, const std::vector<double>& x, int last) {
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
        const Stretch wider{first - periods_before, stretch.last + periods_after};
        std::vector<Interval> held = limits;
        for (std::size_t j = 0; j < x.size(); ++j) {
            const int period = model.columns[j].period;
            if (period != milp::shared && !wider.holds(period)) held[j] = {x[j], x[j]};
        }
        for (int k = 0; k < milp::length(stated); ++k)
            if (stated[k].unit != milp::shared)
                model.rows[k].limits = loosened(model, k, stated[k].limits, limits, x, wider.last);

        const auto problem = milp::restrict_to(model, costs, std::move(held), prices, &index);
        if (!problem) return {};
        std::optional<std::vector<double>> solution = solver(*problem, stretch);
        if (!solution) return {};
        x = std::move(*solution);
    }
    return x;
}

} // namespace gdmocde::detail
