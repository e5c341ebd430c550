// The way out of a local optimum. A better commitment may differ in many units at once, which no
// move frees together. A kick forces one of those changes, and lets the search find the rest.
#include "commitment/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace gdmocde::detail {
namespace {

/// A narrower gap than this share is mostly the bound's own, and is left alone.
constexpr double wide_gap = 4.5e-3;
/// The kicks may take this many times the work of the search before them.
constexpr double kick_budgets = 1.5;
constexpr std::size_t most_kicks = 8;

} // namespace

std::vector<int> NeighbourhoodSearch::doubtful_spells() const {
    const auto continues = [&](int last, int next) {
        const milp::Variable &a = model_.columns[last], &b = model_.columns[next];
        return a.unit == b.unit && a.period + 1 == b.period &&
               std::round(best.x[last]) == std::round(best.x[next]);
    };
    std::vector<std::pair<double, std::vector<int>>> spells;
    for (const int j : states_) {
        const double distance = std::abs(best.x[j] - root_.x[j]);
        if (distance <= least_fraction) continue;
        if (spells.empty() || !continues(spells.back().second.back(), j)) spells.emplace_back();
        spells.back().first -= model_.columns[j].size * distance;
        spells.back().second.push_back(j);
    }
    std::sort(spells.begin(), spells.end());
    std::vector<int> middles;
    middles.reserve(spells.size());
    for (const auto& [rank, states] : spells) middles.push_back(states[states.size() / 2]);
    return middles;
}

void NeighbourhoodSearch::kick(int state) {
    const int kicked_unit = model_.columns[state].unit;
    const auto freed = differences({best.x, root_.x}, 1);
    Limits limits = around(
        best.x, [&](int unit, int period) { return unit == kicked_unit || freed[unit][period]; });
    const double reversed = 1 - std::round(best.x[state]);
    limits[state] = {reversed, reversed};

    // The search goes on from a worse solution, of which the caller hears nothing.
    Solution other = std::exchange(best, {});
    const auto* const on_move = std::exchange(effort_.on_move, nullptr);
    const double width = std::exchange(window_width_, first_width_);
    explore(std::move(limits), move_work_);
    if (!best.misses) sweep_windows();
    if (!best.misses && best.value - other.value < other.value - root_.floor) sweep_windows();
    effort_.on_move = on_move;
    window_width_ = width;

    const bool has_mate = !best.misses;
    if (!has_mate || other.value <= best.value) std::swap(best, other);
    best.x.resize(model_.columns.size());
    elastic_ = false;
    if (has_mate) cross({best.x, other.x}, 0, {0, fleet_.periods() - 1});
}

void NeighbourhoodSearch::kick_spells() {
    // In a long horizon one spell weighs too little to pay for a search of the whole.
    if (fleet_.is_long()) return;
    work_left_ = kick_budgets * budget_;
    spare_work_ = 0;
    std::set<int> kicked;
    while (kicked.size() < most_kicks && !is_done() && can_afford_rounding() &&
           best.value - std::max(root_.floor, tree_bound) > wide_gap * scale_) {
        const std::vector<int> spells = doubtful_spells();
        const auto next = std::find_if(spells.begin(), spells.end(),
                                       [&](int state) { return kicked.count(state) == 0; });
        if (next == spells.end()) return;
        kicked.insert(*next);
        kick(*next);
    }
}

} // namespace gdmocde::detail
