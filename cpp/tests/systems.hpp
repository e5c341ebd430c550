// Made-up systems for the native tests and benchmarks.
#pragma once

#include "gdmocde/case.hpp"
#include "model/curve.hpp"
#include "support/random.hpp"

#include <cmath>
#include <string>
#include <utility>

namespace testing {

using gdmocde::detail::Random;

/// Thermal units with valve points and ramps, and a loss matrix in blocks of ten: the shape of the
/// paper's systems 1 and 2.
inline gdmocde::Case fleet(std::size_t units, std::size_t periods, Random random = Random(0)) {
    gdmocde::Case system;
    double least = 0, most = 0;
    for (std::size_t i = 0; i < units; ++i) {
        gdmocde::Thermal& unit = system.thermal.emplace_back();
        unit.name = "G" + std::to_string(i + 1);
        most += unit.p_max = random.uniform(80, 450);
        least += unit.p_min = 0.25 * unit.p_max;
        unit.cost_constant = 500;
        unit.cost_linear = random.uniform(35, 45);
        unit.cost_quadratic = random.uniform(0.02, 0.1);
        unit.valve_amplitude = random.uniform(200, 500);
        unit.valve_frequency = random.uniform(0.03, 0.08);
        unit.emission_constant = 200;
        unit.emission_linear = -3;
        unit.emission_quadratic = random.uniform(0.03, 0.05);
        unit.emission_exp_amplitude = 0.5;
        unit.emission_exp_rate = 0.02;
        unit.ramp_up = unit.ramp_down = 0.25 * unit.p_max;
        system.loss.plants.push_back(unit.name);
        std::vector<double>& row = system.loss.B.emplace_back(units);
        for (std::size_t k = 0; k < units; ++k)
            row[k] = k == i ? 4.5e-5 : k / 10 == i / 10 ? 1.5e-5 : 0;
    }
    for (std::size_t t = 0; t < periods; ++t) {
        const double daytime = -std::cos(gdmocde::detail::pi * static_cast<double>(t) / 12);
        system.load.push_back(least + (0.5 + 0.3 * daytime) * (most - least));
    }
    return system;
}

/// Adds a chain of reservoirs and a wind farm.
inline gdmocde::Case with_river(gdmocde::Case system, std::size_t reservoirs) {
    for (std::size_t j = 0; j < reservoirs; ++j) {
        gdmocde::Hydro& plant = system.hydro.emplace_back();
        plant.name = "H" + std::to_string(j + 1);
        plant.power_vv = -0.002;
        plant.power_qq = -0.1;
        plant.power_vq = 0.01;
        plant.power_v = 0.5;
        plant.power_q = 4;
        plant.power_constant = -30;
        plant.discharge_min = 4;
        plant.discharge_max = 16;
        plant.storage_min = 80;
        plant.storage_max = 130;
        plant.storage_final = plant.storage_initial = 100;
        plant.inflow = j == 0 ? 9.0 : 1.0;
        plant.prior_release = {9, 9, 9};
        plant.delay_hours = 1.5;
        if (j + 1 < reservoirs) plant.downstream = "H" + std::to_string(j + 2);
    }
    gdmocde::Renewable& wind = system.renewable.emplace_back();
    wind.name = "W";
    wind.p_max = 40;
    return system;
}

/// Every feature, switched on at random and drawn without regard for feasibility.
inline gdmocde::Case arbitrary(std::uint64_t seed) {
    Random random(seed);
    const std::size_t periods = 1 + random.below(8), units = 1 + random.below(6);
    gdmocde::Case system = with_river(fleet(units, periods, Random(seed, 1)), random.below(4));
    const auto sometimes = [&] { return random.chance(0.25); };
    const auto series = [&](double low, double high) {
        std::vector<double> values(periods);
        for (double& value : values) value = random.uniform(low, high);
        return values;
    };
    for (double& load : system.load) load *= random.uniform(1.1, 1.4);
    if (sometimes()) system.step_hours = random.uniform(0.25, 2);
    if (sometimes()) system.hydro_head = gdmocde::HydroHead::end;
    if (sometimes()) system.reserve = series(0, 9.0 * static_cast<double>(units));
    if (sometimes())
        system.emission_cap = random.uniform(0, 3000) * static_cast<double>(periods * units);
    if (sometimes()) system.loss.B[0][0] = -1e-4;
    if (sometimes()) system.loss.plants[0] = system.hydro.empty() ? "W" : "H1";
    if (sometimes()) system.renewable[0].ramp_up = 5;
    if (sometimes()) system.renewable[0].p_min = series(0, 40);
    for (gdmocde::Thermal& unit : system.thermal) {
        const double inside = random.uniform(unit.p_min, unit.p_max);
        if (sometimes()) unit.initial_output = random.uniform(0, unit.p_max);
        if (sometimes()) unit.available = series(inside, 1.2 * unit.p_max);
        if (sometimes())
            unit.prohibited_zones = {{inside - random.uniform(0, 40), inside},
                                     {inside, inside + 10}};
        if (sometimes())
            unit.cost_points = {{0, 0}, {inside, random.uniform(0, 900)}, {unit.p_max, 500}};
        if (sometimes()) unit.emission_points = {{0, 0}, {inside, 300}, {unit.p_max, 400}};
        std::vector<double> online = series(0.4, 1);
        for (double& state : online) state = std::round(state);
        if (sometimes()) unit.online = online;
    }
    for (gdmocde::Hydro& plant : system.hydro) {
        if (sometimes()) plant.spill_max = random.chance(0.5) ? 6 : gdmocde::unlimited;
        if (sometimes()) plant.inflow = series(0, 14);
        if (sometimes()) plant.storage_max = 102;
        if (sometimes()) plant.storage_final_min = std::exchange(plant.storage_final, std::nullopt);
        if (sometimes()) plant.prohibited_discharge = {{7, 10}};
        if (sometimes()) plant.p_max = random.uniform(35, 50);
        if (sometimes()) plant.power_vv = 0.001;
    }
    return system;
}

/// Enough units for a core, with ramps that take several rounds of pricing.
inline gdmocde::Case ramped_day() {
    Random random(3);
    gdmocde::Case system;
    for (int i = 0; i < 30; ++i) {
        gdmocde::Thermal unit;
        unit.name = "G" + std::to_string(i);
        unit.committable = true;
        unit.p_max = random.uniform(50, 150);
        unit.p_min = unit.start_limit = 0.4 * unit.p_max;
        unit.ramp_up = unit.ramp_down = 0.2 * unit.p_max;
        unit.cost_constant = random.uniform(100, 400);
        unit.cost_linear = random.uniform(10, 40);
        unit.start_cost = {{0, random.uniform(500, 3000)}};
        unit.min_up_hours = unit.min_down_hours = 3;
        system.thermal.push_back(unit);
    }
    for (int t = 0; t < 16; ++t) system.load.push_back(1400 + 700 * std::sin(t / 2.0));
    return system;
}

} // namespace testing
