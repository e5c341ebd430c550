#include "commitment/root.hpp"

#include "commitment/blocks.hpp"
#include "commitment/core.hpp"
#include "milp/branch_and_bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

/// The share of each term that rounding may have cost.
constexpr double summing_share = 1e-11;
/// Covers what the audit's tolerance allows each unit.
constexpr double relative_allowance = 2e-8;

/// By the model's rows. One whose sign selects a side that its row does not have is rounding.
std::vector<double> duals_of(const milp::Model& model, const milp::Subproblem& problem,
                             const milp::DualSimplex& simplex) {
    std::vector<double> duals(model.rows.size());
    for (int k = 0; k < problem.matrix.size(); ++k) {
        const int row = problem.origins[problem.columns() + k];
        const double y = simplex.dual(k);
        if (std::isfinite(y > 0 ? model.rows[row].bounds.low : model.rows[row].bounds.high))
            duals[row] = y;
    }
    return duals;
}

} // namespace

Root::Root(const Fleet& fleet, const Scalarisation& goal, const DualStart& start,
           const std::vector<StateTable>& known, bool all_states, const Stopwatch& clock)
    : limit_price(goal.likely_price), fleet_(fleet), tuning_(fleet.tuning), clock_(clock) {
    const Weights likely = goal.weights_at(limit_price);
    penalty = tuning_.slack_penalty * fleet.steepest_price(likely);
    const StateTable all = fleet.all_states();
    const int open = count_undecided(all);
    has_all_states = all_states || open <= tuning_.all_states * fleet.periods();
    const bool has_core = open > tuning_.few_states && !all_states;
    StateTable core = all;
    for (int i = 0; has_core && i < fleet.size(); ++i) {
        std::fill(core[i].begin(), core[i].end(), 0);
        for (const StateTable& commitment : known) admit(core[i], commitment[i]);
    }
    DualStart last = start.unit_prices.empty()
                         ? estimate_duals(fleet, likely, has_core ? &core : nullptr, clock)
                         : start;
    if (has_core) {
        const int wanted = has_all_states ? tuning_.core_states : tuning_.held_states;
        admit_near_plans(fleet, likely, last.unit_prices, wanted * fleet.periods(), core, clock);
    }

    for (int round = 0; round < tuning_.most_pricing_rounds && !clock.expired(); ++round) {
        if (round == 0 || !has_all_states) {
            if (round > 0) last = formulation->by_key(system_duals);
            formulation =
                std::make_unique<Formulation>(fleet, has_all_states ? all : core, goal.limit, last);
            system_duals = formulation->by_row(last);
            if (goal.limit.is_set()) system_duals[formulation->limit_row] = -limit_price;
        }
        std::vector<double> centre = system_duals;
        const double before = value;
        solve_and_separate(goal.weights, core);
        if (!is_solved()) return;

        const bool is_limited = goal.limit.is_set();
        limit_price = is_limited ? std::max(-system_duals[formulation->limit_row], 0.0) : 0;
        StateTable plans;
        bound.weights = goal.weights_at(limit_price);
        bound.lower_bound = bound_at(bound.weights, &plans);
        proven = bound.lower_bound - (is_limited ? limit_price * goal.limit.value : 0);
        floor = std::max(value, proven);
        if (value - proven <= tuning_.priced_out * std::abs(bound.lower_bound)) return;
        if (is_divided && round > 0 && before - value < tuning_.least_block_gain * std::abs(value))
            return;
        if (!admit_plans(std::move(plans), std::move(centre), core)) return;
    }
}

// One high price, such as that of a missed row, calls for far more units than it takes to lower it
// again. So the duals are smoothed: moved back towards those that the round began with, until the
// plans at them fit. Those are then the plans of the cheapest units.
bool Root::admit_plans(StateTable plans, std::vector<double> centre, StateTable& core) {
    const int open = count_undecided(core);
    const int room = std::max(open / 2, tuning_.held_states * block_periods);
    centre.resize(system_duals.size());
    std::vector<double> smoothed = system_duals;
    StateTable chosen = core;
    for (int step = 0; step < tuning_.most_smoothings; ++step) {
        StateTable wider = core;
        for (int i = 0; i < fleet_.size(); ++i) admit(wider[i], plans[i]);
        if (wider == core) break;
        chosen = std::move(wider);
        system_duals = smoothed;
        if (count_undecided(chosen) - open <= room) break;
        for (std::size_t k = 0; k < centre.size(); ++k) smoothed[k] = (smoothed[k] + centre[k]) / 2;
        const std::vector<UnitPrices> paid = formulation->unit_prices(smoothed);
        UnitDp dp;
        for (int i = 0; i < fleet_.size(); ++i)
            plans[i] = dp.solve(fleet_.units[i], bound.weights, paid[i]).states;
    }
    return std::exchange(core, chosen) != chosen;
}

void Root::solve_and_separate(Weights weights, const StateTable& core) {
    const milp::Model& model = formulation->model;
    basis = {};
    for (int round = 0; round < tuning_.most_separation_rounds; ++round) {
        std::vector<Interval> bounds = model.bounds();
        for (std::size_t j = 0; j < bounds.size(); ++j) {
            const milp::Variable& column = model.columns[j];
            if (column.role != milp::Role::online) continue;
            const States states = core[column.unit][column.period];
            bounds[j] = {states == may_run ? 1.0 : 0.0, states == may_rest ? 0.0 : 1.0};
        }
        const double before = value;
        status = relax(formulation->costs(weights, penalty), bounds);
        if (!is_solved()) return;
        const bool tails_off = round > 0 && value - before <= tuning_.priced_out * std::abs(before);
        const bool again = formulation->separate(x, true) && !tails_off;

        x.resize(model.columns.size());
        duals.resize(model.rows.size());
        system_duals = duals;
        std::fill_n(system_duals.begin(), formulation->first_system_row, 0);
        if (!again) return;
    }
}

Root::Status Root::relax(const std::vector<double>& costs, const std::vector<Interval>& bounds) {
    // Storage and limits are shared out by the last solution, if the MILP is still the same.
    const bool can_divide = fleet_.is_long() && ((has_all_states && !x.empty()) ||
                                                 !shares_across_periods(formulation->model));
    if (can_divide && !is_divided) {
        const Status whole = relax_whole(costs, bounds, tuning_.most_undivided_work);
        if (whole == Status::optimal || whole == Status::infeasible || clock_.expired())
            return whole;
        is_divided = true;
    }
    if (can_divide && relax_by_blocks(costs, bounds)) return Status::optimal;
    return relax_whole(costs, bounds, milp::DualSimplex::any_work);
}

Root::Status Root::relax_whole(const std::vector<double>& costs,
                               const std::vector<Interval>& bounds, std::int64_t most_work) {
    const milp::Model& model = formulation->model;
    const bool is_warm = !basis.rows.empty();
    const auto problem =
        milp::presolve(model, costs, bounds, is_warm ? std::vector<double>() : system_duals);
    if (!problem) return Status::infeasible;
    milp::DualSimplex simplex(*problem, clock_, tuning_.pivot_allowance);
    if (is_warm) simplex.start_from(basis, *problem);
    const Status outcome = simplex.solve(unlimited, most_work);
    work += simplex.work();
    if (outcome != Status::optimal) return outcome;
    value = simplex.objective();
    x = milp::model_solution(*problem, simplex);
    duals = duals_of(model, *problem, simplex);
    basis = simplex.basis_in(model, *problem);
    return outcome;
}

bool Root::relax_by_blocks(const std::vector<double>& costs, const std::vector<Interval>& bounds) {
    const milp::Model& model = formulation->model;
    // Beside fractions that are held, a state's bounds must not be rounded.
    milp::Model relaxed = model;
    for (milp::Variable& column : relaxed.columns)
        if (is_integer(column.role)) column.role = milp::Role::dispatch;
    std::vector<double> joined(model.rows.size());
    const auto solve = [&](const milp::Subproblem& problem,
                           Window block) -> std::optional<std::vector<double>> {
        milp::DualSimplex simplex(problem, clock_, tuning_.pivot_allowance);
        const Status outcome = simplex.solve();
        work += simplex.work();
        if (outcome != Status::optimal) return {};
        const std::vector<double> own = duals_of(model, problem, simplex);
        const double share = (block.last - block.first + 1.0) / fleet_.periods();
        for (std::size_t k = 0; k < own.size(); ++k) {
            if (model.rows[k].period == milp::shared) joined[k] += share * own[k];
            if (block.holds(model.rows[k].period)) joined[k] = own[k];
        }
        return milp::model_solution(problem, simplex);
    };
    auto solution = solve_by_blocks(std::move(relaxed), costs, bounds, system_duals, x,
                                    fleet_.periods(), solve);
    if (!solution) return false;
    x = std::move(*solution);
    value = std::inner_product(x.begin(), x.end(), costs.begin(), 0.0);
    duals = std::move(joined);
    return true;
}

// For duals y of the system's rows A x in [b_low, b_high], every feasible schedule has
//
//     objective >= y'b + sum over the system's columns of min (c - A'y) x
//                      + sum over the units of their best plans at the prices A'y,
//
// where b is the side of each row that y's sign selects.
double Root::bound_at(Weights weights, StateTable* plans) {
    const milp::Model& model = formulation->model;
    std::vector<double> y = system_duals;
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
        add(y[k] * (y[k] > 0 ? model.rows[k].bounds.low : model.rows[k].bounds.high));
        allowance += audit_tolerance * std::abs(y[k]);
        for (const auto& [column, factor] : model.matrix[k]) reduced[column] -= y[k] * factor;
    }
    for (std::size_t j = 0; j < reduced.size(); ++j) {
        const milp::Variable& column = model.columns[j];
        if (column.unit != milp::shared || column.role == milp::Role::slack) continue;
        add(reduced[j] * (reduced[j] > 0 ? column.bounds.low : column.bounds.high));
    }
    const std::vector<UnitPrices> paid = formulation->unit_prices(y);
    UnitDp dp;
    for (int i = 0; i < fleet_.size(); ++i) {
        const UnitPlan& plan = dp.solve(fleet_.units[i], weights, paid[i], plans == nullptr);
        add(plan.value);
        if (plans == nullptr) continue;
        plans->push_back(plan.states);
        reduced_costs.resize(fleet_.units.size());
        reduced_costs[i] = dp.reduced_costs();
    }
    sum -= allowance + relative_allowance * std::abs(sum);
    return std::isfinite(sum) ? sum : -unlimited;
}

} // namespace gdmocde::detail
