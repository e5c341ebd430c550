// The moves of a NeighbourhoodSearch: which states each of them frees.
#include "commitment/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// The dispatch is free for this many periods around a stretch, so that ramps can follow.
constexpr int stretch_margin = 2;
/// A window leaves out the states whose regret is above this many times its own part of the gap.
constexpr double window_regret = 1.5;
/// How a move's size changes when its trees are searched to the end, and when they are not.
constexpr double move_growth = 1.25, move_shrink = 0.87;
constexpr double narrowest_window = 3, fewest_mutated = 2;
/// What each open state adds to a unit's chance of being drawn, beside its distance from the
/// relaxation.
constexpr double open_state_doubt = 0.01;

} // namespace

NeighbourhoodSearch::Outcome NeighbourhoodSearch::explore_within(Limits limits, Stretch stretch) {
    if (stretch.first == 0 && stretch.last == fleet_.periods() - 1)
        return explore(std::move(limits), move_work_);
    best.x.resize(model_.columns.size());
    const Stretch wider{stretch.first - stretch_margin, stretch.last + stretch_margin};
    for (int j = 0; j < milp::length(limits); ++j) {
        const milp::Variable& column = model_.columns[j];
        // What a later start costs depends on when the unit stopped.
        const bool follows =
            column.role == milp::Role::transition &&
            Stretch{wider.first, stretch.last + longest_stretch}.holds(column.period);
        if (column.period == milp::shared || follows) continue;
        if (column.role == milp::Role::online && !stretch.holds(column.period))
            limits[j] = {std::round(best.x[j]), std::round(best.x[j])};
        else if (!wider.holds(column.period))
            limits[j] = {best.x[j], best.x[j]};
    }
    return explore(std::move(limits), move_work_, true);
}

std::vector<std::vector<bool>>
NeighbourhoodSearch::differences(const std::vector<std::vector<double>>& mates, int reach) const {
    const std::vector<double>& base = mates.front();
    std::vector<std::vector<bool>> freed(fleet_.size(), std::vector<bool>(fleet_.periods()));
    for (const int j : choices_) {
        const auto differs = [&](const std::vector<double>& mate) {
            return std::abs(mate[j] - std::round(base[j])) > least_fraction;
        };
        if (std::none_of(mates.begin(), mates.end(), differs)) continue;
        const milp::Variable& state = model_.columns[j];
        const int last = std::min(state.period + reach, fleet_.periods() - 1);
        for (int t = std::max(state.period - reach, 0); t <= last; ++t) freed[state.unit][t] = true;
    }
    return freed;
}

NeighbourhoodSearch::Limits
NeighbourhoodSearch::between(const std::vector<std::vector<double>>& mates, int reach) const {
    const auto freed = differences(mates, reach);
    return around(mates.front(), [&](int unit, int period) -> bool { return freed[unit][period]; });
}

NeighbourhoodSearch::Outcome
NeighbourhoodSearch::cross(const std::vector<std::vector<double>>& mates, int reach,
                           Stretch stretch) {
    return explore_within(between(mates, reach), stretch);
}

void NeighbourhoodSearch::round_by_stretches() {
    const Limits limits = between({root_.x}, 1);
    const milp::TreeLimits tree{unlimited, effort_.gap * scale_ * fleet_.stretch_share(),
                                static_cast<std::int64_t>(move_work_)};
    const auto dive = [&](const milp::Subproblem& problem, Stretch /*stretch*/) {
        milp::DualSimplex simplex(problem, clock_);
        std::optional<std::vector<double>> found;
        nodes += milp::branch_and_bound(problem, simplex, pseudocosts_, tree,
                                        [&](const std::vector<double>& x, double value) {
                                            found = x;
                                            return value;
                                        })
                     .nodes;
        work_left_ -= static_cast<double>(simplex.work());
        return found;
    };
    const auto x =
        solve_by_stretches(model_, costs(), limits, root_.prices, root_.x, fleet_.periods(), dive);
    if (!x) return;
    Solution found{*x, std::inner_product(x->begin(), x->end(), costs().begin(), 0.0)};
    found.is_partial = true;
    if (!formulation_.separate(found.x, false))
        keep(std::move(found));
    else
        explore(around(found.x), 0);
}

NeighbourhoodSearch::Outcome NeighbourhoodSearch::search_window(Stretch stretch, double gap) {
    Limits limits = around(best.x, [&](int /*unit*/, int period) { return stretch.holds(period); });
    fix_regretted(limits, window_regret * gap);
    return explore_within(std::move(limits), stretch);
}

/// Searches overlapping windows from the first period to the last, but for those with little gap.
void NeighbourhoodSearch::sweep_windows() {
    const int periods = fleet_.periods();
    window_width_ = Interval{narrowest_window, 1.0 * periods}.clamp(window_width_);
    const int width = static_cast<int>(window_width_), stride = std::max(width / 2, 1);
    std::vector<double> gaps = gap_by_period();
    int searched = 0, complete = 0;
    for (int first = -static_cast<int>(random_.below(stride)); !is_done(); first += stride) {
        const Stretch window{std::max(first, 0), std::min(first + width, periods) - 1};
        const double gap =
            std::accumulate(gaps.begin() + window.first, gaps.begin() + window.last + 1, 0.0);
        if (best.misses || gap >= effort_.gap * scale_ * width / periods) {
            const Outcome outcome = search_window(window, gap);
            ++searched;
            complete += static_cast<int>(outcome.complete);
            if (outcome.improved) gaps = gap_by_period();
        }
        if (window.last + 1 == periods) break;
    }
    window_width_ *= 2 * complete >= searched ? move_growth : move_shrink;
}

/// Frees whole units, drawn by how much they differ from the relaxation.
NeighbourhoodSearch::Outcome NeighbourhoodSearch::mutate(Stretch stretch) {
    Limits open = open_limits();
    fix_regretted(open, best.value - root_.proven);
    std::vector<double> doubt(fleet_.size());
    for (const int j : choices_)
        if (stretch.holds(model_.columns[j].period))
            doubt[model_.columns[j].unit] +=
                std::abs(best.x[j] - root_.x[j]) + open_state_doubt * open[j].width();
    std::vector<std::pair<double, int>> drawn;
    for (int i = 0; i < fleet_.size(); ++i)
        if (doubt[i] > 0)
            drawn.emplace_back(-std::log(1 - random_.uniform()) / std::sqrt(doubt[i]), i);
    std::sort(drawn.begin(), drawn.end());
    mutated_units_ = Interval{fewest_mutated, 1.0 * fleet_.size()}.clamp(mutated_units_);
    drawn.resize(std::min(drawn.size(), static_cast<std::size_t>(mutated_units_)));
    std::vector<bool> freed(fleet_.size());
    for (const auto& [key, unit] : drawn) freed[unit] = true;

    const Outcome outcome = explore_within(
        around(best.x, [&](int unit, int /*period*/) -> bool { return freed[unit]; }), stretch);
    // A pass over all stretches changes the size once, however long the horizon is.
    const double part = (stretch.last - stretch.first + 1.0) / fleet_.periods();
    mutated_units_ *= std::pow(outcome.complete ? move_growth : move_shrink, part);
    return outcome;
}

// The gap to the relaxation is a sum over columns and rows of reduced cost times distance.
std::vector<double> NeighbourhoodSearch::gap_by_period() const {
    std::vector<double> gaps(fleet_.periods());
    const auto add = [&](int period, double amount) {
        if (period != milp::shared) gaps[period] += amount;
    };
    std::vector<double> moved(root_.x.size());
    for (int j = 0; j < milp::length(moved); ++j) {
        moved[j] = best.x[j] - root_.x[j];
        if (moved[j] != 0)
            add(model_.columns[j].period, weighted(goal_.weights, model_.charges[j]) * moved[j]);
    }
    for (int k = 0; k < milp::length(root_.multipliers); ++k) {
        if (root_.multipliers[k] == 0) continue;
        for (const auto& [j, factor] : model_.matrix[k]) {
            if (moved[j] == 0) continue;
            const double amount = root_.multipliers[k] * factor * moved[j];
            add(model_.rows[k].period, amount);
            add(model_.columns[j].period, -amount);
        }
    }
    return gaps;
}

} // namespace gdmocde::detail
