#include "proof/ramp_bound.hpp"

#include "model/components/components.hpp"
#include "model/convexity.hpp"
#include "proof/bundle.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The first stride of the prices, in a period's gap over the square of a typical plant's range.
constexpr double first_stride = 3;
/// The prices are final when a round promises less than this share of what they have gained.
constexpr double least_promised_gain = 1e-3;
/// Crossings are counted over at most this many steps; a slower unit hardly crosses at all.
constexpr int most_crossing_steps = 200;

/// What a unit pays above its convex envelope for each MW that it moves, when it crosses from
/// corner to corner as fast as it may.
double crossing_cost(const Curve& curve, Weights weights, Interval range, double ramp) {
    double paid = 0;
    double crossed = 0;
    curve.each_arc(weights, range, [&](Interval span, const Arc& arc) {
        const double start = arc.value(span.low);
        const double slope = (arc.value(span.high) - start) / span.width();
        const auto height = [&](double way) {
            return arc.value(span.low + way) - start - slope * way;
        };
        if (height(span.width() / 2) <= 0) return;
        crossed += span.width();
        for (int step = 1; step < most_crossing_steps && step * ramp < span.width(); ++step)
            paid += std::max(height(step * ramp), 0.0);
    });
    return crossed > 0 ? paid / crossed : 0;
}

/// For each ramp row, its unit's crossing cost. Empty if they are all 0.
std::vector<double> crossing_costs(const Record& record, Weights weights) {
    const Problem& problem = record.problem;
    std::vector<double> by_plant(problem.plants, -1);
    std::vector<double> by_row;
    for (std::size_t k = 0; k < record.rows.size(); ++k) {
        const Record::Row& row = record.rows[k];
        if (row.constraint != &ramp_limits) continue;
        double& cost = by_plant[row.owner];
        if (cost < 0) {
            const std::size_t cell = problem.at(row.period, row.owner);
            const Curve& curve = problem.curves[row.owner];
            const Interval range{problem.p_min[cell], problem.p_max[cell]};
            cost = (crossing_cost(curve, weights, range, problem.rise[cell]) +
                    crossing_cost(curve, weights, range, problem.fall[cell])) /
                   2;
        }
        if (cost == 0) continue;
        by_row.resize(record.rows.size());
        by_row[k] = cost;
    }
    return by_row;
}

} // namespace

bool RampBound::can_gain(const Record& record) {
    const Problem& problem = record.problem;
    std::vector<bool> ramped(problem.plants);
    for (const Record::Row& row : record.rows)
        if (row.constraint == &ramp_limits) ramped[row.owner] = true;
    for (std::size_t i = 0; i < problem.thermals; ++i)
        if (ramped[i] && !is_convex(problem, i)) return true;
    return false;
}

RampBound::RampBound(const Record& record, Weights weights, double gap, double grid_loss)
    : record_(record), weights_(weights), hourly_gap_(gap / record.problem.step),
      keeps_ramps_(record.problem.plants) {
    const Problem& problem = record.problem;
    const double tolerance =
        grid_loss * hourly_gap_ / static_cast<double>(problem.periods * problem.thermals);
    for (std::size_t plant = 0; plant < problem.plants; ++plant) {
        if (problem.has_storage[plant]) continue;
        RampDp dp(problem, plant, weights, tolerance);
        keeps_ramps_[plant] = dp.keeps_ramps();
        if (dp.nodes() > 0) blocks_.push_back({plant, std::move(dp)});
    }
}

void RampBound::drop_ramp_duals(Point& point) const {
    for (std::size_t k = 0; k < record_.rows.size(); ++k) {
        const Record::Row& row = record_.rows[k];
        if (row.constraint == &ramp_limits && keeps_ramps_[row.owner]) point.y[k] = 0;
    }
}

double RampBound::gather_charges(const Lagrangian& lagrangian, std::size_t plant,
                                 std::vector<Charge>& charges) const {
    const Problem& problem = record_.problem;
    charges.assign(problem.periods, Charge{0});
    double left_out = 0;
    for (std::size_t t = 0; t < problem.periods; ++t) {
        const Record::Index variable = record_.of_cell[problem.at(t, plant)];
        if (variable == Record::none) continue;
        const double rate = weighted(weights_, record_.variables[variable].rate);
        charges[t] = lagrangian.charge(variable);
        charges[t].price -= rate;
        left_out += rate * charges[t].at;
    }
    return left_out;
}

double RampBound::at(Point point) {
    drop_ramp_duals(point);
    const Lagrangian lagrangian(record_, point);
    const Problem& problem = record_.problem;
    std::vector<double> terms;
    for (std::size_t v = 0; v < record_.variables.size(); ++v) {
        const Record::Index cell = record_.variables[v].cell;
        const std::size_t column = cell % problem.width;
        const bool in_dp = cell != Record::none && column < problem.plants && keeps_ramps_[column];
        if (!in_dp) terms.push_back(lagrangian.term(weights_, v));
    }
    std::vector<Charge> charges;
    for (const auto& [plant, dp] : blocks_) {
        if (!dp.keeps_ramps()) continue;
        terms.push_back(gather_charges(lagrangian, plant, charges));
        terms.push_back(dp.minimise(charges, path_, table_));
    }
    return lagrangian.bound(weights_, terms);
}

void RampBound::improve_prices(Point& point, int rounds, const std::function<bool()>& may_go_on) {
    const Problem& problem = record_.problem;
    const std::size_t periods = problem.periods;
    drop_ramp_duals(point);

    // With the balances made linear at the point: what they lack, and what a MW of each plant adds.
    std::vector<double> scratch, values, derivatives;
    record_.linearise(point.x, scratch, values, derivatives);
    std::vector<double> demand(periods);
    Grid delivered(problem.size());
    for (const Record::Index row : record_.balance_rows) {
        demand[record_.rows[row].period] += record_.rows[row].limits.low - values[row];
        for (std::size_t term = record_.starts[row]; term < record_.starts[row + 1]; ++term) {
            const Record::Index cell = record_.variables[record_.terms[term].variable].cell;
            if (cell != Record::none) delivered[cell] += derivatives[term];
        }
    }
    const Lagrangian lagrangian(record_, point);
    std::vector<std::vector<Charge>> base(blocks_.size());
    for (std::size_t b = 0; b < blocks_.size(); ++b)
        gather_charges(lagrangian, blocks_[b].plant, base[b]);

    const double stride = first_stride * hourly_gap_ / static_cast<double>(periods) /
                          (record_.typical_power * record_.typical_power);
    std::vector<Bundle::Row> rows;
    rows.reserve(periods);
    for (const double wanted : demand) rows.push_back({wanted, stride});
    Bundle bundle(rows, blocks_.size());
    std::vector<Charge> charges;
    std::vector<double> supply(periods);
    double first = 0, best = -unlimited;
    for (int round = 0; round < rounds && may_go_on(); ++round) {
        const std::vector<double>& prices = bundle.prices();
        double value = 0;
        for (std::size_t t = 0; t < periods; ++t) value += prices[t] * demand[t];
        for (std::size_t b = 0; b < blocks_.size(); ++b) {
            const auto& [plant, dp] = blocks_[b];
            charges = base[b];
            for (std::size_t t = 0; t < periods; ++t)
                charges[t].price += prices[t] * delivered[problem.at(t, plant)];
            double cost = dp.minimise(charges, path_, table_);
            value += cost;
            for (std::size_t t = 0; t < periods; ++t) {
                supply[t] = delivered[problem.at(t, plant)] * (path_[t] - charges[t].at);
                cost += prices[t] * supply[t];
            }
            bundle.add_plan(b, cost, supply);
        }
        if (!std::isfinite(value)) break;
        if (round == 0) first = value;
        best = std::max(best, value);
        bundle.advance(value);
        if (bundle.promise() <= least_promised_gain * (best - first)) break;
    }
    for (const Record::Index row : record_.balance_rows)
        point.y[row] += bundle.centre()[record_.rows[row].period];
}

double RampBound::maximise(InteriorPoint& solver, const Point& relaxed, int rounds,
                           const std::function<bool()>& may_go_on) {
    Point best = relaxed;
    double bound = at(best);
    // A relaxation in which moving costs what crossing does has nearly the right duals, for
    // the water and the reserve too.
    if (const std::vector<double> costs = crossing_costs(record_, weights_); !costs.empty()) {
        Point sluggish = relaxed;
        solver.relax(weights_, solver.limits(), sluggish, {Slacks().penalty, false, costs});
        if (const double other = at(sluggish); other > bound) {
            bound = other;
            best = std::move(sluggish);
        }
    }
    // Stored water or energy has duals of its own, which hold the prices where they are.
    const std::vector<bool>& stores = record_.problem.has_storage;
    if (std::find(stores.begin(), stores.end(), true) != stores.end()) return bound;
    improve_prices(best, rounds, may_go_on);
    return std::max(bound, at(best));
}

} // namespace gdmocde::detail
