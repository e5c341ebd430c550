#include "commitment/priority_list.hpp"

#include "commitment/merit_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// A shortage is mended first, then a surplus, and then the shortage that this may have caused.
constexpr int covering_passes = 3;

/// The outputs that a unit can reach in each period of a plan.
std::vector<Interval> reach_of(const Unit& unit, const std::vector<States>& states) {
    const int periods = unit.periods();
    std::vector<Interval> reach(periods);
    const auto runs = [&](int t) { return states[t] == may_run; };
    for (int t = 0; t < periods; ++t) {
        if (!runs(t)) continue;
        reach[t] = unit.output[t];
        const bool starts = t > 0 ? !runs(t - 1) : !unit.was_online.value_or(true);
        if (starts)
            reach[t].high = std::min(reach[t].high, unit.thermal->start_limit);
        else if (t > 0)
            reach[t] = reach[t].meet({reach[t - 1].low - unit.fall, reach[t - 1].high + unit.rise});
    }
    for (int t = periods - 2; t >= 0; --t)
        if (runs(t))
            reach[t].high = std::min(reach[t].high, runs(t + 1) ? reach[t + 1].high + unit.fall
                                                                : unit.thermal->stop_limit);
    return reach;
}

} // namespace

PriorityList::PriorityList(const Fleet& fleet, Weights weights, const StateTable* wanted,
                           Workers workers)
    : states(fleet.size()), fleet_(fleet), weights_(weights), workers_(workers),
      prices_{merit_prices(fleet, weights), std::vector<double>(fleet.periods())},
      values_(fleet.size()) {
    for (double& price : prices_.energy) price -= fleet.tuning.first_discount * std::abs(price);
    const double steepest = fleet.steepest_price(weights);
    for (const Unit& unit : fleet.units)
        dearest_period_ = std::max(dearest_period_,
                                   2 * steepest * std::max(-unit.p_min(), unit.vertices.back().p));
    workers.each_unit(fleet.size(), [&](int i, UnitDp& dp) {
        std::vector<double> pulls(fleet.periods());
        for (int t = 0; wanted != nullptr && t < fleet.periods(); ++t)
            pulls[t] = (*wanted)[i][t] == may_run ? 1 : -1;
        Change own = plan(i, pulls, dp);
        states[i] = std::move(own.states);
        values_[i] = own.value;
    });
}

PriorityList::Change PriorityList::plan(int unit, const std::vector<double>& pulls,
                                        UnitDp& dp) const {
    UnitPrices paid = prices_;
    for (const double pull : pulls)
        paid.online.push_back(pull * dearest_period_ * fleet_.periods());
    const UnitPlan& best = dp.solve(fleet_.units[unit], weights_, paid);
    Change made{best.states, best.value, {}};
    for (int t = 0; t < fleet_.periods(); ++t)
        if (best.states[t] == may_run) made.value += paid.online[t];
    return made;
}

PriorityList::Change PriorityList::change(int unit, const std::vector<double>& missed,
                                          const Relief& relief, UnitDp& dp) const {
    const Unit& own = fleet_.units[unit];
    const int periods = fleet_.periods();
    std::vector<double> pulls(periods), reliefs(periods);
    bool may_help = false;
    for (int t = 0; t < periods; ++t) {
        const bool runs = states[unit][t] == may_run;
        // Elsewhere it stays online, or it would only move the shortage.
        pulls[t] = runs ? 1.0 / periods : 0;
        reliefs[t] = missed[t] > 0 ? relief(unit, t) : 0;
        if (std::abs(reliefs[t]) < fleet_.tuning.least_relief) continue;
        pulls[t] = std::copysign(1.0, reliefs[t]);
        may_help |= own.states[t] == undecided && runs != (reliefs[t] > 0);
    }
    if (!may_help) return {};
    Change made = plan(unit, pulls, dp);
    const std::vector<Interval> before = reach_of(own, states[unit]);
    const std::vector<Interval> after = reach_of(own, made.states);
    double total = 0;
    for (int t = 0; t < periods; ++t) {
        const double moved =
            reliefs[t] > 0 ? after[t].high - before[t].high : after[t].low - before[t].low;
        made.relieved.push_back(std::min(reliefs[t] * moved, missed[t]));
        total += made.relieved.back();
    }
    if (total > 0) made.price = (made.value - values_[unit]) / total;
    return made;
}

bool PriorityList::mend(std::vector<double> missed, const Relief& relief) {
    using Offer = std::pair<double, int>;
    std::vector<Offer> offers(fleet_.size());
    workers_.each_unit(fleet_.size(), [&](int i, UnitDp& dp) {
        offers[i] = {change(i, missed, relief, dp).price, i};
    });
    // As the misses shrink an offer mostly gets dearer, so only the cheapest is made anew.
    std::make_heap(offers.begin(), offers.end(), std::greater<>());
    UnitDp dp;
    bool has_switched = false;
    while (!offers.empty() && offers.front().first < unlimited && !workers_.clock.expired()) {
        std::pop_heap(offers.begin(), offers.end(), std::greater<>());
        const auto [offered, unit] = offers.back();
        offers.pop_back();
        Change made = change(unit, missed, relief, dp);
        if (made.price == unlimited) continue;
        if (made.price > offered + fleet_.tuning.offer_rise * std::abs(offered)) {
            offers.emplace_back(made.price, unit);
            std::push_heap(offers.begin(), offers.end(), std::greater<>());
            continue;
        }
        for (std::size_t t = 0; t < missed.size(); ++t) missed[t] -= made.relieved[t];
        states[unit] = std::move(made.states);
        values_[unit] = made.value;
        has_switched = true;
    }
    return has_switched;
}

std::vector<double> PriorityList::marginal_prices() const {
    const Problem& open = fleet_.open;
    std::vector<std::vector<Interval>> reaches;
    reaches.reserve(states.size());
    for (int i = 0; i < fleet_.size(); ++i) reaches.push_back(reach_of(fleet_.units[i], states[i]));
    std::vector<double> prices(fleet_.periods());
    std::vector<std::pair<double, double>> offers;
    for (int t = 0; t < fleet_.periods(); ++t) {
        offers.clear();
        double needed = open.load[t] - other_supply(open, weights_, t, unlimited);
        for (int i = 0; i < fleet_.size(); ++i) {
            const Unit& unit = fleet_.units[i];
            needed -= reaches[i][t].low;
            for (std::size_t k = 1; states[i][t] == may_run && k < unit.vertices.size(); ++k) {
                const Vertex &from = unit.vertices[k - 1], &to = unit.vertices[k];
                const double width = reaches[i][t].meet({from.p, to.p}).width();
                if (width <= 0) continue;
                const double rise = weighted(weights_, to.value) - weighted(weights_, from.value);
                offers.emplace_back(unit.step * rise / (to.p - from.p) +
                                        weighted(weights_, unit.energy_charge(t)),
                                    width);
            }
        }
        prices[t] = clearing_price(offers, needed);
    }
    return prices;
}

std::vector<bool> PriorityList::cheapest_idle(std::vector<double> missed) const {
    std::vector<std::pair<double, int>> order;
    for (int i = 0; i < fleet_.size(); ++i) {
        const Unit& unit = fleet_.units[i];
        const Vertex& full = unit.vertices.back();
        const double cost = unit.step * weighted(weights_, full.value) +
                            full.p * weighted(weights_, unit.energy_charge(0));
        order.emplace_back(full.p > 0 ? cost / full.p : -unlimited, i);
    }
    std::sort(order.begin(), order.end());
    std::vector<bool> asked(order.size());
    int count = 0;
    for (const auto& [cost, i] : order) {
        const bool is_enough = *std::max_element(missed.begin(), missed.end()) <= 0;
        if (++count > fleet_.tuning.least_asked && is_enough) break;
        asked[i] = true;
        const Unit& unit = fleet_.units[i];
        for (int t = 0; t < fleet_.periods(); ++t)
            if (states[i][t] == may_rest && unit.states[t] == undecided)
                missed[t] -= unit.output[t].high / fleet_.tuning.asked_surplus;
    }
    return asked;
}

void PriorityList::cover(double margin) {
    const Problem& open = fleet_.open;
    const int periods = fleet_.periods();
    for (int pass = 0; pass < covering_passes; ++pass) {
        std::vector<Interval> supply(periods);
        for (int i = 0; i < fleet_.size(); ++i) {
            const std::vector<Interval> reach = reach_of(fleet_.units[i], states[i]);
            for (int t = 0; t < periods; ++t) supply[t].add(reach[t], 1);
        }
        const bool is_short = pass % 2 == 0;
        std::vector<double> missed(periods);
        for (int t = 0; t < periods; ++t) {
            const double others =
                other_supply(open, weights_, t, is_short ? unlimited : -unlimited);
            const double left = open.load[t] - others;
            const double most = std::max(left, supply[t].low) + open.required_reserve[t];
            missed[t] = std::max(is_short ? most + margin * std::abs(open.load[t]) - supply[t].high
                                          : supply[t].low - left,
                                 0.0);
        }
        const std::vector<bool> asked = is_short ? cheapest_idle(missed) : std::vector<bool>();
        const bool has_switched = mend(std::move(missed), [&](int unit, int /*period*/) {
            return is_short ? static_cast<int>(asked[unit]) : -1;
        });
        if (!is_short && !has_switched) return;
    }
}

} // namespace gdmocde::detail
