// The rules for hydro plants and batteries.
#include "input/plants.hpp"
#include "input/rules.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A pair of limits, each a series or a number.
struct LimitPair {
    const char *low_field, *high_field;
    Series low, high;
};

Series series_or(const std::vector<double>& series, double number) {
    return series.empty() ? Series(number) : Series(series);
}

bool check_limits(Faults& faults, const LimitPair& pair, std::size_t periods, Range low_range,
                  Range high_range) {
    const bool low = faults.series(pair.low_field, pair.low, periods, low_range);
    return faults.series(pair.high_field, pair.high, periods, high_range) && low &&
           check_order(faults, pair.low_field, pair.low, pair.high_field, pair.high, periods);
}

void check_pump(Faults& faults, const Hydro& plant, std::size_t periods) {
    const bool power = faults.number("pump_power", plant.pump_power, Range::non_negative);
    if (!plant.pump_max ||
        !faults.series("pump_max", *plant.pump_max, periods, Range::non_negative))
        return;
    const std::vector<double>& flows = plant.pump_max->values();
    if (std::all_of(flows.begin(), flows.end(), [](double flow) { return flow == 0; })) return;
    if (power && plant.pump_power == 0)
        faults.add("pump_power", "must be above 0 with pump_max, or pumping would take no power");
    if (!plant.downstream.empty() && plant.delay_hours > 0)
        faults.add("delay_hours", "must be 0 for a plant that pumps from downstream, got " +
                                      exact(plant.delay_hours));
}

void check_share(Faults& faults, const char* field, double share, Range range) {
    if (faults.number(field, share, range) && share > 1)
        faults.add(field,
                   "must be at most 1, got " + exact(share) + "; it is a share, not a percentage");
}

} // namespace

void check_part(Faults& faults, const Hydro& plant, std::size_t periods) {
    const HydroSeries& series = plant.by_period;
    check_limits(faults,
                 {"discharge_min", "discharge_max",
                  series_or(series.discharge_min, plant.discharge_min),
                  series_or(series.discharge_max, plant.discharge_max)},
                 periods, Range::non_negative, Range::non_negative);
    const LimitPair storage{"storage_min", "storage_max",
                            series_or(series.storage_min, plant.storage_min),
                            series_or(series.storage_max, plant.storage_max)};
    std::optional<std::array<double, 2>> last_storage;
    if (check_limits(faults, storage, periods, Range::any, Range::any) && periods > 0)
        last_storage = {storage.low[periods - 1], storage.high[periods - 1]};
    check_limits(faults,
                 {"p_min", "p_max", series_or(series.p_min, plant.p_min),
                  series_or(series.p_max, plant.p_max)},
                 periods, Range::non_negative, Range::upper_limit);
    check_numbers(faults, {{"storage_initial", plant.storage_initial},
                           {"power_vv", plant.power_vv},
                           {"power_qq", plant.power_qq},
                           {"power_vq", plant.power_vq},
                           {"power_v", plant.power_v},
                           {"power_q", plant.power_q},
                           {"power_constant", plant.power_constant},
                           {"storage_value", plant.storage_value}});
    check_final(faults, "storage", plant.storage_final, plant.storage_final_min, last_storage);
    faults.series("inflow", plant.inflow, periods, Range::any);
    check_limits(
        faults,
        {"spill_min", "spill_max", plant.spill_min, series_or(series.spill_max, plant.spill_max)},
        periods, Range::non_negative, Range::upper_limit);
    faults.number("delay_hours", plant.delay_hours, Range::non_negative);
    // A pump draws from downstream, which is a release below 0.
    for (const double release : plant.prior_release)
        faults.number("prior_release", release, plant.pump_max ? Range::any : Range::non_negative);
    check_zones(faults, "prohibited_discharge", plant.prohibited_discharge);
    check_pump(faults, plant, periods);
    faults.number("reserve_max", plant.reserve_max, Range::upper_limit);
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

void check_part(Faults& faults, const Battery& battery, std::size_t periods) {
    faults.series("charge_max", battery.charge_max, periods, Range::non_negative);
    faults.series("discharge_max", battery.discharge_max, periods, Range::non_negative);
    std::optional<std::array<double, 2>> limits;
    if (check_limits(faults, {"energy_min", "energy_max", battery.energy_min, battery.energy_max},
                     periods, Range::non_negative, Range::non_negative))
        limits = {battery.energy_min, battery.energy_max};
    // The limits hold at the end of each period, so the battery may begin outside them.
    faults.number("energy_initial", battery.energy_initial, Range::non_negative);
    check_final(faults, "energy", battery.energy_final, battery.energy_final_min, limits);
    check_share(faults, "charge_efficiency", battery.charge_efficiency, Range::positive);
    check_share(faults, "discharge_efficiency", battery.discharge_efficiency, Range::positive);
    check_share(faults, "self_discharge", battery.self_discharge, Range::non_negative);
    faults.number("discharge_cost", battery.discharge_cost);
    faults.number("reserve_max", battery.reserve_max, Range::upper_limit);
}

} // namespace gdmocde::detail
