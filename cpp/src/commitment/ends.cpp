#include "commitment/ends.hpp"

#include "commitment/obstacles.hpp"
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace gdmocde::detail {
namespace {

/// What a total may pass its limit by in the audit: an amount, and a share of the limit.
constexpr double forgiven_amount = 1e-6, forgiven_share = 1e-9;

/// A bound on the weighted sum, if it is above `limit`.
std::optional<double> proven_above(const GoalSolver& solver, Weights weights, double limit) {
    if (limit == unlimited) return {};
    GoalTask least{{weights}, single_effort};
    least.bounds_only = true;
    Random random(solver.settings.options.seed);
    double proven = -unlimited;
    for (const Bound& bound : solver.solve(least, random).bounds)
        proven = std::max(proven, bound.lower_bound);
    if (proven <= forgiven(limit)) return {};
    return proven;
}

Reason unmet_limit(const char* kind, const char* option, const char* verb, double limit,
                   double proven) {
    const double miss = proven - limit;
    return {kind,
            0,
            {},
            miss,
            std::string(option) + " is " + rounded(limit, miss) + ", but every schedule " + verb +
                " at least " + rounded(proven, miss)};
}

} // namespace

double forgiven(double limit) { return limit + forgiven_amount + forgiven_share * std::abs(limit); }

std::vector<GoalTask> first_goals(const Fleet& fleet, const Settings& settings) {
    const Options& options = settings.options;
    const auto [has_cost, has_emission] = fleet.has_objective;
    const double rate = fleet.steepest_price({1, 0}) / fleet.steepest_price({0, 1});
    GoalTask cheapest{{{1, has_emission ? tie_weight * rate : 0}}, single_effort};
    GoalTask cleanest{{{tie_weight / rate, 1}}, single_effort};
    cheapest.pure = {1, 0};
    cleanest.pure = {0, 1};
    cheapest.goal.limit =
        std::min(fleet.open.emission_cap, options.max_emission.value_or(unlimited));
    if (options.carbon_price.value_or(0) > 0) {
        cheapest.goal.weights = {1, options.carbon_price.value()};
        cheapest.pure.reset();
    }
    if (options.max_cost) {
        cleanest.goal.limited = {1, 0};
        cleanest.goal.limit = *options.max_cost;
        return {cleanest};
    }
    if (options.carbon_price || options.max_emission || !has_emission) return {cheapest};
    if (!has_cost) return {cleanest};
    if (settings.points == 1) return {cheapest};
    cheapest.effort = cleanest.effort = end_effort;
    return {cheapest, cleanest};
}

std::vector<Reason> explain_failure(const GoalSolver& solver, const Goal& goal, bool impossible) {
    if (solver.clock.expired()) return {};
    std::vector<Reason> reasons = find_least_miss(solver.fleet, solver.clock);
    if (!reasons.empty()) return reasons;

    const Options& options = solver.settings.options;
    const double budget = options.max_cost.value_or(unlimited),
                 cap = solver.fleet.open.emission_cap;
    const double most_emission = std::min(cap, options.max_emission.value_or(unlimited));
    if (const auto proven = proven_above(solver, {1, 0}, budget))
        return {unmet_limit("budget", "max_cost", "costs", budget, *proven)};
    if (const auto proven = proven_above(solver, {0, 1}, most_emission))
        return {most_emission == cap
                    ? explain_cap(solver.fleet.open, *proven)
                    : unmet_limit("emission_cap", "max_emission", "emits", most_emission, *proven)};
    if (!impossible || goal.limit == unlimited) return {};
    return {
        {budget < unlimited ? "budget" : "emission_cap",
         0,
         {},
         0,
         "no commitment keeps both the other constraints and the limit of " + exact(goal.limit)}};
}

} // namespace gdmocde::detail
