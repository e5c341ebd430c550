// Carries out a plan's first period: what is left of the case then starts from the state reached.
#pragma once

#include <gdmocde/solve.hpp>

#include <algorithm>
#include <optional>
#include <vector>

inline void drop_first(std::vector<double>& values) {
    if (!values.empty()) values.erase(values.begin());
}

inline void drop_first(gdmocde::Table& table) {
    for (std::vector<double>& row : table) drop_first(row);
}

inline void drop_first(gdmocde::Series& series) {
    const std::vector<double>& values = series.values();
    if (!series.is_constant()) series = std::vector<double>(values.begin() + 1, values.end());
}

inline void drop_first(std::optional<gdmocde::Series>& series) {
    if (series) drop_first(*series);
}

template <class... Lists>
void drop_first_of(Lists&... lists) {
    (drop_first(lists), ...);
}

inline void advance(gdmocde::Thermal& unit, bool online, double output, double hours) {
    // Without a stated history, the state before has held for ever.
    constexpr double for_ever = 1e9;
    const bool was_online = unit.initial_output ? *unit.initial_output != 0 : online;
    const double before = unit.initial_status_hours.value_or(was_online ? for_ever : -for_ever);
    const double step = online ? hours : -hours;
    unit.initial_status_hours = (before > 0) == online ? before + step : step;
    unit.initial_output = output;
    drop_first_of(unit.online, unit.available, unit.must_run, unit.energy_price,
                  unit.energy_emission);
}

inline void advance(gdmocde::Hydro& plant, double storage, double release) {
    plant.storage_initial = storage;
    // Releases older than the list count as 0, so the list only needs to grow.
    plant.prior_release.push_back(release);
    gdmocde::HydroSeries& limits = plant.by_period;
    drop_first_of(plant.inflow, plant.spill_min, plant.pump_max, limits.discharge_min,
                  limits.discharge_max, limits.storage_min, limits.storage_max, limits.p_min,
                  limits.p_max, limits.spill_max);
}

/// Moves both the case and the plan on by one period, in which `emitted` was emitted.
inline void advance(gdmocde::Case& system, gdmocde::Schedule& plan, double emitted) {
    for (std::size_t i = 0; i < system.thermal.size(); ++i) {
        gdmocde::Thermal& unit = system.thermal[i];
        const double online = unit.committable ? plan.online[i][0] : unit.online[0];
        advance(unit, online != 0, plan.output[i][0], system.step_hours);
    }
    for (std::size_t j = 0; j < system.hydro.size(); ++j) {
        const double turbined = std::max(plan.discharge[j][0], 0.0);
        advance(system.hydro[j], plan.storage[j][0], turbined + plan.spill[j][0]);
    }
    std::size_t row = system.thermal.size() + system.hydro.size();
    for (gdmocde::Renewable& plant : system.renewable) {
        plant.initial_output = plan.output[row++][0];
        drop_first_of(plant.p_min, plant.p_max, plant.energy_price, plant.energy_emission);
    }
    for (std::size_t k = 0; k < system.battery.size(); ++k) {
        gdmocde::Battery& battery = system.battery[k];
        battery.energy_initial = plan.energy[k][0];
        drop_first_of(battery.charge_max, battery.discharge_max);
    }
    for (gdmocde::Bus& bus : system.buses) drop_first(bus.load);
    for (gdmocde::Line& line : system.lines) drop_first_of(line.limit, line.limit_reverse);
    if (system.emission_cap) system.emission_cap = std::max(*system.emission_cap - emitted, 0.0);
    drop_first_of(system.load, system.reserve);
    drop_first_of(plan.output, plan.discharge, plan.spill, plan.storage, plan.loss, plan.online,
                  plan.flow, plan.energy);
}
