// A new kind of constraint is one file. This one is a gas pipeline that two units share: the rest
// of the solver has never heard of it, and the figures below are worked by hand.
#include "api/as_committed.hpp"
#include "check.hpp"
#include "model/audit.hpp"
#include "model/statement.hpp"
#include "nlp/pricing.hpp"

#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

constexpr Constraint gas_drawn{"pipeline", nullptr, "MW", "gas", "the gas of"};

/// The first two units together give at most `capacity`.
class Pipeline final : public Component {
  public:
    Pipeline(Problem& problem, double capacity)
        : owner_(problem.add_name("North Pipe")), capacity_(capacity) {}

    void state(Statement& statement) const override {
        const Problem& p = statement.problem;
        for (std::size_t t = 0; t < p.periods; ++t)
            statement.row({&gas_drawn, owner_, t, {-unlimited, capacity_}},
                          {{p.at(t, 0), 1}, {p.at(t, 1), 1}});
    }

  private:
    std::size_t owner_;
    double capacity_;
};

Case gas_and_oil(double valve_amplitude = 0) {
    Case system;
    system.load = {100, 170};
    for (const auto& [name, price] : {std::pair{"Gas 1", 10}, {"Gas 2", 20}, {"Oil", 50}}) {
        Thermal& unit = system.thermal.emplace_back();
        unit.name = name;
        unit.p_max = 100;
        unit.cost_linear = price;
        unit.valve_amplitude = valve_amplitude;
        unit.valve_frequency = 0.2;
    }
    return system;
}

Problem with_pipeline(const Case& system, double capacity) {
    Problem problem(system);
    problem.add(std::make_shared<Pipeline>(problem, capacity));
    return problem;
}

Result solved(const Problem& problem, Method method = Method::standard) {
    Options options;
    options.method = method;
    options.threads = 1;
    options.generations = 20;
    Stopwatch clock(options);
    Result result;
    solve_as_committed(problem, Settings(options), clock, result);
    return result;
}

void the_pipeline_is_audited() {
    Schedule schedule;
    schedule.output = {{100, 100}, {0, 70}, {0, 0}};
    const Evaluation audited = audit(with_pipeline(gas_and_oil(), 120), schedule, 1e-6);
    CHECK(audited.violations.size() == 1);
    const Margin& miss = audited.violations.front();
    CHECK(miss.constraint == "pipeline" && miss.plant == "North Pipe");
    CHECK(miss.period == 2 && miss.margin == -50);
}

void the_pipeline_is_respected_bounded_and_priced() {
    const Problem problem = with_pipeline(gas_and_oil(), 120);
    const Result result = solved(problem);
    const double least_cost = 1000 + (1000 + 20 * 20 + 50 * 50);
    CHECK(std::abs(result.schedules.at(0).cost - least_cost) < 1e-3);
    CHECK(result.bounds.at(0).lower_bound <= least_cost);
    CHECK(result.bounds.at(0).lower_bound > least_cost - 0.01);

    // One more MW of gas would replace oil at 50 by gas at 20.
    double scarcity = 0;
    for (const Multiplier& y : multipliers_at(problem, result.schedules[0]))
        if (y.constraint == &gas_drawn && y.period == 1) scarcity = -y.value;
    CHECK(std::abs(scarcity - 30) < 1e-4);
    CHECK(std::abs(prices_at(problem, result.schedules[0]).energy[1] - 50) < 1e-4);
}

void moves_that_overlook_the_pipeline_cost_only_time() {
    const Problem problem = with_pipeline(gas_and_oil(40), 120);
    for (const Method method : {Method::standard, Method::paper}) {
        const Table output = solved(problem, method).schedules.at(0).output;
        CHECK(output[0][1] + output[1][1] <= 120 + 1e-6);
    }
}

void the_pipeline_is_named_in_an_infeasibility() {
    const Result result = solved(with_pipeline(gas_and_oil(), 60));
    const Reason& reason = result.reasons.at(0);
    CHECK(reason.kind == "gas" && reason.period == 2);
    CHECK(reason.message ==
          "period 2: given the gas of North Pipe, the supply misses the load by at least 10 MWh");
}

} // namespace

int main() {
    return testing::run({the_pipeline_is_audited, the_pipeline_is_respected_bounded_and_priced,
                         moves_that_overlook_the_pipeline_cost_only_time,
                         the_pipeline_is_named_in_an_infeasibility});
}
