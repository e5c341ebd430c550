#include "commitment/root.hpp"

#include "commitment/blocks.hpp"
#include "commitment/core.hpp"
#include "commitment/merit_order.hpp"
#include "milp/branch_and_bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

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

Root::Root(const Fleet& fleet, const Scalarisation& goal, Workers workers)
    : penalty(fleet.penalty(goal)), limit_price(goal.likely_price), fleet_(fleet),
      tuning_(fleet.tuning), goal_(goal), workers_(workers) {}

DualStart Root::last() const {
    DualStart start = formulation->by_key(system_duals);
    start.basis = basis;
    return start;
}

void Root::formulate(const StateTable& states, const DualStart& start,
                     const std::vector<HeldOutputs>& held) {
    formulation = std::make_unique<Formulation>(fleet_, states, goal_.limit, start, held);
    best_duals_.clear();
    start_from(start);
}

void Root::start_from(const DualStart& start) {
    system_duals = formulation->by_row(start);
    if (goal_.limit.is_set()) system_duals[formulation->limit_row] = -limit_price;
    basis = start.basis;
}

void Root::dispatch(const StateTable& commitment, const DualStart& start, bool batteries_rest) {
    formulate(commitment, start);
    formulation->rest_batteries(batteries_rest);
    solve_and_separate(commitment);
}

void Root::relax(const DualStart& start, const std::vector<StateTable>& known, bool all_states,
                 bool is_paced) {
    const StateTable all = fleet_.all_states();
    const int open = count_undecided(all), periods = fleet_.periods();
    has_all_states = all_states || open <= tuning_.all_states * periods;
    const bool has_core = open > tuning_.few_states && !all_states;

    Ascent first{start, limit_price};
    if (start.unit_prices.empty()) {
        first.duals.add(merit_duals(fleet_, goal_), 1);
        if (has_core) first = ascend_prices(fleet_, goal_, first.duals, workers_);
        limit_price = first.limit_price;
    }
    // The mixes are a better guide than the relaxation over more states, which is not as tight.
    Core near(fleet_, known, first.mixes);
    StateTable core = has_core ? near.states : all;
    if (has_core && (!has_all_states || first.mixes.empty()))
        near.widen(fleet_, goal_.weights_at(limit_price), first.duals.unit_prices,
                   has_all_states ? tuning_.core_states : tuning_.held_states, workers_);
    if (has_core && first.mixes.empty()) core = near.states;

    if (clock().expired()) {
        const double priced = limit_price > 0 ? limit_price * goal_.limit.value : 0;
        bound = {goal_.weights_at(limit_price), first.bound + priced};
        return;
    }
    if (has_all_states)
        formulate(all, first.duals);
    else
        formulate(near.states, first.duals, near.held);
    is_divided = !first.mixes.empty() && periods > tuning_.most_whole_blocks * block_periods &&
                 open > tuning_.most_whole_states && !shares_across_periods(formulation->model);
    if (has_core && !clock().expired()) price_units();
    price_out(std::move(core), std::move(first.duals), is_paced);
    if (is_solved()) take_best_duals();
    is_cut_off = clock().expired();
}

void Root::take_best_duals() {
    take_system_duals();
    if (best_duals_.empty()) return;
    best_duals_.resize(system_duals.size());
    system_duals = best_duals_;
    take_limit_price();
}

void Root::take_limit_price() {
    limit_price = goal_.limit.is_set() ? std::max(-system_duals[formulation->limit_row], 0.0) : 0;
}

// `centre` has the duals with the best bound so far. Those of a core that lacks plans can be far
// worse, and then are no place to start the next round from.
void Root::price_out(StateTable core, DualStart centre, bool is_paced) {
    std::unique_ptr<Formulation> earlier;
    for (int round = 0; round < tuning_.most_pricing_rounds && !clock().expired(); ++round) {
        std::vector<double> first_duals = system_duals;
        const double before = value, known_bound = proven;
        const bool is_new = solve_and_separate(core);
        if (is_new) earlier.reset();
        if (status == Status::interrupted && (round > 0 || is_new)) status = Status::optimal;
        if (!is_solved() || !is_new) break;

        StateTable plans = price_units();
        const bool is_at_centre = proven > known_bound;
        if (is_at_centre) centre = last();
        if (value - proven <= tuning_.priced_out * std::abs(bound.lower_bound)) break;
        const double open_gain = std::min(round > 0 ? before - value : unlimited, value - proven);
        if (is_divided && open_gain < tuning_.least_block_gain * std::abs(value)) break;
        if (is_paced && !paced_) paced_.emplace(workers_.clock, tuning_.rounds_share);
        const int most_open = count_undecided(core) + tuning_.warm_states * fleet_.periods();
        if (!admit_plans(std::move(plans), std::move(first_duals), core) || clock().expired())
            break;

        DualStart next = last();
        if (!is_at_centre) next.take_duals(centre);
        if (!is_at_centre || count_undecided(core) > most_open) next.basis = {};
        if (has_all_states) {
            start_from(next);
        } else {
            earlier = std::move(formulation);
            for (int i = 0; i < fleet_.size(); ++i) admit(core[i], earlier->allowed()[i]);
            formulate(core, next);
        }
    }
    // The last solution is still that of the MILP before.
    if (earlier) formulation = std::move(earlier);
}

StateTable Root::price_units() {
    take_limit_price();
    const Weights weights = goal_.weights_at(limit_price);
    const std::vector<UnitPrices> paid = formulation->unit_prices(system_duals);
    StateTable plans(fleet_.size());
    std::vector<double> values(fleet_.size());
    decltype(reduced_costs) costs(fleet_.size());
    workers_.each_unit(fleet_.size(), [&](int i, UnitDp& dp) {
        const UnitPlan& plan = dp.solve(fleet_.units[i], weights, paid[i]);
        plans[i] = plan.states;
        values[i] = plan.value;
        costs[i] = dp.reduced_costs();
    });
    const double least = formulation->lagrangian(weights, system_duals, values);
    const double proves = least - (goal_.limit.is_set() ? limit_price * goal_.limit.value : 0);
    if (proves >= proven) {
        bound = {weights, least};
        proven = proves;
        reduced_costs = std::move(costs);
        best_duals_ = system_duals;
    }
    floor = std::max(value, proven);
    return plans;
}

// One high price, such as that of a missed row, calls for far more units than it takes to lower it
// again. So the duals are smoothed: moved back towards those that the round began with, until the
// plans at them fit. Those are then the plans of the cheapest units.
bool Root::admit_plans(StateTable plans, std::vector<double> centre, StateTable& core) {
    const int open = count_undecided(core);
    const int room = std::max(open / 2, tuning_.least_admitted);
    centre.resize(system_duals.size());
    std::vector<double> smoothed = system_duals;
    StateTable chosen = core;
    for (int step = 0; step < tuning_.most_smoothings && !clock().expired(); ++step) {
        StateTable wider = core;
        for (int i = 0; i < fleet_.size(); ++i) admit(wider[i], plans[i]);
        if (wider == core) break;
        chosen = std::move(wider);
        system_duals = smoothed;
        if (count_undecided(chosen) - open <= room) break;
        for (std::size_t k = 0; k < centre.size(); ++k) smoothed[k] = (smoothed[k] + centre[k]) / 2;
        const std::vector<UnitPrices> paid = formulation->unit_prices(smoothed);
        workers_.each_unit(fleet_.size(), [&](int i, UnitDp& dp) {
            plans[i] = dp.solve(fleet_.units[i], goal_.weights_at(limit_price), paid[i]).states;
        });
    }
    return std::exchange(core, chosen) != chosen;
}

void Root::take_system_duals() {
    duals.resize(formulation->model.rows.size());
    system_duals = duals;
    std::fill_n(system_duals.begin(), formulation->first_system_row, 0);
}

bool Root::solve_and_separate(const StateTable& core) {
    const milp::Model& model = formulation->model;
    for (int round = 0; round < tuning_.most_separation_rounds; ++round) {
        std::vector<Interval> bounds = model.bounds();
        for (std::size_t j = 0; j < bounds.size(); ++j) {
            const milp::Variable& column = model.columns[j];
            if (column.role != milp::Role::online) continue;
            const States states = core[column.unit][column.period];
            bounds[j] = {states == may_run ? 1.0 : 0.0, states == may_rest ? 0.0 : 1.0};
        }
        const double before = value;
        status = solve(formulation->costs(goal_.weights, penalty), bounds);
        if (!is_solved()) return round > 0;
        const bool tails_off = round > 0 && value - before <= tuning_.priced_out * std::abs(before);
        const bool again = formulation->separate(x, true) && !tails_off;
        x.resize(model.columns.size());
        take_system_duals();
        if (!again) break;
    }
    return true;
}

Root::Status Root::solve(const std::vector<double>& costs, const std::vector<Interval>& bounds) {
    // Storage and limits are shared out by the last solution, if the MILP is still the same.
    const bool can_divide = fleet_.is_long() && ((has_all_states && !x.empty()) ||
                                                 !shares_across_periods(formulation->model));
    if (can_divide && !is_divided) {
        const Status whole = solve_whole(costs, bounds, tuning_.most_undivided_work);
        if (whole == Status::optimal || whole == Status::infeasible || clock().expired())
            return whole;
        is_divided = true;
    }
    if (can_divide && solve_blocks(costs, bounds)) return Status::optimal;
    if (clock().expired()) return Status::interrupted;
    return solve_whole(costs, bounds, milp::DualSimplex::any_work);
}

Root::Status Root::solve_whole(const std::vector<double>& costs,
                               const std::vector<Interval>& bounds, std::int64_t most_work) {
    const milp::Model& model = formulation->model;
    const auto problem = milp::presolve(model, costs, bounds, system_duals);
    if (!problem) return Status::infeasible;
    milp::DualSimplex simplex(*problem, clock(), tuning_.pivot_allowance, basis.get());
    const Status outcome = simplex.solve(unlimited, most_work);
    work += simplex.work();
    if (outcome != Status::optimal) return outcome;
    value = simplex.objective();
    x = milp::model_solution(*problem, simplex);
    duals = duals_of(model, *problem, simplex);
    basis = std::make_shared<milp::Basis>(simplex.basis_by_key(*problem));
    return outcome;
}

bool Root::solve_blocks(const std::vector<double>& costs, const std::vector<Interval>& bounds) {
    const milp::Model& model = formulation->model;
    std::vector<double> joined(model.rows.size());
    const auto solve_block = [&](milp::Part& part,
                                 milp::Window block) -> std::optional<std::vector<double>> {
        // Beside fractions that are held, a state's bounds must not be rounded.
        for (milp::Variable& column : part.model.columns)
            if (is_integer(column.role)) column.role = milp::Role::dispatch;
        const auto problem = part.presolved(costs, system_duals);
        if (!problem) return {};
        milp::DualSimplex simplex(*problem, clock(), tuning_.pivot_allowance);
        const Status outcome = simplex.solve();
        work += simplex.work();
        if (outcome != Status::optimal) return {};
        const std::vector<double> own = duals_of(part.model, *problem, simplex);
        const double share = (block.last - block.first + 1.0) / fleet_.periods();
        for (std::size_t k = 0; k < own.size(); ++k) {
            const int period = part.model.rows[k].period;
            if (period == milp::shared) joined[part.rows[k]] += share * own[k];
            if (block.holds(period)) joined[part.rows[k]] = own[k];
        }
        return milp::model_solution(*problem, simplex);
    };
    auto solution = solve_by_blocks(model, bounds, x, fleet_.periods(), solve_block);
    if (!solution) return false;
    x = std::move(*solution);
    value = std::inner_product(x.begin(), x.end(), costs.begin(), 0.0);
    duals = std::move(joined);
    basis.reset();
    return true;
}

double Root::bound_at(Weights weights) const {
    const std::vector<UnitPrices> paid = formulation->unit_prices(system_duals);
    std::vector<double> values(fleet_.size());
    workers_.each_unit(fleet_.size(), [&](int i, UnitDp& dp) {
        values[i] = dp.solve(fleet_.units[i], weights, paid[i], true).value;
    });
    return formulation->lagrangian(weights, system_duals, values);
}

} // namespace gdmocde::detail
