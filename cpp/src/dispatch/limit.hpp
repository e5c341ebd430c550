// A limit on one objective, and the search for the trade-off at which it is just met.
#pragma once

#include "model/candidate.hpp"

#include <cmath>
#include <cstddef>
#include <optional>

namespace gdmocde::detail {

inline constexpr std::size_t of_cost = 0, of_emission = 1;

struct Limit {
    std::size_t objective;
    double value;

    [[nodiscard]] std::size_t other() const { return 1 - objective; }
    [[nodiscard]] double excess(Weights totals) const { return totals[objective] - value; }
    /// Up to rounding, which is within what the Assessor allows an emission cap.
    [[nodiscard]] bool holds(Weights totals) const {
        return excess(totals) <= 4e-10 * (std::abs(value) + 1e-6);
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

/// The weights at which two points of a front score alike.
inline Weights chord_weights(Weights cheaper, Weights cleaner) {
    return {1, (cleaner[0] - cheaper[0]) / (cheaper[1] - cleaner[1])};
}

/// Narrows the price of a limit from the optima at the prices tried. It interpolates, which is
/// quick on a curved front. When that finds nothing new it takes the chord, which ends on a
/// straight one.
class PriceBracket {
  public:
    explicit PriceBracket(Limit limit) : limit_(limit) {}

    /// Notes the optimum at a price, which may be 0 or infinite.
    void record(double price, Weights totals);

    [[nodiscard]] bool is_closed() const { return within_ && beyond_; }
    /// The price to try next; none if there is nothing left between the two sides.
    [[nodiscard]] std::optional<double> next() const;
    /// These need a closed bracket: the share of the side beyond in the mix that meets the limit,
    /// and the other objective on the chord there.
    [[nodiscard]] double share_beyond() const;
    [[nodiscard]] double on_chord() const;

  private:
    struct Side {
        double price;
        Weights totals;
    };

    Limit limit_;
    std::optional<Side> within_, beyond_;
    int records_ = 0;
    bool stalled_ = false; ///< Whether the last price left most of its side's distance.
};

} // namespace gdmocde::detail
