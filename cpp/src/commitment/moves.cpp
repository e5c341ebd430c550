// Makes a list of moves of the large-neighbourhood search, several at once where there are threads.
#include "commitment/lns.hpp"
#include "commitment/speculation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

constexpr std::array move_names{"RINS", "window", "mutation"};

} // namespace

Lns::Attempt Lns::attempt(const Move& move, const Stopwatch& clock) const {
    Attempt made;
    const std::optional<Neighbourhood> near = neighbourhood(move);
    if (!near) return made;
    made.is_searched = true;
    const std::vector<double>& x = incumbent.x;
    const double room = std::min(near->room, incumbent.value - root_.proven);
    const auto within = [&](int j) {
        const bool stays = model_.columns[j].role == milp::Role::online &&
                           (!move.window.holds(model_.columns[j].period) || is_too_dear(j, room));
        return stays ? Interval{std::round(x[j]), std::round(x[j])} : around(j, x, near->frees);
    };
    if (move.window.first == 0 && move.window.last == horizon().last) {
        Bounds bounds(x.size());
        for (int j = 0; j < milp::length(x); ++j) bounds[j] = within(j);
        made.trial = sub_mips.solve(std::move(bounds), limits(sub_mip_work_), clock);
        if (made.trial.found) made.gain = incumbent.value - made.trial.found->value;
        return made;
    }

    // What a later start costs depends on when the unit stopped, so the transitions follow.
    const Window wider = move.window.widened(tuning_.window_margin, tuning_.window_margin);
    const auto bounds_of = [&](int j) -> std::optional<Interval> {
        const milp::Variable& column = model_.columns[j];
        if (column.period > wider.last && column.role != milp::Role::transition) return {};
        return within(j);
    };
    made.part = cutter_.value().cut({wider.first, move.window.last + block_periods}, x, bounds_of);
    made.before = milp::Part::gather(x, made.part->columns);
    milp::TreeLimits tree = limits(sub_mip_work_, fleet_.block_share());
    tree.cutoff = 0;
    for (const int j : made.part->columns) tree.cutoff += sub_mips.costs()[j] * x[j];
    made.trial = sub_mips.solve(*made.part, tree, clock);
    if (made.trial.found) made.gain = tree.cutoff - made.trial.found->value;
    made.part->model = {};
    return made;
}

bool Lns::merge(const Attempt& attempt, std::optional<Solution>& sum) const {
    const Solution& found = attempt.trial.found.value();
    if (!attempt.part) {
        sum = found;
        return true;
    }
    const bool is_first = !sum;
    if (is_first) sum = incumbent;
    std::vector<double>& x = sum->x;
    const std::vector<int>&columns = attempt.part->columns, &rows = attempt.part->rows;
    const std::vector<double> present = milp::Part::gather(x, columns);
    bool fits = true;
    for (std::size_t k = 0; k < columns.size(); ++k) {
        if (present[k] == attempt.before[k]) {
            x[columns[k]] = found.x[k];
            continue;
        }
        const double both = present[k] + found.x[k] - attempt.before[k];
        x[columns[k]] = model_.columns[columns[k]].bounds.clamp(both);
        fits &= std::abs(x[columns[k]] - both) <= tuning_.least_fraction;
    }
    const auto is_kept = [&](int row) { return model_.keeps(row, x); };
    if (!is_first && !(fits && std::all_of(rows.begin(), rows.end(), is_kept))) {
        for (std::size_t k = 0; k < columns.size(); ++k) x[columns[k]] = present[k];
        return false;
    }
    sum->value -= attempt.gain;
    sum->limit_price = found.limit_price;
    sum->is_partial = true;
    return true;
}

std::vector<Lns::Move> Lns::make_some(const std::vector<Move>& moves) {
    const auto is_window = [](const Move& move) { return move.kind == Move::Kind::window; };
    if (std::any_of(moves.begin(), moves.end(), is_window)) gaps_ = gap_by_period();
    Speculation speculation(fleet_.periods(), incumbent.misses ? unlimited : work_left_,
                            incumbent.misses ? unlimited : gap() - effort_.gap * scale_);
    for (const Move& move : moves) {
        const Window wider = move.window.widened(tuning_.window_margin, tuning_.window_margin);
        speculation.add({std::max(wider.first, 0), std::min(wider.last, horizon().last)}, clock_);
    }
    std::vector<Attempt> attempts(moves.size());
    pool_.run(moves.size(), [&](std::size_t k, std::size_t /*thread*/) {
        const Stopwatch* clock = speculation.begin(k);
        if (clock != nullptr && !clock->expired()) attempts[k] = attempt(moves[k], *clock);
        speculation.end(k, attempts[k].trial.work, attempts[k].gain);
    });

    std::vector<Move> left;
    std::optional<Solution> sum;
    Move::Kind kind = moves.front().kind;
    for (std::size_t k = 0; k < moves.size(); ++k) {
        const Move& move = moves[k];
        if (!speculation.counts(k)) left.push_back(move);
        if (!speculation.counts(k) || !attempts[k].is_searched) continue;
        if (attempts[k].gain > 0) {
            if (merge(attempts[k], sum))
                kind = move.kind;
            else
                left.push_back(move);
        }
        const bool is_complete = booked(std::move(attempts[k].trial)).tree.complete;
        windows_searched_ += static_cast<int>(is_window(move));
        windows_completed_ += static_cast<int>(is_window(move) && is_complete);
        // A pass over all blocks changes the size once, however long the horizon is.
        const double share = (move.window.last - move.window.first + 1.0) / fleet_.periods();
        if (move.kind == Move::Kind::mutation)
            mutated_units_ *= std::pow(is_complete ? tuning_.growth : tuning_.shrink, share);
    }
    conclude(move_names.at(static_cast<std::size_t>(kind)), std::move(sum), limits(0));
    return left;
}

void Lns::make(std::vector<Move> moves) {
    if (!cutter_ && !is_done()) cutter_.emplace(model_);
    while (!moves.empty() && !is_done()) {
        mutated_units_ = Interval{tuning_.least_mutated, 1.0 * fleet_.size()}.clamp(mutated_units_);
        moves = make_some(moves);
    }
}

} // namespace gdmocde::detail
