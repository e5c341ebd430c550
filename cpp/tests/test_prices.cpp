// The price ascent, on a market whose prices can be worked by hand and against the simplex method;
// and the core that it leads to.
#include "check.hpp"
#include "commitment/merit_order.hpp"
#include "commitment/price_ascent.hpp"
#include "commitment/root.hpp"
#include "gdmocde/solve.hpp"
#include "systems.hpp"

#include <cmath>

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

Ascent ascent_of(const Fleet& fleet, const Scalarisation& goal = {}) {
    const Stopwatch clock;
    ThreadPool alone(1);
    return ascend_prices(fleet, goal, merit_duals(fleet, goal), {clock, alone});
}

bool is_near(double a, double b) { return std::abs(a - b) <= 1e-3 * std::abs(b); }

/// Coal gives up to 100 MW at 10 and emits 1 a MWh. Gas gives just 100 MW, at 20 after a start of
/// 1,000, and emits nothing. So a fraction of the gas unit costs 30 a MWh.
Case coal_and_gas(double load) {
    Thermal coal, gas;
    coal.name = "Coal";
    coal.p_max = 100;
    coal.cost_linear = 10;
    coal.emission_linear = 1;
    gas.name = "Gas";
    gas.committable = true;
    gas.p_min = gas.p_max = 100;
    gas.cost_linear = 20;
    gas.start_cost = {{0, 1000}};
    gas.initial_status_hours = -1;
    Case system;
    system.thermal = {coal, gas};
    system.load = {load};
    return system;
}

void a_start_is_in_the_price_and_the_mix_runs_a_fraction() {
    const Case system = coal_and_gas(140);
    const Assembly assembly(system);
    const Ascent found = ascent_of(Fleet(assembly));
    CHECK(found.bound <= 2200 && is_near(found.bound, 2200));
    CHECK(is_near(found.duals.unit_prices[0].energy[0], 30));
    CHECK(found.mixes[0].size() == 1 && found.mixes[1].size() == 2);
}

void a_limit_gets_the_price_of_switching() {
    const Case system = coal_and_gas(140);
    const Assembly assembly(system);
    const Ascent found = ascent_of(Fleet(assembly), {{1, 0}, {of_emission, 70}});
    CHECK(found.bound <= 2800 && is_near(found.bound, 2800));
    CHECK(std::abs(found.limit_price - 20) < 0.1);
}

void a_load_out_of_reach_is_priced_at_the_penalty() {
    const Case system = coal_and_gas(250);
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    CHECK(is_near(ascent_of(fleet).duals.unit_prices[0].energy[0], fleet.penalty({})));
}

void its_bound_lies_between_the_relaxation_and_a_schedule() {
    Case system = testing::ramped_day();
    system.reserve = 40;
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    const Scalarisation goal;
    const Stopwatch clock;
    ThreadPool alone(1);
    Root whole(fleet, goal, {clock, alone});
    whole.relax({}, {}, true);
    const double bound = ascent_of(fleet).bound;
    CHECK(whole.is_solved() && bound >= whole.value * (1 - 1e-4));
    CHECK(bound <= solve(system).schedules.at(0).cost);
}

void held_outputs_shrink_the_relaxation_and_leave_its_value() {
    const Case system = testing::ramped_day();
    const Assembly assembly(system);
    CommitmentTuning tuning;
    tuning.all_states = 0;
    tuning.held_states = 1;
    tuning.free_outputs = 0;
    const Fleet fleet(assembly, tuning);
    const Scalarisation goal;
    const Stopwatch clock;
    ThreadPool alone(1);
    Root root(fleet, goal, {clock, alone});
    root.relax({}, {}, false);
    CHECK(root.is_solved() && is_near(root.value, root.proven));
    const Formulation free(fleet, root.formulation->allowed(), {}, {});
    CHECK(root.formulation->model.columns.size() < free.model.columns.size());
}

} // namespace

int main() {
    return testing::run({a_start_is_in_the_price_and_the_mix_runs_a_fraction,
                         a_limit_gets_the_price_of_switching,
                         a_load_out_of_reach_is_priced_at_the_penalty,
                         its_bound_lies_between_the_relaxation_and_a_schedule,
                         held_outputs_shrink_the_relaxation_and_leave_its_value});
}
