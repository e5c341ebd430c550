#include "model/problem.hpp"

#include <algorithm>

namespace gdmocde::detail {

Problem::Problem(const Case& system)
    : periods(system.load.size()), thermals(system.thermal.size()), hydros(system.hydro.size()),
      plants(thermals + hydros + system.renewable.size()),
      width(padded(plants) + padded(2 * hydros)), step(system.step_hours),
      head_at_start(system.hydro_head == HydroHead::start), load(system.load),
      emission_cap(system.emission_cap.value_or(unlimited)), curves(plants), zones(width),
      reservoirs(build_reservoirs(system)), river_order(upstream_first(system.hydro)),
      online(size(), 1), p_min(size()), p_max(size()), rise(size(), unlimited),
      fall(size(), unlimited), initial(width) {
    const auto set_limits = [&](std::size_t t, std::size_t column, Interval limits) {
        p_min[at(t, column)] = limits.low;
        p_max[at(t, column)] = limits.high;
    };
    for (const Thermal& unit : system.thermal) {
        const std::size_t i = names.size();
        names.push_back(unit.name);
        curves[i] = Curve(unit);
        zones[i] = Zones(unit.prohibited_zones);
        reserve_rate.push_back(unit.ramp_up * system.reserve_minutes / 60);
        for (std::size_t t = 0; t < periods; ++t) {
            online[at(t, i)] = unit.online[t];
            if (unit.online[t] > 0)
                set_limits(t, i, {unit.p_min, std::min(unit.p_max, unit.available[t])});
        }
        const bool was_off = unit.initial_output == 0.0 && unit.p_min > 0;
        set_ramps(i, unit.ramp_up, unit.ramp_down, was_off ? std::nullopt : unit.initial_output);
    }
    for (std::size_t j = 0; j < hydros; ++j) {
        names.push_back(system.hydro[j].name);
        zones[discharge(j)] = reservoirs[j].zones;
        for (std::size_t t = 0; t < periods; ++t) {
            set_limits(t, thermals + j, reservoirs[j].output);
            set_limits(t, discharge(j), reservoirs[j].discharge);
            set_limits(t, spill(j), {0, reservoirs[j].spill_max});
        }
    }
    for (const Renewable& plant : system.renewable) {
        const std::size_t i = names.size();
        names.push_back(plant.name);
        for (std::size_t t = 0; t < periods; ++t)
            set_limits(t, i, {plant.p_min[t], plant.p_max[t]});
        set_ramps(i, plant.ramp_up, plant.ramp_down, plant.initial_output);
    }
    loss = LossModel(system.loss, names);
    for (std::size_t t = 0; t < periods; ++t) {
        reserve.push_back(system.reserve[t]);
        has_reserve |= reserve[t] > 0;
    }

    low = p_min;
    high = p_max;
    for (std::size_t column = 0; column < width; ++column) {
        has_zones |= !zones[column].empty();
        tighten(column);
    }

    // Hydro output and spill may be unlimited in the case, but the water bounds them.
    for (const std::size_t j : river_order) {
        const Reservoir& r = reservoirs[j];
        const Interval head{std::min(r.storage.low, r.storage_initial),
                            std::max(r.storage.high, r.storage_initial)};
        const double peak = -r.power.times(-1).minimum(head, r.discharge);
        const double trough = r.power.minimum(head, r.discharge);
        for (std::size_t t = 0; t < periods; ++t) {
            const std::size_t cell = at(t, thermals + j);
            high[cell] = r.output.clamp(peak);
            low[cell] = r.output.clamp(trough);
            const double most = head.width() / step + arrival(high, j, t) - r.discharge.low;
            high[at(t, spill(j))] = Interval{0, r.spill_max}.clamp(most);
        }
    }
}

void Problem::set_ramps(std::size_t plant, double up, double down, std::optional<double> start) {
    initial[plant] = start.value_or(0);
    for (std::size_t t = 0; t < periods; ++t) {
        const bool was_online = t == 0 ? start.has_value() : online[at(t - 1, plant)] > 0;
        if (!was_online || online[at(t, plant)] == 0) continue;
        rise[at(t, plant)] = up * step;
        fall[at(t, plant)] = down * step;
    }
}

void Problem::tighten(std::size_t column) {
    const auto narrow = [&](std::size_t cell, Interval reach) {
        Interval open = limits(cell).meet(reach);
        if (online[cell] > 0) open = zones[column].trim(open);
        if (open.width() < 0 && open.width() > -Zones::slack) open.low = open.high;
        low[cell] = open.low;
        high[cell] = open.high;
        return open.width() >= 0;
    };
    // It stops at the first empty interval, where the proof of infeasibility finds it.
    Interval before{initial[column], initial[column]};
    for (std::size_t t = 0; t < periods; ++t) {
        const std::size_t cell = at(t, column);
        if (!narrow(cell, {before.low - fall[cell], before.high + rise[cell]})) return;
        before = limits(cell);
    }
    for (std::size_t t = periods - 1; t > 0; --t) {
        const std::size_t cell = at(t, column);
        if (!narrow(cell - width, {low[cell] - rise[cell], high[cell] + fall[cell]})) return;
    }
}

double Problem::headroom(const Grid& x, std::size_t period) const {
    double sum = 0;
    for (std::size_t i = 0; i < thermals; ++i) sum += headroom(period, i, x[at(period, i)]);
    return sum;
}

Grid Problem::grid(const Schedule& schedule) const {
    Grid x(size());
    const auto put = [&](const Table& table, std::size_t first) {
        for (std::size_t i = 0; i < table.size(); ++i)
            for (std::size_t t = 0; t < table[i].size(); ++t) x[at(t, first + i)] = table[i][t];
    };
    put(schedule.output, 0);
    put(schedule.discharge, discharge(0));
    put(schedule.spill, spill(0));
    return x;
}

Schedule Problem::schedule(const Grid& x) const {
    const auto take = [&](std::size_t first, std::size_t rows) {
        Table table(rows, std::vector<double>(periods));
        for (std::size_t t = 0; t < periods; ++t)
            for (std::size_t i = 0; i < rows; ++i) table[i][t] = x[at(t, first + i)];
        return table;
    };
    Schedule result;
    result.output = take(0, plants);
    result.discharge = take(discharge(0), hydros);
    result.spill = take(spill(0), hydros);
    return result;
}

} // namespace gdmocde::detail
