// A limit on the total cost or emission, and its tolerances. The curves make it nonlinear, so it is
// no row of a component.
#pragma once

#include "model/curve.hpp"

#include <cmath>
#include <cstddef>

namespace gdmocde::detail {

inline constexpr std::size_t of_cost = 0, of_emission = 1;

/// What a returned schedule may miss a constraint by.
inline constexpr double audit_tolerance = 1e-6;

struct Limit {
    std::size_t objective = of_emission;
    double value = unlimited;

    [[nodiscard]] bool is_set() const { return value < unlimited; }
    [[nodiscard]] std::size_t other() const { return 1 - objective; }
    [[nodiscard]] double excess(Weights totals) const { return totals[objective] - value; }
    /// The most that the audit accepts. A total near 1e9 cannot be summed to within 1e-6, so the
    /// limit also holds to a share of itself. A proof of infeasibility must pass this.
    [[nodiscard]] double accepted(double tolerance = audit_tolerance) const {
        return value + tolerance + 1e-9 * std::abs(value);
    }
    /// What a search accepts. It leaves room for an audit that sums in another order.
    [[nodiscard]] bool holds(Weights totals) const {
        return excess(totals) <= 4e-10 * (std::abs(value) + 1);
    }
    /// `base`, with `price` added on the limited objective.
    [[nodiscard]] Weights priced(Weights base, double price) const {
        base[objective] += price;
        return base;
    }
    /// Weights of 1 on the other objective, and of `price` on the limited one.
    [[nodiscard]] Weights weights(double price) const {
        return objective == of_emission ? Weights{1, price} : Weights{price, 1};
    }
    [[nodiscard]] double price(Weights weights) const {
        return weights[objective] / weights[other()];
    }
    /// The other objective at the limit, on the line where the weighted sum is `score`.
    [[nodiscard]] double on_line(Weights weights, double score) const {
        return (score - weights[objective] * value) / weights[other()];
    }
};

} // namespace gdmocde::detail
