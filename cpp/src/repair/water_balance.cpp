#include "repair/water_balance.hpp"

#include "model/candidate.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr double closed = 1e-10;

/// One period's decisions at one plant.
struct Gates {
    double &discharge, &spill;
    Interval discharge_limits, spill_limits;

    /// Releases `more` water, or less when negative. Spill rises last and falls first.
    /// Returns what is left to do.
    double release(double more) {
        const auto move = [&](double& flow, Interval limits) {
            const double moved = limits.clamp(flow + more);
            more -= moved - flow;
            flow = moved;
        };
        if (more < 0) move(spill, spill_limits);
        move(discharge, discharge_limits);
        if (more > 0) move(spill, spill_limits);
        return more;
    }

    /// Sets the discharge, and lets spill make up the difference as far as it can.
    void divert(double target) {
        spill = spill_limits.clamp(spill + discharge - target);
        discharge = target;
    }
};

Gates gates_at(const Problem& problem, Grid& x, std::size_t hydro, std::size_t period) {
    const std::size_t q = problem.at(period, problem.discharge(hydro));
    const std::size_t s = problem.at(period, problem.spill(hydro));
    return {x[q], x[s], problem.limits(q), problem.limits(s)};
}

} // namespace

WaterBalance::WaterBalance(const Problem& problem, const Options& options)
    : problem_(problem), options_(options), arrival_(problem.periods), corridor_(problem.periods) {}

double WaterBalance::repair(Grid& x, Random& random) {
    double violation = 0;
    for (const std::size_t j : problem_.river_order) {
        if (problem_.reservoirs[j].can_stop) {
            follow_modes(x, j);
            continue;
        }
        for (std::size_t t = 0; t < problem_.periods; ++t) arrival_[t] = problem_.arrival(x, j, t);
        meet_final_storage(x, j, random);
        find_corridor(j);
        violation += follow_corridor(x, j);
    }
    return violation;
}

void WaterBalance::follow_modes(Grid& x, std::size_t hydro) const {
    const Reservoir& r = problem_.reservoirs[hydro];
    problem_.each_storage(x, hydro, [&](std::size_t t, double head, double /*end*/) {
        const double flow = x[problem_.at(t, problem_.discharge(hydro))];
        x[problem_.at(t, problem_.thermals + hydro)] =
            flow > 0 ? r.power.value(head, flow) : r.pump_power * flow;
    });
}

void WaterBalance::meet_final_storage(Grid& x, std::size_t hydro, Random& random) {
    const Reservoir& r = problem_.reservoirs[hydro];
    const std::size_t periods = problem_.periods;
    double end = r.storage_initial;
    for (std::size_t t = 0; t < periods; ++t) {
        const Gates gates = gates_at(problem_, x, hydro, t);
        gates.discharge = gates.discharge_limits.clamp(gates.discharge);
        gates.spill = gates.spill_limits.clamp(gates.spill);
        end += problem_.step * (arrival_[t] - gates.discharge - gates.spill);
    }
    double surplus = (end - r.final_storage.clamp(end)) / problem_.step;
    for (std::int64_t coarse = 0; coarse < options_.coarse_steps && std::abs(surplus) > closed;
         ++coarse) {
        const double share = surplus / static_cast<double>(periods);
        surplus = 0;
        for (std::size_t t = 0; t < periods; ++t)
            surplus += gates_at(problem_, x, hydro, t).release(share);
        for (std::int64_t fine = 0; fine < options_.fine_steps && std::abs(surplus) > closed;
             ++fine)
            surplus = gates_at(problem_, x, hydro, random.below(periods)).release(surplus);
    }
}

void WaterBalance::find_corridor(std::size_t hydro) {
    const Reservoir& r = problem_.reservoirs[hydro];
    corridor_.back() = r.final_storage;
    for (std::size_t t = problem_.periods - 1; t > 0; --t) {
        const Interval discharge = problem_.limits(problem_.at(t, problem_.discharge(hydro)));
        const Interval spill = problem_.limits(problem_.at(t, problem_.spill(hydro)));
        const Interval release{discharge.low + spill.low, discharge.high + spill.high};
        const Interval storage = r.limits[t - 1].storage;
        corridor_[t - 1] = {
            storage.clamp(corridor_[t].low - problem_.step * (arrival_[t] - release.low)),
            storage.clamp(corridor_[t].high - problem_.step * (arrival_[t] - release.high))};
    }
}

double WaterBalance::follow_corridor(Grid& x, std::size_t hydro) {
    const Reservoir& r = problem_.reservoirs[hydro];
    const double step = problem_.step, per_step = 1 / step;
    double start = r.storage_initial, violation = 0;
    for (std::size_t t = 0; t < problem_.periods; ++t) {
        Gates gates = gates_at(problem_, x, hydro, t);
        const Interval output = r.limits[t].output;
        const auto end = [&] {
            return start + step * (arrival_[t] - gates.discharge - gates.spill);
        };
        const auto head = [&] { return problem_.head_at_start ? start : end(); };
        const auto power = [&] { return r.power.value(head(), gates.discharge); };

        if (corridor_[t].excess(end()) > 0)
            gates.release((end() - corridor_[t].clamp(end())) * per_step);
        for (int newton = 0; newton < 8 && output.excess(power()) > closed; ++newton) {
            const double slope = r.power.by_discharge(head(), gates.discharge);
            if (slope == 0) break;
            const double change = (output.clamp(power()) - power()) / slope;
            gates.divert(gates.discharge_limits.clamp(gates.discharge + change));
        }
        if (r.zones.around(gates.discharge) != nullptr) {
            // Of the zone's two ends, take one that keeps the storage in the corridor if it can.
            const double stay = arrival_[t] + start * per_step;
            const Interval keeps{stay - corridor_[t].high * per_step - gates.spill_limits.high,
                                 stay - corridor_[t].low * per_step - gates.spill_limits.low};
            const double kept = r.zones.escape(gates.discharge, keeps.meet(gates.discharge_limits));
            gates.divert(r.zones.escape(kept, gates.discharge_limits));
            violation += violation_of(r.zones.depth(gates.discharge));
        }

        x[problem_.at(t, problem_.thermals + hydro)] = power();
        violation += violation_of(output.excess(power())) +
                     violation_of(r.storage_limits(t).excess(end())) +
                     violation_of(-gates.discharge_limits.width());
        start = end();
    }
    return violation;
}

} // namespace gdmocde::detail
