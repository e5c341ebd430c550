#include "front/price_bracket.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// Until the limit is passed the price changes by this factor, which is squared at each step.
constexpr double first_price_factor = 1.2;
constexpr int most_squarings = 6;
/// Interpolation has stalled if a side keeps this share of its distance from the limit.
constexpr double stalled_share = 0.5;
/// Prices this close, as a share, are the same to the solver.
constexpr double same_price = 1e-7;

} // namespace

void PriceBracket::record(double price, Weights totals) {
    std::optional<Side>& side = limit_.holds(totals) ? within_ : beyond_;
    stalled_ = side && std::abs(limit_.excess(totals)) >
                           stalled_share * std::abs(limit_.excess(side->totals));
    side = Side{price, totals};
    ++records_;
}

double PriceBracket::share_beyond() const {
    const double room = std::max(-limit_.excess(within_.value().totals), 0.0);
    return room / (room + limit_.excess(beyond_.value().totals));
}

double PriceBracket::on_chord() const {
    const double near = within_.value().totals[limit_.other()];
    return near + share_beyond() * (beyond_.value().totals[limit_.other()] - near);
}

std::optional<double> PriceBracket::next() const {
    if (!within_ || !beyond_) {
        const double factor =
            std::pow(first_price_factor, 1 << std::min(records_ - 1, most_squarings));
        if (beyond_) return beyond_->price * factor;
        if (within_) return within_->price / factor;
        return std::nullopt;
    }
    const Interval open{beyond_->price, within_->price};
    if (!(open.width() > same_price * open.low)) return std::nullopt;
    if (!stalled_ && open.high < unlimited) {
        const double between = open.high - share_beyond() * open.width();
        if (open.excess(between) < -same_price * between) return between;
    }
    const double chord = (within_->totals[limit_.other()] - beyond_->totals[limit_.other()]) /
                         (beyond_->totals[limit_.objective] - within_->totals[limit_.objective]);
    if (open.excess(chord) < 0) return chord;
    // Optima of curves that are not convex need not agree with their prices.
    if (open.high == unlimited) return open.low > 0 ? std::optional(2 * open.low) : std::nullopt;
    return (open.low + open.high) / 2;
}

} // namespace gdmocde::detail
