#include "commitment/core.hpp"

#include "model/components/components.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

double mean_size(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::abs(value);
    return sum / static_cast<double>(values.size());
}

struct PriceStep {
    double size;
    double last_shortage = 0;

    double next(double shortage, const CommitmentTuning& tuning) {
        if (shortage * last_shortage != 0)
            size *= shortage * last_shortage > 0 ? tuning.step_growth : tuning.step_shrink;
        last_shortage = shortage;
        return shortage == 0 ? 0 : std::copysign(size, shortage);
    }
};

/// Subgradient steps on one price of energy and one of reserve for each period.
UnitPrices estimate_prices(const Fleet& fleet, Weights weights, StateTable* states,
                           Workers workers) {
    const int periods = fleet.periods();
    UnitPrices prices{merit_prices(fleet, weights), std::vector<double>(periods)};
    if (states == nullptr) return prices;
    const double typical = mean_size(prices.energy);
    const double first =
        fleet.tuning.first_price_step * (typical > 0 ? typical : fleet.steepest_price(weights));
    std::vector<PriceStep> energy_steps(periods, {first}), reserve_steps(periods, {first / 2});
    std::vector<UnitPlan> plans(fleet.size());
    for (int left = fleet.tuning.price_steps; left > 0 && !workers.clock.expired(); --left) {
        std::vector<double> shortage = fleet.open.load, unheld = fleet.open.required_reserve;
        workers.each_unit(fleet.size(), [&](int i, UnitDp& dp) {
            plans[i] = dp.solve(fleet.units[i], weights, prices);
            if (left <= fleet.tuning.admitted_steps) admit((*states)[i], plans[i].states);
        });
        for (const UnitPlan& plan : plans) {
            for (int t = 0; t < periods; ++t) {
                shortage[t] -= plan.output[t];
                unheld[t] -= plan.reserve[t];
            }
        }
        for (int t = 0; t < periods; ++t) {
            shortage[t] -= other_supply(fleet.open, weights, t, prices.energy[t]);
            if (prices.reserve[t] == 0) unheld[t] = std::max(unheld[t], 0.0);
            prices.reserve[t] =
                std::max(prices.reserve[t] + reserve_steps[t].next(unheld[t], fleet.tuning), 0.0);
            prices.energy[t] += energy_steps[t].next(shortage[t], fleet.tuning);
        }
    }
    return prices;
}

} // namespace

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
        std::sort(offers.begin(), offers.end());
        double needed = fleet.open.load[t] - other_supply(fleet.open, weights, t, unlimited);
        for (const auto& [price, output] : offers) {
            if (needed <= 0) break;
            prices[t] = price;
            needed -= output;
        }
    }
    return prices;
}

bool admit(std::vector<States>& states, const std::vector<States>& plan) {
    bool adds = false;
    for (std::size_t t = 0; t < states.size(); ++t) {
        adds |= (plan[t] & ~states[t]) != 0;
        states[t] |= plan[t];
    }
    return adds;
}

int count_undecided(const StateTable& states) {
    std::ptrdiff_t count = 0;
    for (const std::vector<States>& row : states)
        count += std::count(row.begin(), row.end(), undecided);
    return static_cast<int>(count);
}

DualStart estimate_duals(const Fleet& fleet, Weights weights, StateTable* core, Workers workers) {
    const UnitPrices prices = estimate_prices(fleet, weights, core, workers);
    DualStart start{{}, {}, std::vector(fleet.size(), prices)};
    for (const Record::Row& row : fleet.record.rows) {
        if (row.constraint == &power_balance)
            start.duals.push_back({row, prices.energy[row.period]});
        if (row.constraint == &spinning_reserve)
            start.duals.push_back({row, prices.reserve[row.period]});
    }
    std::sort(start.duals.begin(), start.duals.end());
    return start;
}

void admit_near_plans(const Fleet& fleet, Weights weights, std::vector<UnitPrices> prices,
                      int wanted, StateTable& states, Workers workers) {
    const double earned =
        mean_size(prices.front().energy) * mean_size(fleet.open.load) / fleet.size();
    double premium = fleet.tuning.first_premium * earned;
    for (int round = 0; round < fleet.tuning.most_premiums && !workers.clock.expired(); ++round) {
        StateTable wider = states;
        workers.each_unit(fleet.size(), [&](int i, UnitDp& dp) {
            for (const double sign : {1, -1}) {
                prices[i].online.assign(fleet.periods(), sign * premium);
                admit(wider[i], dp.solve(fleet.units[i], weights, prices[i]).states);
            }
        });
        const int count = count_undecided(wider);
        if (round == 0 || count <= wanted) states = std::move(wider);
        if (2 * count > wanted) return;
        premium *= fleet.tuning.premium_growth;
    }
}

} // namespace gdmocde::detail
