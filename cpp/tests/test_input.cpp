// Bad input gets one exception that lists every fault, and odd input gets an answer.
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "systems.hpp"

#include <array>
#include <cmath>

namespace {

using namespace gdmocde;

template <class Call>
std::string refusal(const Call& call) {
    try {
        call();
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

void every_fault_is_listed() {
    Case system = testing::with_river(testing::fleet(3, 4), 2);
    system.load[2] = std::nan("");
    system.thermal[0].p_min = 500;
    system.thermal[0].p_max = 100;
    system.thermal[1].online = {1, 0};
    system.thermal[2].name = "G2";
    system.hydro[1].downstream = "H1";
    Options options;
    options.points = 0;
    options.simd = "mmx";
    const std::string message = refusal([&] { solve(system, options); });
    for (const char* expected :
         {"8 faults", "load, period 3: must be a finite number, got NaN",
          "G1, p_min: 500 is above p_max, 100",
          "G2, online: needs one value for each of the 4 periods, got 2",
          "G2, name: is used by more than one plant",
          "H1, downstream: the river has a cycle: H1 -> H2 -> H1",
          "loss.plants: no plant is named 'G3'", "points: must be from 1 to 1000, got 0",
          "simd: must be one of scalar"})
        CHECK(message.find(expected) != std::string::npos);
}

void a_series_that_is_wrong_throughout_is_counted() {
    Case system = testing::fleet(1, 100);
    system.load.assign(100, -1);
    const std::vector<Fault> faults = validate(system);
    CHECK(faults.size() == 25);
    CHECK(faults.back().cause == "and 76 more like these");
}

void schedules_of_the_wrong_shape_are_refused() {
    const Case system = testing::fleet(2, 3);
    Schedule schedule;
    schedule.output = {{1, 2, 3}, {1, 2}};
    Options options;
    options.warm_start = {schedule};
    CHECK(refusal([&] { evaluate(system, schedule); }).find("G2, output") != std::string::npos);
    CHECK(refusal([&] { prices(system, schedule); }).find("G2, output") != std::string::npos);
    CHECK(refusal([&] { solve(system, options); }).find("G2, warm_start[0].output") !=
          std::string::npos);
    CHECK(!refusal([] { solve(Case{}); }).empty());
}

void extreme_numbers_are_refused_or_solved() {
    constexpr std::array extremes{0.0, -1.0, 1e-300, 1e-9, 1e9, 1e15, -1e15, unlimited};
    int solved = 0, refused = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        Case system = testing::with_river(testing::fleet(3, 3), 2);
        Thermal& unit = system.thermal[0];
        Hydro& dam = system.hydro[0];
        const std::array fields{&system.step_hours,
                                system.load.data(),
                                system.loss.B[0].data(),
                                &system.loss.B[0][1],
                                &unit.p_min,
                                &unit.p_max,
                                &unit.cost_linear,
                                &unit.cost_quadratic,
                                &unit.valve_amplitude,
                                &unit.valve_frequency,
                                &unit.emission_exp_amplitude,
                                &unit.emission_exp_rate,
                                &unit.ramp_up,
                                &dam.discharge_max,
                                &dam.storage_min,
                                &dam.storage_max,
                                &dam.storage_initial,
                                &dam.power_vv,
                                &dam.power_q,
                                &dam.delay_hours,
                                &dam.spill_max};
        testing::Random random(seed);
        for (std::uint64_t k = 0; k <= seed % 2; ++k)
            *fields[random.below(fields.size())] = extremes[random.below(extremes.size())];
        Options options;
        options.threads = 1;
        options.population = 4;
        options.generations = 2;
        if (!validate(system).empty()) {
            CHECK(!refusal([&] { solve(system, options); }).empty());
            ++refused;
            continue;
        }
        const Result result = solve(system, options);
        for (const Schedule& schedule : result.schedules)
            CHECK(evaluate(system, schedule).violations.empty());
        for (const Bound& bound : result.bounds)
            CHECK(std::isfinite(bound.lower_bound + bound.weights[1]));
        solved += result.status == Status::feasible ? 1 : 0;
    }
    CHECK(solved > 50);
    CHECK(refused > 50);
}

} // namespace

int main() {
    return testing::run({every_fault_is_listed, a_series_that_is_wrong_throughout_is_counted,
                         schedules_of_the_wrong_shape_are_refused,
                         extreme_numbers_are_refused_or_solved});
}
