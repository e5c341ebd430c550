// The rules for thermal and renewable plants.
#include "input/rules.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

void check_points(Faults& faults, const char* field, const Pairs& points, const Thermal& unit) {
    if (points.empty() || !faults.sound({field})) return;
    const double margin = 1e-6 * std::max(std::abs(unit.p_min), std::abs(unit.p_max));
    if (points.front()[0] > unit.p_min + margin || points.back()[0] < unit.p_max - margin)
        faults.add(field, "must cover " + exact(unit.p_min) + " to " + exact(unit.p_max) +
                              " MW, but covers " + exact(points.front()[0]) + " to " +
                              exact(points.back()[0]));
}

/// `prefix` goes before each field's name.
template <class Curves>
void check_curves(Faults& faults, const std::string& prefix, const Curves& given, double low,
                  double high) {
    constexpr double largest_exponent = 50;
    if (!(low <= high) || !faults.sound({prefix + "valve_frequency", prefix + "emission_exp_rate",
                                         prefix + "emission_exp_amplitude"}))
        return;
    if (std::abs(given.valve_frequency) * (high - low) > pi * most_corners)
        faults.add(prefix + "valve_frequency", exact(given.valve_frequency) + " gives over " +
                                                   std::to_string(most_corners) +
                                                   " valve points; it is in rad/MW");
    const double rate = given.emission_exp_rate;
    if (given.emission_exp_amplitude != 0 && std::max(rate * low, rate * high) > largest_exponent)
        faults.add(prefix + "emission_exp_rate",
                   exact(rate) + " times " + (rate > 0 ? "p_max" : "p_min") +
                       " is above 50; the rate is in 1/MW, not per unit");
}

void check_fuels(Faults& faults, const Thermal& unit, std::size_t periods) {
    constexpr std::size_t most_fuels = 100;
    if (unit.fuels.empty()) return;
    if (unit.fuels.size() > most_fuels)
        return faults.add("fuels", "has " + std::to_string(unit.fuels.size()) +
                                       " ranges; the limit is " + std::to_string(most_fuels));
    const char* own = "cannot be given with fuels: each fuel has its own curves";
    const auto refuse_if_given = [&](const char* field, auto value, FieldRule /*rule*/ = {}) {
        if (value != decltype(value){}) faults.add(field, own);
    };
    curve_fields(unit, refuse_if_given);
    if (!unit.cost_points.empty()) faults.add("cost_points", own);
    if (!unit.emission_points.empty()) faults.add("emission_points", own);

    double low = unit.p_min;
    for (std::size_t k = 0; k < unit.fuels.size(); ++k) {
        const std::string prefix = "fuels[" + std::to_string(k + 1) + "].";
        const double high = unit.fuels[k].up_to;
        FieldChecker{faults, periods, prefix}.check_all(unit.fuels[k]);
        if (!faults.sound({prefix + "up_to"})) return;
        if (high < low || (k > 0 && high == low))
            faults.add(prefix + "up_to", "must be above " + exact(low) + ", got " + exact(high));
        check_curves(faults, prefix, unit.fuels[k], low, high);
        low = high;
    }
    if (low != unit.p_max)
        faults.add("fuels",
                   "the last up_to must be p_max, " + exact(unit.p_max) + ", got " + exact(low));
}

void check_availability(Faults& faults, const Thermal& unit, std::size_t periods) {
    if (!faults.sound({"online", "available", "must_run"})) return;
    const auto check_period = [&](std::size_t t, std::size_t shown) {
        // A committable unit that cannot reach its least output stays off.
        const bool runs = unit.committable ? unit.must_run[t] == 1 : unit.online[t] == 1;
        if (unit.committable && runs && unit.online[t] == 0)
            faults.add("must_run", "is 1 during an outage, where online is 0", shown);
        else if (runs && unit.available[t] < unit.p_min)
            faults.add("available",
                       exact(unit.available[t]) + " is below p_min, " + exact(unit.p_min) +
                           (unit.committable ? ", where must_run is 1"
                                             : "; for an outage set online to 0"),
                       shown);
    };
    each_period({&unit.online, &unit.available, &unit.must_run}, periods, check_period);
}

void check_switching_limit(Faults& faults, const char* field, double limit, double p_min) {
    if (faults.sound({field}) && limit < p_min - limit_rounding)
        faults.add(field,
                   exact(limit) + " is below p_min, " + exact(p_min) + ", so no output keeps both");
}

void check_history(Faults& faults, const Thermal& unit) {
    const std::optional<double> hours = unit.initial_status_hours, output = unit.initial_output;
    if (!hours || !faults.sound({"initial_status_hours"})) return;
    if (*hours == 0)
        faults.add("initial_status_hours", "must be above 0 (online) or below 0 (offline)");
    else if (*hours < 0 && output.value_or(0) != 0)
        faults.add("initial_status_hours",
                   "says that the unit was offline, but initial_output is " +
                       exact(output.value_or(0)));
    else if (*hours > 0 && output == 0.0 && unit.p_min > 0)
        faults.add("initial_status_hours",
                   "says that the unit was online, but initial_output is 0, below p_min");
}

} // namespace

void check_part(Faults& faults, const Thermal& unit, std::size_t periods) {
    const bool limits = check_order(faults, "p", unit.p_min, unit.p_max, periods);
    check_points(faults, "cost_points", unit.cost_points, unit);
    check_points(faults, "emission_points", unit.emission_points, unit);
    check_history(faults, unit);
    if (!limits) return;
    check_curves(faults, "", unit, unit.p_min, unit.p_max);
    check_fuels(faults, unit, periods);
    check_availability(faults, unit, periods);
    check_switching_limit(faults, "start_limit", unit.start_limit, unit.p_min);
    check_switching_limit(faults, "stop_limit", unit.stop_limit, unit.p_min);
}

void check_part(Faults& faults, const Renewable& plant, std::size_t periods) {
    check_order(faults, "p", plant.p_min, plant.p_max, periods, limit_rounding);
}

} // namespace gdmocde::detail
