// The one list of each public struct's members, under the names that files and Python give them.
// The Python bindings, the JSON reader and writer, and the checks of a case are all driven by it.
//
// `fields(record, visit)` calls `visit(name, member, rule)` for each member, and
// `visit.skip(names)` for the fields of a case file that the core has no use for. Without a rule a
// field is optional, and takes any finite number. Every series needs one number, or one for each
// period.
#pragma once

#include "gdmocde/solve.hpp"
#include "input/faults.hpp"

#include <array>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <vector>

namespace gdmocde::detail {

/// What a field must be, taken alone. The rules that relate several are in rules_*.cpp.
struct FieldRule {
    constexpr FieldRule(Range of_numbers = Range::any, bool must_be_given = false)
        : range(of_numbers), is_required(must_be_given) {}

    Range range;
    bool is_required;
};

constexpr FieldRule required(Range range = Range::any) { return {range, true}; }

/// A hydro limit: one number, or a list that goes to `Hydro::by_period`.
struct NumberOrList {
    double& number;
    std::vector<double>& list;
};

/// What a start costs or emits: one number for every start, or [hours offline, value] steps.
struct NumberOrSteps {
    Pairs& steps;
};

/// A table in which some rows are empty.
struct SparseRows {
    Table& rows;
};

/// The coefficients that a thermal unit and each of its fuels have in common.
template <class Curves, class Visit>
void curve_fields(Curves& curves, Visit& visit) {
    visit("cost_constant", curves.cost_constant);
    visit("cost_linear", curves.cost_linear);
    visit("cost_quadratic", curves.cost_quadratic);
    visit("valve_amplitude", curves.valve_amplitude);
    visit("valve_frequency", curves.valve_frequency);
    visit("valve_origin", curves.valve_origin);
    visit("emission_constant", curves.emission_constant);
    visit("emission_linear", curves.emission_linear);
    visit("emission_quadratic", curves.emission_quadratic);
    visit("emission_exp_amplitude", curves.emission_exp_amplitude);
    visit("emission_exp_rate", curves.emission_exp_rate);
}

template <class Visit>
void fields(Fuel& fuel, Visit& visit) {
    visit("up_to", fuel.up_to, required());
    curve_fields(fuel, visit);
}

template <class Visit>
void fields(Thermal& unit, Visit& visit) {
    visit("name", unit.name, required());
    visit("p_min", unit.p_min, required());
    visit("p_max", unit.p_max, required());
    curve_fields(unit, visit);
    visit("cost_points", unit.cost_points, Range::curve);
    visit("emission_points", unit.emission_points, Range::curve);
    visit("fuels", unit.fuels);
    visit("energy_price", unit.energy_price);
    visit("energy_emission", unit.energy_emission);
    visit("ramp_up", unit.ramp_up, Range::positive_limit);
    visit("ramp_down", unit.ramp_down, Range::positive_limit);
    visit("initial_output", unit.initial_output, unit.p_min < 0 ? Range::any : Range::non_negative);
    visit("online", unit.online, Range::state);
    visit("available", unit.available, Range::upper_limit);
    visit("prohibited_zones", unit.prohibited_zones, Range::intervals);
    visit("committable", unit.committable);
    visit("must_run", unit.must_run, Range::state);
    visit("min_up_hours", unit.min_up_hours, Range::non_negative);
    visit("min_down_hours", unit.min_down_hours, Range::non_negative);
    visit("initial_status_hours", unit.initial_status_hours);
    visit("start_cost", NumberOrSteps{unit.start_cost});
    visit("start_emission", NumberOrSteps{unit.start_emission});
    visit("stop_cost", unit.stop_cost);
    visit("start_limit", unit.start_limit, Range::upper_limit);
    visit("stop_limit", unit.stop_limit, Range::upper_limit);
    visit("reserve_max", unit.reserve_max, Range::upper_limit);
    visit("bus", unit.bus);
    visit.skip({"group"});
}

template <class Visit>
void fields(Hydro& plant, Visit& visit) {
    HydroSeries& by_period = plant.by_period;
    visit("name", plant.name, required());
    visit("discharge_min", NumberOrList{plant.discharge_min, by_period.discharge_min},
          required(Range::non_negative));
    visit("discharge_max", NumberOrList{plant.discharge_max, by_period.discharge_max},
          required(Range::non_negative));
    visit("storage_min", NumberOrList{plant.storage_min, by_period.storage_min}, required());
    visit("storage_max", NumberOrList{plant.storage_max, by_period.storage_max}, required());
    visit("p_min", NumberOrList{plant.p_min, by_period.p_min}, Range::non_negative);
    visit("p_max", NumberOrList{plant.p_max, by_period.p_max}, Range::upper_limit);
    visit("spill_max", NumberOrList{plant.spill_max, by_period.spill_max}, Range::upper_limit);
    visit("spill_min", plant.spill_min, Range::non_negative);
    visit("storage_initial", plant.storage_initial, required());
    visit("storage_final", plant.storage_final);
    visit("storage_final_min", plant.storage_final_min);
    visit("storage_value", plant.storage_value);
    visit("power_vv", plant.power_vv);
    visit("power_qq", plant.power_qq);
    visit("power_vq", plant.power_vq);
    visit("power_v", plant.power_v);
    visit("power_q", plant.power_q);
    visit("power_constant", plant.power_constant);
    visit("inflow", plant.inflow);
    visit("downstream", plant.downstream);
    visit("delay_hours", plant.delay_hours, Range::non_negative);
    // A pump draws from downstream, which is a release below 0.
    visit("prior_release", plant.prior_release, plant.pump_max ? Range::any : Range::non_negative);
    visit("prohibited_discharge", plant.prohibited_discharge, Range::intervals);
    visit("can_stop", plant.can_stop);
    visit("pump_max", plant.pump_max, Range::non_negative);
    visit("pump_power", plant.pump_power, Range::non_negative);
    visit("reserve_max", plant.reserve_max, Range::upper_limit);
    visit("bus", plant.bus);
    visit.skip({"group"});
}

template <class Visit>
void fields(Renewable& plant, Visit& visit) {
    visit("name", plant.name, required());
    visit("p_min", plant.p_min, Range::non_negative);
    visit("p_max", plant.p_max, Range::non_negative);
    visit("ramp_up", plant.ramp_up, Range::positive_limit);
    visit("ramp_down", plant.ramp_down, Range::positive_limit);
    visit("initial_output", plant.initial_output, Range::non_negative);
    visit("energy_price", plant.energy_price);
    visit("energy_emission", plant.energy_emission);
    visit("bus", plant.bus);
    visit.skip({"kind", "group"});
}

template <class Visit>
void fields(Battery& battery, Visit& visit) {
    visit("name", battery.name, required());
    visit("charge_max", battery.charge_max, required(Range::non_negative));
    visit("discharge_max", battery.discharge_max, required(Range::non_negative));
    visit("energy_min", battery.energy_min, Range::non_negative);
    visit("energy_max", battery.energy_max, required(Range::non_negative));
    visit("energy_initial", battery.energy_initial, required(Range::non_negative));
    visit("energy_final", battery.energy_final);
    visit("energy_final_min", battery.energy_final_min);
    visit("charge_efficiency", battery.charge_efficiency, Range::positive_share);
    visit("discharge_efficiency", battery.discharge_efficiency, Range::positive_share);
    visit("self_discharge", battery.self_discharge, Range::share);
    visit("discharge_cost", battery.discharge_cost);
    visit("reserve_max", battery.reserve_max, Range::upper_limit);
    visit("bus", battery.bus);
    visit.skip({"group"});
}

template <class Visit>
void fields(Bus& bus, Visit& visit) {
    visit("name", bus.name, required());
    visit("load", bus.load);
    visit("load_share", bus.load_share, Range::non_negative);
}

template <class Visit>
void fields(Line& line, Visit& visit) {
    visit("name", line.name, required());
    visit("from_bus", line.from_bus, required());
    visit("to_bus", line.to_bus, required());
    visit("reactance", line.reactance);
    visit("phase_shift", line.phase_shift);
    // Below 0 for a link that must carry some power.
    visit("limit", line.limit, Range::any_limit);
    visit("limit_reverse", line.limit_reverse, Range::any_limit);
}

template <class Visit>
void fields(Loss& loss, Visit& visit) {
    visit("plants", loss.plants);
    visit("B", loss.B);
    visit("B0", loss.B0);
    visit("B00", loss.B00);
    visit("bus", loss.bus);
}

/// Calls visit(name, list) for each kind of plant, in the order of Schedule::output.
template <class System, class Visit>
void each_kind(System& system, Visit&& visit) {
    visit("thermal", system.thermal);
    visit("hydro", system.hydro);
    visit("renewable", system.renewable);
    visit("battery", system.battery);
}

template <class Visit>
void fields(Case& system, Visit& visit) {
    visit("step_hours", system.step_hours, Range::positive);
    visit("load", system.load, required(Range::non_negative));
    visit("reserve", system.reserve, Range::non_negative);
    visit("reserve_minutes", system.reserve_minutes, Range::positive);
    visit("reserve_rule", system.reserve_rule);
    visit("emission_cap", system.emission_cap, Range::upper_limit);
    visit("hydro_head", system.hydro_head);
    each_kind(system, visit);
    visit("buses", system.buses);
    visit("lines", system.lines);
    visit("loss", system.loss);
    visit.skip({"format", "name", "source", "labels", "start_time", "time_zone"});
}

/// `warm_start`, `progress`, `log` and `cancel` are arguments of their own in every interface.
template <class Visit>
void fields(Options& options, Visit& visit) {
    visit("method", options.method);
    visit("seed", options.seed);
    visit("threads", options.threads);
    visit("points", options.points);
    visit("population", options.population);
    visit("generations", options.generations);
    visit("time_limit", options.time_limit);
    visit("mutation", options.mutation);
    visit("eta0", options.eta0);
    visit("eta_power", options.eta_power);
    visit("differential_weight", options.differential_weight);
    visit("crossover_rate", options.crossover_rate);
    visit("priority", options.priority);
    visit("lrs_scale", options.lrs_scale);
    visit("lrs_shrink", options.lrs_shrink);
    visit("lrs_steps", options.lrs_steps);
    visit("lrs_points", options.lrs_points);
    visit("coarse_steps", options.coarse_steps);
    visit("fine_steps", options.fine_steps);
    visit("tolerance", options.tolerance);
    visit("without", options.without);
    visit("simd", options.simd);
    visit("carbon_price", options.carbon_price);
    visit("max_emission", options.max_emission);
    visit("max_cost", options.max_cost);
}

/// The words for each enumeration's values, in their order.
constexpr auto choices(Method /*kind*/) { return std::array{"default", "paper", "mode"}; }
constexpr auto choices(Mutation /*kind*/) { return std::array{"gradient", "secant"}; }
constexpr auto choices(HydroHead /*kind*/) { return std::array{"start", "end"}; }
constexpr auto choices(ReserveRule /*kind*/) { return std::array{"minutes", "ramp"}; }
constexpr auto choices(Status /*kind*/) {
    return std::array{"feasible", "infeasible", "no_solution_found"};
}
constexpr auto choices(StopReason /*kind*/) {
    return std::array{"converged", "generations", "time_limit", "cancelled", "infeasible"};
}

template <class Enumeration>
const char* word(Enumeration value) {
    return choices(value).at(static_cast<std::size_t>(value));
}

template <class Value>
inline constexpr bool is_list = false;
template <class Item>
inline constexpr bool is_list<std::vector<Item>> = true;

template <class Value>
inline constexpr bool is_optional = false;
template <class Item>
inline constexpr bool is_optional<std::optional<Item>> = true;

} // namespace gdmocde::detail
