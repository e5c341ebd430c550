// What the front does for every method: stopping, bounds, limits and the closest miss.
#include "api/solve.hpp"
#include "check.hpp"
#include "commitment/commitment.hpp"
#include "commitment/dispatcher.hpp"
#include "gdmocde/solve.hpp"
#include "systems.hpp"

#include <chrono>
#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

Options one_thread() {
    Options options;
    options.threads = 1;
    options.points = 4;
    return options;
}

Case committable(Case system) {
    for (Thermal& unit : system.thermal) unit.committable = true;
    return system;
}

/// A run that began so many hours ago, of the ten that it has.
Result after_hours(const Case& system, Options options, int hours) {
    options.time_limit = 36'000;
    Stopwatch clock(options, std::chrono::steady_clock::now() - std::chrono::hours(hours));
    return solve(Assembly(system), Settings(options), clock);
}

void the_clock_does_not_steer_a_run_that_generations_end() {
    const Case given = testing::fleet(4, 6);
    for (const auto& [system, method] : {std::pair{given, Method::standard},
                                         {given, Method::paper},
                                         {committable(given), Method::standard}}) {
        Options options = one_thread();
        options.method = method;
        options.generations = 3;
        const Result untimed = solve(system, options), late = after_hours(system, options, 6);
        CHECK(late.stop_reason == StopReason::generations);
        CHECK(late.evaluations == untimed.evaluations &&
              late.bounds.size() == untimed.bounds.size());
        CHECK(late.schedules.size() == untimed.schedules.size());
        for (std::size_t k = 0; k < late.schedules.size(); ++k)
            CHECK(late.schedules[k].output == untimed.schedules[k].output);
    }
}

void a_run_that_is_out_of_time_says_so_whatever_its_generations() {
    Options options = one_thread();
    options.generations = 0;
    CHECK(after_hours(testing::fleet(4, 6), options, 11).stop_reason == StopReason::time_limit);
}

void a_stalled_simplex_is_neither_convergence_nor_a_proof() {
    const Case system = committable(testing::fleet(4, 6));
    const Assembly assembly(system);
    CommitmentTuning tuning;
    tuning.pivot_allowance = 0;
    const Options options = one_thread();
    Stopwatch clock(options);
    const Result result = commit_units(Fleet(assembly, tuning), Settings(options), clock);
    CHECK(result.stop_reason == StopReason::generations && result.status != Status::infeasible);
    CHECK(result.notes.at(0).find("not solved to the end") != std::string::npos);
    CHECK(result.notes.at(1).find("simplex method stalled") != std::string::npos);
}

void the_closest_of_several_misses_is_the_least() {
    // Alone, the three units give 40, 90 and 20 MW of the 100.
    Case system;
    system.load = {100};
    for (const double most : {40, 90, 20}) {
        Thermal& unit = system.thermal.emplace_back();
        unit.name = "G" + std::to_string(system.thermal.size());
        unit.p_max = most;
        unit.committable = true;
    }
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    const Options options = one_thread();
    const Settings settings(options);
    Stopwatch clock;
    Front front(fleet.open, settings, clock);
    Random random(0);
    const Scalarisation goal;
    Dispatcher dispatcher(fleet, goal, front, random);
    for (std::size_t alone = 0; alone < 3; ++alone) {
        StateTable states(3, {may_rest});
        states[alone] = {may_run};
        CHECK(dispatcher.realise(states, fleet.open.high, 0) == unlimited);
    }
    front.archive.offer(dispatcher.best);
    const Evaluation closest = front.finish({}).closest.value();
    CHECK(closest.violations.size() == 1 && std::abs(closest.violations[0].margin + 10) < 1e-6);
}

void the_best_bound_of_each_trade_off_is_kept_and_a_cap_makes_it_one_on_cost() {
    Case system = testing::fleet(2, 2);
    system.emission_cap = 100;
    const Problem problem(system);
    const Options options = one_thread();
    const Settings settings(options);
    Stopwatch clock;
    Front front(problem, settings, clock);
    for (const Bound& bound : {Bound{{0, 2}, 160}, {{2, 6}, 1800}, {{1, 3}, 1000}, {{1, 0}, 500}})
        front.add_bound(bound);
    const Weights least = front.least_totals();
    CHECK(least[of_cost] < 700 && least[of_cost] > 699.999 && least[of_emission] == 80);
    front.archive.offer(Candidate(problem));
    const std::vector<Bound> bounds = front.finish({}).bounds;
    CHECK(bounds.size() == 3 && bounds[1].weights[1] == 3 && bounds[1].lower_bound == 1000);
}

} // namespace

int main() {
    return testing::run({the_clock_does_not_steer_a_run_that_generations_end,
                         a_run_that_is_out_of_time_says_so_whatever_its_generations,
                         a_stalled_simplex_is_neither_convergence_nor_a_proof,
                         the_closest_of_several_misses_is_the_least,
                         the_best_bound_of_each_trade_off_is_kept_and_a_cap_makes_it_one_on_cost});
}
