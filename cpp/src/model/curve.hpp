// A thermal unit's hourly cost and emission: equations 1 and 2, plus a piecewise-linear term.
#pragma once

#include "gdmocde/case.hpp"
#include "model/zones.hpp"
#include "support/constants.hpp"

#include <array>
#include <cmath>
#include <vector>

namespace gdmocde::detail {

using Weights = std::array<double, 2>;

inline double weighted(Weights weights, Weights amounts) {
    return weights[0] * amounts[0] + weights[1] * amounts[1];
}

/// constant + linear p + quadratic p^2 + valve sin(frequency (p - origin)) + growth exp(rate p):
/// a curve between two of its corners.
struct Arc {
    double constant = 0, linear = 0, quadratic = 0;
    double valve = 0, frequency = 0, origin = 0;
    double growth = 0, rate = 0;

    struct Derivatives {
        double slope, curvature;
    };

    [[nodiscard]] double value(double p) const {
        double y = constant + p * (linear + p * quadratic);
        if (valve != 0) y += valve * std::sin(frequency * (p - origin));
        if (growth != 0) y += growth * std::exp(rate * p);
        return y;
    }

    [[nodiscard]] Derivatives derivatives(double p) const {
        Derivatives d{linear + 2 * quadratic * p, 2 * quadratic};
        if (valve != 0) {
            const double phase = frequency * (p - origin);
            d.slope += valve * frequency * std::cos(phase);
            d.curvature -= valve * frequency * frequency * std::sin(phase);
        }
        if (growth != 0) {
            const double rise = growth * rate * std::exp(rate * p);
            d.slope += rise;
            d.curvature += rise * rate;
        }
        return d;
    }

    [[nodiscard]] bool is_quadratic() const { return valve == 0 && growth == 0; }
    /// An upper bound on the second derivative over `span`.
    [[nodiscard]] double curvature_bound(Interval span) const;
};

/// Linear between the points, constant beyond them, zero without any.
double interpolate(const Pairs& points, double p);

/// Cost and emission of one plant. Hydro and renewable plants have the zero curve.
class Curve {
  public:
    Curve() = default;
    explicit Curve(const Thermal& unit);

    [[nodiscard]] double value(Weights weights, double p) const;
    /// The weighted curve between the two corners around p.
    [[nodiscard]] Arc arc(Weights weights, double p) const;
    /// Valve points and the knots of the piecewise-linear terms, in order.
    [[nodiscard]] const std::vector<double>& corners() const { return corners_; }
    /// Where it stops being convex, valve points aside: the ends of the fuels on either side of
    /// each change, and each knot that bends down.
    [[nodiscard]] const std::vector<Interval>& breaks() const { return breaks_; }

    [[nodiscard]] bool is_closed_form() const {
        return cost_points.empty() && emission_points.empty() && fuels_.empty();
    }
    [[nodiscard]] bool has_fuels() const { return !fuels_.empty(); }
    /// The outputs at which the unit burns the same fuel as at p.
    [[nodiscard]] Interval fuel_range(double p) const;
    /// Whether cost and emission are convex between every two corners within `range`.
    [[nodiscard]] bool has_convex_arcs(Interval range) const;
    [[nodiscard]] bool is_piecewise_linear() const;
    /// Whether it has no term at all in cost (0) or in emission (1).
    [[nodiscard]] bool is_zero(std::size_t objective) const;

    /// Calls visit(span, arc) for each smooth stretch of `window`, from low to high.
    template <class Visit>
    void each_arc(Weights weights, Interval window, Visit&& visit) const {
        auto next = std::upper_bound(corners_.begin(), corners_.end(), window.low);
        for (double low = window.low; low < window.high;) {
            const double high =
                next == corners_.end() ? window.high : std::min(*next++, window.high);
            visit(Interval{low, high}, arc(weights, (low + high) / 2));
            low = high;
        }
    }

    /// The cost's valve term is taken in absolute value; the emission has none. With several
    /// fuels both are zero.
    Arc cost, emission;
    Pairs cost_points, emission_points;

  private:
    struct Burn {
        double up_to;
        Arc cost, emission;
    };

    void add_valve_points(const Arc& money, Interval range);
    void add_knots(const Pairs& points, Interval range);
    [[nodiscard]] std::vector<Burn>::const_iterator fuel_at(double p) const;

    std::vector<Burn> fuels_;
    std::vector<double> corners_;
    std::vector<Interval> breaks_;
};

} // namespace gdmocde::detail
