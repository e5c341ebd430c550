#include "commitment/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

using milp::length;
using milp::Role;

/// How often a solution is sought again after it has violated rows that were not yet there.
constexpr int most_settling_rounds = 8;
/// The work of one move's tree, for each unit of patience; 1e7 take about a tenth of a second.
constexpr double move_work = 5e6;
/// The work of a whole search, for each unit of patience.
constexpr double least_work = 4e7, work_per_entry = 1500;
/// It may take this many times as much again, while moves gain this share of the gap.
constexpr double spare_budgets = 2, good_gain = 0.05;
/// However dear the first solution was, this share of it is left for the windows.
constexpr double kept_budget = 0.5;
/// Even a search with no patience works as one with this much.
constexpr double least_patience = 0.2;
/// A programme with no more undecided states is first searched whole, for a proof.
constexpr int provable_states = 120;
/// With this much patience, as under a time limit, any programme is searched whole at the end.
constexpr double proving_patience = 3;
/// With this much, a search that stays far from its bound ends with kicks.
constexpr double kicking_patience = 2;
/// Gains below this share of the objective are rounding.
constexpr double rounding_gain = 2e-7;
/// As shares of the gap that ends a search: what a solution must gain on the last, and what a
/// round must gain in order not to count as idle.
constexpr double move_gain_share = 0.1, idle_share = 0.25;
constexpr double most_idle_rounds = 4;
constexpr int mutations_per_round = 2;
/// The periods of the first windows, and the units of the first mutations.
constexpr double first_window_width = 10, first_mutated_units = 10;
/// While rows are missed their penalty is raised so often, by this factor.
constexpr int most_mendings = 3;
constexpr double mending_factor = 30;

} // namespace

NeighbourhoodSearch::NeighbourhoodSearch(const Fleet& fleet, const Goal& goal, Root& root,
                                         const Effort& effort, const Stopwatch& clock,
                                         Random& random)
    : fleet_(fleet), goal_(goal), root_(root), formulation_(*root.formulation),
      model_(formulation_.model), effort_(effort), clock_(clock), random_(random),
      penalty_(root.penalty), move_work_(move_work * std::max(effort.patience, least_patience)) {
    for (int j = 0; j < length(model_.columns); ++j) {
        const milp::Variable& column = model_.columns[j];
        if (column.role == Role::online) states_.push_back(j);
        if (is_integer(column.role) && column.unit != milp::shared) choices_.push_back(j);
    }
    // A unit with modes weighs more in a tree.
    window_width_ = first_width_ =
        first_window_width * std::sqrt((length(states_) + 1.0) / (length(choices_) + 1.0));
    mutated_units_ = std::min(first_mutated_units, fleet.size() / 2.0);
    budget_ = std::max(effort.patience, least_patience) *
              (least_work + work_per_entry * length(model_.matrix.entries));
    work_left_ = budget_;
    spare_work_ = spare_budgets * budget_;
    // Terms of opposite sign may cancel, so the objective's size is taken from the terms too.
    const Weights weights = goal.weights_at(root.limit_price);
    double total = 0, terms = 0;
    for (int j = 0; j < length(root.x); ++j) {
        total += weighted(weights, model_.charges[j]) * root.x[j];
        terms += std::abs(weighted(weights, model_.charges[j]) * root.x[j]);
    }
    scale_ = std::max({std::abs(total), 0.01 * terms, 1e-3 * penalty_});
}

bool NeighbourhoodSearch::is_done() const {
    if (clock_.expired()) return true;
    if (best.misses) return false;
    return work_left_ <= 0 ||
           best.value - std::max(root_.floor, tree_bound) <= effort_.gap * scale_;
}

bool NeighbourhoodSearch::can_afford_rounding() const {
    return best.misses || rounding_work_ < work_left_;
}

const std::vector<double>& NeighbourhoodSearch::costs() {
    if (costs_.size() != model_.columns.size())
        costs_ = formulation_.costs(goal_.weights, penalty_);
    return costs_;
}

NeighbourhoodSearch::Limits NeighbourhoodSearch::open_limits() const {
    Limits limits = model_.limits();
    if (elastic_) return limits;
    for (const Formulation::Shortfall& miss : formulation_.shortfalls) limits[miss.column] = {0, 0};
    return limits;
}

void NeighbourhoodSearch::fix_regretted(Limits& limits, double room) const {
    if (best.misses) return;
    for (const int j : states_) {
        const milp::Variable& column = model_.columns[j];
        const double state = std::round(best.x[j]);
        const double regret = root_.regrets[column.unit][column.period][state == 0 ? 1 : 0];
        if (regret > room && limits[j].width() > 0) limits[j] = {state, state};
    }
}

NeighbourhoodSearch::Limits
NeighbourhoodSearch::around(const std::vector<double>& base,
                            const std::function<bool(int, int)>& frees) const {
    Limits limits = open_limits();
    for (const int j : choices_)
        if (!std::isnan(base[j]) &&
            !(frees && frees(model_.columns[j].unit, model_.columns[j].period)))
            limits[j] = {std::round(base[j]), std::round(base[j])};
    return limits;
}

std::vector<double> NeighbourhoodSearch::states_of(const StateTable& commitment) const {
    std::vector<double> x(model_.columns.size(), std::numeric_limits<double>::quiet_NaN());
    for (const int j : states_)
        x[j] = commitment[model_.columns[j].unit][model_.columns[j].period] == may_run ? 1 : 0;
    return x;
}

std::optional<NeighbourhoodSearch::Solution>
NeighbourhoodSearch::solve(Limits limits, milp::TreeLimits tree, bool partial, Outcome& outcome) {
    const milp::ColumnIndex* index = nullptr;
    if (partial) index = index_ ? &*index_ : &index_.emplace(model_);
    const auto problem = milp::restrict_to(model_, costs(), std::move(limits), root_.prices, index);
    if (!problem) return {};
    milp::DualSimplex simplex(*problem, clock_);
    const auto rows = problem->origins.begin() + problem->columns();
    const int limit_row =
        static_cast<int>(std::find(rows, problem->origins.end(), formulation_.limit_row) - rows);
    std::optional<Solution> found;
    const milp::TreeResult result = milp::branch_and_bound(
        *problem, simplex, pseudocosts_, tree, [&](const std::vector<double>& x, double value) {
            found = {x, value};
            found->is_partial = partial;
            if (limit_row < problem->matrix.size())
                found->limit_price = std::max(-simplex.multiplier(limit_row), 0.0);
            return value;
        });
    work_left_ -= static_cast<double>(simplex.work());
    nodes += result.nodes;
    outcome.complete = result.complete;
    outcome.bound = result.bound;
    return found;
}

NeighbourhoodSearch::Outcome NeighbourhoodSearch::explore(Limits limits, double work,
                                                          bool partial) {
    Outcome outcome;
    const double part = partial ? fleet_.stretch_share() : 1;
    const double tolerance =
        (rounding_gain + (proving_ ? 0 : part * move_gain_share * effort_.gap)) * scale_;
    milp::TreeLimits tree{best.value, tolerance, static_cast<std::int64_t>(work)};
    tree.in_order_of_time = mending_ && best.x.empty();
    fix_regretted(limits, best.value - root_.proven);
    std::optional<Solution> found = solve(std::move(limits), tree, partial, outcome);
    outcome.bound = std::min(outcome.bound, best.value);
    outcome.grew = found && formulation_.separate(found->x, false);
    if (outcome.grew) found = settle(std::move(*found), tree);
    if (found) keep(std::move(*found));
    outcome.improved = found.has_value();
    if (effort_.on_move != nullptr) (*effort_.on_move)(best.totals);
    return outcome;
}

/// Dispatches a solution anew, now that the programme has rows that it violates.
std::optional<NeighbourhoodSearch::Solution> NeighbourhoodSearch::settle(Solution found,
                                                                         milp::TreeLimits tree) {
    tree.work = 0;
    Outcome outcome;
    for (int round = 0; round < most_settling_rounds; ++round) {
        std::optional<Solution> next = solve(around(found.x), tree, false, outcome);
        if (!next && choices_.size() > states_.size())
            next = solve(around(states_of(formulation_.commitment(found.x))), tree, false, outcome);
        // Only a line calls for another round: the polish takes up what planes would still cut off.
        const std::size_t limits = formulation_.elastic_rows.size();
        if (next) formulation_.separate(next->x, false);
        if (formulation_.elastic_rows.size() == limits) return next;
        found = std::move(next.value());
    }
    return {};
}

void NeighbourhoodSearch::keep(Solution found) {
    // A search that still gains well is given more time.
    if (!best.misses && best.value - found.value > good_gain * (best.value - root_.floor)) {
        const double more = Interval{0, spare_work_}.clamp(budget_ / 2 - work_left_);
        work_left_ += more;
        spare_work_ -= more;
    }
    best = std::move(found);
    best.x.resize(model_.columns.size());
    best.misses = formulation_.misses(best.x);
    elastic_ = best.misses;
    if (best.misses) return;
    best.totals = {0, 0};
    for (std::size_t j = 0; j < best.x.size(); ++j)
        for (const std::size_t k : {0U, 1U}) best.totals[k] += model_.charges[j][k] * best.x[j];
}

void NeighbourhoodSearch::search_whole(double work) {
    proving_ = true;
    Outcome whole;
    for (int round = 0; round == 0 || (whole.grew && round < most_settling_rounds); ++round) {
        whole = explore(open_limits(), work);
        tree_bound = std::max(tree_bound, whole.bound);
    }
    proving_ = false;
}

void NeighbourhoodSearch::find_first(const std::vector<StateTable>& parents) {
    const Stretch horizon{0, fleet_.periods() - 1};
    std::vector<std::vector<double>> mates{root_.x};
    for (const StateTable& parent : parents) mates.push_back(states_of(parent));
    const auto adopt = [&] { explore(around(mates[1]), 0); };
    const bool adopts_first = !parents.empty() && (effort_.inherited || goal_.firm);
    if (adopts_first) adopt();
    if (root_.is_entangled || (effort_.inherited && !best.misses)) return;
    const double unspent = work_left_;
    if (!is_done()) cross({root_.x}, 1, horizon);
    rounding_work_ = unspent - work_left_;
    if (!parents.empty() && !adopts_first && best.misses) adopt();
    if (effort_.crossover && !parents.empty() && !is_done() && can_afford_rounding()) {
        if (!best.x.empty()) mates.insert(mates.begin(), best.x);
        cross(mates, 0, horizon);
    }
}

/// Seeks a first solution where the relaxation led to none: rows may be missed at a rising penalty.
void NeighbourhoodSearch::mend() {
    const double work = move_work_;
    mending_ = true;
    // A dive through a long horizon is likely to meet a dead end somewhere. Windows mend that spot.
    const bool is_long = fleet_.is_long();
    if (!is_long) search_whole(work);
    if (!best.x.empty() || tree_bound == unlimited) return;
    elastic_ = true;
    if (root_.is_entangled) round_by_stretches();
    if (is_long && best.x.empty()) cross({root_.x}, 1, {0, fleet_.periods() - 1});
    if (best.x.empty()) explore(open_limits(), work);
    for (int round = 0; round < most_mendings && best.misses && !best.x.empty(); ++round) {
        improve();
        if (!best.misses) return;
        penalty_ *= mending_factor;
        costs_.clear();
        best.value = std::inner_product(best.x.begin(), best.x.end(), costs().begin(), 0.0);
    }
    if (!best.misses || !goal_.firm) return;
    const Solution nearest = std::exchange(best, {});
    elastic_ = false;
    search_whole(mending_factor * work);
    if (best.x.empty()) best = nearest;
}

void NeighbourhoodSearch::improve() {
    const int periods = fleet_.periods();
    // A round over many stretches owes less of its gain to luck, so fewer idle ones tell as much.
    const double luck = std::sqrt(fleet_.stretch_share());
    const double most_idle = luck * std::clamp(effort_.patience, 1.0, most_idle_rounds);
    for (int idle = 0; idle < most_idle && !is_done();) {
        const double before = best.value;
        std::vector<Stretch> stretches;
        const int shift = fleet_.is_long() ? static_cast<int>(random_.below(longest_stretch)) : 0;
        for (int first = -shift; first < periods; first += longest_stretch)
            stretches.push_back(
                {std::max(first, 0), std::min(first + longest_stretch, periods) - 1});

        for (const Stretch stretch : stretches)
            if (!is_done() && can_afford_rounding()) cross({best.x, root_.x}, idle % 2, stretch);
        if (effort_.patience == 0 && !best.misses) return;
        if (effort_.windows) sweep_windows();
        for (int k = 0; effort_.mutation && k < mutations_per_round; ++k)
            for (const Stretch stretch : stretches)
                if (!is_done()) mutate(stretch);

        const double gain = before - best.value;
        const double needed =
            std::max(idle_share * effort_.gap * scale_, good_gain * (best.value - root_.floor));
        idle = gain > needed ? 0 : idle + 1;
        if (effort_.inherited && !best.misses && gain <= effort_.gap * scale_) return;
    }
}

/// A window's solution is the best only with the dispatch outside it held fixed.
void NeighbourhoodSearch::redispatch() {
    if (!best.is_partial) return;
    Outcome outcome;
    const milp::TreeLimits tree{best.value + rounding_gain * scale_, 0, 0};
    std::optional<Solution> found = solve(around(best.x), tree, false, outcome);
    if (found && formulation_.separate(found->x, false)) found = settle(std::move(*found), tree);
    if (found) keep(std::move(*found));
}

void NeighbourhoodSearch::run(const std::vector<StateTable>& parents) {
    find_first(parents);
    if (best.x.empty() && !clock_.expired()) mend();
    if (best.misses) return;
    work_left_ = std::max(work_left_, kept_budget * budget_);
    const bool provable = length(choices_) <= provable_states;
    if (provable && tree_bound == -unlimited) search_whole(move_work_);
    improve();
    if (effort_.patience >= kicking_patience && effort_.mutation && !provable) kick_spells();
    if (root_.whole && effort_.patience >= proving_patience && !is_done())
        search_whole(4 * move_work_);
    redispatch();
}

void NeighbourhoodSearch::minimise_misses() {
    elastic_ = true;
    search_whole(mending_factor * move_work);
}

void NeighbourhoodSearch::enumerate(double cutoff, int count, const milp::Judge& judge) {
    // In a large tree the commitments that are nearly as good would not be reached.
    if (count < 1 || clock_.expired() || (cutoff < unlimited && length(choices_) > provable_states))
        return;
    const auto problem = milp::restrict_to(model_, costs(), open_limits(), root_.prices);
    if (!problem) return;
    milp::DualSimplex simplex(*problem, clock_);
    const milp::TreeLimits tree{cutoff, rounding_gain * scale_,
                                static_cast<std::int64_t>(move_work_)};
    nodes += milp::branch_and_bound(*problem, simplex, pseudocosts_, tree,
                                    [&](const std::vector<double>& x, double value) {
                                        const double truth = judge(x, value);
                                        return --count > 0 ? truth : -unlimited;
                                    })
                 .nodes;
}

} // namespace gdmocde::detail
