// The rules for thermal and renewable plants.
#include "input/rules.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

void check_points(Faults& faults, const char* field, const Pairs& points, const Thermal& unit) {
    if (points.empty() || !check_pairs(faults, field, points)) return;
    for (std::size_t k = 1; k < points.size(); ++k) {
        if (points[k][0] - points[k - 1][0] > 1e-12) continue;
        faults.add(field, "outputs must rise, but " + exact(points[k][0]) + " follows " +
                              exact(points[k - 1][0]));
        return;
    }
    const double margin = 1e-6 * std::max(std::abs(unit.p_min), std::abs(unit.p_max));
    if (points.front()[0] > unit.p_min + margin || points.back()[0] < unit.p_max - margin)
        faults.add(field, "must cover " + exact(unit.p_min) + " to " + exact(unit.p_max) +
                              " MW, but covers " + exact(points.front()[0]) + " to " +
                              exact(points.back()[0]));
}

/// The fields of a unit or of one of its fuels that are 0 by default.
template <class Curves>
std::array<std::pair<const char*, double>, 10> coefficients_of(const Curves& given) {
    return {{{"cost_constant", given.cost_constant},
             {"cost_linear", given.cost_linear},
             {"cost_quadratic", given.cost_quadratic},
             {"valve_amplitude", given.valve_amplitude},
             {"emission_constant", given.emission_constant},
             {"emission_linear", given.emission_linear},
             {"emission_quadratic", given.emission_quadratic},
             {"emission_exp_amplitude", given.emission_exp_amplitude},
             {"valve_frequency", given.valve_frequency},
             {"emission_exp_rate", given.emission_exp_rate}}};
}

/// `prefix` goes before each field's name. The range is empty where the limits are not sound.
template <class Curves>
void check_curves(Faults& faults, const std::string& prefix, const Curves& given, double low,
                  double high) {
    constexpr double largest_exponent = 50;
    bool good = faults.number(prefix + "valve_origin", given.valve_origin.value_or(0));
    for (const auto& [field, value] : coefficients_of(given))
        good &= faults.number(prefix + field, value);
    if (!good || !(low <= high)) return;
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

void check_fuels(Faults& faults, const Thermal& unit) {
    constexpr std::size_t most_fuels = 100;
    if (unit.fuels.empty()) return;
    if (unit.fuels.size() > most_fuels) {
        faults.add("fuels", "has " + std::to_string(unit.fuels.size()) + " ranges; the limit is " +
                                std::to_string(most_fuels));
        return;
    }
    const char* own = "cannot be given with fuels: each fuel has its own curves";
    for (const auto& [field, value] : coefficients_of(unit))
        if (value != 0) faults.add(field, own);
    if (unit.valve_origin) faults.add("valve_origin", own);
    if (!unit.cost_points.empty()) faults.add("cost_points", own);
    if (!unit.emission_points.empty()) faults.add("emission_points", own);

    double low = unit.p_min;
    for (std::size_t k = 0; k < unit.fuels.size(); ++k) {
        const std::string prefix = "fuels[" + std::to_string(k + 1) + "].";
        const double high = unit.fuels[k].up_to;
        if (!faults.number(prefix + "up_to", high)) return;
        if (high < low || (k > 0 && high == low))
            faults.add(prefix + "up_to", "must be above " + exact(low) + ", got " + exact(high));
        check_curves(faults, prefix, unit.fuels[k], low, high);
        low = high;
    }
    if (low != unit.p_max)
        faults.add("fuels",
                   "the last up_to must be p_max, " + exact(unit.p_max) + ", got " + exact(low));
}

bool check_states(Faults& faults, const char* field, const Series& series, std::size_t periods) {
    bool good = faults.series(field, series, periods, Range::any);
    const std::vector<double>& states = series.values();
    for (std::size_t t = 0; t < states.size(); ++t) {
        if (!std::isfinite(states[t]) || states[t] == 0 || states[t] == 1) continue;
        faults.add(field, "must be 0 or 1, got " + exact(states[t]),
                   series.is_constant() ? 0 : t + 1);
        good = false;
    }
    return good;
}

void check_availability(Faults& faults, const Thermal& unit, std::size_t periods, bool limits) {
    const bool online = check_states(faults, "online", unit.online, periods);
    const bool available = faults.series("available", unit.available, periods, Range::upper_limit);
    const bool must_run = check_states(faults, "must_run", unit.must_run, periods);
    if (!limits || !online || !available || !must_run) return;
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

void check_steps(Faults& faults, const char* field, const Pairs& steps) {
    if (!check_pairs(faults, field, steps)) return;
    for (std::size_t k = 0; k < steps.size(); ++k) {
        if (steps[k][0] < 0)
            faults.add(field, "hours offline must be at least 0, got " + exact(steps[k][0]));
        else if (k > 0 && steps[k][0] < steps[k - 1][0])
            faults.add(field, "hours offline must rise, but " + exact(steps[k][0]) + " follows " +
                                  exact(steps[k - 1][0]));
    }
}

void check_commitment(Faults& faults, const Thermal& unit, bool limits) {
    check_numbers(faults,
                  {{"min_up_hours", unit.min_up_hours}, {"min_down_hours", unit.min_down_hours}},
                  Range::non_negative);
    check_steps(faults, "start_cost", unit.start_cost);
    check_steps(faults, "start_emission", unit.start_emission);
    faults.number("stop_cost", unit.stop_cost);
    for (const auto& [field, limit] :
         {std::pair{"start_limit", unit.start_limit}, std::pair{"stop_limit", unit.stop_limit}})
        if (faults.number(field, limit, Range::upper_limit) && limits &&
            limit < unit.p_min - limit_rounding)
            faults.add(field, exact(limit) + " is below p_min, " + exact(unit.p_min) +
                                  ", so no output keeps both");

    const std::optional<double> hours = unit.initial_status_hours, output = unit.initial_output;
    if (!hours || !faults.number("initial_status_hours", *hours)) return;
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

template <class Plant>
void check_energy_rates(Faults& faults, const Plant& plant, std::size_t periods) {
    faults.series("energy_price", plant.energy_price, periods, Range::any);
    faults.series("energy_emission", plant.energy_emission, periods, Range::any);
}

} // namespace

void check_part(Faults& faults, const Thermal& unit, std::size_t periods) {
    const bool limits = check_numbers(faults, {{"p_min", unit.p_min}, {"p_max", unit.p_max}}) &&
                        faults.ordered("p_min", unit.p_min, "p_max", unit.p_max);
    check_curves(faults, "", unit, limits ? unit.p_min : unlimited, unit.p_max);
    check_points(faults, "cost_points", unit.cost_points, unit);
    check_points(faults, "emission_points", unit.emission_points, unit);
    if (limits) check_fuels(faults, unit);
    check_energy_rates(faults, unit, periods);
    check_ramps(faults, unit.ramp_up, unit.ramp_down, unit.initial_output,
                unit.p_min < 0 ? Range::any : Range::non_negative);
    check_zones(faults, "prohibited_zones", unit.prohibited_zones);
    check_availability(faults, unit, periods, limits);
    check_commitment(faults, unit, limits);
    faults.number("reserve_max", unit.reserve_max, Range::upper_limit);
}

void check_part(Faults& faults, const Renewable& plant, std::size_t periods) {
    check_ramps(faults, plant.ramp_up, plant.ramp_down, plant.initial_output, Range::non_negative);
    check_energy_rates(faults, plant, periods);
    const bool low = faults.series("p_min", plant.p_min, periods, Range::non_negative);
    if (faults.series("p_max", plant.p_max, periods, Range::non_negative) && low)
        check_order(faults, "p_min", plant.p_min, "p_max", plant.p_max, periods, limit_rounding);
}

} // namespace gdmocde::detail
