#pragma once

#include "gdmocde/case.hpp"

#include <algorithm>
#include <vector>

namespace gdmocde::detail {

struct Interval {
    double low = 0, high = 0;

    [[nodiscard]] double width() const { return high - low; }
    /// Unlike std::clamp, defined for an empty interval.
    [[nodiscard]] double clamp(double x) const { return std::min(std::max(x, low), high); }
    [[nodiscard]] double excess(double x) const { return std::max(low - x, x - high); }
    [[nodiscard]] Interval meet(Interval other) const {
        return {std::max(low, other.low), std::min(high, other.high)};
    }
    /// Adds the range of `factor` times a value in `other`.
    void add(Interval other, double factor) {
        low += factor * (factor > 0 ? other.low : other.high);
        high += factor * (factor > 0 ? other.high : other.low);
    }
    [[nodiscard]] Interval hull(Interval other) const {
        return {std::min(low, other.low), std::max(high, other.high)};
    }
};

/// Prohibited open intervals, sorted and merged.
class Zones {
  public:
    /// How far rounding may carry a value into a zone.
    static constexpr double slack = 1e-8;

    Zones() = default;
    explicit Zones(Pairs pairs) {
        std::sort(pairs.begin(), pairs.end());
        for (const auto& [low, high] : pairs) {
            if (!zones_.empty() && low < zones_.back().high)
                zones_.back().high = std::max(zones_.back().high, high);
            else if (low < high)
                zones_.push_back({low, high});
        }
    }

    [[nodiscard]] bool empty() const { return zones_.empty(); }
    [[nodiscard]] const std::vector<Interval>& all() const { return zones_; }

    /// The zone that holds x, if any.
    [[nodiscard]] const Interval* around(double x) const {
        for (const Interval& zone : zones_)
            if (zone.excess(x) < -slack) return &zone;
        return nullptr;
    }

    /// How deep x lies in a zone; negative outside all of them.
    [[nodiscard]] double depth(double x) const {
        double deepest = -unlimited;
        for (const Interval& zone : zones_) deepest = std::max(deepest, -zone.excess(x));
        return deepest;
    }

    /// The nearest allowed value in `window`, or x when there is none.
    [[nodiscard]] double escape(double x, Interval window) const {
        const Interval* zone = around(x);
        if (zone == nullptr) return x;
        const bool down = zone->low >= window.low - slack, up = zone->high <= window.high + slack;
        if (down && (!up || x - zone->low < zone->high - x)) return zone->low;
        return up ? zone->high : x;
    }

    /// `window` less the zones that hold its ends. It comes out empty inside a zone.
    [[nodiscard]] Interval trim(Interval window) const {
        if (const Interval* zone = around(window.low)) window.low = zone->high;
        if (const Interval* zone = around(window.high)) window.high = zone->low;
        return window;
    }

    /// The stretch of `window` between the zones on either side of x.
    [[nodiscard]] Interval stretch(double x, Interval window) const {
        Interval open = window;
        for (const Interval& zone : zones_) {
            if (zone.low + zone.high <= 2 * x)
                open.low = std::max(open.low, zone.high);
            else
                open.high = std::min(open.high, zone.low);
        }
        return {window.clamp(open.low), window.clamp(open.high)};
    }

    /// Calls visit(stretch) for each allowed part of `window`, from low to high.
    template <class Visit>
    void each_stretch(Interval window, Visit&& visit) const {
        for (const Interval& zone : zones_) {
            if (zone.high <= window.low + slack || zone.low >= window.high - slack) continue;
            if (zone.low >= window.low - slack)
                visit(Interval{window.low, std::max(zone.low, window.low)});
            if (zone.high > window.high + slack) return;
            window.low = std::min(zone.high, window.high);
        }
        visit(window);
    }

  private:
    std::vector<Interval> zones_;
};

} // namespace gdmocde::detail
