#pragma once

#include "model/curve.hpp"

#include <cmath>
#include <vector>

namespace gdmocde::detail {

/// Where a curve stops being convex, valve points aside: the ends of the fuels on either side of
/// each change, and each knot that bends down.
inline std::vector<Interval> curve_breaks(const Curve& curve) {
    constexpr double slope_rounding = 1e-9;
    std::vector<Interval> breaks;
    for (double end = curve.fuel_range(-unlimited).high; end < unlimited;) {
        const Interval next = curve.fuel_range(std::nextafter(end, unlimited));
        breaks.push_back({end, next.low});
        end = next.high;
    }
    for (const Pairs* points : {&curve.cost_points, &curve.emission_points}) {
        const auto slope = [&](std::size_t k) {
            return ((*points)[k][1] - (*points)[k - 1][1]) /
                   ((*points)[k][0] - (*points)[k - 1][0]);
        };
        for (std::size_t k = 1; k + 1 < points->size(); ++k)
            if (slope(k + 1) < slope(k) - slope_rounding * std::abs(slope(k)))
                breaks.push_back({(*points)[k][0], (*points)[k][0]});
    }
    return breaks;
}

} // namespace gdmocde::detail
