// The search for the trade-off at which a limit is just met.
#pragma once

#include "model/limit.hpp"

#include <optional>

namespace gdmocde::detail {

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
