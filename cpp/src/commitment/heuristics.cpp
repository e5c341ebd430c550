// The heuristics of the large-neighbourhood search: which states each of them frees.
#include "commitment/blocks.hpp"
#include "commitment/lns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace gdmocde::detail {

Lns::Frees Lns::differences(const std::vector<const std::vector<double>*>& all, int reach,
                            Window window) const {
    const int width = window.last - window.first + 1;
    std::vector<bool> freed(static_cast<std::size_t>(fleet_.size()) * width);
    const auto compare = [&](int j) {
        const milp::Variable& state = model_.columns[j];
        if (!is_integer(state.role) || state.unit == milp::shared) return;
        const auto differs = [&, own = std::round((*all.front())[j])](const auto* other) {
            return std::abs((*other)[j] - own) > tuning_.least_fraction;
        };
        if (std::none_of(all.begin(), all.end(), differs)) return;
        const int last = std::min(state.period + reach, window.last);
        for (int t = std::max(state.period - reach, window.first); t <= last; ++t)
            freed[state.unit * width + t - window.first] = true;
    };
    if (cutter_)
        cutter_->each_column(window.widened(reach, reach), compare);
    else
        std::for_each(binaries_.begin(), binaries_.end(), compare);
    return [=, freed = std::move(freed)](int unit, int period) {
        return window.holds(period) && freed[unit * width + period - window.first];
    };
}

/// RENS (Berthold, 2014) frees the states that the relaxation leaves fractional. Here the periods
/// next to them are freed too, so that minimum times can be met.
Lns::Bounds Lns::near_relaxation() const {
    return around(root_.x, differences({&root_.x}, 1, horizon()));
}

/// The same as relax-and-fix, one block of periods after another.
void Lns::rens_by_blocks() {
    const milp::TreeLimits tree{unlimited, effort_.gap * scale_ * fleet_.block_share(),
                                static_cast<std::int64_t>(sub_mip_work_)};
    const auto dive_in = [&](const milp::Part& part, Window /*block*/) {
        const Trial trial = booked(sub_mips.solve(part, tree, clock_));
        return trial.found ? std::optional(trial.found->x) : std::nullopt;
    };
    const auto x = solve_by_blocks(model_, near_relaxation(), root_.x, fleet_.periods(), dive_in);
    if (!x) return;
    Solution found = sub_mips.solution_at(*x);
    found.is_partial = true;
    conclude("RENS", std::move(found), limits(0));
}

/// Crossover (Rothberg, 2007) frees the states in which several solutions differ.
void Lns::crossover(const Solutions& parents) {
    std::vector<const std::vector<double>*> all;
    for (const std::vector<double>& parent : parents) all.push_back(&parent);
    solve_sub_mip("crossover", around(parents.front(), differences(all, 0, horizon())),
                  sub_mip_work_);
}

/// Fix-and-optimise over time frees every unit in overlapping windows. They widen while most are
/// searched to the end. Windows that follow each other in the list lie apart, so that both count.
void Lns::add_windows(std::vector<Move>& moves) {
    const int periods = fleet_.periods();
    if (!gaps_.empty())
        window_width_ *=
            2 * windows_completed_ >= windows_searched_ ? tuning_.growth : tuning_.shrink;
    windows_searched_ = windows_completed_ = 0;
    window_width_ = Interval{tuning_.least_window, 1.0 * periods}.clamp(window_width_);
    const int width = static_cast<int>(window_width_), stride = std::max(width / 2, 1);
    std::vector<Window> windows;
    for (int first = -static_cast<int>(random_.below(stride));
         windows.empty() || windows.back().last + 1 < periods; first += stride)
        windows.push_back({std::max(first, 0), std::min(first + width, periods) - 1});
    const int apart = (width + 2 * tuning_.window_margin + stride - 1) / stride;
    for (int offset = 0; offset < apart; ++offset)
        for (int k = offset; k < milp::length(windows); k += apart)
            moves.push_back({Move::Kind::window, windows[k]});
}

/// RINS (Danna, Rothberg and Le Pape, 2005) frees the states in which the incumbent and the
/// relaxation differ, and here those within a reach of them. A window with little of the gap is
/// passed over.
std::optional<Lns::Neighbourhood> Lns::neighbourhood(const Move& move) const {
    const Window window = move.window;
    if (move.kind == Move::Kind::rins)
        return {{differences({&incumbent.x, &root_.x}, static_cast<int>(move.argument), window)}};
    if (move.kind == Move::Kind::mutation) return {{mutated(window, Random(move.argument))}};
    const double part =
        std::accumulate(gaps_.begin() + window.first, gaps_.begin() + window.last + 1, 0.0);
    if (!incumbent.misses &&
        part < effort_.gap * scale_ * std::floor(window_width_) / fleet_.periods())
        return {};
    return {{[=](int /*unit*/, int period) { return window.holds(period); },
             tuning_.window_fixing * part}};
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
Lns::Frees Lns::mutated(Window window, Random random) const {
    std::vector<double> weights(fleet_.size());
    cutter_.value().each_column(window, [&](int j) {
        const milp::Variable& column = model_.columns[j];
        if (!is_integer(column.role) || column.unit == milp::shared) return;
        const bool is_open =
            column.role != milp::Role::online || !is_too_dear(j, incumbent.value - root_.proven);
        weights[column.unit] +=
            std::abs(incumbent.x[j] - root_.x[j]) + (is_open ? tuning_.open_state_weight : 0);
    });
    std::vector<std::pair<double, int>> drawn;
    for (int i = 0; i < fleet_.size(); ++i)
        if (weights[i] > 0)
            drawn.emplace_back(-std::log(1 - random.uniform()) / std::sqrt(weights[i]), i);
    std::sort(drawn.begin(), drawn.end());
    drawn.resize(std::min(drawn.size(), static_cast<std::size_t>(mutated_units_)));
    std::vector<bool> freed(fleet_.size());
    for (const auto& [key, unit] : drawn) freed[unit] = true;
    return [freed = std::move(freed)](int unit, int /*period*/) -> bool { return freed[unit]; };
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
        if (distance <= tuning_.least_fraction) continue;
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
/// which no other heuristic frees together. A kick forces one state to change, and lets RINS and
/// the windows find the rest. What the kicks lead to is crossed with the incumbent.
void Lns::kick(const std::vector<int>& states) {
    const Frees freed = differences({&incumbent.x, &root_.x}, 1, horizon());
    milp::TreeLimits tree = limits(sub_mip_work_);
    tree.cutoff = unlimited;
    std::vector<Trial> trials(states.size());
    pool_.run(states.size(), [&](std::size_t k, std::size_t /*thread*/) {
        const int state = states[k];
        Bounds bounds = around(incumbent.x, [&](int unit, int period) {
            return unit == model_.columns[state].unit || freed(unit, period);
        });
        const double reversed = 1 - std::round(incumbent.x[state]);
        bounds[state] = {reversed, reversed};
        trials[k] = sub_mips.solve(std::move(bounds), tree, clock_);
    });

    // The search goes on from worse solutions, of which the caller hears nothing.
    const Solution start = incumbent;
    Solution best = start;
    Solutions mates;
    auto listener = std::exchange(on_heuristic, nullptr);
    const double width = window_width_, work_left = work_left_;
    double spent = 0;
    for (Trial& trial : trials) {
        incumbent = {};
        window_width_ = first_width_;
        work_left_ = work_left;
        conclude("kick", booked(std::move(trial)).found, tree);
        for (int sweep = 0; sweep < 2 && !incumbent.misses; ++sweep) {
            if (sweep > 0 && incumbent.value - start.value >= start.value - root_.floor) break;
            std::vector<Move> moves;
            add_windows(moves);
            make(std::move(moves));
        }
        spent += work_left - work_left_;
        if (incumbent.misses) continue;
        if (incumbent.value < best.value) std::swap(incumbent, best);
        mates.push_back(std::move(incumbent.x));
    }
    on_heuristic = std::move(listener);
    window_width_ = width;
    work_left_ = work_left - spent;
    incumbent = std::move(best);
    incumbent.x.resize(model_.columns.size());
    elastic_ = false;
    if (on_heuristic) on_heuristic("kick", incumbent.value < start.value);
    mates.insert(mates.begin(), incumbent.x);
    if (mates.size() > 1) crossover(mates);
}

void Lns::kick_spells() {
    // In a long horizon one spell weighs too little to pay for a search of the whole.
    if (fleet_.is_long()) return;
    work_left_ = tuning_.kick_budgets * budget_;
    spare_work_ = 0;
    std::set<int> kicked;
    while (milp::length(kicked) < tuning_.most_kicks && !is_done() && can_afford_dive() &&
           gap() > tuning_.kicking_gap * scale_) {
        std::vector<int> states;
        for (const int state : spells_to_kick())
            if (milp::length(states) < tuning_.kicks_at_once && kicked.insert(state).second)
                states.push_back(state);
        if (states.empty()) return;
        kick(states);
    }
}

} // namespace gdmocde::detail
