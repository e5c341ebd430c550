#include "model/tightening.hpp"

#include "model/reach.hpp"
#include "support/typical.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A limit that the balance implies is set this many times as far out, so that it never binds and
/// takes no part of a price.
constexpr double implied_margin = 2;
/// A range is left as it is stated unless it is this many times what the balance allows.
constexpr double dwarfing_range = 8;
/// A unit of water stands for at least this share of a typical plant's range at full discharge.
constexpr double least_water_share = 0.01;

void follow_ramps(Problem& p, std::size_t column) {
    const auto narrow = [&](std::size_t cell, Interval reach) {
        Interval open = p.limits(cell).meet({p.p_min[cell], p.p_max[cell]}).meet(reach);
        if (p.online[cell] > 0) open = p.zones[column].trim(open);
        if (open.width() < 0 && open.width() > -Zones::slack) open.low = open.high;
        p.low[cell] = open.low;
        p.high[cell] = open.high;
        return open.width() >= 0;
    };
    // It stops at the first empty interval, where the proof of infeasibility finds it.
    Interval before{p.initial[column], p.initial[column]};
    for (std::size_t t = 0; t < p.periods; ++t) {
        const std::size_t cell = p.at(t, column);
        if (!narrow(cell, {before.low - p.fall[cell], before.high + p.rise[cell]})) return;
        before = p.limits(cell);
    }
    for (std::size_t t = p.periods - 1; t > 0; --t) {
        const std::size_t cell = p.at(t, column);
        if (!narrow(cell - p.width, {p.low[cell] - p.rise[cell], p.high[cell] + p.fall[cell]}))
            return;
    }
}

/// Spill may be unlimited in the case, but the water bounds it.
void limit_spill(Problem& p, std::size_t hydro) {
    const Reservoir& r = p.reservoirs[hydro];
    for (std::size_t t = 0; t < p.periods; ++t) {
        const double most = r.head().width() / p.step + p.arrival(p.high, hydro, t) -
                            p.low[p.at(t, p.discharge(hydro))];
        p.high[p.at(t, p.spill(hydro))] = r.limits[t].spill.clamp(most);
    }
}

/// No loss within the limits of a period is larger than this, of either sign.
double largest_loss(const Problem& p, std::size_t period) {
    if (p.loss.is_zero()) return 0;
    const auto size = [&](std::size_t i) {
        return std::max(std::abs(p.low[p.at(period, i)]), std::abs(p.high[p.at(period, i)]));
    };
    double loss = std::abs(p.loss.constant());
    for (std::size_t i = 0; i < p.plants; ++i) {
        loss += std::abs(p.loss.linear(i)) * size(i);
        for (const auto& [k, value] : p.loss.row(i)) loss += std::abs(value) * size(i) * size(k);
    }
    return loss;
}

/// A limit far beyond the load, as on a unit that stands for shedding, would spoil every scale.
void limit_by_load(Problem& p) {
    double rise = 0, fall = 0;
    for (std::size_t t = 0; t < p.periods; ++t) {
        Interval supply{0, 0};
        for (std::size_t cell = p.at(t, 0); cell < p.at(t, p.plants); ++cell)
            supply = {supply.low + p.low[cell], supply.high + p.high[cell]};
        const double loss = largest_loss(p, t);
        rise = std::max({rise, p.load[t] + loss - supply.low, p.load[t]});
        fall = std::max({fall, supply.high + loss - p.load[t], p.load[t]});
    }
    if (rise <= 0 || fall <= 0) return;
    for (std::size_t t = 0; t < p.periods; ++t) {
        for (std::size_t i = 0; i < p.plants; ++i) {
            const std::size_t cell = p.at(t, i);
            if (p.has_storage[i]) continue;
            const Interval implied{p.high[cell] - implied_margin * fall,
                                   p.low[cell] + implied_margin * rise};
            if (p.limits(cell).width() <= dwarfing_range * std::min(rise, fall)) continue;
            const Interval open = p.zones[i].trim(p.limits(cell).meet(implied));
            if (open.width() < 0) continue;
            p.low[cell] = open.low;
            p.high[cell] = open.high;
        }
    }
}

/// A link needs to carry no more than all that is made and drawn, and what phase shifts drive.
void limit_links(Problem& p) {
    const Network& network = *p.network;
    if (network.links().empty()) return;
    double driven = 0;
    for (const Network::Branch& branch : network.branches())
        driven += std::abs(branch.susceptance * branch.shift);
    for (std::size_t t = 0; t < p.periods; ++t) {
        double most = driven;
        for (std::size_t cell = p.at(t, 0); cell < p.at(t, p.plants); ++cell)
            most += std::max(std::abs(p.low[cell]), std::abs(p.high[cell]));
        for (std::size_t bus = 0; bus < network.buses(); ++bus)
            most += std::abs(network.bus_load(bus, t));
        for (std::size_t k = 0; k < network.links().size(); ++k) {
            const std::size_t cell = p.at(t, p.link(k));
            const Interval stated = p.limits(cell);
            p.low[cell] = stated.clamp(-implied_margin * most);
            p.high[cell] = stated.clamp(implied_margin * most);
        }
    }
}

/// The MW that a unit of flow makes at each plant and those below it.
void scale_water(Problem& p) {
    const double typical = typical_range(p);
    for (auto next = p.river_order.rbegin(); next != p.river_order.rend(); ++next) {
        Reservoir& r = p.reservoirs[*next];
        r.megawatts +=
            std::max(std::abs(r.power.by_discharge(r.storage_initial, r.discharge.low)),
                     std::abs(r.power.by_discharge(r.storage_initial, r.discharge.high)));
        if (r.discharge.high > 0)
            r.megawatts = std::max(r.megawatts, least_water_share * typical / r.discharge.high);
        if (r.megawatts == 0) r.megawatts = 1;
        for (const Tributary& from : r.tributaries)
            p.reservoirs[from.source].megawatts = r.megawatts;
    }
}

} // namespace

double typical_range(const Problem& problem) {
    Typical typical;
    for (std::size_t t = 0; t < problem.periods; ++t)
        for (std::size_t cell = problem.at(t, 0); cell < problem.at(t, problem.plants); ++cell)
            typical.add(problem.limits(cell).width(), 1);
    return typical.mean();
}

void tighten_limits(Problem& problem) {
    for (std::size_t column = 0; column < problem.width; ++column) follow_ramps(problem, column);
    for (const std::size_t j : problem.river_order) limit_spill(problem, j);
    limit_by_load(problem);
    limit_links(problem);
    if (problem.hydros == 0) return;
    scale_water(problem);
    for (std::size_t j = 0; j < problem.hydros; ++j)
        problem.reservoirs[j].reach = storage_reach(problem, j).storage;
}

} // namespace gdmocde::detail
