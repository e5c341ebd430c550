// A program written against the headers of the release with commitment. It uses every public name
// that ../program.cpp lacks, and must compile without a warning and pass, unchanged, with every
// later version. Its argument is the folder data/; save.py works out the answers.
#include <gdmocde/json.hpp>
#include <gdmocde/solve.hpp>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <type_traits>

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

// Each member of `record` has this type, and after aggregate initialisation this value.
#define MEMBER(record, member, ...) EXPECT(same<decltype(__VA_ARGS__)>(record.member, __VA_ARGS__))

using namespace gdmocde;

namespace {

using Numbers = std::vector<double>;
using Maybe = std::optional<double>;
using Text = std::string;

void expect(bool holds, const char* text, int line) {
    if (holds) return;
    std::printf("line %d: %s\n", line, text);
    std::exit(1);
}

template <class Type>
bool same(Type& member, const Type& value) {
    if constexpr (std::is_same_v<Type, Series>)
        return member.values() == value.values() && member.is_constant() == value.is_constant();
    else if constexpr (std::is_same_v<Type, std::optional<Series>>)
        return member && same(*member, *value);
    else
        return member == value;
}

/// Whether these members hold 1, 2, 3 and so on.
bool count_up(std::initializer_list<double*> members) {
    double next = 1;
    for (const double* member : members)
        if (*member != next++) return false;
    return true;
}

/// The search may end 0.1% from an optimum.
bool near(double value, double expected) {
    return std::abs(value - expected) < 0.05 + 1e-3 * std::abs(expected);
}

template <class Item>
bool near(const std::vector<Item>& values, const std::vector<Item>& expected) {
    if (values.size() != expected.size()) return false;
    for (std::size_t k = 0; k < values.size(); ++k)
        if (!near(values[k], expected[k])) return false;
    return true;
}

bool has(const Text& text, const char* word) { return text.find(word) != Text::npos; }

Text text_of(const Text& path) {
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
}

void plants_keep_their_members_in_order() {
    Fuel fuel{1, 2, 3, 4, 5, 6, 20.0, 7, 8, 9, 10, 11};
    EXPECT(count_up({&fuel.up_to, &fuel.cost_constant, &fuel.cost_linear, &fuel.cost_quadratic,
                     &fuel.valve_amplitude, &fuel.valve_frequency, &fuel.emission_constant,
                     &fuel.emission_linear, &fuel.emission_quadratic, &fuel.emission_exp_amplitude,
                     &fuel.emission_exp_rate}));
    MEMBER(fuel, valve_origin, Maybe(20));

    // clang-format off
    Thermal unit{"G", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, {}, {}, 0, 0, {}, 1.0, 0.0, {},
                 true, {1, 0}, 1, 2, 20.0, Pairs{{1, 2}}, Pairs{{3, 4}}, 3, 4, 5, 6, 21.0, 22.0,
                 {fuel}, 23.0, "N"};
    // clang-format on
    EXPECT(count_up({&unit.min_up_hours, &unit.min_down_hours, &unit.stop_cost, &unit.start_limit,
                     &unit.stop_limit, &unit.reserve_max}));
    MEMBER(unit, committable, true);
    MEMBER(unit, must_run, Series{1, 0});
    MEMBER(unit, initial_status_hours, Maybe(20));
    MEMBER(unit, start_cost, Pairs{{1, 2}});
    MEMBER(unit, start_emission, Pairs{{3, 4}});
    MEMBER(unit, energy_price, Series(21.0));
    MEMBER(unit, energy_emission, Series(22.0));
    MEMBER(unit, valve_origin, Maybe(23));
    MEMBER(unit, bus, Text("N"));
    EXPECT(unit.fuels.at(0).up_to == 1);

    HydroSeries limits{{1}, {2}, {3}, {4}, {5}, {6}, {7}};
    double next = 1;
    for (Numbers* member : {&limits.discharge_min, &limits.discharge_max, &limits.storage_min,
                            &limits.storage_max, &limits.p_min, &limits.p_max, &limits.spill_max})
        EXPECT(*member == Numbers{next++});
    // clang-format off
    Hydro plant{"H", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, {}, {}, 0.0, 0, "", 0, {}, {},
                limits, 20.0, true, Series(21.0), 1, 2, 3, "N"};
    // clang-format on
    EXPECT(count_up({&plant.pump_power, &plant.storage_value, &plant.reserve_max}));
    MEMBER(plant.by_period, spill_max, Numbers{7});
    MEMBER(plant, spill_min, Series(20.0));
    MEMBER(plant, can_stop, true);
    MEMBER(plant, pump_max, std::optional<Series>(21.0));
    MEMBER(plant, bus, Text("N"));

    Renewable wind{"W", 0.0, 0.0, 0, 0, {}, 1.0, {2, 3}, "N"};
    MEMBER(wind, energy_price, Series(1.0));
    MEMBER(wind, energy_emission, Series{2, 3});
    MEMBER(wind, bus, Text("N"));

    Battery store{"B", 20.0, {21, 22}, 1, 2, 3, 23.0, 24.0, 4, 5, 6, 7, 8, "N"};
    EXPECT(count_up({&store.energy_min, &store.energy_max, &store.energy_initial,
                     &store.charge_efficiency, &store.discharge_efficiency, &store.self_discharge,
                     &store.discharge_cost, &store.reserve_max}));
    MEMBER(store, name, Text("B"));
    MEMBER(store, charge_max, Series(20.0));
    MEMBER(store, discharge_max, Series{21, 22});
    MEMBER(store, energy_final, Maybe(23));
    MEMBER(store, energy_final_min, Maybe(24));
    MEMBER(store, bus, Text("N"));
}

void the_network_keeps_its_members_in_order() {
    Bus bus{"N", {1, 2}, 3};
    MEMBER(bus, name, Text("N"));
    MEMBER(bus, load, Series{1, 2});
    MEMBER(bus, load_share, 3.0);
    Line line{"L", "N", "S", 1.0, 2, 3.0, Series(4.0)};
    EXPECT(line.name == "L" && line.from_bus == "N" && line.to_bus == "S");
    MEMBER(line, reactance, Maybe(1));
    MEMBER(line, phase_shift, 2.0);
    MEMBER(line, limit, Series(3.0));
    MEMBER(line, limit_reverse, std::optional<Series>(4.0));
    // clang-format off
    Case system{{}, 1, {}, {}, {}, HydroHead::start, Loss{{}, {}, {}, 0, "S"}, 0.0, 0, {},
                ReserveRule::ramp, {Battery()}, {bus}, {line}};
    // clang-format on
    MEMBER(system.loss, bus, Text("S"));
    MEMBER(system, reserve_rule, ReserveRule(ReserveRule::ramp));
    EXPECT(system.battery.size() == 1 && system.buses.at(0).name + system.lines.at(0).name == "NL");

    EXPECT(Case().reserve_rule == ReserveRule::minutes && !Thermal().committable);
    EXPECT(Thermal().reserve_max == unlimited && Hydro().reserve_max == 0 && !Hydro().pump_max);
    EXPECT(Battery().charge_efficiency == 1 && Battery().discharge_efficiency == 1);
    EXPECT(Line().limit[0] == unlimited && !Line().reactance && !Line().limit_reverse);
}

void options_and_results_keep_their_members_in_order() {
    // clang-format off
    Options options{Method::standard, 0, {}, 0, {}, {}, {}, {}, Mutation::gradient,
                    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, {}, "", nullptr, nullptr,
                    1.0, 2.0, 3.0};
    // clang-format on
    MEMBER(options, carbon_price, Maybe(1));
    MEMBER(options, max_emission, Maybe(2));
    MEMBER(options, max_cost, Maybe(3));

    Schedule schedule{0, 0, {1, 0}, {}, {}, {}, {}, {}, {{1}}, {{2}}, {{3}}, 4.0, 5.0};
    MEMBER(schedule, online, Table{{1}});
    MEMBER(schedule, flow, Table{{2}});
    MEMBER(schedule, energy, Table{{3}});
    MEMBER(schedule, gap, Maybe(4));
    MEMBER(schedule, absolute_gap, Maybe(5));
    Evaluation audit{schedule, {}, {}, {}, {{1}}, {{2}}, {{3}}};
    MEMBER(audit, cost, Table{{1}});
    MEMBER(audit, emission, Table{{2}});
    MEMBER(audit, start_cost, Table{{3}});
    Prices price{{}, {}, {{1}}, {{2}}, {3}};
    MEMBER(price, bus, Table{{1}});
    MEMBER(price, congestion_rent, Table{{2}});
    MEMBER(price, reserve, Numbers{3});
}

/// data/valley.json.
Case valley() {
    Case system;
    system.load = {60, 180};
    system.thermal.resize(2);
    Thermal& coal = system.thermal[0];
    coal.name = "Coal";
    coal.bus = "N";
    coal.p_max = 200;
    coal.cost_linear = 10;
    coal.emission_linear = 1;
    Thermal& gas = system.thermal[1];
    gas.name = "Gas";
    gas.bus = "S";
    gas.p_min = 20;
    gas.p_max = 100;
    gas.cost_linear = 30;
    gas.emission_linear = 0.5;
    gas.committable = true;
    gas.initial_status_hours = -5;
    gas.start_cost = {{0, 100}};
    system.battery = {{"Store", 25.0, 50.0, 0, 100, 0, {}, {}, 0.8, 1, 0, 0, 0, "S"}};
    system.buses = {{"N", 0.0, 0}, {"S", 0.0, 1}, {"Isle", 10.0, 0}};
    system.lines = {{"Tie", "N", "S", 0.1, 0, 100.0, {}}, {"Link", "S", "Isle", {}, 0, 20.0, {}}};
    return system;
}

Options one_thread() {
    Options options;
    options.threads = 1;
    return options;
}

Result solve_for(Maybe Options::* goal, double value) {
    Options options = one_thread();
    options.*goal = value;
    return solve(valley(), options);
}

bool is_only(const Result& result, double cost, double emission) {
    if (result.schedules.size() != 1) return false;
    const Schedule& only = result.schedules[0];
    return near(only.cost, cost) && near(only.emission, emission) && only.gap.value() < 0.05;
}

bool is_refused_for(const Result& result, const char* kind) {
    for (const Reason& reason : result.reasons)
        if (reason.kind == kind) return result.status == Status::infeasible;
    return false;
}

void the_functions_give_the_worked_answers() {
    const Case system = valley();
    const Result front = solve(system, one_thread());
    EXPECT(near(front.schedules.at(0).cost, 3750) && near(front.schedules.back().emission, 152.5));
    EXPECT(is_only(solve_for(&Options::carbon_price, 50), 5700, 160));
    EXPECT(is_only(solve_for(&Options::max_emission, 195), 4300, 195));
    EXPECT(is_only(solve_for(&Options::max_cost, 4150), 4150, 198.75));
    EXPECT(is_refused_for(solve_for(&Options::max_emission, 100), "emission_cap"));
    EXPECT(is_refused_for(solve_for(&Options::max_cost, 100), "budget"));

    const Schedule cheapest = solve_for(&Options::carbon_price, 0).schedules.at(0);
    EXPECT(near(cheapest.output, Table{{85, 100}, {0, 60}, {-25, 20}}));
    EXPECT(cheapest.online == Table{{}, {0, 1}} && near(cheapest.energy, Table{{20, 0}}));
    EXPECT(near(cheapest.flow, Table{{85, 100}, {10, 10}}));
    const Prices price = prices(system, cheapest);
    EXPECT(near(price.energy, Numbers{10, 30}) && near(price.reserve, Numbers{0, 0}));
    EXPECT(near(price.bus, Table{{10, 10}, {10, 30}, {10, 30}}));
    EXPECT(near(price.congestion_rent, Table{{0, 2000}, {0, 0}}));

    Schedule typed;
    typed.output = {{85, 110}, {0, 50}, {-25, 20}};
    typed.flow = {{}, {10, 10}};
    const Evaluation audit = evaluate(system, typed);
    EXPECT(audit.violations.size() == 1 && audit.violations[0].plant == "Tie");
    EXPECT(audit.violations[0].period == 2 && near(audit.violations[0].margin, -10));
    EXPECT(near(audit.cost, Table{{850, 1100}, {0, 1600}, {0, 0}}));
    EXPECT(near(audit.emission, Table{{85, 110}, {0, 25}, {0, 0}}));
    EXPECT(near(audit.start_cost, Table{{0, 0}, {0, 100}}));
}

void every_part_can_be_left_out() {
    Options options = one_thread();
    options.points = 3;
    for (const char* part :
         {"seeding", "polish", "exchange", "reallocation", "splice", "blend", "gradient", "lrs",
          "evolution", "commitment_crossover", "commitment_mutation", "commitment_windows"}) {
        options.without = {part};
        EXPECT(solve(valley(), options).status == Status::feasible);
    }
    options.without = {"no such part"};
    EXPECT(validate(valley(), options).at(0).field == "without");
    options.without.clear();
    options.carbon_price = options.max_cost = 1;
    EXPECT(!validate(valley(), options).empty());
}

void gaps_follow_from_the_bounds() {
    void (*const assign)(Result&) = &assign_gaps;
    Result result;
    result.status = Status::feasible;
    Schedule& schedule = result.schedules.emplace_back();
    schedule.cost = 1000;
    schedule.emission = 50;
    assign(result);
    EXPECT(!schedule.gap && !schedule.absolute_gap);
    result.bounds = {{{1, 0}, 990}, {{0, 1}, 60}}; // The schedule contradicts the second.
    assign(result);
    EXPECT(result.bounds.size() == 1 && !result.notes.empty());
    EXPECT(near(100 * schedule.gap.value(), 1) && near(schedule.absolute_gap.value(), 10));
}

void json_is_read_and_written(const Text& data) {
    Case (*const read_case)(std::string_view) = &case_from_json;
    Options (*const read_options)(std::string_view) = &options_from_json;
    Result (*const read_result)(const Case&, std::string_view) = &result_from_json;
    Schedule (*const read_schedule)(const Case&, std::string_view) = &schedule_from_json;
    Text (*const write_case)(const Case&) = &case_to_json;
    Text (*const write_result)(const Case&, const Result&, const Options&) = &result_to_json;
    Text (*const write_named)(std::string_view, const Result&, const Options&) = &result_to_json;
    Text (*const write_audit)(const Case&, const Evaluation&) = &evaluation_to_json;
    Text (*const write_prices)(const Case&, const Prices&) = &prices_to_json;

    const Text case_text = text_of(data + "/valley.json");
    const Case system = read_case(case_text);
    EXPECT(write_case(system) == write_case(valley()));
    const Options options = read_options(
        R"({"method": "default", "max_emission": 195, "threads": 1, "without": ["lrs"]})");
    EXPECT(options.max_emission == 195.0 && options.without.at(0) == "lrs" && !options.max_cost);
    const Result result = solve(system, options);
    EXPECT(has(write_named(case_text, result, options), "\"valley\""));
    for (const Text& text : {write_result(system, result, options), result_to_json(system, result),
                             result_to_json(case_text, result)}) {
        EXPECT(is_only(read_result(system, text), 4300, 195));
        EXPECT(read_schedule(system, text).output == result.schedules[0].output);
    }
    EXPECT(has(write_audit(system, evaluate(system, result.schedules[0])), "\"start_cost\""));
    EXPECT(has(write_prices(system, prices(system, result.schedules[0])), "\"congestion_rent\""));

    // Saved schedules hold, at their saved totals, for a case that was read and written again.
    const Case harbour = read_case(write_case(read_case(text_of(data + "/case.json"))));
    const Result saved = read_result(harbour, text_of(data + "/front/result.json"));
    EXPECT(saved.schedules.size() == 3 && harbour.reserve_rule == ReserveRule::ramp);
    EXPECT(harbour.hydro.at(1).by_period.discharge_max == Numbers{6, 7, 8, 6});
    EXPECT(harbour.thermal.at(0).start_cost == Pairs{{0, 400}} && harbour.loss.bus == "East");
    for (const Schedule& schedule : saved.schedules) {
        const Evaluation audit = evaluate(harbour, schedule);
        EXPECT(audit.violations.empty() && std::abs(audit.schedule.cost - schedule.cost) < 1e-6);
        EXPECT(std::abs(audit.schedule.emission - schedule.emission) < 1e-6);
    }

    bool refused = false;
    try {
        read_case(R"({"load": [1], "thermal": [{"name": "G", "p_min": 0, "p_max": []}]})");
    } catch (const InputError& error) {
        refused = error.faults().at(0).plant == "G" && error.faults()[0].field == "p_max";
    }
    EXPECT(refused);
}

} // namespace

int main(int count, char** arguments) {
    EXPECT(count == 2);
    plants_keep_their_members_in_order();
    the_network_keeps_its_members_in_order();
    options_and_results_keep_their_members_in_order();
    the_functions_give_the_worked_answers();
    every_part_can_be_left_out();
    gaps_follow_from_the_bounds();
    json_is_read_and_written(arguments[1]);
    std::puts("the release's interface holds");
}
