// A program written against the headers of release 0.1.0. It uses every public name, and must
// compile without a warning and pass, unchanged, with every later version.
#include <gdmocde/case.hpp>
#include <gdmocde/options.hpp>
#include <gdmocde/result.hpp>
#include <gdmocde/schedule.hpp>
#include <gdmocde/solve.hpp>
#include <gdmocde/validate.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <type_traits>

#define EXPECT(condition) expect(static_cast<bool>(condition), #condition, __LINE__)

// Each member of `record` has this type, and after aggregate initialisation this value.
#define MEMBER(record, member, ...) EXPECT(same<decltype(__VA_ARGS__)>(record.member, __VA_ARGS__))

using namespace gdmocde;

namespace {

using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;
using Maybe = std::optional<double>;
using MaybeWhole = std::optional<std::int64_t>;
using Weights = std::array<double, 2>;

void expect(bool holds, const char* text, int line) {
    if (holds) return;
    std::printf("line %d: %s\n", line, text);
    std::exit(1);
}

template <class Type>
bool same(Type& member, const Type& value) {
    if constexpr (std::is_same_v<Type, Series>)
        return member.values() == value.values() && member.is_constant() == value.is_constant();
    else
        return member == value;
}

bool near(double value, double expected) { return std::abs(value - expected) < 1e-3; }

void plants_keep_their_members_in_order() {
    Thermal unit{"G",
                 1,
                 2,
                 3,
                 4,
                 5,
                 6,
                 7,
                 8,
                 9,
                 10,
                 11,
                 12,
                 Pairs{{1, 2}},
                 Pairs{{3, 4}},
                 13,
                 14,
                 15.0,
                 {1, 0},
                 16.0,
                 Pairs{{5, 6}}};
    MEMBER(unit, name, std::string("G"));
    double next = 1;
    for (double* member :
         {&unit.p_min, &unit.p_max, &unit.cost_constant, &unit.cost_linear, &unit.cost_quadratic,
          &unit.valve_amplitude, &unit.valve_frequency, &unit.emission_constant,
          &unit.emission_linear, &unit.emission_quadratic, &unit.emission_exp_amplitude,
          &unit.emission_exp_rate, &unit.ramp_up, &unit.ramp_down})
        EXPECT(*member == next++);
    MEMBER(unit, cost_points, Pairs{{1, 2}});
    MEMBER(unit, emission_points, Pairs{{3, 4}});
    MEMBER(unit, initial_output, Maybe(15));
    MEMBER(unit, online, Series{1, 0});
    MEMBER(unit, available, Series(16.0));
    MEMBER(unit, prohibited_zones, Pairs{{5, 6}});

    Hydro plant{"H",
                1,
                2,
                3,
                4,
                5,
                6,
                7,
                8,
                9,
                10,
                11,
                12,
                13,
                20.0,
                21.0,
                Numbers{22, 23},
                14,
                "below",
                15,
                {24},
                Pairs{{1, 2}}};
    MEMBER(plant, name, std::string("H"));
    next = 1;
    for (double* member :
         {&plant.discharge_min, &plant.discharge_max, &plant.storage_min, &plant.storage_max,
          &plant.storage_initial, &plant.power_vv, &plant.power_qq, &plant.power_vq, &plant.power_v,
          &plant.power_q, &plant.power_constant, &plant.p_min, &plant.p_max, &plant.spill_max,
          &plant.delay_hours})
        EXPECT(*member == next++);
    MEMBER(plant, storage_final, Maybe(20));
    MEMBER(plant, storage_final_min, Maybe(21));
    MEMBER(plant, inflow, Series{22, 23});
    MEMBER(plant, downstream, std::string("below"));
    MEMBER(plant, prior_release, Numbers{24});
    MEMBER(plant, prohibited_discharge, Pairs{{1, 2}});
    EXPECT(plant.inflow[1] == 23 && unit.available[7] == 16);

    Renewable wind{"W", 1.0, {2, 3}, 4, 5, 6.0};
    MEMBER(wind, name, std::string("W"));
    MEMBER(wind, p_min, Series(1.0));
    MEMBER(wind, p_max, Series{2, 3});
    MEMBER(wind, ramp_up, 4.0);
    MEMBER(wind, ramp_down, 5.0);
    MEMBER(wind, initial_output, Maybe(6));

    Case system{{1}, 2, {unit}, {plant}, {wind}, HydroHead::end, Loss{{"G"}, {{3}}, {4}, 5},
                6.0, 7, 8.0};
    MEMBER(system, load, Numbers{1});
    MEMBER(system, step_hours, 2.0);
    EXPECT(system.thermal[0].name + system.hydro[0].name + system.renewable[0].name == "GHW");
    MEMBER(system, hydro_head, HydroHead(HydroHead::end));
    MEMBER(system.loss, plants, Texts{"G"});
    MEMBER(system.loss, B, Table{{3}});
    MEMBER(system.loss, B0, Numbers{4});
    MEMBER(system.loss, B00, 5.0);
    MEMBER(system, reserve, Series(6.0));
    MEMBER(system, reserve_minutes, 7.0);
    MEMBER(system, emission_cap, Maybe(8));
    EXPECT(Case().hydro_head == HydroHead::start && Thermal().ramp_up == unlimited);
}

void options_keep_their_members_in_order() {
    const std::atomic<bool> flag{false};
    Options options{Method::mode,
                    1,
                    2,
                    3,
                    4,
                    5,
                    6.0,
                    {Schedule()},
                    Mutation::secant,
                    1,
                    2,
                    3,
                    4,
                    5,
                    6,
                    7,
                    1,
                    2,
                    3,
                    4,
                    8,
                    {"part"},
                    "scalar",
                    [](const Progress& progress) { return progress.generation == 1; },
                    &flag};
    EXPECT(options.method == Method::mode && options.mutation == Mutation::secant);
    MEMBER(options, seed, std::uint64_t{1});
    MEMBER(options, threads, MaybeWhole(2));
    MEMBER(options, points, std::int64_t{3});
    MEMBER(options, population, MaybeWhole(4));
    MEMBER(options, generations, MaybeWhole(5));
    MEMBER(options, time_limit, Maybe(6));
    double next = 1;
    for (double* member :
         {&options.eta0, &options.eta_power, &options.differential_weight, &options.crossover_rate,
          &options.priority, &options.lrs_scale, &options.lrs_shrink, &options.tolerance})
        EXPECT(*member == next++);
    std::int64_t count = 1;
    for (std::int64_t* member :
         {&options.lrs_steps, &options.lrs_points, &options.coarse_steps, &options.fine_steps})
        EXPECT(*member == count++);
    MEMBER(options, without, Texts{"part"});
    MEMBER(options, simd, std::string("scalar"));
    EXPECT(options.warm_start.size() == 1 && options.cancel == &flag);

    const Progress progress{1, 2, 3, 4, 5, 6, 7};
    EXPECT(options.progress(progress) && progress.evaluations == 2 && progress.seconds == 3);
    EXPECT(progress.fraction == 4 && progress.points == 5);
    EXPECT(progress.min_cost == 6 && progress.min_emission == 7);
}

void results_keep_their_members_in_order() {
    Schedule schedule{1, 2, {3, 4}, {{5}}, {{6}}, {{7}}, {{8}}, {9}};
    MEMBER(schedule, cost, 1.0);
    MEMBER(schedule, emission, 2.0);
    MEMBER(schedule, weights, Weights{3, 4});
    double next = 5;
    for (Table* table : {&schedule.output, &schedule.discharge, &schedule.spill, &schedule.storage})
        EXPECT(*table == Table{{next++}});
    MEMBER(schedule, loss, Numbers{9});

    const Margin margin{"ramp", "G", 1, 2, "MW"};
    EXPECT(margin.constraint == "ramp" && margin.plant == "G" && margin.period == 1);
    EXPECT(margin.margin == 2 && margin.unit == "MW");
    const Evaluation audit{schedule, {1}, {margin}, {margin, margin}};
    EXPECT(audit.schedule.cost == 1 && audit.reserve[0] == 1);
    EXPECT(audit.violations.size() == 1 && audit.margins.size() == 2);
    const Prices price{{1}, {{2}}};
    EXPECT(price.energy[0] == 1 && price.water[0][0] == 2);
    const Fault fault{"G", "p_min", 1, "why"};
    EXPECT(fault.plant == "G" && fault.field == "p_min" && fault.period == 1);
    EXPECT(InputError({fault}).faults()[0].cause == "why");

    const Bound bound{{1, 2}, 3};
    EXPECT(bound.weights[1] == 2 && bound.lower_bound == 3);
    const Reason reason{"ramp", 1, {"G"}, 2, "text"};
    EXPECT(reason.kind == "ramp" && reason.period == 1 && reason.plants[0] == "G");
    EXPECT(reason.shortfall == 2 && reason.message == "text");
    const Result result{Status::no_solution_found,
                        StopReason::time_limit,
                        {schedule},
                        7,
                        {bound},
                        {"note"},
                        {reason},
                        audit,
                        1,
                        2,
                        3,
                        4,
                        "avx2"};
    EXPECT(result.status == Status::no_solution_found);
    EXPECT(result.stop_reason == StopReason::time_limit && result.schedules.size() == 1);
    EXPECT(result.compromise == 7U && result.bounds.size() == 1 && result.notes[0] == "note");
    EXPECT(result.reasons.size() == 1 && result.closest && result.seconds == 1);
    EXPECT(result.evaluations == 2 && result.generations == 3 && result.threads == 4);
    EXPECT(result.simd == "avx2");
}

/// A new value of either enumeration would draw a warning here.
const char* outcome(const Result& result) {
    switch (result.status) {
    case Status::feasible:
        break;
    case Status::infeasible:
    case Status::no_solution_found:
        return "none";
    }
    switch (result.stop_reason) {
    case StopReason::converged:
    case StopReason::generations:
    case StopReason::time_limit:
        return "finished";
    case StopReason::cancelled:
        return "cancelled";
    case StopReason::infeasible:
        break;
    }
    return "contradictory";
}

/// Wind gives 20 MW and the reservoir 10 MW in each hour, which leaves 170 MW. The cheapest day
/// runs coal at its 150 MW: 2 x (150 x 20 + 20 x 40) = 7,600. The cleanest runs gas at its 100 MW:
/// 2 x (70 x 1 + 100 x 0.5) = 240.
Case worked_case() {
    Case system;
    system.load = {200, 200};
    system.thermal.resize(2);
    Thermal& coal = system.thermal[0];
    coal.name = "coal";
    coal.p_max = 150;
    coal.cost_linear = 20;
    coal.emission_linear = 1;
    Thermal& gas = system.thermal[1];
    gas.name = "gas";
    gas.p_max = 100;
    gas.cost_linear = 40;
    gas.emission_linear = 0.5;
    Hydro& lake = system.hydro.emplace_back();
    lake.name = "lake";
    lake.discharge_max = lake.storage_max = 50;
    lake.storage_initial = 20;
    lake.storage_final = 10;
    lake.power_q = 2;
    system.renewable.push_back({"wind", 0.0, 20.0, unlimited, unlimited, std::nullopt});
    return system;
}

void the_functions_give_the_worked_answers() {
    Result (*const solver)(const Case&, const Options&) = &solve;
    Evaluation (*const auditor)(const Case&, const Schedule&, double) = &evaluate;
    Prices (*const pricer)(const Case&, const Schedule&) = &prices;
    const Case system = worked_case();
    EXPECT(validate(system).empty() && validate(system, Options()).empty());
    const Result result = solve(system);
    EXPECT(outcome(result) == std::string("finished"));
    const Schedule& cheapest = result.schedules.front();
    EXPECT(near(cheapest.cost, 7600) && near(result.schedules.back().emission, 240));
    EXPECT(cheapest.output.size() == 4 && near(cheapest.storage[0][1], 10));
    EXPECT(result.compromise < result.schedules.size() && !result.bounds.empty());
    for (const Schedule& schedule : result.schedules) {
        EXPECT(evaluate(system, schedule).violations.empty());
        for (const Bound& bound : result.bounds)
            EXPECT(bound.weights[0] * schedule.cost + bound.weights[1] * schedule.emission >
                   bound.lower_bound - 1e-3);
    }
    const Prices price = pricer(system, cheapest);
    EXPECT(near(price.energy[0], 40) && near(price.water[0][0], 80));

    Schedule typed;
    typed.output = {{150, 150}, {20, 25}, {}, {20, 20}};
    typed.discharge = {{5, 5}};
    const Evaluation audit = auditor(system, typed, 1e-6);
    EXPECT(near(audit.schedule.cost, 7800) && near(audit.schedule.output[2][0], 10));
    EXPECT(audit.violations.size() == 1 && audit.violations[0].period == 2);
    EXPECT(near(audit.violations[0].margin, -5) && audit.violations[0].unit == "MW");

    Options options;
    options.generations = 3;
    options.warm_start = {cheapest, typed};
    for (const Method method : {Method::standard, Method::paper, Method::mode})
        for (const std::string& path : instruction_sets()) {
            options.method = method;
            options.mutation = Mutation::gradient;
            options.simd = path;
            const Result warm = solver(system, options);
            EXPECT(warm.simd == path && near(warm.schedules.at(0).cost, 7600));
        }
}

void runs_stop_and_fail_as_documented() {
    Case system = worked_case();
    Options options;
    options.method = Method::paper;
    std::atomic<bool> cancel{false};
    options.progress = [](const Progress&) { return false; };
    EXPECT(outcome(solve(system, options)) == std::string("cancelled"));
    options.cancel = &cancel;
    options.progress = [&](const Progress&) { return cancel = true; };
    EXPECT(outcome(solve(system, options)) == std::string("cancelled"));

    system.load[1] = 1000;
    const Result none = solve(system);
    EXPECT(none.status == Status::infeasible && none.stop_reason == StopReason::infeasible);
    EXPECT(none.reasons.at(0).kind == "capacity" && none.reasons[0].period == 2);

    system.thermal[0].p_min = 500;
    EXPECT(validate(system).at(0).plant == "coal");
    bool refused = false;
    try {
        solve(system);
    } catch (const std::invalid_argument& error) {
        refused = dynamic_cast<const InputError&>(error).faults().at(0).field == "p_min";
    }
    EXPECT(refused);
}

} // namespace

int main() {
    plants_keep_their_members_in_order();
    options_keep_their_members_in_order();
    results_keep_their_members_in_order();
    the_functions_give_the_worked_answers();
    runs_stop_and_fail_as_documented();
    std::puts("the release's interface holds");
}
