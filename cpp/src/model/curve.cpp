#include "model/curve.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// Points along a straight line can bend down by this share of the slope through rounding.
constexpr double slope_rounding = 1e-9;

/// The line {intercept, slope} that the points follow at p.
std::array<double, 2> line_at(const Pairs& points, double p) {
    if (points.empty()) return {0, 0};
    if (p < points.front()[0]) return {points.front()[1], 0};
    if (!(p < points.back()[0])) return {points.back()[1], 0};
    const auto right = std::upper_bound(points.begin(), points.end(), p,
                                        [](double x, const auto& point) { return x < point[0]; });
    const auto& [x0, y0] = *(right - 1);
    const double slope = ((*right)[1] - y0) / ((*right)[0] - x0);
    return {y0 - slope * x0, slope};
}

/// A fuel holds up to and including its end, so the next begins this far above that.
double fuel_margin(double end) { return 1e-9 * std::max(std::abs(end), 10.0); }

template <class Coefficients>
Arc cost_arc(const Coefficients& given, double lowest_output) {
    const double frequency = std::abs(given.valve_frequency);
    const double valve = frequency > 0 ? std::abs(given.valve_amplitude) : 0;
    return {given.cost_constant,       given.cost_linear,
            given.cost_quadratic,      valve,
            valve > 0 ? frequency : 0, given.valve_origin.value_or(lowest_output)};
}

template <class Coefficients>
Arc emission_arc(const Coefficients& given) {
    Arc arc{given.emission_constant, given.emission_linear, given.emission_quadratic};
    arc.growth = given.emission_exp_amplitude;
    arc.rate = arc.growth != 0 ? given.emission_exp_rate : 0;
    return arc;
}

} // namespace

double interpolate(const Pairs& points, double p) {
    const auto [intercept, slope] = line_at(points, p);
    return intercept + slope * p;
}

double Arc::curvature_bound(Interval span) const {
    // Between two valve points the valve term is concave, and least so at an end.
    const auto ripple = [&](double p) {
        return -valve * frequency * frequency * std::sin(frequency * (p - origin));
    };
    const auto rise = [&](double p) { return growth * rate * rate * std::exp(rate * p); };
    double bound = 2 * quadratic;
    if (valve != 0) bound += std::max(ripple(span.low), ripple(span.high));
    if (growth != 0) bound += std::max(rise(span.low), rise(span.high));
    return bound;
}

Curve::Curve(const Thermal& unit)
    : cost(cost_arc(unit, unit.p_min)), emission(emission_arc(unit)), cost_points(unit.cost_points),
      emission_points(unit.emission_points) {
    add_valve_points(cost, {unit.p_min, unit.p_max});
    double low = unit.p_min;
    for (const Fuel& fuel : unit.fuels) {
        fuels_.push_back({fuel.up_to, cost_arc(fuel, low), emission_arc(fuel)});
        add_valve_points(fuels_.back().cost, {low, fuel.up_to});
        if (fuel.up_to < unit.p_max) {
            const Interval change{fuel.up_to, fuel.up_to + fuel_margin(fuel.up_to)};
            corners_.insert(corners_.end(), {change.low, change.high});
            breaks_.push_back(change);
        }
        low = fuel.up_to;
    }
    add_knots(cost_points, {unit.p_min, unit.p_max});
    add_knots(emission_points, {unit.p_min, unit.p_max});
    std::sort(corners_.begin(), corners_.end());
    corners_.erase(std::unique(corners_.begin(), corners_.end()), corners_.end());
}

void Curve::add_valve_points(const Arc& money, Interval range) {
    if (money.valve == 0) return;
    const double spacing = pi / money.frequency;
    const double first = std::floor((range.low - money.origin) / spacing);
    for (int k = 1; k <= static_cast<int>(range.width() / spacing) + 1; ++k) {
        const double point = money.origin + (first + k) * pi / money.frequency;
        if (range.excess(point) < 0) corners_.push_back(point);
    }
}

void Curve::add_knots(const Pairs& points, Interval range) {
    const auto slope = [&](std::size_t k) {
        return (points[k][1] - points[k - 1][1]) / (points[k][0] - points[k - 1][0]);
    };
    for (std::size_t k = 0; k < points.size(); ++k) {
        const double p = points[k][0];
        if (range.excess(p) >= 0) continue;
        corners_.push_back(p);
        const bool is_inner = k > 0 && k + 1 < points.size();
        if (is_inner && slope(k + 1) < slope(k) - slope_rounding * std::abs(slope(k)))
            breaks_.push_back({p, p});
    }
}

std::vector<Curve::Burn>::const_iterator Curve::fuel_at(double p) const {
    return std::partition_point(fuels_.begin(), fuels_.end() - 1,
                                [p](const Burn& fuel) { return fuel.up_to < p; });
}

Interval Curve::fuel_range(double p) const {
    Interval range{-unlimited, unlimited};
    if (fuels_.empty()) return range;
    const auto fuel = fuel_at(p);
    if (fuel != fuels_.begin()) range.low = fuel[-1].up_to + fuel_margin(fuel[-1].up_to);
    if (fuel + 1 != fuels_.end()) range.high = fuel->up_to;
    return range;
}

bool Curve::has_convex_arcs(Interval range) const {
    bool convex = true;
    for (const Weights weights : {Weights{1, 0}, Weights{0, 1}})
        each_arc(weights, range, [&](Interval span, const Arc& arc) {
            convex &= arc.valve == 0 && arc.derivatives(span.low).curvature >= 0 &&
                      arc.derivatives(span.high).curvature >= 0;
        });
    return convex;
}

bool Curve::is_piecewise_linear() const {
    const auto is_line = [](const Arc& arc) { return arc.is_quadratic() && arc.quadratic == 0; };
    return is_line(cost) && is_line(emission) &&
           std::all_of(fuels_.begin(), fuels_.end(), [&](const Burn& fuel) {
               return is_line(fuel.cost) && is_line(fuel.emission);
           });
}

bool Curve::is_zero(std::size_t objective) const {
    const auto is_flat = [](const Arc& arc) {
        return arc.is_quadratic() && arc.constant == 0 && arc.linear == 0 && arc.quadratic == 0;
    };
    const auto burns_free = [&](const Burn& fuel) {
        return is_flat(objective == 0 ? fuel.cost : fuel.emission);
    };
    return burns_free({0, cost, emission}) &&
           (objective == 0 ? cost_points : emission_points).empty() &&
           std::all_of(fuels_.begin(), fuels_.end(), burns_free);
}

double Curve::value(Weights weights, double p) const {
    const Burn* fuel = fuels_.empty() ? nullptr : &*fuel_at(p);
    double y = 0;
    if (weights[0] != 0) {
        const Arc& c = fuel != nullptr ? fuel->cost : cost;
        double money = c.constant + p * (c.linear + p * c.quadratic);
        if (c.valve != 0) money += c.valve * std::abs(std::sin(c.frequency * (p - c.origin)));
        if (!cost_points.empty()) money += interpolate(cost_points, p);
        y = weights[0] * money;
    }
    if (weights[1] != 0) {
        double mass = (fuel != nullptr ? fuel->emission : emission).value(p);
        if (!emission_points.empty()) mass += interpolate(emission_points, p);
        y += weights[1] * mass;
    }
    return y;
}

Arc Curve::arc(Weights weights, double p) const {
    const auto [u, v] = weights;
    const Arc& c = fuels_.empty() ? cost : fuel_at(p)->cost;
    const Arc& e = fuels_.empty() ? emission : fuel_at(p)->emission;
    const auto money = line_at(cost_points, p), mass = line_at(emission_points, p);
    const bool odd = std::fmod(std::floor(c.frequency * (p - c.origin) / pi), 2) != 0;
    return {u * (c.constant + money[0]) + v * (e.constant + mass[0]),
            u * (c.linear + money[1]) + v * (e.linear + mass[1]),
            u * c.quadratic + v * e.quadratic,
            odd ? -u * c.valve : u * c.valve,
            c.frequency,
            c.origin,
            v * e.growth,
            e.rate};
}

} // namespace gdmocde::detail
