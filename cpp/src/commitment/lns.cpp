#include "commitment/lns.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <utility>

namespace gdmocde::detail {
namespace {

using milp::length;
using milp::Role;

/// Gains below this share of the objective are rounding.
constexpr double rounding_gain = 2e-7;

} // namespace

Lns::Lns(const Fleet& fleet, const Scalarisation& goal, Root& root, Effort effort,
         const Operators& use, Workers workers, Random& random)
    : sub_mips(root, goal.weights, fleet.tuning), fleet_(fleet), tuning_(fleet.tuning), goal_(goal),
      root_(root), formulation_(*root.formulation), model_(formulation_.model), effort_(effort),
      use_(use), clock_(workers.clock), pool_(workers.pool), random_(random),
      penalty_(root.penalty) {
    for (int j = 0; j < length(model_.columns); ++j) {
        const milp::Variable& column = model_.columns[j];
        if (column.role == Role::online) states_.push_back(j);
        if (is_integer(column.role) && column.unit != milp::shared) binaries_.push_back(j);
    }
    // A unit with modes weighs more in a tree.
    window_width_ = first_width_ =
        tuning_.first_window * std::sqrt((length(states_) + 1.0) / (length(binaries_) + 1.0));
    mutated_units_ = std::min(tuning_.first_mutated, fleet.size() / 2.0);
    const double patience = std::max(effort.patience, tuning_.least_patience);
    sub_mip_work_ = patience * tuning_.sub_mip_work;
    work_left_ = budget_ =
        patience * (tuning_.least_work + tuning_.work_per_entry * length(model_.matrix.entries));
    spare_work_ = tuning_.spare_budgets * budget_;
    // Terms of opposite sign may cancel, so the objective's size is taken from the terms too.
    const Weights weights = goal.weights_at(root.limit_price);
    double total = 0, terms = 0;
    for (int j = 0; j < length(root.x); ++j) {
        total += weighted(weights, model_.charges[j]) * root.x[j];
        terms += std::abs(weighted(weights, model_.charges[j]) * root.x[j]);
    }
    scale_ = std::max({std::abs(total), 0.01 * terms, 1e-3 * penalty_});
}

bool Lns::is_done() const {
    if (clock_.expired()) return true;
    return !incumbent.misses && (work_left_ <= 0 || gap() <= effort_.gap * scale_);
}

bool Lns::can_afford_dive() const { return incumbent.misses || dive_work_ < work_left_; }

Interval Lns::open_bounds(int column) const {
    const milp::Variable& own = model_.columns[column];
    return own.role == Role::slack && !elastic_ ? Interval{0, 0} : own.bounds;
}

Lns::Bounds Lns::open_bounds() const {
    Bounds bounds(model_.columns.size());
    for (int j = 0; j < length(bounds); ++j) bounds[j] = open_bounds(j);
    return bounds;
}

bool Lns::is_too_dear(int column, double room) const {
    const milp::Variable& state = model_.columns[column];
    return !incumbent.misses &&
           root_.reduced_costs[state.unit][state.period][incumbent.x[column] < 0.5 ? 1 : 0] > room;
}

Interval Lns::around(int column, const std::vector<double>& base, const Frees& frees) const {
    const milp::Variable& own = model_.columns[column];
    if (!is_integer(own.role) || own.unit == milp::shared || std::isnan(base[column]) ||
        (frees && frees(own.unit, own.period)))
        return open_bounds(column);
    return {std::round(base[column]), std::round(base[column])};
}

Lns::Bounds Lns::around(const std::vector<double>& base, const Frees& frees) const {
    Bounds bounds(model_.columns.size());
    for (int j = 0; j < length(bounds); ++j) bounds[j] = around(j, base, frees);
    return bounds;
}

std::vector<double> Lns::columns_of(const StateTable& commitment) const {
    std::vector<double> x(model_.columns.size(), std::numeric_limits<double>::quiet_NaN());
    for (const int j : states_)
        x[j] = commitment[model_.columns[j].unit][model_.columns[j].period] == may_run ? 1 : 0;
    return x;
}

milp::TreeLimits Lns::limits(double most_work, double share) const {
    const double least_gain = proving_ ? 0 : share * tuning_.least_gain_share * effort_.gap;
    return {incumbent.value, (rounding_gain + least_gain) * scale_,
            static_cast<std::int64_t>(most_work), restoring_ && incumbent.x.empty(), proving_};
}

Trial Lns::booked(Trial trial) {
    sub_mips.book(trial);
    work_left_ -= trial.work;
    return trial;
}

milp::TreeResult Lns::solve_sub_mip(const char* name, Bounds bounds, double most_work) {
    for (const int j : states_)
        if (bounds[j].width() > 0 && is_too_dear(j, incumbent.value - root_.proven))
            bounds[j] = around(j, incumbent.x, {});
    const milp::TreeLimits tree = limits(most_work);
    Trial trial = booked(sub_mips.solve(std::move(bounds), tree, clock_));
    trial.tree.bound = std::min(trial.tree.bound, incumbent.value);
    conclude(name, std::move(trial.found), tree);
    return std::move(trial.tree);
}

bool Lns::separate(const std::vector<double>& x) {
    if (!formulation_.separate(x, false)) return false;
    sub_mips.update_costs(penalty_);
    if (!incumbent.x.empty()) incumbent.x.resize(model_.columns.size());
    return true;
}

void Lns::conclude(const char* name, std::optional<Solution> found, milp::TreeLimits tree) {
    if (found && separate(found->x)) found = meet_lazy_rows(std::move(*found), tree);
    const bool improves = found.has_value();
    if (improves) accept(std::move(*found));
    if (on_heuristic) on_heuristic(name, improves);
}

/// Dispatches a solution anew, now that the MILP has rows that it violates.
std::optional<Solution> Lns::meet_lazy_rows(Solution found, milp::TreeLimits tree) {
    tree.work = 0;
    const auto dispatch_at = [&](const std::vector<double>& base) {
        return booked(sub_mips.solve(around(base), tree, clock_)).found;
    };
    for (int round = 0; round < tuning_.most_lazy_rounds; ++round) {
        std::optional<Solution> next = dispatch_at(found.x);
        if (!next && binaries_.size() > states_.size())
            next = dispatch_at(columns_of(formulation_.states(found.x)));
        // Only a lazy row calls for another round: the polish takes up what planes would cut off.
        const std::size_t before = formulation_.lazy_rows();
        if (next) separate(next->x);
        if (formulation_.lazy_rows() == before) return next;
        found = std::move(next.value());
    }
    return {};
}

void Lns::accept(Solution found) {
    // A search that still gains well is given more work.
    if (!incumbent.misses &&
        incumbent.value - found.value > tuning_.good_gain * (incumbent.value - root_.floor)) {
        const double more = Interval{0, spare_work_}.clamp(budget_ / 2 - work_left_);
        work_left_ += more;
        spare_work_ -= more;
    }
    incumbent = std::move(found);
    assert(std::isfinite(incumbent.value));
    incumbent.x.resize(model_.columns.size());
    elastic_ = incumbent.misses = formulation_.misses(incumbent.x);
    if (incumbent.misses) return;
    incumbent.totals = {0, 0};
    for (std::size_t j = 0; j < incumbent.x.size(); ++j)
        for (const std::size_t k : {of_cost, of_emission})
            incumbent.totals[k] += model_.charges[j][k] * incumbent.x[j];
}

void Lns::search_whole(double most_work) {
    proving_ = true;
    for (int round = 0; round < tuning_.most_lazy_rounds; ++round) {
        const std::size_t rows = model_.rows.size();
        const double bound = solve_sub_mip("branch and bound", open_bounds(), most_work).bound;
        tree_bound = std::max(tree_bound, bound);
        if (model_.rows.size() == rows) break;
    }
    proving_ = false;
}

void Lns::round_relaxation() {
    if (formulation_.misses(root_.x)) return;
    std::optional<std::vector<double>> x = milp::rounded(model_, root_.x);
    if (!x) return;
    Solution found = sub_mips.solution_at(std::move(*x));
    found.limit_price = root_.limit_price;
    found.is_partial = root_.is_divided;
    conclude("rounding", std::move(found), limits(0));
}

void Lns::find_first(const std::vector<StateTable>& parents) {
    round_relaxation();
    if (!incumbent.x.empty()) return;
    Solutions mates{root_.x};
    for (const StateTable& parent : parents) mates.push_back(columns_of(parent));
    const auto adopt = [&] { solve_sub_mip("known commitment", around(mates[1]), 0); };
    const bool adopts_first = !parents.empty() && (is_warm_ || goal_.firm);
    if (adopts_first) adopt();
    if (root_.is_divided || (is_warm_ && !incumbent.misses)) return;
    const double unspent = work_left_;
    if (!is_done()) solve_sub_mip("RENS", near_relaxation(), sub_mip_work_);
    dive_work_ = unspent - work_left_;
    if (!parents.empty() && !adopts_first && incumbent.misses) adopt();
    if (use_.commitment_crossover && !parents.empty() && !is_done() && can_afford_dive()) {
        if (!incumbent.x.empty()) mates.insert(mates.begin(), incumbent.x);
        crossover(mates);
    }
}

/// Seeks a first solution where the relaxation led to none: rows may be missed at a rising penalty.
void Lns::restore_feasibility() {
    restoring_ = true;
    // A dive through a long horizon is likely to meet a dead end somewhere. Windows mend that spot.
    if (!fleet_.is_long()) search_whole(sub_mip_work_);
    if (!incumbent.x.empty() || tree_bound == unlimited) return;
    elastic_ = true;
    if (root_.is_divided) rens_by_blocks();
    if (fleet_.is_long() && incumbent.x.empty())
        solve_sub_mip("RENS", near_relaxation(), sub_mip_work_);
    if (incumbent.x.empty()) solve_sub_mip("dive", open_bounds(), sub_mip_work_);
    for (int round = 0;
         round < tuning_.most_penalty_rises && incumbent.misses && !incumbent.x.empty(); ++round) {
        improve();
        if (!incumbent.misses) return;
        penalty_ *= tuning_.penalty_growth;
        sub_mips.update_costs(penalty_);
        incumbent.value = sub_mips.solution_at(incumbent.x).value;
    }
    if (!incumbent.misses || !goal_.firm || !root_.has_all_states) return;
    const Solution nearest = std::exchange(incumbent, {});
    elastic_ = false;
    search_whole(tuning_.penalty_growth * sub_mip_work_);
    if (incumbent.x.empty()) incumbent = nearest;
}

void Lns::improve() {
    const int periods = fleet_.periods();
    // What a round gains varies less over many blocks, so fewer idle rounds tell as much.
    const double most_idle = std::sqrt(fleet_.block_share()) *
                             std::clamp(effort_.patience, 1.0, tuning_.most_idle_rounds);
    for (int idle = 0; idle < most_idle && !is_done();) {
        const double before = incumbent.value;
        std::vector<Window> blocks;
        const int shift = fleet_.is_long() ? static_cast<int>(random_.below(block_periods)) : 0;
        for (int first = -shift; first < periods; first += block_periods)
            blocks.push_back({std::max(first, 0), std::min(first + block_periods, periods) - 1});

        std::vector<Move> moves;
        for (const Window block : blocks)
            if (can_afford_dive()) moves.push_back({Move::Kind::rins, block, idle % 2U});
        if (effort_.patience == 0) {
            make(std::exchange(moves, {}));
            if (!incumbent.misses) return;
        }
        if (use_.commitment_windows) add_windows(moves);
        for (int k = 0; use_.commitment_mutation && k < tuning_.mutations_per_round; ++k)
            for (const Window block : blocks)
                moves.push_back({Move::Kind::mutation, block, random_.bits()});
        make(std::move(moves));

        const double gain = before - incumbent.value;
        const double needed = std::max(tuning_.idle_share * effort_.gap * scale_,
                                       tuning_.good_gain * (incumbent.value - root_.floor));
        idle = gain > needed ? 0 : idle + 1;
        if (is_warm_ && !incumbent.misses && gain <= effort_.gap * scale_) return;
    }
}

/// A window's solution is the best only with the dispatch outside it held fixed.
void Lns::redispatch() {
    if (!incumbent.is_partial) return;
    const milp::TreeLimits tree{incumbent.value + rounding_gain * scale_, 0, 0};
    conclude("redispatch", booked(sub_mips.solve(around(incumbent.x), tree, clock_)).found, tree);
}

/// The system's own modes can be many, as on a grid with much storage. Then a small gap will do.
bool Lns::is_worth_proving() const {
    if (tree_bound > -unlimited || incumbent.value - root_.proven <= rounding_gain * scale_)
        return false;
    const auto is_choice = [](const milp::Variable& column) { return is_integer(column.role); };
    return !is_done() || std::count_if(model_.columns.begin(), model_.columns.end(), is_choice) <=
                             tuning_.small_binaries;
}

void Lns::run(const std::vector<StateTable>& parents, bool is_warm) {
    is_warm_ = is_warm;
    find_first(parents);
    if (incumbent.x.empty() && !clock_.expired()) restore_feasibility();
    if (incumbent.misses) return;
    work_left_ = std::max(work_left_, tuning_.kept_budget * budget_);
    const bool provable = length(binaries_) <= tuning_.provable_binaries;
    if (provable && is_worth_proving()) search_whole(sub_mip_work_);
    improve();
    const bool is_small = root_.has_all_states && length(binaries_) <= tuning_.small_binaries;
    if (is_small && effort_.closing > 0 && gap() > tuning_.wide_gap * scale_)
        search_whole(effort_.closing * tuning_.sub_mip_work);
    if (effort_.patience >= tuning_.kicking_patience && use_.commitment_mutation && !provable)
        kick_spells();
    if (root_.has_all_states && effort_.patience >= tuning_.proving_patience && !is_done())
        search_whole(4 * sub_mip_work_);
    redispatch();
}

void Lns::dive() {
    round_relaxation();
    if (incumbent.x.empty()) solve_sub_mip("dive", near_relaxation(), 0);
}

void Lns::minimise_misses() {
    elastic_ = true;
    search_whole(tuning_.penalty_growth * tuning_.sub_mip_work);
}

void Lns::enumerate(double cutoff, int count, const milp::IncumbentCallback& visit) {
    // In a large tree the commitments that are nearly as good would not be reached.
    const bool is_large = length(binaries_) > tuning_.provable_binaries;
    if (count < 1 || clock_.expired() || (cutoff < unlimited && is_large)) return;
    const milp::TreeLimits tree{cutoff, rounding_gain * scale_,
                                static_cast<std::int64_t>(sub_mip_work_)};
    booked(sub_mips.solve(open_bounds(), tree, clock_,
                          [&](const std::vector<double>& x, double value) {
                              const double truth = visit(x, value);
                              return --count > 0 ? truth : -unlimited;
                          }));
}

} // namespace gdmocde::detail
