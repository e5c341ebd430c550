// A new kind of constraint is one file. This one is a gas pipeline that two units share: the rest
// of the solver has never heard of it, and the figures below are worked by hand.
#include "api/solve.hpp"
#include "check.hpp"
#include "model/audit.hpp"
#include "model/statement.hpp"
#include "nlp/pricing.hpp"

#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

constexpr Constraint gas_drawn{"pipeline", nullptr, "MW", "gas", "the gas of"};

struct Contract {
    double capacity;
    std::size_t periods = 1; ///< That share the capacity.
    double penalty = unlimited;
};

/// The first two units together give at most the contract's capacity.
class Pipeline final : public Component {
  public:
    Pipeline(Problem& problem, Contract contract)
        : owner_(problem.add_name("North Pipe")), contract_(contract) {}

    void state(Statement& statement) const override {
        const Problem& p = statement.problem;
        for (std::size_t first = 0; first < p.periods; first += contract_.periods) {
            Row row{&gas_drawn, owner_, first, {-unlimited, contract_.capacity}};
            row.periods = contract_.periods;
            row.penalty = contract_.penalty;
            std::vector<Term> terms;
            for (std::size_t t = first; t < first + row.periods; ++t)
                terms.insert(terms.end(), {{p.at(t, 0), 1}, {p.at(t, 1), 1}});
            statement.row(row, terms);
        }
    }

  private:
    std::size_t owner_;
    Contract contract_;
};

Assembly with_pipeline(const Case& system, Contract contract) {
    return Assembly(system, [=](Problem& problem) {
        problem.add(std::make_shared<Pipeline>(problem, contract));
    });
}

Thermal& add_unit(Case& system, const std::string& name, double p_max, double price) {
    Thermal& unit = system.thermal.emplace_back();
    unit.name = name;
    unit.p_max = p_max;
    unit.cost_linear = price;
    return unit;
}

Case gas_and_oil(double valve_amplitude = 0) {
    Case system;
    system.load = {100, 170};
    for (const auto& [name, price] : {std::pair{"Gas 1", 10}, {"Gas 2", 20}, {"Oil", 50}}) {
        Thermal& unit = add_unit(system, name, 100, price);
        unit.valve_amplitude = valve_amplitude;
        unit.valve_frequency = 0.2;
    }
    return system;
}

/// The same with 150 committable units, of which 147 are small and too dear to run. So many are
/// more than the MILP holds, and its rows change from one round of pricing to the next.
Case large_fleet() {
    Case system = gas_and_oil();
    for (int k = 0; k < 147; ++k) add_unit(system, "Diesel " + std::to_string(k), 0.04, 200 + k);
    for (Thermal& unit : system.thermal) {
        unit.committable = true;
        unit.p_min = unit.p_max / 100;
    }
    system.load = {100, 170, 100, 170};
    return system;
}

Result solved(const Assembly& assembly, Method method = Method::standard) {
    Options options;
    options.method = method;
    options.threads = 1;
    options.points = 5;
    if (!assembly.system.thermal[0].committable) options.generations = 20;
    Stopwatch clock(options);
    return solve(assembly, Settings(options), clock);
}

/// Returns the cheapest schedule, once it has the least cost and that is proven.
Schedule proven_at(const Assembly& assembly, double least_cost) {
    const Result result = solved(assembly);
    CHECK(std::abs(result.schedules.at(0).cost - least_cost) < 1e-3);
    CHECK(result.bounds.at(0).lower_bound <= least_cost);
    CHECK(result.bounds.at(0).lower_bound > least_cost - 0.01);
    return result.schedules[0];
}

/// What one more MW of gas would save in the row that starts in a period.
double scarcity(const Assembly& assembly, const Schedule& schedule, std::size_t period) {
    for (const Dual& y : duals_at(assembly.at(schedule.online), schedule))
        if (y.constraint == &gas_drawn && y.period == period) return -y.value;
    return 0;
}

void the_pipeline_is_audited() {
    const Case system = gas_and_oil();
    Schedule schedule;
    schedule.output = {{100, 100}, {0, 70}, {0, 0}};
    const Evaluation audited = audit(with_pipeline(system, {120}).at(), schedule, 1e-6);
    CHECK(audited.violations.size() == 1);
    const Margin& miss = audited.violations.front();
    CHECK(miss.constraint == "pipeline" && miss.plant == "North Pipe");
    CHECK(miss.period == 2 && miss.margin == -50);
}

/// Calls test(system, pairs of periods) without commitment, and with it.
template <class Test>
void with_both_solvers(const Test& test) {
    test(gas_and_oil(), 1);
    test(large_fleet(), 2);
}

void the_pipeline_is_respected_bounded_and_priced() {
    with_both_solvers([](const Case& system, int pairs) {
        const Assembly assembly = with_pipeline(system, {120});
        const Schedule best = proven_at(assembly, pairs * (1000 + (1000 + 20 * 20 + 50 * 50)));
        // One more MW of gas would replace oil at 50 by gas at 20.
        CHECK(std::abs(scarcity(assembly, best, 1) - 30) < 1e-4);
        CHECK(std::abs(prices_at(assembly.at(best.online), best).energy[1] - 50) < 1e-4);
    });
}

void a_row_may_span_periods() {
    with_both_solvers([](const Case& system, int pairs) {
        const Assembly assembly = with_pipeline(system, {230, 2});
        const Schedule best = proven_at(assembly, pairs * (200 * 10 + 30 * 20 + 40 * 50));
        CHECK(std::abs(scarcity(assembly, best, 0) - 30) < 1e-4);
    });
}

void a_row_with_a_penalty_is_missed_where_that_pays() {
    with_both_solvers([](const Case& system, int pairs) {
        // Above 60 MW, a penalty of 35 leaves Gas 1 cheaper than oil, and Gas 2 dearer.
        const Assembly assembly = with_pipeline(system, {60, 1, 35});
        const Schedule best = proven_at(assembly, pairs * (2 * (1000 + 40 * 35) + 70 * 50));
        CHECK(std::abs(scarcity(assembly, best, 1) - 35) < 1e-4);
        proven_at(with_pipeline(system, {150, 2, 35}), pairs * (2000 + 50 * 35 + 70 * 50));
    });
}

void duals_follow_their_rows_along_the_front_of_a_large_fleet() {
    // The cleanest schedules leave the gas units off, where the pipeline's rows cannot bind.
    Case system = large_fleet();
    system.thermal[0].emission_linear = system.thermal[1].emission_linear = 1;
    system.thermal[2].p_max = 200;
    const Result result = solved(with_pipeline(system, {120}));
    CHECK(result.schedules.size() == 5);
    CHECK(std::abs(result.schedules.front().cost - 2 * 4900) < 1e-3);
    CHECK(std::abs(result.schedules.back().cost - 2 * 270 * 50) < 1e-3);
    for (const Schedule& schedule : result.schedules) {
        // Gas 1 saves 40 for each unit of emission, up to 400 units, and Gas 2 then saves 30.
        const double gas = schedule.emission;
        CHECK(std::abs(27000 - 30 * gas - 10 * std::min(gas, 400.0) - schedule.cost) < 30);
        for (const std::size_t t : {1, 3})
            CHECK(schedule.output[0][t] + schedule.output[1][t] <= 120 + 1e-6);
    }
}

void moves_that_overlook_the_pipeline_cost_only_time() {
    const Case system = gas_and_oil(40);
    for (const Method method : {Method::standard, Method::paper}) {
        const Table output = solved(with_pipeline(system, {120}), method).schedules.at(0).output;
        CHECK(output[0][1] + output[1][1] <= 120 + 1e-6);
    }
}

void the_pipeline_is_named_in_an_infeasibility() {
    const Case small = gas_and_oil(), large = large_fleet();
    const Reason reason = solved(with_pipeline(small, {60})).reasons.at(0);
    CHECK(reason.kind == "gas" && reason.period == 2);
    CHECK(reason.message ==
          "period 2: given the gas of North Pipe, the supply misses the load by at least 10 MWh");

    const Reason committed = solved(with_pipeline(large, {60})).reasons.at(0);
    CHECK(committed.kind == "gas" && committed.period == 2);
    CHECK(committed.plants == std::vector<std::string>{"North Pipe"});
    CHECK(std::abs(committed.shortfall - 2 * (10 - 147 * 0.04)) < 1e-2);
}

void the_pipeline_is_named_where_only_the_units_rules_make_it_too_narrow() {
    // Oil cannot serve period 2 alone, and neither gas unit can run as low as the pipeline allows.
    Case system = gas_and_oil();
    for (const std::size_t i : {0, 1}) {
        system.thermal[i].committable = true;
        system.thermal[i].p_min = 80;
    }
    const Reason reason = solved(with_pipeline(system, {75})).reasons.at(0);
    CHECK(reason.kind == "gas" && reason.period == 2 && std::abs(reason.shortfall - 5) < 1e-4);
    CHECK(reason.plants == std::vector<std::string>{"North Pipe"});
}

} // namespace

int main() {
    return testing::run({the_pipeline_is_audited, the_pipeline_is_respected_bounded_and_priced,
                         a_row_may_span_periods, a_row_with_a_penalty_is_missed_where_that_pays,
                         duals_follow_their_rows_along_the_front_of_a_large_fleet,
                         moves_that_overlook_the_pipeline_cost_only_time,
                         the_pipeline_is_named_in_an_infeasibility,
                         the_pipeline_is_named_where_only_the_units_rules_make_it_too_narrow});
}
