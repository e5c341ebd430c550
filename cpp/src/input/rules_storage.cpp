// The rules for hydro plants and batteries.
#include "input/plants.hpp"
#include "input/rules.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// The limits of a `store`, "storage" or "energy", and its final level against the last of them.
/// They hold at the end of each period, so the store may begin outside them.
void check_store(Faults& faults, const std::string& store, const Series& low, const Series& high,
                 std::optional<double> exactly, std::optional<double> at_least,
                 std::size_t periods) {
    const std::string exact_field = store + "_final", least_field = store + "_final_min";
    if (check_order(faults, store, low, high, periods)) {
        const double least = low.values().back(), most = high.values().back();
        if (exactly && faults.sound({exact_field}) && (*exactly < least || *exactly > most))
            faults.add(exact_field, exact(*exactly) + " is outside the " + store + " limits, " +
                                        exact(least) + " to " + exact(most));
        if (at_least && faults.sound({least_field}))
            faults.ordered(least_field, *at_least, store + "_max", most);
    }
    if (exactly && at_least) faults.add(least_field, "cannot be given with " + exact_field);
}

void check_pump(Faults& faults, const Hydro& plant) {
    if (!plant.pump_max || !faults.sound({"pump_max"})) return;
    const std::vector<double>& flows = plant.pump_max->values();
    if (std::all_of(flows.begin(), flows.end(), [](double flow) { return flow == 0; })) return;
    if (plant.pump_power == 0)
        faults.add("pump_power", "must be above 0 with pump_max, or pumping would take no power");
    if (!plant.downstream.empty() && plant.delay_hours > 0)
        faults.add("delay_hours", "must be 0 for a plant that pumps from downstream, got " +
                                      exact(plant.delay_hours));
}

} // namespace

void check_part(Faults& faults, const Hydro& plant, std::size_t periods) {
    const HydroSeries& series = plant.by_period;
    check_order(faults, "discharge", series_or(series.discharge_min, plant.discharge_min),
                series_or(series.discharge_max, plant.discharge_max), periods);
    check_store(faults, "storage", series_or(series.storage_min, plant.storage_min),
                series_or(series.storage_max, plant.storage_max), plant.storage_final,
                plant.storage_final_min, periods);
    check_order(faults, "p", series_or(series.p_min, plant.p_min),
                series_or(series.p_max, plant.p_max), periods);
    check_order(faults, "spill", plant.spill_min, series_or(series.spill_max, plant.spill_max),
                periods);
    check_pump(faults, plant);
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
    check_store(faults, "energy", battery.energy_min, battery.energy_max, battery.energy_final,
                battery.energy_final_min, periods);
}

} // namespace gdmocde::detail
