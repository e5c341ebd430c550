#include "commitment/merit_order.hpp"

#include "model/components/components.hpp"

#include <algorithm>

namespace gdmocde::detail {

double other_supply(const Problem& open, Weights weights, std::size_t t, double price) {
    double supply = 0;
    for (std::size_t i = open.thermals; i < open.plants; ++i) {
        const std::size_t cell = open.at(t, i);
        if (open.is_hydro(i))
            supply += (open.low[cell] + open.high[cell]) / 2;
        else if (!open.has_storage[i])
            supply += price > open.step * open.energy_rate(weights, cell) ? open.high[cell]
                                                                          : open.low[cell];
    }
    return supply;
}

double clearing_price(std::vector<std::pair<double, double>>& offers, double needed) {
    std::sort(offers.begin(), offers.end());
    double last = 0;
    for (const auto& [price, megawatts] : offers) {
        if (needed <= 0) break;
        last = price;
        needed -= megawatts;
    }
    return last;
}

std::vector<double> merit_prices(const Fleet& fleet, Weights weights) {
    std::vector<double> prices(fleet.periods());
    std::vector<std::pair<double, double>> offers;
    for (int t = 0; t < fleet.periods(); ++t) {
        offers.clear();
        for (const Unit& unit : fleet.units) {
            const Vertex& full = unit.vertices.back();
            if ((unit.states[t] & may_run) == 0 || full.p <= 0) continue;
            offers.emplace_back(unit.step * weighted(weights, full.value) / full.p +
                                    weighted(weights, unit.energy_charge(t)),
                                unit.output[t].high);
        }
        prices[t] = clearing_price(offers, fleet.open.load[t] -
                                               other_supply(fleet.open, weights, t, unlimited));
    }
    return prices;
}

DualStart balance_duals(const Fleet& fleet, std::vector<double> energy) {
    const UnitPrices prices{std::move(energy), std::vector<double>(fleet.periods())};
    DualStart start{{}, {}, std::vector(fleet.size(), prices)};
    for (const Record::Row& row : fleet.record.rows)
        if (row.constraint == &power_balance)
            start.duals.push_back({row, prices.energy[row.period]});
    std::sort(start.duals.begin(), start.duals.end());
    return start;
}

DualStart merit_duals(const Fleet& fleet, const Scalarisation& goal) {
    return balance_duals(fleet, merit_prices(fleet, goal.weights_at(goal.likely_price)));
}

} // namespace gdmocde::detail
