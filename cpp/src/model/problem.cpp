#include "model/problem.hpp"

#include <algorithm>

namespace gdmocde::detail {

std::size_t Problem::add_name(const std::string& name) {
    names.push_back(name);
    return names.size() - 1;
}

void Problem::set_limits(std::size_t period, std::size_t column, Interval stated,
                         Interval possible) {
    const std::size_t cell = at(period, column);
    p_min[cell] = stated.low;
    p_max[cell] = stated.high;
    low[cell] = stated.clamp(possible.low);
    high[cell] = stated.clamp(possible.high);
}

void Problem::set_energy_rates(std::size_t plant, const Series& price, const Series& emission) {
    for (std::size_t t = 0; t < periods; ++t) {
        if (price[t] == 0 && emission[t] == 0) continue;
        energy_rates.resize(size());
        energy_rates[at(t, plant)] = {price[t], emission[t]};
    }
}

double Problem::headroom(const Grid& x, std::size_t period) const {
    double sum = 0;
    for (std::size_t i = 0; i < thermals; ++i) sum += headroom(period, i, x[at(period, i)]);
    return sum;
}

Grid Problem::grid(const Schedule& schedule) const {
    Grid x(size());
    const auto put = [&](const Table& table, std::size_t row, std::size_t column) {
        if (row >= table.size()) return;
        for (std::size_t t = 0; t < table[row].size(); ++t) x[at(t, column)] = table[row][t];
    };
    for (std::size_t i = 0; i < plants; ++i) put(schedule.output, i, i);
    for (const auto& [table, row, column] : decisions) put(schedule.*table, row, column);
    return x;
}

Schedule Problem::schedule(const Grid& x) const {
    const auto take = [&](const Grid& from, std::size_t column, Table& table, std::size_t row) {
        table.resize(std::max(table.size(), row + 1));
        table[row].resize(periods);
        for (std::size_t t = 0; t < periods; ++t) table[row][t] = from[at(t, column)];
    };
    Schedule result;
    result.flow.resize(network->branches().size() + network->links().size());
    for (std::size_t i = 0; i < plants; ++i) take(x, i, result.output, i);
    for (const auto& [table, row, column] : decisions) take(x, column, result.*table, row);
    for (std::size_t i = 0; i < thermals; ++i) {
        if (!committable[i]) continue;
        result.online.resize(thermals);
        take(online, i, result.online, i);
    }
    return result;
}

Table commitment_of(const Case& system, const Schedule& schedule) {
    Table online = schedule.online;
    online.resize(system.thermal.size());
    for (std::size_t i = 0; i < online.size(); ++i) {
        if (!system.thermal[i].committable || !online[i].empty()) continue;
        for (const double output : schedule.output[i]) online[i].push_back(output != 0 ? 1 : 0);
    }
    return online;
}

} // namespace gdmocde::detail
