// The heuristics of the large-neighbourhood search: which states each of them frees.
#include "commitment/lns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace gdmocde::detail {
namespace {

/// A state that differs from 0 or 1 by more than this is a fraction.
constexpr double least_fraction = 1e-6;

} // namespace

std::vector<std::vector<bool>> Lns::differences(const Solutions& all, int reach) const {
    const std::vector<double>& base = all.front();
    std::vector<std::vector<bool>> freed(fleet_.size(), std::vector<bool>(fleet_.periods()));
    for (const int j : binaries_) {
        const auto differs = [&](const std::vector<double>& other) {
            return std::abs(other[j] - std::round(base[j])) > least_fraction;
        };
        if (std::none_of(all.begin(), all.end(), differs)) continue;
        const milp::Variable& state = model_.columns[j];
        const int last = std::min(state.period + reach, fleet_.periods() - 1);
        for (int t = std::max(state.period - reach, 0); t <= last; ++t) freed[state.unit][t] = true;
    }
    return freed;
}

Lns::Bounds Lns::between(const Solutions& all, int reach) const {
    const auto freed = differences(all, reach);
    return around(all.front(), [&](int unit, int period) -> bool { return freed[unit][period]; });
}

/// RENS (Berthold, 2014) frees the states that the relaxation leaves fractional. Here the periods
/// next to them are freed too, so that minimum times can be met.
void Lns::rens() { solve_sub_mip("RENS", between({root_.x}, 1), sub_mip_work_); }

/// The same as relax-and-fix, one block of periods after another.
void Lns::rens_by_blocks() {
    const milp::TreeLimits tree{unlimited, effort_.gap * scale_ * fleet_.block_share(),
                                static_cast<std::int64_t>(sub_mip_work_)};
    const auto dive = [&](const milp::Subproblem& problem, Window /*block*/) {
        last_found_.reset();
        search_tree(problem, tree);
        return last_found_ ? std::optional(last_found_->x) : std::nullopt;
    };
    const auto x = solve_by_blocks(model_, costs(), between({root_.x}, 1), root_.system_duals,
                                   root_.x, fleet_.periods(), dive);
    if (!x) return;
    Solution found{*x, std::inner_product(x->begin(), x->end(), costs().begin(), 0.0)};
    found.is_partial = true;
    if (!formulation_.separate(found.x, false))
        accept(std::move(found));
    else
        solve_sub_mip("RENS", around(found.x), 0);
}

/// RINS (Danna, Rothberg and Le Pape, 2005) frees the states in which the incumbent and the
/// relaxation differ, and here those within `reach` periods of them.
void Lns::rins(int reach, Window window) {
    solve_sub_mip("RINS", between({incumbent.x, root_.x}, reach), window);
}

/// Crossover (Rothberg, 2007) frees the states in which several solutions differ.
void Lns::crossover(const Solutions& parents) {
    solve_sub_mip("crossover", between(parents, 0), sub_mip_work_);
}

/// Fix-and-optimise over time: frees every unit in overlapping windows, from the first period to
/// the last. Windows with little of the gap are passed over.
void Lns::sweep_windows() {
    const int periods = fleet_.periods();
    window_width_ = Interval{tuning_.least_window, 1.0 * periods}.clamp(window_width_);
    const int width = static_cast<int>(window_width_), stride = std::max(width / 2, 1);
    std::vector<double> gaps = gap_by_period();
    int searched = 0, complete = 0;
    for (int first = -static_cast<int>(random_.below(stride)); !is_done(); first += stride) {
        const Window window{std::max(first, 0), std::min(first + width, periods) - 1};
        const double part =
            std::accumulate(gaps.begin() + window.first, gaps.begin() + window.last + 1, 0.0);
        if (incumbent.misses || part >= effort_.gap * scale_ * width / periods) {
            Bounds bounds =
                around(incumbent.x, [&](int /*unit*/, int period) { return window.holds(period); });
            fix_by_reduced_cost(bounds, tuning_.window_fixing * part);
            const Outcome outcome = solve_sub_mip("window", std::move(bounds), window);
            ++searched;
            complete += static_cast<int>(outcome.tree.complete);
            if (outcome.improved) gaps = gap_by_period();
        }
        if (window.last + 1 == periods) break;
    }
    window_width_ *= 2 * complete >= searched ? tuning_.growth : tuning_.shrink;
}

// The gap to the relaxation is a sum over columns and rows of reduced cost times distance.
std::vector<double> Lns::gap_by_period() const {
    std::vector<double> gaps(fleet_.periods());
    const auto add = [&](int period, double amount) {
        if (period != milp::shared) gaps[period] += amount;
    };
    std::vector<double> moved(root_.x.size());
    for (int j = 0; j < milp::length(moved); ++j) {
        moved[j] = incumbent.x[j] - root_.x[j];
        if (moved[j] != 0)
            add(model_.columns[j].period, weighted(goal_.weights, model_.charges[j]) * moved[j]);
    }
    for (int k = 0; k < milp::length(root_.duals); ++k) {
        if (root_.duals[k] == 0) continue;
        for (const auto& [j, factor] : model_.matrix[k]) {
            if (moved[j] == 0) continue;
            const double amount = root_.duals[k] * factor * moved[j];
            add(model_.rows[k].period, amount);
            add(model_.columns[j].period, -amount);
        }
    }
    return gaps;
}

/// Mutation (Rothberg, 2007) frees a random part of the incumbent: here a few whole units, drawn
/// by how much they differ from the relaxation.
void Lns::mutate(Window window) {
    Bounds open = open_bounds();
    fix_by_reduced_cost(open, incumbent.value - root_.proven);
    std::vector<double> weights(fleet_.size());
    for (const int j : binaries_)
        if (window.holds(model_.columns[j].period))
            weights[model_.columns[j].unit] +=
                std::abs(incumbent.x[j] - root_.x[j]) + tuning_.open_state_weight * open[j].width();
    std::vector<std::pair<double, int>> drawn;
    for (int i = 0; i < fleet_.size(); ++i)
        if (weights[i] > 0)
            drawn.emplace_back(-std::log(1 - random_.uniform()) / std::sqrt(weights[i]), i);
    std::sort(drawn.begin(), drawn.end());
    mutated_units_ = Interval{tuning_.least_mutated, 1.0 * fleet_.size()}.clamp(mutated_units_);
    drawn.resize(std::min(drawn.size(), static_cast<std::size_t>(mutated_units_)));
    std::vector<bool> freed(fleet_.size());
    for (const auto& [key, unit] : drawn) freed[unit] = true;

    const auto frees = [&](int unit, int /*period*/) -> bool { return freed[unit]; };
    const Outcome outcome = solve_sub_mip("mutation", around(incumbent.x, frees), window);
    // A pass over all blocks changes the size once, however long the horizon is.
    const double part = (window.last - window.first + 1.0) / fleet_.periods();
    mutated_units_ *= std::pow(outcome.tree.complete ? tuning_.growth : tuning_.shrink, part);
}

/// The middle state of each spell in which a unit differs from the relaxation, the spell that
/// switches most energy first.
std::vector<int> Lns::spells_to_kick() const {
    const auto continues = [&](int last, int next) {
        const milp::Variable &a = model_.columns[last], &b = model_.columns[next];
        return a.unit == b.unit && a.period + 1 == b.period &&
               std::round(incumbent.x[last]) == std::round(incumbent.x[next]);
    };
    std::vector<std::pair<double, std::vector<int>>> spells;
    for (const int j : states_) {
        const double distance = std::abs(incumbent.x[j] - root_.x[j]);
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

/// The perturbation of iterated local search. A better commitment may differ in many units at once,
/// which no other heuristic frees together. A kick forces one state to change, lets RINS and the
/// windows find the rest, and crosses the outcome with the incumbent.
void Lns::kick(int state) {
    const int kicked_unit = model_.columns[state].unit;
    const auto freed = differences({incumbent.x, root_.x}, 1);
    Bounds bounds = around(incumbent.x, [&](int unit, int period) {
        return unit == kicked_unit || freed[unit][period];
    });
    const double reversed = 1 - std::round(incumbent.x[state]);
    bounds[state] = {reversed, reversed};

    // The search goes on from a worse solution, of which the caller hears nothing.
    Solution other = std::exchange(incumbent, {});
    auto listener = std::exchange(on_heuristic, nullptr);
    const double width = std::exchange(window_width_, first_width_);
    solve_sub_mip("kick", std::move(bounds), sub_mip_work_);
    if (!incumbent.misses) sweep_windows();
    if (!incumbent.misses && incumbent.value - other.value < other.value - root_.floor)
        sweep_windows();
    on_heuristic = std::move(listener);
    window_width_ = width;

    const bool has_mate = !incumbent.misses, gained = has_mate && incumbent.value < other.value;
    if (!gained) std::swap(incumbent, other);
    incumbent.x.resize(model_.columns.size());
    elastic_ = false;
    if (on_heuristic) on_heuristic("kick", gained);
    if (has_mate) crossover({incumbent.x, other.x});
}

void Lns::kick_spells() {
    // In a long horizon one spell weighs too little to pay for a search of the whole.
    if (fleet_.is_long()) return;
    work_left_ = tuning_.kick_budgets * budget_;
    spare_work_ = 0;
    std::set<int> kicked;
    while (milp::length(kicked) < tuning_.most_kicks && !is_done() && can_afford_dive() &&
           gap() > tuning_.kicking_gap * scale_) {
        const std::vector<int> spells = spells_to_kick();
        const auto next = std::find_if(spells.begin(), spells.end(),
                                       [&](int state) { return kicked.count(state) == 0; });
        if (next == spells.end()) return;
        kicked.insert(*next);
        kick(*next);
    }
}

} // namespace gdmocde::detail
