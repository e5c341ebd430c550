#include "commitment/lns.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

using milp::length;
using milp::Role;

/// Gains below this share of the objective are rounding.
constexpr double rounding_gain = 2e-7;

} // namespace

Lns::Lns(const Fleet& fleet, const Scalarisation& goal, Root& root, Effort effort,
         const Operators& use, const Stopwatch& clock, Random& random)
    : fleet_(fleet), tuning_(fleet.tuning), goal_(goal), root_(root),
      formulation_(*root.formulation), model_(formulation_.model), effort_(effort), use_(use),
      clock_(clock), random_(random), penalty_(root.penalty) {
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

milp::TreeResult Lns::search_tree(const milp::Subproblem& problem, milp::TreeLimits tree,
                                  const milp::IncumbentCallback& visit, const Bounds* within) {
    milp::DualSimplex simplex(problem, clock_);
    if (within != nullptr) {
        simplex.start_from(root_.basis, problem);
        for (int j = 0; j < problem.columns(); ++j)
            simplex.set_bounds(j, simplex.bounds(j).meet((*within)[problem.origins[j]]));
    }
    const auto rows = problem.origins.begin() + problem.columns();
    const auto limit_row = std::find(rows, problem.origins.end(), formulation_.limit_row);
    const milp::TreeResult result = milp::branch_and_bound(
        problem, simplex, pseudocosts_, tree, [&](const std::vector<double>& x, double value) {
            last_found_ = {x, value};
            if (limit_row != problem.origins.end())
                last_found_->limit_price =
                    std::max(-simplex.dual(static_cast<int>(limit_row - rows)), 0.0);
            return visit ? visit(x, value) : value;
        });
    nodes += result.nodes;
    work += static_cast<double>(simplex.work());
    work_left_ -= static_cast<double>(simplex.work());
    return result;
}

const std::vector<double>& Lns::costs() {
    if (costs_.size() != model_.columns.size())
        costs_ = formulation_.costs(goal_.weights, penalty_);
    return costs_;
}

Lns::Bounds Lns::open_bounds() const {
    Bounds bounds = model_.bounds();
    if (elastic_) return bounds;
    for (const Formulation::Slack& slack : formulation_.slacks) bounds[slack.column] = {0, 0};
    return bounds;
}

void Lns::fix_by_reduced_cost(Bounds& bounds, double room) const {
    if (incumbent.misses) return;
    for (const int j : states_) {
        const milp::Variable& column = model_.columns[j];
        const double state = std::round(incumbent.x[j]);
        const double reduced = root_.reduced_costs[column.unit][column.period][state == 0 ? 1 : 0];
        if (reduced > room && bounds[j].width() > 0) bounds[j] = {state, state};
    }
}

Lns::Bounds Lns::around(const std::vector<double>& base,
                        const std::function<bool(int, int)>& frees) const {
    Bounds bounds = open_bounds();
    for (const int j : binaries_)
        if (!std::isnan(base[j]) &&
            !(frees && frees(model_.columns[j].unit, model_.columns[j].period)))
            bounds[j] = {std::round(base[j]), std::round(base[j])};
    return bounds;
}

std::vector<double> Lns::columns_of(const StateTable& commitment) const {
    std::vector<double> x(model_.columns.size(), std::numeric_limits<double>::quiet_NaN());
    for (const int j : states_)
        x[j] = commitment[model_.columns[j].unit][model_.columns[j].period] == may_run ? 1 : 0;
    return x;
}

std::optional<Lns::Solution> Lns::branch(Bounds bounds, milp::TreeLimits tree, bool partial,
                                         Outcome& outcome) {
    const milp::ColumnIndex* index = nullptr;
    if (partial) index = index_ ? &*index_ : &index_.emplace(model_);
    auto problem = milp::presolve(model_, costs(), bounds, root_.system_duals, index);
    if (!problem) return {};
    const bool is_warm = !partial && !root_.basis.rows.empty() &&
                         problem->matrix.size() > tuning_.warm_share * length(root_.basis.rows);
    if (is_warm) {
        for (int j = 0; j < length(bounds); ++j) bounds[j] = {problem->fixed[j], problem->fixed[j]};
        for (int j = 0; j < problem->columns(); ++j)
            if (problem->origins[j] >= 0)
                bounds[problem->origins[j]] = problem->variables[j].bounds;
        problem = milp::presolve(model_, costs(), model_.bounds(), {});
    }
    last_found_.reset();
    outcome.tree = search_tree(problem.value(), tree, {}, is_warm ? &bounds : nullptr);
    if (last_found_) last_found_->is_partial = partial;
    return std::exchange(last_found_, {});
}

Lns::Outcome Lns::solve_sub_mip(const char* name, Bounds bounds, double most_work, bool partial) {
    Outcome outcome;
    const double part = partial ? fleet_.block_share() : 1;
    const double least_gain = proving_ ? 0 : part * tuning_.least_gain_share * effort_.gap;
    milp::TreeLimits tree{incumbent.value, (rounding_gain + least_gain) * scale_,
                          static_cast<std::int64_t>(most_work)};
    tree.in_order_of_time = restoring_ && incumbent.x.empty();
    tree.prove = proving_;
    fix_by_reduced_cost(bounds, incumbent.value - root_.proven);
    std::optional<Solution> found = branch(std::move(bounds), tree, partial, outcome);
    outcome.tree.bound = std::min(outcome.tree.bound, incumbent.value);
    outcome.grew = found && formulation_.separate(found->x, false);
    if (outcome.grew) found = meet_lazy_rows(std::move(*found), tree);
    if (found) accept(std::move(*found));
    outcome.improved = found.has_value();
    if (on_heuristic) on_heuristic(name, outcome.improved);
    return outcome;
}

Lns::Outcome Lns::solve_sub_mip(const char* name, Bounds bounds, Window window) {
    if (window.first == 0 && window.last == fleet_.periods() - 1)
        return solve_sub_mip(name, std::move(bounds), sub_mip_work_);
    std::vector<double>& x = incumbent.x;
    x.resize(model_.columns.size());
    const Window wider{window.first - tuning_.window_margin, window.last + tuning_.window_margin};
    for (int j = 0; j < length(bounds); ++j) {
        const milp::Variable& column = model_.columns[j];
        // What a later start costs depends on when the unit stopped.
        const bool follows = column.role == Role::transition &&
                             Window{wider.first, window.last + block_periods}.holds(column.period);
        if (column.period == milp::shared || follows) continue;
        if (column.role == Role::online && !window.holds(column.period))
            bounds[j] = {std::round(x[j]), std::round(x[j])};
        else if (!wider.holds(column.period))
            bounds[j] = {x[j], x[j]};
    }
    return solve_sub_mip(name, std::move(bounds), sub_mip_work_, true);
}

/// Dispatches a solution anew, now that the MILP has rows that it violates.
std::optional<Lns::Solution> Lns::meet_lazy_rows(Solution found, milp::TreeLimits tree) {
    tree.work = 0;
    Outcome outcome;
    for (int round = 0; round < tuning_.most_lazy_rounds; ++round) {
        std::optional<Solution> next = branch(around(found.x), tree, false, outcome);
        if (!next && binaries_.size() > states_.size())
            next = branch(around(columns_of(formulation_.states(found.x))), tree, false, outcome);
        // Only a lazy row calls for another round: the polish takes up what planes would cut off.
        const std::size_t before = formulation_.lazy_rows();
        if (next) formulation_.separate(next->x, false);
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
    Outcome whole;
    for (int round = 0; round == 0 || (whole.grew && round < tuning_.most_lazy_rounds); ++round) {
        whole = solve_sub_mip("branch and bound", open_bounds(), most_work);
        tree_bound = std::max(tree_bound, whole.tree.bound);
    }
    proving_ = false;
}

void Lns::find_first(const std::vector<StateTable>& parents) {
    Solutions mates{root_.x};
    for (const StateTable& parent : parents) mates.push_back(columns_of(parent));
    const auto adopt = [&] { solve_sub_mip("known commitment", around(mates[1]), 0); };
    const bool adopts_first = !parents.empty() && (is_warm_ || goal_.firm);
    if (adopts_first) adopt();
    if (root_.is_divided || (is_warm_ && !incumbent.misses)) return;
    const double unspent = work_left_;
    if (!is_done()) rens();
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
    if (fleet_.is_long() && incumbent.x.empty()) rens();
    if (incumbent.x.empty()) solve_sub_mip("dive", open_bounds(), sub_mip_work_);
    for (int round = 0;
         round < tuning_.most_penalty_rises && incumbent.misses && !incumbent.x.empty(); ++round) {
        improve();
        if (!incumbent.misses) return;
        penalty_ *= tuning_.penalty_growth;
        costs_.clear();
        incumbent.value =
            std::inner_product(incumbent.x.begin(), incumbent.x.end(), costs().begin(), 0.0);
    }
    if (!incumbent.misses || !goal_.firm) return;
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

        for (const Window block : blocks)
            if (!is_done() && can_afford_dive()) rins(idle % 2, block);
        if (effort_.patience == 0 && !incumbent.misses) return;
        if (use_.commitment_windows) sweep_windows();
        for (int k = 0; use_.commitment_mutation && k < tuning_.mutations_per_round; ++k)
            for (const Window block : blocks)
                if (!is_done()) mutate(block);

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
    Outcome outcome;
    const milp::TreeLimits tree{incumbent.value + rounding_gain * scale_, 0, 0};
    std::optional<Solution> found = branch(around(incumbent.x), tree, false, outcome);
    if (found && formulation_.separate(found->x, false))
        found = meet_lazy_rows(std::move(*found), tree);
    if (found) accept(std::move(*found));
}

void Lns::run(const std::vector<StateTable>& parents, bool is_warm) {
    is_warm_ = is_warm;
    find_first(parents);
    if (incumbent.x.empty() && !clock_.expired()) restore_feasibility();
    if (incumbent.misses) return;
    work_left_ = std::max(work_left_, tuning_.kept_budget * budget_);
    const bool provable = length(binaries_) <= tuning_.provable_binaries;
    if (provable && tree_bound == -unlimited) search_whole(sub_mip_work_);
    improve();
    if (effort_.patience >= tuning_.kicking_patience && use_.commitment_mutation && !provable)
        kick_spells();
    if (root_.has_all_states && effort_.patience >= tuning_.proving_patience && !is_done())
        search_whole(4 * sub_mip_work_);
    const bool is_small = root_.has_all_states && length(binaries_) <= tuning_.small_binaries;
    if (is_small && effort_.patience == tuning_.single.patience &&
        gap() > tuning_.wide_gap * scale_)
        search_whole(tuning_.closing_work * sub_mip_work_);
    redispatch();
}

void Lns::minimise_misses() {
    elastic_ = true;
    search_whole(tuning_.penalty_growth * tuning_.sub_mip_work);
}

void Lns::enumerate(double cutoff, int count, const milp::IncumbentCallback& visit) {
    // In a large tree the commitments that are nearly as good would not be reached.
    const bool is_large = length(binaries_) > tuning_.provable_binaries;
    if (count < 1 || clock_.expired() || (cutoff < unlimited && is_large)) return;
    const auto problem = milp::presolve(model_, costs(), open_bounds(), root_.system_duals);
    if (!problem) return;
    const milp::TreeLimits tree{cutoff, rounding_gain * scale_,
                                static_cast<std::int64_t>(sub_mip_work_)};
    search_tree(*problem, tree, [&](const std::vector<double>& x, double value) {
        const double truth = visit(x, value);
        return --count > 0 ? truth : -unlimited;
    });
}

} // namespace gdmocde::detail
