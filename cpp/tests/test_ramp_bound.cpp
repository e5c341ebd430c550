// The ramp programme against exhaustive search, and the bundle method against a known maximum.
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "nlp/interior_point.hpp"
#include "proof/branching.hpp"
#include "proof/bundle.hpp"
#include "proof/ramp_dp.hpp"
#include "systems.hpp"

#include <algorithm>
#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

/// Every number that bounds an output is a multiple of this, so a search on it is exhaustive but
/// for the curvature within one step.
constexpr double fine_step = 0.125;

double on_step(double value) { return fine_step * std::round(value / fine_step); }

Thermal slow_unit(Random& random, std::size_t periods) {
    Thermal unit;
    unit.name = "G";
    unit.p_min = on_step(random.uniform(5, 15));
    unit.p_max = unit.p_min + on_step(random.uniform(30, 50));
    unit.cost_linear = random.uniform(5, 15);
    unit.cost_quadratic = random.uniform(0, 0.1);
    unit.valve_amplitude = random.uniform(10, 60);
    unit.valve_frequency = pi / on_step(random.uniform(8, 25));
    unit.emission_exp_amplitude = 2;
    unit.emission_exp_rate = 0.05;
    unit.ramp_up = on_step(random.uniform(2, 12));
    unit.ramp_down = random.chance(0.5) ? unit.ramp_up : on_step(random.uniform(2, 12));
    if (random.chance(0.2)) unit.ramp_down = unlimited;
    if (random.chance(0.3)) unit.initial_output = unit.p_min + 3;
    if (random.chance(0.4)) unit.prohibited_zones = {{unit.p_min + 10, unit.p_min + 12.5}};
    std::vector<double> available(periods, unit.p_max), online(periods, 1);
    if (random.chance(0.4)) available[random.below(periods)] -= on_step(random.uniform(0, 15));
    if (random.chance(0.2)) online[1 + random.below(periods - 1)] = 0;
    unit.available = available;
    unit.online = online;
    return unit;
}

/// The least sum over every sequence of fine steps that keeps to the unit's own fields.
template <class Hourly>
double least_over_sequences(const Thermal& unit, std::size_t periods, const Hourly& hourly) {
    Pairs reached; // Outputs, with the least sum that ends at each.
    if (unit.initial_output) reached.push_back({*unit.initial_output, 0});
    double closed = 0;
    const auto least_of = [](const Pairs& ends) {
        double least = ends.empty() ? 0 : unlimited;
        for (const auto& end : ends) least = std::min(least, end[1]);
        return least;
    };
    for (std::size_t t = 0; t < periods; ++t) {
        Pairs next;
        if (unit.online[t] == 0) closed += least_of(reached);
        for (int k = 0; unit.online[t] > 0 && unit.p_min + k * fine_step <= unit.available[t];
             ++k) {
            const double p = unit.p_min + k * fine_step;
            const auto holds_p = [&](const auto& zone) { return zone[0] < p && p < zone[1]; };
            if (std::any_of(unit.prohibited_zones.begin(), unit.prohibited_zones.end(), holds_p))
                continue;
            double before = reached.empty() ? 0 : unlimited;
            for (const auto& [from, sum] : reached)
                if (p - from <= unit.ramp_up && from - p <= unit.ramp_down)
                    before = std::min(before, sum);
            next.push_back({p, before + hourly(t, p)});
        }
        reached = std::move(next);
    }
    return closed + least_of(reached);
}

void the_programme_is_under_every_sequence_and_near_the_best() {
    constexpr std::size_t periods = 5;
    const Weights weights{1, 0.7};
    double lost = 0, gained = 0;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        Random random(seed);
        Case system;
        system.load.assign(periods, 60); // A smaller load would narrow the limits.
        system.thermal = {slow_unit(random, periods)};
        const Problem problem(system);
        std::vector<Charge> charges;
        charges.reserve(periods);
        for (std::size_t t = 0; t < periods; ++t)
            charges.push_back({20, random.uniform(0, 35), random.chance(0.3) ? 0.05 : 0});
        const auto hourly = [&](std::size_t t, double p) {
            return problem.curves[0].value(weights, p) + charges[t].value(p);
        };
        const double exact = least_over_sequences(system.thermal[0], periods, hourly);
        std::vector<double> path, table;
        for (const double tolerance : {100.0, 1.0, 0.001}) {
            const RampDp programme(problem, 0, weights, tolerance);
            CHECK(programme.keeps_ramps());
            const double bound = programme.minimise(charges, path, table);
            CHECK(bound <= exact + 1e-9);
            if (tolerance < 1) lost += exact - bound;
        }
        Thermal unramped = system.thermal[0];
        unramped.ramp_up = unramped.ramp_down = unlimited;
        gained += exact - least_over_sequences(unramped, periods, hourly);
    }
    CHECK(lost < 0.01 * gained);
}

/// A slow unit and a partner that makes up the load, so that the first one's outputs are all there
/// is to try; and the least cost of trying them all.
std::pair<Case, double> pair_of_units(std::uint64_t seed, std::size_t periods) {
    Random random(seed, 1);
    Case system;
    for (std::size_t t = 0; t < periods; ++t) system.load.push_back(random.uniform(70, 130));
    Thermal partner;
    partner.name = "Partner";
    partner.p_max = 200;
    partner.cost_quadratic = 0.1;
    system.thermal = {slow_unit(random, periods), partner};
    system.thermal[0].emission_exp_amplitude = 0;
    system.thermal[0].online = 1;
    const Curve curve(system.thermal[0]);
    const auto hourly = [&](std::size_t t, double p) {
        return curve.value({1, 0}, p) + 0.1 * std::pow(system.load[t] - p, 2);
    };
    return {system, least_over_sequences(system.thermal[0], periods, hourly)};
}

void a_solve_is_bounded_under_the_exhaustive_optimum() {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const auto [system, exact] = pair_of_units(seed, 6);
        Options options;
        options.threads = 1;
        options.population = 4;
        const Result result = solve(system, options);
        CHECK(result.notes.empty());
        CHECK(result.bounds.at(0).lower_bound <= exact);
        CHECK(result.bounds.at(0).lower_bound >= 0.98 * exact);
    }
}

void branching_closes_in_on_the_exhaustive_optimum_from_below() {
    double first_gaps = 0, last_gaps = 0;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        const auto [system, exact] = pair_of_units(seed, 3);
        const Problem problem(system);
        const Record record(problem);
        const Stopwatch clock;
        InteriorPoint solver(record, clock);
        Point point;
        solver.relax({1, 0}, solver.limits(), point);
        const double first = lagrangian_bound(record, {1, 0}, point);
        Branching tree(record, {1, 0}, point, first, exact - first);
        for (int round = 0; round < 20; ++round) {
            for (Branching::Node& node : tree.branch_on_weakest(2)) {
                tree.solve(node, clock);
                tree.put_back(node);
            }
            CHECK(tree.bound() <= exact);
        }
        first_gaps += exact - first;
        last_gaps += exact - tree.bound();
    }
    CHECK(last_gaps < 0.1 * first_gaps);
}

void a_range_no_wider_than_rounding_has_a_programme() {
    Case system = pair_of_units(0, 3).first;
    system.thermal[0].initial_output.reset();
    system.thermal[0].available = system.thermal[0].p_min * (1 + 1e-14);
    const Problem problem(system);
    CHECK(RampDp(problem, 0, {1, 0}, 1).nodes() == 1);
}

void the_bundle_finds_the_prices_that_clear_a_market() {
    // One block offers up to 10 at a price of 2 in each period, and the other up to 10 at 5.
    const std::vector<double> demand{4, 15};
    Bundle bundle({{demand[0], 0.1}, {demand[1], 0.1}}, 2);
    for (int round = 0; round < 60; ++round) {
        const std::vector<double> prices = bundle.prices();
        double value = prices[0] * demand[0] + prices[1] * demand[1];
        for (std::size_t block = 0; block < 2; ++block) {
            const double offer = block == 0 ? 2 : 5;
            const std::vector<double> supply{prices[0] > offer ? 10.0 : 0,
                                             prices[1] > offer ? 10.0 : 0};
            const double cost = offer * (supply[0] + supply[1]);
            value += cost - prices[0] * supply[0] - prices[1] * supply[1];
            bundle.add_plan(block, cost, supply);
        }
        bundle.advance(value);
    }
    CHECK(std::abs(bundle.centre()[0] - 2) < 1e-3);
    CHECK(std::abs(bundle.centre()[1] - 5) < 1e-3);
}

} // namespace

int main() {
    return testing::run({the_programme_is_under_every_sequence_and_near_the_best,
                         a_solve_is_bounded_under_the_exhaustive_optimum,
                         branching_closes_in_on_the_exhaustive_optimum_from_below,
                         a_range_no_wider_than_rounding_has_a_programme,
                         the_bundle_finds_the_prices_that_clear_a_market});
}
