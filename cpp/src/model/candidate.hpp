#pragma once

#include "model/assembly.hpp"

#include <cmath>
#include <memory>

namespace gdmocde::detail {

/// A constraint missed by more than this counts as violated. The margin below the promised 1e-6
/// leaves room for a checker that sums in another order.
inline constexpr double closure = 5e-7;

/// What a miss adds to the total violation of equation 36.
inline double violation_of(double miss) { return miss <= closure ? 0 : miss; }

/// A schedule during the search.
struct Candidate {
    Candidate() = default;
    explicit Candidate(const Problem& problem) : x(problem.size()) {}

    Grid x;
    double cost = unlimited, emission = unlimited;
    double violation = unlimited; ///< Of every constraint but the emission cap.
    double over_cap = 0;          ///< In thousandths of the cap.
    Weights tuned_for{0, 0};      ///< The weights for which it is a local optimum, if any.
    /// Unset unless the search chooses among commitments.
    std::shared_ptr<const Commitment> commitment;

    /// `missed` is the sum of what it misses its rows by.
    void set_totals(Weights given, double missed, const Limit& cap) {
        cost = given[of_cost];
        emission = given[of_emission];
        violation = std::isfinite(cost + emission + missed) ? missed : unlimited;
        over_cap = cap.holds(given) ? 0 : 1e3 * cap.excess(given) / (std::abs(cap.value) + 1e-6);
        tuned_for = {0, 0};
    }

    [[nodiscard]] Weights totals() const { return {cost, emission}; }
    [[nodiscard]] bool is_tuned() const { return tuned_for != Weights{0, 0}; }
    [[nodiscard]] bool operable() const { return violation == 0; }
    [[nodiscard]] double total_violation() const { return violation + over_cap; }
    [[nodiscard]] bool feasible() const { return total_violation() == 0; }
    /// The weighted sum, or infinity for a schedule that cannot be run.
    [[nodiscard]] double score(Weights weights) const {
        return operable() ? weights[0] * cost + weights[1] * emission : unlimited;
    }
    [[nodiscard]] bool dominates(const Candidate& other) const {
        return cost <= other.cost && emission <= other.emission &&
               (cost < other.cost || emission < other.emission);
    }
};

} // namespace gdmocde::detail
