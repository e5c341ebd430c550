#include "model/statement.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace gdmocde::detail {

Interval Statement::range(double constant, Span<Term> terms) const {
    Interval sum{constant, constant};
    for (const auto& [column, coefficient] : terms)
        if (column != no_column) sum.add(range_of(column), coefficient);
    return sum;
}

// Each finite side gets a column for its miss, which is charged at the penalty:
//
//     low <= constant + terms + shortfall - excess <= high.
void Statement::soft_row(Row given, Span<Term> terms) {
    assert(given.nonlinear == nullptr && given.defines == no_column && given.penalty >= 0);
    double sum = given.constant;
    for (const auto& [column, coefficient] : terms) sum += coefficient * value(column);
    const Interval reach = range(given.constant, terms);
    std::vector<Term> all(terms.begin(), terms.end());
    const auto allow_miss = [&](double sign, double limit, double farthest) {
        if (!std::isfinite(limit)) return;
        const auto miss = [&](double at) { return std::max(sign * (limit - at), 0.0); };
        // Twice the largest miss is a bound that never binds, and so takes no part of the dual.
        all.push_back({auxiliary({{0, 2 * miss(farthest)}, miss(sum), given.megawatts}), sign});
        charge(given.owner, given.period, all.back().column, {given.penalty, 0});
    };
    allow_miss(1, given.limits.low, reach.low);
    allow_miss(-1, given.limits.high, reach.high);
    given.firm = true;
    hard_row(given, all);
}

void Statement::limit_cell(const Constraint& limits, const Constraint& zones, std::size_t owner,
                           std::size_t period, std::size_t column) {
    const Column cell = problem.at(period, column);
    Row bounds{&limits, owner, period, {problem.p_min[cell], problem.p_max[cell]}};
    bounds.idle = problem.online[cell] == 0;
    hard_row(bounds, {{cell, 1}});
    if (!bounds.idle && !problem.zones[column].empty())
        avoid_zones({&zones, owner, period, {0, unlimited}}, cell);
}

} // namespace gdmocde::detail
