#include "numeric/program.hpp"

#include "numeric/convexity.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Whether a plant's row of the loss matrix may enter the Hessian by its diagonal alone. That
/// saves most of the factorisation, and the exact gradient still leads to the same point. It is as
/// quick where the plant's own curvature outweighs the row, and a long row costs too much to keep.
bool diagonal_suffices(const Problem& problem, std::size_t plant) {
    constexpr std::size_t longest_row = 40;
    double coupling = 0, top = 0;
    for (const auto& [other, value] : problem.loss.row(plant))
        coupling += other == plant ? 0 : std::abs(value);
    for (std::size_t t = 0; t < problem.periods; ++t)
        top = std::max(top, problem.high[problem.at(t, plant)]);
    const auto outweighs = [&](const Arc& arc) {
        return arc.quadratic >= coupling * std::abs(arc.linear + arc.quadratic * top);
    };
    const Curve& curve = problem.curves[plant];
    return problem.loss.row(plant).size() > longest_row ||
           (curve.is_closed_form() && curve.cost.quadratic > 0 && outweighs(curve.cost) &&
            outweighs(curve.emission));
}

/// The MW that a unit of flow makes at each plant and those below it.
std::vector<double> water_worth(const Problem& problem, double typical_power) {
    std::vector<double> worth(problem.hydros);
    for (auto next = problem.river_order.rbegin(); next != problem.river_order.rend(); ++next) {
        const Reservoir& r = problem.reservoirs[*next];
        double& own = worth[*next];
        own += std::max(std::abs(r.power.by_discharge(r.storage_initial, r.discharge.low)),
                        std::abs(r.power.by_discharge(r.storage_initial, r.discharge.high)));
        if (r.discharge.high > 0) own = std::max(own, 0.01 * typical_power / r.discharge.high);
        if (own == 0) own = 1;
        for (const Tributary& from : r.tributaries) worth[from.source] = own;
    }
    return worth;
}

} // namespace

Program::Program(const Problem& given) : problem(given), of_cell_(given.size(), none) {
    const Problem& p = problem;
    double ranges = 0, count = 0;
    for (std::size_t cell = 0; cell < p.size(); ++cell) {
        if (cell % p.width >= p.plants || p.limits(cell).width() <= 0) continue;
        ranges += p.limits(cell).width();
        ++count;
    }
    if (count > 0) typical_power = ranges / count;

    const std::vector<double> worth = water_worth(p, typical_power);
    for (std::size_t cell = 0; cell < p.size(); ++cell) {
        if (p.limits(cell).width() <= 0) continue;
        const std::size_t column = cell % p.width;
        const double scale = column < p.plants ? 1 : worth[(column - p.discharge(0)) % p.hydros];
        of_cell_[cell] = add_variable(p.limits(cell), scale, static_cast<Index>(cell));
    }
    add_balances();
    add_ramps();
    for (std::size_t t = 0; t < p.periods; ++t)
        if (p.reserve[t] > 0) add_reserve(t);
    for (std::size_t j = 0; j < p.hydros; ++j) add_reservoir(j, worth[j]);
}

Program::Index Program::add_variable(Interval limits, double worth, Index cell) {
    if (limits.width() <= 0) return none;
    variables.push_back({limits, worth, cell});
    return static_cast<Index>(variables.size() - 1);
}

Program::Index Program::add_row(Kind kind, std::size_t plant, std::size_t period, Interval limits,
                                double worth) {
    // A plant can always keep its own ramps, unless a choice among its zones prevents it.
    const bool elastic =
        kind == Kind::ramp ? !problem.zones[plant].empty() : kind != Kind::headroom;
    rows.push_back(
        {kind, elastic, static_cast<Index>(plant), static_cast<Index>(period), limits, worth});
    starts.push_back(starts.back());
    return static_cast<Index>(rows.size() - 1);
}

void Program::add_term(Index variable, double coefficient, double fixed_value,
                       std::array<double, 2> bend) {
    if (variable == none) {
        rows.back().constant += coefficient * fixed_value;
        return;
    }
    terms.push_back({variable, coefficient, bend});
    ++starts.back();
}

void Program::add_cell(std::size_t cell, double coefficient, std::array<double, 2> bend) {
    add_term(of_cell_[cell], coefficient, problem.high[cell], bend);
}

void Program::add_balances() {
    const Problem& p = problem;
    const std::vector<std::array<double, 2>> bends = loss_bends(p);
    for (const auto& bend : bends) loss_is_convex &= bend[0] <= 1e-9 * bend[1];
    std::vector<bool> alone(p.plants);
    for (std::size_t i = 0; i < p.plants; ++i) alone[i] = diagonal_suffices(p, i);
    for (std::size_t t = 0; t < p.periods; ++t) {
        const Index row = add_row(Kind::balance, 0, t, {p.load[t], p.load[t]}, 1);
        balance_rows_.push_back(row);
        for (std::size_t i = 0; i < p.plants; ++i) {
            add_cell(p.at(t, i), 1, bends[i]);
            const Index first = of_cell_[p.at(t, i)];
            if (first == none || p.loss.row(i).empty()) continue;
            curvatures.push_back({row, first, first, 2 * (p.loss.diagonal(i) + bends[i][0])});
            if (alone[i]) continue;
            for (const auto& [k, value] : p.loss.row(i))
                if (k < i && !alone[k] && of_cell_[p.at(t, k)] != none)
                    curvatures.push_back({row, first, of_cell_[p.at(t, k)], 2 * value});
        }
    }
}

void Program::add_ramps() {
    // Ramps from a fixed output are already in the limits.
    const Problem& p = problem;
    for (std::size_t cell = p.width; cell < p.size(); ++cell) {
        const std::size_t before = cell - p.width;
        if (of_cell_[cell] == none || of_cell_[before] == none) continue;
        const Interval possible{p.low[cell] - p.high[before], p.high[cell] - p.low[before]};
        const Interval ramp{-p.fall[cell], p.rise[cell]};
        if (ramp.low <= possible.low && ramp.high >= possible.high) continue;
        const double far = possible.width();
        add_row(Kind::ramp, cell % p.width, cell / p.width,
                ramp.meet({possible.low - far, possible.high + far}), 1);
        add_cell(cell, 1);
        add_cell(before, -1);
    }
}

void Program::add_reserve(std::size_t period) {
    const Problem& p = problem;
    std::vector<Index> held(p.thermals, none);
    for (std::size_t i = 0; i < p.thermals; ++i) {
        const std::size_t cell = p.at(period, i);
        const double knee = p.p_max[cell] - p.reserve_rate[i];
        if (p.limits(cell).excess(knee) >= 0) continue;
        held[i] = add_variable({-p.reserve_rate[i], p.reserve_rate[i]}, 1);
        add_row(Kind::headroom, i, period, {p.low[cell] - 2 * p.reserve_rate[i], p.p_max[cell]}, 1);
        add_cell(cell, 1);
        add_term(held[i], 1, 0);
    }
    const double most = std::max(p.headroom(p.low, period), p.reserve[period]) + typical_power;
    add_row(Kind::reserve, 0, period, {p.reserve[period], most}, 1);
    for (std::size_t i = 0; i < p.thermals; ++i) {
        const std::size_t cell = p.at(period, i);
        if (held[i] != none) {
            add_term(held[i], 1, 0);
        } else if (p.p_max[cell] - p.reserve_rate[i] >= p.high[cell]) {
            rows.back().constant += p.reserve_rate[i];
        } else {
            rows.back().constant += p.p_max[cell];
            add_cell(cell, -1);
        }
    }
}

void Program::add_reservoir(std::size_t hydro, double worth) {
    const Problem& p = problem;
    const Reservoir& r = p.reservoirs[hydro];
    const Surface power{r.power.vv * p.step * p.step, r.power.qq, r.power.vq * p.step};
    const SurfaceBends bends =
        surface_bends(power, r.storage.width() / p.step, r.discharge.width());
    Index start = none;
    double fixed_start = r.storage_initial / p.step;
    for (std::size_t t = 0; t < p.periods; ++t) {
        const Interval limits{r.storage_limits(t).low / p.step, r.storage_limits(t).high / p.step};
        const Index end = storages_.emplace_back(add_variable(limits, worth));
        const std::size_t discharge = p.at(t, p.discharge(hydro)), plant = p.thermals + hydro;

        water_rows_.push_back(add_row(Kind::water, plant, t, {-r.inflow[t], -r.inflow[t]}, worth));
        add_term(start, 1, fixed_start);
        add_term(end, -1, limits.low);
        add_cell(discharge, -1);
        add_cell(p.at(t, p.spill(hydro)), -1);
        for (const Tributary& from : r.tributaries) {
            if (from.lag > t) continue;
            add_cell(p.at(t - from.lag, p.discharge(from.source)), from.share);
            add_cell(p.at(t - from.lag, p.spill(from.source)), from.share);
        }

        const Index row = add_row(Kind::power, plant, t, {0, 0}, 1);
        const Index v = p.head_at_start ? start : end, q = of_cell_[discharge];
        add_cell(p.at(t, plant), -1);
        add_term(v, 0, 0, bends.storage);
        add_term(q, 0, 0, bends.discharge);
        if (v != none) curvatures.push_back({row, v, v, 2 * (bends.storage[0] - power.vv)});
        if (q != none) curvatures.push_back({row, q, q, 2 * (bends.discharge[0] - power.qq)});
        if (v != none && q != none) curvatures.push_back({row, v, q, -power.vq});
        start = end;
        fixed_start = limits.low;
    }
}

double Program::storage(const std::vector<double>& x, std::size_t hydro,
                        std::size_t periods_done) const {
    const Reservoir& r = problem.reservoirs[hydro];
    if (periods_done == 0) return r.storage_initial;
    const Index variable = storage_variable(hydro, periods_done - 1);
    return variable == none ? r.storage_limits(periods_done - 1).low : x[variable] * problem.step;
}

void Program::linearise(const std::vector<double>& x, Grid& grid, std::vector<double>& values,
                        std::vector<double>& derivatives) const {
    const Problem& p = problem;
    if (grid.empty()) grid = problem.high;
    scatter(x, grid);
    values.resize(rows.size());
    derivatives.resize(terms.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const Row& row = rows[k];
        double value = row.constant;
        for (Index term = starts[k]; term < starts[k + 1]; ++term) {
            derivatives[term] = terms[term].coefficient;
            value += terms[term].coefficient * x[terms[term].variable];
        }
        const std::size_t first = p.at(row.period, 0);
        if (row.kind == Kind::balance && !p.loss.is_zero()) {
            value -= p.loss.constant();
            for (std::size_t i = 0, term = starts[k]; i < p.plants; ++i) {
                const double marginal = p.loss.marginal(i, &grid[first]);
                value -= grid[first + i] * (marginal + p.loss.linear(i)) / 2;
                if (of_cell_[first + i] != none) derivatives[term++] -= marginal;
            }
        } else if (row.kind == Kind::power) {
            const std::size_t j = row.plant - p.thermals, cell = first + p.discharge(j);
            const Surface& power = p.reservoirs[j].power;
            const double head = storage(x, j, row.period + (p.head_at_start ? 0 : 1));
            value += power.value(head, grid[cell]);
            for (Index term = starts[k]; term < starts[k + 1]; ++term) {
                const Index of = variables[terms[term].variable].cell;
                if (of == none) derivatives[term] = p.step * power.by_storage(head, grid[cell]);
                if (of == cell) derivatives[term] = power.by_discharge(head, grid[cell]);
            }
        }
        values[k] = value;
    }
}

void Program::to_grid(const std::vector<double>& x, Grid& grid) const {
    grid = problem.high;
    scatter(x, grid);
}

void Program::scatter(const std::vector<double>& x, Grid& grid) const {
    for (std::size_t v = 0; v < variables.size() && variables[v].cell != none; ++v)
        grid[variables[v].cell] = x[v];
}

void Program::from_grid(const Grid& grid, std::vector<double>& x) const {
    const Problem& p = problem;
    x.resize(variables.size());
    for (std::size_t v = 0; v < variables.size() && variables[v].cell != none; ++v)
        x[v] = grid[variables[v].cell];
    for (std::size_t k = 0; k < rows.size(); ++k)
        if (const Row& row = rows[k]; row.kind == Kind::headroom)
            x[terms[starts[k] + 1].variable] =
                p.headroom(row.period, row.plant, grid[p.at(row.period, row.plant)]);
    for (std::size_t j = 0; j < p.hydros; ++j)
        p.each_storage(grid, j, [&](std::size_t t, double /*head*/, double end) {
            if (const Index variable = storage_variable(j, t); variable != none)
                x[variable] = end / p.step;
        });
}

} // namespace gdmocde::detail
