#include "gdmocde/validate.hpp"
#include "model/curve.hpp"
#include "input/faults.hpp"
#include "model/river.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <unordered_set>

namespace gdmocde {
namespace detail {
namespace {

constexpr std::size_t most_plants = 2000, most_periods = 8784, most_plant_periods = 2'000'000;
constexpr std::size_t most_corners = 1000;

using Names = std::unordered_set<std::string>;

bool check_numbers(Faults& faults, std::initializer_list<std::pair<const char*, double>> fields,
                   Range range = Range::any) {
    bool good = true;
    for (const auto& [field, value] : fields) good &= faults.number(field, value, range);
    return good;
}

bool check_pairs(Faults& faults, const char* field, const Pairs& pairs) {
    if (pairs.size() > most_corners) {
        faults.add(field, "has " + std::to_string(pairs.size()) + " pairs; the limit is " +
                              std::to_string(most_corners));
        return false;
    }
    bool good = true;
    for (const auto& [first, second] : pairs)
        good &= check_numbers(faults, {{field, first}, {field, second}});
    return good;
}

void check_zones(Faults& faults, const char* field, const Pairs& zones) {
    if (!check_pairs(faults, field, zones)) return;
    for (const auto& [low, high] : zones)
        if (low > high)
            faults.add(field,
                       "the low end " + exact(low) + " is above the high end " + exact(high));
}

void check_points(Faults& faults, const char* field, const Pairs& points, const Thermal& unit) {
    if (points.empty() || !check_pairs(faults, field, points)) return;
    for (std::size_t k = 1; k < points.size(); ++k) {
        if (points[k][0] - points[k - 1][0] > 1e-12) continue;
        faults.add(field, "outputs must rise, but " + exact(points[k][0]) + " follows " +
                              exact(points[k - 1][0]));
        return;
    }
    const double margin = 1e-6 * std::abs(unit.p_max);
    if (points.front()[0] > unit.p_min + margin || points.back()[0] < unit.p_max - margin)
        faults.add(field, "must cover " + exact(unit.p_min) + " to " + exact(unit.p_max) +
                              " MW, but covers " + exact(points.front()[0]) + " to " +
                              exact(points.back()[0]));
}

template <class Plant>
void check_ramps(Faults& faults, const Plant& plant) {
    check_numbers(faults, {{"ramp_up", plant.ramp_up}, {"ramp_down", plant.ramp_down}},
                  Range::positive_limit);
    faults.number("initial_output", plant.initial_output.value_or(0), Range::non_negative);
}

void check_plant(Faults& faults, const Thermal& unit, std::size_t periods) {
    const bool limits = check_numbers(faults, {{"p_min", unit.p_min}, {"p_max", unit.p_max}},
                                      Range::non_negative) &&
                        faults.ordered("p_min", unit.p_min, "p_max", unit.p_max);
    check_numbers(faults, {{"cost_constant", unit.cost_constant},
                           {"cost_linear", unit.cost_linear},
                           {"cost_quadratic", unit.cost_quadratic},
                           {"valve_amplitude", unit.valve_amplitude},
                           {"emission_constant", unit.emission_constant},
                           {"emission_linear", unit.emission_linear},
                           {"emission_quadratic", unit.emission_quadratic},
                           {"emission_exp_amplitude", unit.emission_exp_amplitude}});
    if (faults.number("valve_frequency", unit.valve_frequency) && limits &&
        std::abs(unit.valve_frequency) * (unit.p_max - unit.p_min) > pi * most_corners)
        faults.add("valve_frequency", exact(unit.valve_frequency) + " gives over " +
                                          std::to_string(most_corners) +
                                          " valve points; it is in rad/MW");
    if (faults.number("emission_exp_rate", unit.emission_exp_rate) && limits &&
        unit.emission_exp_amplitude != 0 && unit.emission_exp_rate * unit.p_max > 50)
        faults.add("emission_exp_rate",
                   exact(unit.emission_exp_rate) +
                       " times p_max is above 50; the rate is in 1/MW, not per unit");
    check_points(faults, "cost_points", unit.cost_points, unit);
    check_points(faults, "emission_points", unit.emission_points, unit);
    check_ramps(faults, unit);
    check_zones(faults, "prohibited_zones", unit.prohibited_zones);

    const bool online = faults.series("online", unit.online, periods, Range::any);
    const bool available = faults.series("available", unit.available, periods, Range::upper_limit);
    const std::vector<double>& states = unit.online.values();
    for (std::size_t t = 0; t < states.size(); ++t)
        if (std::isfinite(states[t]) && states[t] != 0 && states[t] != 1)
            faults.add("online", "must be 0 or 1, got " + exact(states[t]),
                       unit.online.is_constant() ? 0 : t + 1);
    if (!limits || !online || !available) return;
    const bool constant = unit.online.is_constant() && unit.available.is_constant();
    for (std::size_t t = 0; t < (constant ? 1 : periods); ++t)
        if (unit.online[t] == 1 && unit.available[t] < unit.p_min)
            faults.add("available",
                       exact(unit.available[t]) + " is below p_min, " + exact(unit.p_min) +
                           "; for an outage set online to 0",
                       constant ? 0 : t + 1);
}

void check_plant(Faults& faults, const Hydro& plant, std::size_t periods) {
    if (check_numbers(
            faults,
            {{"discharge_min", plant.discharge_min}, {"discharge_max", plant.discharge_max}},
            Range::non_negative))
        faults.ordered("discharge_min", plant.discharge_min, "discharge_max", plant.discharge_max);
    const bool storage =
        check_numbers(faults,
                      {{"storage_min", plant.storage_min}, {"storage_max", plant.storage_max}}) &&
        faults.ordered("storage_min", plant.storage_min, "storage_max", plant.storage_max);
    const bool p_min = faults.number("p_min", plant.p_min, Range::non_negative);
    if (faults.number("p_max", plant.p_max, Range::upper_limit) && p_min)
        faults.ordered("p_min", plant.p_min, "p_max", plant.p_max);
    check_numbers(faults, {{"storage_initial", plant.storage_initial},
                           {"power_vv", plant.power_vv},
                           {"power_qq", plant.power_qq},
                           {"power_vq", plant.power_vq},
                           {"power_v", plant.power_v},
                           {"power_q", plant.power_q},
                           {"power_constant", plant.power_constant}});
    if (const auto end = plant.storage_final;
        end && faults.number("storage_final", *end) && storage &&
        (*end < plant.storage_min || *end > plant.storage_max))
        faults.add("storage_final", exact(*end) + " is outside the storage limits, " +
                                        exact(plant.storage_min) + " to " +
                                        exact(plant.storage_max));
    if (const auto end = plant.storage_final_min) {
        if (faults.number("storage_final_min", *end) && storage)
            faults.ordered("storage_final_min", *end, "storage_max", plant.storage_max);
        if (plant.storage_final)
            faults.add("storage_final_min", "cannot be given with storage_final");
    }
    faults.series("inflow", plant.inflow, periods, Range::any);
    faults.number("spill_max", plant.spill_max, Range::upper_limit);
    faults.number("delay_hours", plant.delay_hours, Range::non_negative);
    for (const double release : plant.prior_release)
        faults.number("prior_release", release, Range::non_negative);
    check_zones(faults, "prohibited_discharge", plant.prohibited_discharge);
}

void check_plant(Faults& faults, const Renewable& plant, std::size_t periods) {
    check_ramps(faults, plant);
    const bool low = faults.series("p_min", plant.p_min, periods, Range::non_negative);
    if (!faults.series("p_max", plant.p_max, periods, Range::non_negative) || !low) return;
    const bool constant = plant.p_min.is_constant() && plant.p_max.is_constant();
    // A limit derived from a distribution may miss a stated one by rounding.
    for (std::size_t t = 0; t < (constant ? 1 : periods); ++t)
        if (plant.p_min[t] > plant.p_max[t] + Zones::slack)
            faults.ordered("p_min", plant.p_min[t], "p_max", plant.p_max[t], constant ? 0 : t + 1);
}

template <class Plant>
void check_plants(Faults& faults, const std::string& kind, const std::vector<Plant>& plants,
                  std::size_t periods, Names& names) {
    for (std::size_t i = 0; i < plants.size(); ++i) {
        const std::string& name = plants[i].name;
        faults.about(name.empty() ? kind + " plant " + std::to_string(i + 1) : name);
        if (name.empty())
            faults.add("name", "must not be empty");
        else if (!names.insert(name).second)
            faults.add("name", "is used by more than one plant");
        check_plant(faults, plants[i], periods);
    }
}

void check_river(Faults& faults, const std::vector<Hydro>& plants) {
    const auto downstream = downstream_of(plants);
    std::vector<bool> seen(plants.size());
    for (const std::size_t j : upstream_first(plants)) seen[j] = true;
    for (std::size_t j = 0; j < plants.size(); ++j) {
        faults.about(plants[j].name);
        if (!downstream[j] && !plants[j].downstream.empty())
            faults.add("downstream", "no hydro plant is named '" + plants[j].downstream + "'");
        if (seen[j]) continue;
        std::string cycle;
        for (std::size_t k = j; !seen[k]; k = downstream[k].value_or(k)) {
            seen[k] = true;
            cycle += plants[k].name + " -> ";
        }
        faults.add("downstream", "the river has a cycle: " + cycle + plants[j].name);
    }
}

void check_loss(Faults& faults, const Loss& loss, const Names& names) {
    Names seen;
    for (const std::string& name : loss.plants) {
        if (names.count(name) == 0)
            faults.add("loss.plants", "no plant is named '" + name + "'");
        else if (!seen.insert(name).second)
            faults.add("loss.plants", "'" + name + "' is listed twice");
    }
    const std::size_t count = loss.plants.size();
    const auto check_row = [&](const char* field, const std::string& what,
                               const std::vector<double>& row) {
        if (row.size() != count)
            faults.add(field, what + "needs a value for each of the " + std::to_string(count) +
                                  " plants, got " + std::to_string(row.size()));
        const auto bad =
            std::find_if(row.begin(), row.end(), [](double b) { return !(std::abs(b) <= 1e15); });
        if (bad != row.end())
            faults.add(field, what + "must hold finite numbers, got " + exact(*bad) +
                                  " in column " + std::to_string(bad - row.begin() + 1));
    };
    if (!loss.B.empty() && loss.B.size() != count)
        faults.add("loss.B", "needs a row for each of the " + std::to_string(count) +
                                 " plants, got " + std::to_string(loss.B.size()));
    for (std::size_t a = 0; a < loss.B.size(); ++a)
        check_row("loss.B", "row " + std::to_string(a + 1) + " ", loss.B[a]);
    if (!loss.B0.empty()) check_row("loss.B0", "", loss.B0);
    faults.number("loss.B00", loss.B00);
}

bool check_size(Faults& faults, std::size_t plants, std::size_t periods) {
    const auto within = [&](const char* field, std::size_t count, std::size_t most,
                            const char* what) {
        if (count > most)
            faults.add(field, "the case has " + std::to_string(count) + " " + what +
                                  "; the limit is " + std::to_string(most));
        return count <= most;
    };
    if (periods == 0) faults.add("load", "needs at least one period");
    if (plants == 0) faults.add("thermal", "the case needs a thermal, hydro or renewable plant");
    return within("load", periods, most_periods, "periods") &&
           within("thermal", plants, most_plants, "plants") &&
           within("load", plants * periods, most_plant_periods, "plant-periods");
}

} // namespace
} // namespace detail

std::vector<Fault> validate(const Case& system) {
    using namespace detail;
    Faults faults;
    const std::size_t periods = system.load.size();
    if (!check_size(faults, system.thermal.size() + system.hydro.size() + system.renewable.size(),
                    periods))
        return faults.take();
    faults.values("load", system.load, periods, Range::non_negative);
    if (faults.number("step_hours", system.step_hours, Range::positive) && system.step_hours < 1e-6)
        faults.add("step_hours", "must be at least 1e-6, got " + exact(system.step_hours));
    faults.series("reserve", system.reserve, periods, Range::non_negative);
    faults.number("reserve_minutes", system.reserve_minutes, Range::positive);
    faults.number("emission_cap", system.emission_cap.value_or(0), Range::upper_limit);

    Names names;
    check_plants(faults, "thermal", system.thermal, periods, names);
    check_plants(faults, "hydro", system.hydro, periods, names);
    check_plants(faults, "renewable", system.renewable, periods, names);
    check_river(faults, system.hydro);
    faults.about("");
    check_loss(faults, system.loss, names);
    return faults.take();
}

} // namespace gdmocde
