#include "commitment/root.hpp"

#include "commitment/doubts.hpp"
#include "commitment/stretches.hpp"
#include "milp/branch_and_bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// A missed MW costs this many times the steepest price.
constexpr double shortfall_penalty = 100;
constexpr int most_separation_rounds = 30, most_pricing_rounds = 30;
/// The share of a missed row's price that first calls for plans, and its growth in each round.
constexpr double first_miss_share = 0.001, miss_share_growth = 4;
/// States are admitted until the bound is within this share of the programme's value.
constexpr double priced_out = 5e-5;
/// States left undecided in a period: the most at which the programme holds them all, those that
/// it holds of a larger fleet, and those that its relaxation starts from.
constexpr int whole_states = 100, held_states = 50, doubted_states = 6;
/// Below this many in all, the relaxation is solved whole at once.
constexpr int few_states = 300;
/// The audit's tolerance, and the share of each term that rounding may have cost.
constexpr double audit_tolerance = 1e-6, summing_share = 1e-11;
/// Covers what that tolerance allows each unit.
constexpr double relative_allowance = 2e-8;
/// A long horizon is solved by stretches once a relaxation takes this much work, a few seconds.
/// Where slow units tie the days together, that work grows with their square or faster.
constexpr std::int64_t entangled_work = 500'000'000;
/// The rounds of pricing then end once one gains less than this share.
constexpr double least_stretch_gain = 1e-3;

/// By the model's rows. One whose sign selects a side that its row does not have is rounding.
std::vector<double> multipliers_of(const milp::Model& model, const milp::Subproblem& problem,
                                   const milp::DualSimplex& simplex) {
    std::vector<double> multipliers(model.rows.size());
    for (int k = 0; k < problem.matrix.size(); ++k) {
        const int row = problem.origins[problem.columns() + k];
        const double y = simplex.multiplier(k);
        if (std::isfinite(y > 0 ? model.rows[row].limits.low : model.rows[row].limits.high))
            multipliers[row] = y;
    }
    return multipliers;
}

} // namespace

Root::Root(const Fleet& fleet, const Goal& goal, const Hints& hints,
           const std::vector<StateTable>& known, bool all_states, const Stopwatch& clock)
    : penalty(shortfall_penalty * fleet.steepest_price(goal.weights_at(goal.likely_price))),
      limit_price(goal.likely_price), fleet_(fleet) {
    const StateTable all = fleet.all_states();
    const int open = count_undecided(all);
    whole = all_states || open <= whole_states * fleet.periods();
    const Weights likely = goal.weights_at(limit_price);
    const bool has_hints = !hints.prices.empty(), narrow = open > few_states && !all_states;
    StateTable doubted = all;
    for (int i = 0; narrow && i < fleet.size(); ++i) {
        std::fill(doubted[i].begin(), doubted[i].end(), 0);
        for (const StateTable& commitment : known) admit(doubted[i], commitment[i]);
    }
    UnitPrices uniform;
    if (!has_hints) uniform = estimate_prices(fleet, likely, narrow ? &doubted : nullptr, clock);
    if (narrow)
        admit_near_plans(fleet, likely,
                         has_hints ? hints.unit_prices : std::vector(fleet.size(), uniform),
                         (whole ? doubted_states : held_states) * fleet.periods(), doubted, clock);

    double miss_share = first_miss_share;
    bool overpriced = false;
    std::vector<double> first_prices;
    for (int round = 0; round < most_pricing_rounds && !clock.expired(); ++round) {
        if (overpriced) {
            admit_cheap_plans(first_prices, miss_share, doubted);
            miss_share *= miss_share_growth;
        }
        if (round == 0 || !whole) {
            const Hints last = round == 0 ? hints : formulation->hints(prices);
            formulation =
                std::make_unique<Formulation>(fleet, whole ? all : doubted, goal, last.cuts);
            prices = last.prices.empty() ? formulation->prices(uniform) : formulation->prices(last);
            if (formulation->limit_row >= 0) prices[formulation->limit_row] = -limit_price;
        }
        first_prices = prices;
        const double before = value;
        solve_programme(goal, doubted, clock);
        if (!solved) return;

        const int limit_row = formulation->limit_row;
        limit_price = limit_row >= 0 ? std::max(-prices[limit_row], 0.0) : 0;
        StateTable plans;
        bound.weights = goal.weights_at(limit_price);
        bound.lower_bound = bound_at(bound.weights, &plans);
        proven = bound.lower_bound - (limit_row >= 0 ? limit_price * goal.limit : 0);
        floor = std::max(value, proven);
        if (value - proven <= priced_out * std::abs(bound.lower_bound)) return;
        overpriced = fleet.is_long() && miss_share < 1 && formulation->misses(x);
        if (overpriced) continue;
        if (is_entangled && before - value < least_stretch_gain * std::abs(value) && round > 0)
            return;
        if (!admit_plans(plans, doubted)) return;
    }
}

// In a fleet of thousands, one high price calls for far more units than it takes to lower it again.
// Such a call is answered by a sample of the units, spread evenly over them.
bool Root::admit_plans(const StateTable& plans, StateTable& doubted) const {
    StateTable wider = doubted;
    std::vector<int> called;
    for (int i = 0; i < fleet_.size(); ++i)
        if (admit(wider[i], plans[i])) called.push_back(i);
    const int open = count_undecided(doubted), added = count_undecided(wider) - open;
    const int room = std::max(open / 2, whole_states * fleet_.periods());
    const double share = added > room ? 1.0 * room / added : 1;
    double owed = 1;
    for (const int i : called) {
        if (owed >= 1) {
            doubted[i] = wider[i];
            owed -= 1;
        }
        owed += share;
    }
    return !called.empty();
}

// A missed row is priced at the penalty. That would call for every unit, and over a long horizon so
// many open states slow the next relaxation tenfold. A share of it calls for the cheapest.
void Root::admit_cheap_plans(std::vector<double> before, double share, StateTable& doubted) {
    before.resize(prices.size());
    for (std::size_t k = 0; k < prices.size(); ++k)
        prices[k] = before[k] + share * (prices[k] - before[k]);
    StateTable plans;
    bound_at(bound.weights, &plans);
    for (int i = 0; i < fleet_.size(); ++i) admit(doubted[i], plans[i]);
    prices = std::move(before);
}

void Root::solve_programme(const Goal& goal, const StateTable& doubted, const Stopwatch& clock) {
    const milp::Model& model = formulation->model;
    for (int round = 0; round < most_separation_rounds; ++round) {
        std::vector<Interval> limits = model.limits();
        for (std::size_t j = 0; j < limits.size(); ++j) {
            const milp::Variable& column = model.columns[j];
            if (column.role != milp::Role::online) continue;
            const States states = doubted[column.unit][column.period];
            limits[j] = {states == may_run ? 1.0 : 0.0, states == may_rest ? 0.0 : 1.0};
        }
        const std::vector<double> costs = formulation->costs(goal.weights, penalty);
        const double before = value;
        solved = relax(costs, limits, clock);
        if (!solved) return;
        const bool stalled = round > 0 && value - before <= priced_out * std::abs(before);
        const bool again = formulation->separate(x, true) && !stalled;

        x.resize(model.columns.size());
        multipliers.resize(model.rows.size());
        prices = multipliers;
        std::fill_n(prices.begin(), formulation->first_system_row, 0);
        if (!again) return;
    }
}

bool Root::relax(const std::vector<double>& costs, const std::vector<Interval>& limits,
                 const Stopwatch& clock) {
    // Storage and limits are shared out by the last solution, if the programme is still the same.
    const bool can_split =
        fleet_.is_long() && ((whole && !x.empty()) || !shares_across_periods(formulation->model));
    if (can_split && !is_entangled) {
        if (solve_whole(costs, limits, entangled_work, clock)) return true;
        if (contradictory || clock.expired()) return false;
        is_entangled = true;
    }
    if (can_split && solve_stretches(costs, limits, clock)) return true;
    return solve_whole(costs, limits, milp::DualSimplex::any_work, clock);
}

bool Root::solve_whole(const std::vector<double>& costs, const std::vector<Interval>& limits,
                       std::int64_t work, const Stopwatch& clock) {
    const milp::Model& model = formulation->model;
    const auto problem = milp::restrict_to(model, costs, limits, prices);
    contradictory = !problem;
    if (!problem) return false;
    milp::DualSimplex simplex(*problem, clock);
    const milp::DualSimplex::Outcome outcome = simplex.solve(unlimited, work);
    contradictory = outcome == milp::DualSimplex::Outcome::infeasible;
    if (outcome != milp::DualSimplex::Outcome::optimal) return false;
    value = simplex.objective();
    x = milp::model_solution(*problem, simplex);
    multipliers = multipliers_of(model, *problem, simplex);
    return true;
}

bool Root::solve_stretches(const std::vector<double>& costs, const std::vector<Interval>& limits,
                           const Stopwatch& clock) {
    const milp::Model& model = formulation->model;
    // Beside fractions that are held, a state's limits must not be rounded.
    milp::Model relaxed = model;
    for (milp::Variable& column : relaxed.columns)
        if (is_integer(column.role)) column.role = milp::Role::dispatch;
    std::vector<double> joined(model.rows.size());
    const auto solve = [&](const milp::Subproblem& problem,
                           Stretch stretch) -> std::optional<std::vector<double>> {
        milp::DualSimplex simplex(problem, clock);
        if (simplex.solve() != milp::DualSimplex::Outcome::optimal) return {};
        const std::vector<double> own = multipliers_of(model, problem, simplex);
        const double share = (stretch.last - stretch.first + 1.0) / fleet_.periods();
        for (std::size_t k = 0; k < own.size(); ++k) {
            if (model.rows[k].period == milp::shared) joined[k] += share * own[k];
            if (stretch.holds(model.rows[k].period)) joined[k] = own[k];
        }
        return milp::model_solution(problem, simplex);
    };
    auto solution =
        solve_by_stretches(std::move(relaxed), costs, limits, prices, x, fleet_.periods(), solve);
    if (!solution) return false;
    x = std::move(*solution);
    value = std::inner_product(x.begin(), x.end(), costs.begin(), 0.0);
    multipliers = std::move(joined);
    return true;
}

// For multipliers y of the system's rows A x in [b_low, b_high], every feasible schedule has
//
//     objective >= y'b + sum over the system's columns of min (c - A'y) x
//                      + sum over the units of the unit programme at the prices A'y,
//
// where b is the side of each row that y's sign selects.
double Root::bound_at(Weights weights, StateTable* plans) {
    const milp::Model& model = formulation->model;
    std::vector<double> y = prices;
    y.resize(model.rows.size());
    if (formulation->limit_row >= 0) y[formulation->limit_row] = 0;
    double sum = 0, allowance = 0;
    const auto add = [&](double term) {
        sum += term;
        allowance += summing_share * std::abs(term);
    };
    std::vector<double> reduced = formulation->costs(weights, 0);
    for (int k = formulation->first_system_row; k < milp::length(y); ++k) {
        if (y[k] == 0) continue;
        add(y[k] * (y[k] > 0 ? model.rows[k].limits.low : model.rows[k].limits.high));
        allowance += audit_tolerance * std::abs(y[k]);
        for (const auto& [column, factor] : model.matrix[k]) reduced[column] -= y[k] * factor;
    }
    for (std::size_t j = 0; j < reduced.size(); ++j) {
        const milp::Variable& column = model.columns[j];
        if (column.unit != milp::shared || column.role == milp::Role::shortfall) continue;
        add(reduced[j] * (reduced[j] > 0 ? column.limits.low : column.limits.high));
    }
    const std::vector<UnitPrices> paid = formulation->unit_prices(y);
    UnitProgramme programme;
    for (int i = 0; i < fleet_.size(); ++i) {
        const UnitPlan& plan = programme.solve(fleet_.units[i], weights, paid[i]);
        add(plan.value);
        if (plans == nullptr) continue;
        plans->push_back(plan.states);
        regrets.resize(fleet_.units.size());
        regrets[i] = programme.regrets();
    }
    sum -= allowance + relative_allowance * std::abs(sum);
    return std::isfinite(sum) ? sum : -unlimited;
}

} // namespace gdmocde::detail
