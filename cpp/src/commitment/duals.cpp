// The duals of a formulation's rows: by key, as prices for the units, and as a bound.
#include "commitment/formulation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The share of each term that rounding may have cost.
constexpr double summing_share = 1e-11;
/// Covers what the audit's tolerance allows each unit.
constexpr double relative_allowance = 2e-8;

} // namespace

void DualStart::add(const DualStart& other, double factor) {
    add_duals(other.duals, factor, duals);
    for (const Plane& plane : other.planes) planes.emplace_back(plane).dual *= factor;
    for (std::size_t i = 0; i < other.unit_prices.size(); ++i) {
        const UnitPrices& paid = other.unit_prices[i];
        const std::vector<double> zeros(paid.energy.size());
        if (unit_prices.size() == i) unit_prices.push_back({zeros, zeros});
        for (std::size_t t = 0; t < zeros.size(); ++t) {
            unit_prices[i].energy[t] += factor * paid.energy[t];
            unit_prices[i].reserve[t] += factor * paid.reserve[t];
        }
    }
}

void DualStart::take_duals(const DualStart& earlier) {
    for (Dual& dual : duals) dual.value = 0;
    add_duals(earlier.duals, 1, duals);
    for (Plane& plane : planes) plane.dual = 0;
}

std::vector<double> Formulation::by_row(const DualStart& start) const {
    std::vector<double> duals(model.rows.size());
    for (const auto& [key, row] : keyed_rows_) duals[row] = dual_of(start.duals, key);
    for (const auto& [plane, row] : planes_) duals[row] = plane.dual;
    return duals;
}

DualStart Formulation::by_key(const std::vector<double>& duals) const {
    DualStart start{{}, {}, unit_prices(duals)};
    const auto dual_at = [&](int row) { return row < milp::length(duals) ? duals[row] : 0; };
    for (const auto& [key, row] : keyed_rows_)
        if (dual_at(row) != 0 || record_.family_of(key) != nullptr)
            start.duals.push_back({key, dual_at(row)});
    std::sort(start.duals.begin(), start.duals.end());
    for (const auto& [plane, row] : planes_)
        if (dual_at(row) != 0 || is_linearised_)
            start.planes.emplace_back(plane).dual = dual_at(row);
    return start;
}

std::vector<UnitPrices> Formulation::unit_prices(const std::vector<double>& duals) const {
    const std::vector<double> zeros(fleet_.open.periods);
    std::vector<UnitPrices> all(fleet_.units.size(), {zeros, zeros});
    for (const auto& [row, unit, period, is_reserve, factor] : couplings)
        if (row < milp::length(duals))
            (is_reserve ? all[unit].reserve : all[unit].energy)[period] += duals[row] * factor;
    for (UnitPrices& paid : all)
        for (double& price : paid.reserve) price = std::max(price, 0.0);
    return all;
}

// For duals y of the system's rows A x in [b_low, b_high], every feasible schedule has
//
//     objective >= y'b + sum over the system's columns of min (c - A'y) x
//                      + sum over the units of their best plans at the prices A'y,
//
// where b is the side of each row that y's sign selects.
double Formulation::lagrangian(Weights weights, std::vector<double> y,
                               const std::vector<double>& plan_values) const {
    y.resize(model.rows.size());
    if (limit_row >= 0) y[limit_row] = 0;
    double sum = 0, allowance = 0;
    const auto add = [&](double term) {
        sum += term;
        allowance += summing_share * std::abs(term);
    };
    std::vector<double> reduced = costs(weights, 0);
    for (int k = first_system_row; k < milp::length(y); ++k) {
        if (y[k] == 0) continue;
        add(y[k] * (y[k] > 0 ? model.rows[k].bounds.low : model.rows[k].bounds.high));
        allowance += audit_tolerance * std::abs(y[k]);
        for (const auto& [column, factor] : model.matrix[k]) reduced[column] -= y[k] * factor;
    }
    for (std::size_t j = 0; j < reduced.size(); ++j) {
        const milp::Variable& column = model.columns[j];
        if (column.unit != milp::shared || column.role == milp::Role::slack) continue;
        add(reduced[j] * (reduced[j] > 0 ? column.bounds.low : column.bounds.high));
    }
    for (const double plan_value : plan_values) add(plan_value);
    sum -= allowance + relative_allowance * std::abs(sum);
    return std::isfinite(sum) ? sum : -unlimited;
}

} // namespace gdmocde::detail
