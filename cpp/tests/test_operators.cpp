// Each operator of the search and of the evolution, by what it promises.
#include "check.hpp"
#include "dispatch/local_search.hpp"
#include "evolution/local_random_search.hpp"
#include "systems.hpp"

#include <algorithm>
#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

Options one_thread() {
    Options options;
    options.threads = 1;
    return options;
}

/// A case with all that an operator needs around it.
struct Bench {
    explicit Bench(Case given) : system(std::move(given)) {}

    Candidate assessed(const Grid& x) {
        Candidate candidate;
        candidate.x = x;
        run.assessors[0].assess(candidate, random);
        return candidate;
    }
    Candidate feasible_at_random() {
        for (Grid x(problem.size());;) {
            initial_priority(problem, 0.9, random, x);
            if (Candidate made = assessed(x); made.feasible()) return made;
        }
    }
    /// Whether repair finds nothing to change.
    bool is_feasible_as_it_is(const Grid& x) {
        const Candidate repaired = assessed(x);
        const auto near = [](double a, double b) { return std::abs(a - b) < 1e-6; };
        return repaired.feasible() && std::equal(x.begin(), x.end(), repaired.x.begin(), near);
    }

    Case system;
    Options options = one_thread();
    Settings settings{options};
    Problem problem{system};
    Stopwatch clock;
    Run run{problem, settings, clock};
    Breakpoints breakpoints{problem};
    Random random{1};
};

/// Coal at 20 and 1 a MWh, and gas at 50 and 0.4, for loads of 100.
Case coal_and_gas(std::size_t periods, double curvature = 0) {
    Case system;
    system.load.assign(periods, 100);
    for (const bool is_gas : {false, true}) {
        Thermal& unit = system.thermal.emplace_back();
        unit.name = is_gas ? "Gas" : "Coal";
        unit.p_max = 100;
        unit.cost_linear = is_gas ? 50 : 20;
        unit.cost_quadratic = curvature;
        unit.emission_linear = is_gas ? 0.4 : 1;
    }
    return system;
}

Grid with_coal(const Problem& problem, const std::vector<double>& coal) {
    Grid x(problem.size());
    for (std::size_t t = 0; t < coal.size(); ++t) {
        x[problem.at(t, 0)] = coal[t];
        x[problem.at(t, 1)] = 100 - coal[t];
    }
    return x;
}

Candidate point(double cost, double emission) {
    Candidate candidate;
    candidate.cost = cost;
    candidate.emission = emission;
    candidate.violation = 0;
    return candidate;
}

void the_archive_keeps_its_ends_and_drops_the_crowded() {
    Archive archive(3, Archive::Spread::hypervolume);
    for (const Candidate& offered : {point(1, 9), point(9, 1), point(4, 4)})
        CHECK(archive.offer(offered));
    CHECK(!archive.offer(point(5, 5)));
    CHECK(!archive.offer(point(8.9, 1.1)));
    CHECK(archive.offer(point(3, 3)));
    CHECK(archive.size() == 3 && archive[1].cost == 3);
    CHECK(archive.hole(0) == 2.0 * 6 / 64);

    archive.admit_only_tuned({true, false, true});
    Candidate middle = point(4, 4);
    CHECK(!archive.offer(middle));
    middle.tuned_for = {1, 1};
    CHECK(archive.offer(middle));
    CHECK(archive.offer(point(3.9, 4)));
}

void mutations_follow_their_equations() {
    const Grid base{1, 1, 1, 1};
    std::array<Candidate, 4> others{point(2, 0), point(1, 0), point(0, 1), point(0, 1)};
    others[0].x = {3, 4, 0, 0};
    others[1].x = others[3].x = {0, 0, 0, 0};
    others[2].x = {0, 2, 2, 0};
    const Donors donors{others.data(), &others[1], &others[2], &others[3]};
    Grid trial(base.size());
    differential_mutation(base, donors, 0.5, trial);
    CHECK((trial == Grid{2.5, 4, 2, 1}));

    // The second pair emits alike, so the step is along -(1/3, 1/4, 0, 0), of length eta lambda.
    Random random(3), same(3);
    secant_mutation(base, donors, 2, random, trial);
    const double length = 2 * same.uniform();
    CHECK(std::abs(trial[0] - (1 - 0.8 * length)) < 1e-12);
    CHECK(std::abs(trial[1] - (1 - 0.6 * length)) < 1e-12);
    CHECK(trial[2] == 1);
}

void the_gradient_descends_along_the_balance() {
    Bench bench(coal_and_gas(1));
    Variation variation(bench.problem, bench.settings.kernels);
    Descent descent;
    const Grid x = with_coal(bench.problem, {50});
    variation.gradient.descend(bench.run.assessors[0].objectives, x, descent);
    const double part = std::sqrt(0.5);
    CHECK(std::abs(descent.of[0][0] - part) < 1e-6 && std::abs(descent.of[0][1] + part) < 1e-6);
    CHECK(std::abs(descent.of[1][0] + part) < 1e-6 && std::abs(descent.of[1][1] - part) < 1e-6);

    descent.of[1] = descent.of[0];
    Grid trial(x.size());
    variation.gradient_mutation(x, descent, 0.1, 0.5, bench.random, trial);
    CHECK(trial[0] > 50 && trial[0] <= 50 + 10 * part && trial[1] < 50);
}

void crossover_and_random_steps_keep_to_their_rates() {
    Bench bench(coal_and_gas(200));
    Variation variation(bench.problem, bench.settings.kernels);
    const Grid x = with_coal(bench.problem, std::vector<double>(200, 50));
    Grid trial(x.size());
    variation.random_step(x, 0.1, bench.random, trial);
    double widest = 0;
    for (std::size_t cell = 0; cell < x.size(); ++cell)
        widest = std::max(widest, std::abs(trial[cell] - x[cell]));
    CHECK(widest > 9 && widest <= 10);

    trial.assign(x.size(), -1);
    variation.crossover(x, 0.3, bench.random, trial);
    const auto mutated = static_cast<double>(std::count(trial.begin(), trial.end(), -1.0));
    CHECK(std::abs(mutated / static_cast<double>(x.size()) - 0.3) < 0.05);
}

void local_random_search_reports_only_what_dominates() {
    Bench bench(testing::fleet(4, 3));
    Variation variation(bench.problem, bench.settings.kernels);
    LocalRandomSearch search(bench.options, 0);
    const Candidate start = bench.feasible_at_random();
    int gains = 0;
    for (int step = 0; step < 10; ++step) {
        search.advance(start, variation, bench.run.assessors[0], bench.random);
        const Candidate* found = search.news();
        if (found == nullptr) continue;
        CHECK(found->feasible() && found->dominates(start));
        ++gains;
    }
    CHECK(gains > 0);
}

void choices_are_the_valve_points_on_either_side() {
    Case system = coal_and_gas(1);
    system.thermal[0].valve_amplitude = 50;
    system.thermal[0].valve_frequency = pi / 30;
    Bench bench(system);
    Choices choices;
    QuickCurves curves(bench.problem);
    curves.set_weights({1, 0});
    bench.breakpoints.fill(choices, with_coal(bench.problem, {40}), curves, 0, 0, 3, bench.random);
    CHECK(choices.size == 3 && choices.output[0] == 40);
    CHECK(std::abs(choices.output[1] - 60) < 1e-9 && std::abs(choices.output[2] - 30) < 1e-9);
    CHECK(std::abs(choices.value[1] - 1200) < 1e-2);
    const auto pattern = [&](double coal) {
        return bench.breakpoints.pattern(with_coal(bench.problem, {coal}));
    };
    CHECK(pattern(28) == pattern(33) && pattern(33) != pattern(48));
}

void quick_curves_follow_the_true_ones() {
    Bench bench(testing::fleet(3, 1));
    QuickCurves curves(bench.problem);
    const Weights weights{0.7, 2};
    curves.set_weights(weights);
    for (int draw = 0; draw < 300; ++draw) {
        const std::size_t unit = bench.random.below(3);
        const double p = bench.random.uniform(bench.problem.low[unit], bench.problem.high[unit]);
        CHECK(std::abs(curves.hourly(0, unit, p) - bench.problem.hourly(weights, 0, unit, p)) <
              1e-3);
    }
}

void exchange_stays_feasible_and_descends_without_heat() {
    Case system = testing::fleet(5, 8);
    system.reserve = 30;
    system.thermal[0].prohibited_zones = {{150, 160}};
    Bench bench(system);
    Exchange exchange(bench.problem, bench.breakpoints, bench.clock);
    const Candidate start = bench.feasible_at_random();
    Grid x = start.x;
    double cost = start.cost;
    for (int move = 0; move < 30; ++move) {
        exchange.anneal(x, {1, 0}, 1, 0, bench.random);
        CHECK(bench.is_feasible_as_it_is(x));
        CHECK(bench.assessed(x).cost <= cost * (1 + 1e-6));
        cost = bench.assessed(x).cost;
    }
    CHECK(cost < 0.99 * start.cost);
    exchange.anneal(x, {1, 0}, 10, 1e4, bench.random);
    CHECK(bench.is_feasible_as_it_is(x));
}

void splice_takes_the_best_periods_that_the_ramps_allow() {
    for (const double ramp : {100.0, 30.0}) {
        Case system = coal_and_gas(2);
        system.thermal[0].ramp_up = system.thermal[0].ramp_down = ramp;
        Bench bench(system);
        const Grid falling = with_coal(bench.problem, {40, 15});
        const Grid rising = with_coal(bench.problem, {30, 60});
        Objectives& objectives = bench.run.assessors[0].objectives;
        Splice splice(bench.problem);
        Grid child(rising.size());
        const double saving = splice.combine({&falling, &rising}, {1, 0}, objectives, child);
        CHECK(child == with_coal(bench.problem, {40, 60}));
        CHECK(std::abs(saving - 30 * 45) < 1e-6);

        // A change of parent between these two takes a rise of 45.
        const Grid jump = with_coal(bench.problem, {10, 85});
        splice.combine({&falling, &jump}, {1, 0}, objectives, child);
        CHECK(child == (ramp > 45 ? with_coal(bench.problem, {40, 85}) : jump));
    }
}

void reallocation_proposes_better_valve_points() {
    Case system = testing::with_river(testing::fleet(3, 12), 2);
    for (Thermal& unit : system.thermal) unit.ramp_up = unit.ramp_down = unlimited;
    Bench bench(system);
    Relaxation relaxation(bench.run);
    const WaterSupply supply(relaxation.record, relaxation.ends()[0]->point);
    CHECK(supply.price() > 0);
    Candidate best = bench.feasible_at_random();
    const double power = free_power(bench.problem, best.x, 0);
    CHECK(supply.cost(0, power + 1) >= supply.cost(0, power));

    const double first = best.cost;
    Reallocation reallocation(bench.problem, bench.breakpoints);
    CHECK(reallocation.search(best.x, {1, 0}, supply, bench.random) > 0);
    const std::uint64_t before = bench.breakpoints.pattern(best.x);
    CHECK(reallocation.propose(0, best.x) != before);
    CHECK(bench.run.assessors[0].objectives.totals(best.x)[0] < first);
}

void a_bracket_finds_the_price_of_a_limit() {
    // On the front cost = 100 / emission, the optimum at price p emits 10 / sqrt(p).
    PriceBracket bracket({of_emission, 2});
    double price = 1;
    for (int step = 0; step < 18; ++step) {
        bracket.record(price, {10 * std::sqrt(price), 10 / std::sqrt(price)});
        price = bracket.next().value_or(price);
    }
    CHECK(std::abs(price - 25) < 1e-2);
    CHECK(std::abs(bracket.on_chord() - 50) < 1e-3);
}

void recombination_lands_where_it_is_aimed() {
    Bench bench(coal_and_gas(4, 0.01));
    Relaxation relaxation(bench.run);
    LocalSearch local(bench.run, relaxation, bench.breakpoints, 0);
    Offspring offspring;
    local.begin_task(offspring, bench.random);
    const Candidate coal = bench.assessed(with_coal(bench.problem, {100, 100, 100, 100}));
    const Candidate gas = bench.assessed(with_coal(bench.problem, {0, 0, 0, 0}));

    local.divide(coal, gas, 4);
    CHECK(offspring.schedules.size() == 3);
    CHECK(std::abs(offspring.schedules[0].emission - 340) < 1e-6);
    local.blend(coal, gas);
    CHECK(offspring.schedules.back().emission > 160 && offspring.schedules.back().emission < 400);
    CHECK(std::abs(local.bridge(coal, gas, 0.5).emission - 280) < 0.1);

    local.recombine({of_emission, 250}, gas, coal);
    const Grid& crossed = offspring.schedules.back().x;
    CHECK(std::abs(offspring.schedules.back().emission - 250) < 1e-4);
    CHECK(std::count(crossed.begin(), crossed.end(), 100.0) == 3);

    // An emission of 220 takes 25 of coal in each period, however the start spreads it.
    const Candidate uneven = bench.assessed(with_coal(bench.problem, {100, 0, 0, 0}));
    local.meet_limit({of_emission, 220}, uneven, {1, 49}, {0, unlimited, 12});
    const auto is_optimal = [](const Candidate& made) {
        return made.emission <= 220 && made.cost < 4 * (4250 + 62.5) + 0.1;
    };
    CHECK(std::any_of(offspring.schedules.begin(), offspring.schedules.end(), is_optimal));
}

} // namespace

int main() {
    return testing::run(
        {the_archive_keeps_its_ends_and_drops_the_crowded, mutations_follow_their_equations,
         the_gradient_descends_along_the_balance, crossover_and_random_steps_keep_to_their_rates,
         local_random_search_reports_only_what_dominates,
         choices_are_the_valve_points_on_either_side, quick_curves_follow_the_true_ones,
         exchange_stays_feasible_and_descends_without_heat,
         splice_takes_the_best_periods_that_the_ramps_allow,
         reallocation_proposes_better_valve_points, a_bracket_finds_the_price_of_a_limit,
         recombination_lands_where_it_is_aimed});
}
