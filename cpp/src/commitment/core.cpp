#include "commitment/core.hpp"

#include "support/random.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

double mean_size(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::abs(value);
    return sum / static_cast<double>(values.size());
}

/// Frees the periods in which a plan differs from what is held.
void free_where_different(HeldOutputs& held, const UnitPlan& plan) {
    for (std::size_t t = 0; t < held.size(); ++t) {
        std::optional<Held>& own = held[t];
        if (own && (own->output != plan.output[t] || own->reserve != plan.reserve[t])) own.reset();
    }
}

/// The output and reserve of a plan, wherever the unit runs.
HeldOutputs outputs_of(const UnitPlan& plan) {
    HeldOutputs held(plan.states.size());
    for (std::size_t t = 0; t < held.size(); ++t)
        if (plan.states[t] == may_run) held[t] = {plan.output[t], plan.reserve[t]};
    return held;
}

/// Frees the periods within the ramps' reach of any that has an open state.
void free_near_open_states(HeldOutputs& held, const Unit& unit, const std::vector<States>& states) {
    const int periods = milp::length(held);
    const double range = unit.vertices.back().p - unit.p_min();
    const double slowest = std::max(std::min(unit.rise, unit.fall), range / unit.periods());
    const int reach = 1 + (range > 0 ? static_cast<int>(std::ceil(range / slowest)) : 0);
    for (int t = 0; t < periods; ++t)
        if (states[t] == undecided)
            std::fill(held.begin() + std::max(t - reach, 0),
                      held.begin() + std::min(t + reach + 1, periods), std::nullopt);
}

} // namespace

bool admit(std::vector<States>& states, const std::vector<States>& plan) {
    bool adds = false;
    for (std::size_t t = 0; t < states.size(); ++t) {
        adds |= (plan[t] & ~states[t]) != 0;
        states[t] |= plan[t];
    }
    return adds;
}

int count_undecided(const StateTable& states) {
    std::ptrdiff_t count = 0;
    for (const std::vector<States>& row : states)
        count += std::count(row.begin(), row.end(), undecided);
    return static_cast<int>(count);
}

Core::Core(const Fleet& fleet, const std::vector<StateTable>& known, const Mixes& mixes)
    : states(fleet.size(), std::vector<States>(fleet.periods())) {
    for (const StateTable& commitment : known)
        for (int i = 0; i < fleet.size(); ++i) admit(states[i], commitment[i]);
    double running = 0;
    for (const std::vector<UnitPlan>& mix : mixes) {
        const std::vector<States>& own = mix.front().states;
        running += static_cast<double>(std::count(own.begin(), own.end(), may_run));
    }
    const double free_share = fleet.tuning.free_outputs * fleet.periods() / (running + 1);
    Random random(0);
    for (std::size_t i = 0; i < mixes.size(); ++i) {
        const Unit& unit = fleet.units[i];
        const bool is_linear = are_convex(unit.vertices) && unit.fine_vertices.empty();
        const bool is_held = is_linear && random.uniform() >= free_share;
        held.push_back(is_held ? outputs_of(mixes[i].front()) : HeldOutputs());
        for (const UnitPlan& plan : mixes[i]) admit_plan(i, plan);
    }
}

void Core::admit_plan(std::size_t unit, const UnitPlan& plan) {
    admit(states[unit], plan.states);
    if (!held.empty()) free_where_different(held[unit], plan);
}

void Core::widen(const Fleet& fleet, Weights weights, const std::vector<UnitPrices>& prices,
                 int wanted, Workers workers) {
    const CommitmentTuning& tuning = fleet.tuning;
    const int periods = fleet.periods();
    const double least = tuning.least_shifted_price * mean_size(prices.front().energy);
    std::vector<double> counts, shifts;
    for (const Unit& unit : fleet.units) counts.push_back(std::abs(unit.vertices.back().p));
    const double mean = mean_size(counts);
    for (double& count : counts) count = count < mean ? count / mean : 1;
    for (const double price : prices.front().energy)
        shifts.push_back(tuning.first_shift * std::max(std::abs(price), least) * wanted /
                         fleet.size());
    for (int round = 0; round < tuning.most_shifts && !workers.clock.expired(); ++round) {
        workers.each_unit(fleet.size(), [&](int i, UnitDp& dp) {
            for (const double sign : {1, -1}) {
                UnitPrices paid = prices[i];
                for (int t = 0; t < periods; ++t) {
                    paid.energy[t] += sign * shifts[t];
                    if (fleet.open.required_reserve[t] > 0)
                        paid.reserve[t] = std::max(paid.reserve[t] + sign * shifts[t], 0.0);
                }
                admit_plan(i, dp.solve(fleet.units[i], weights, paid));
            }
        });
        double found = 0;
        for (int t = 0; t < periods; ++t) {
            double open = 0;
            for (int i = 0; i < fleet.size(); ++i)
                open += states[i][t] == undecided ? counts[i] : 0;
            shifts[t] *= Interval{1, tuning.shift_growth}.clamp(wanted / (open + 1));
            found += std::min<double>(open, wanted);
        }
        if (found > tuning.wide_enough * wanted * periods) break;
    }
    for (std::size_t i = 0; i < held.size(); ++i)
        free_near_open_states(held[i], fleet.units[i], states[i]);
}

} // namespace gdmocde::detail
