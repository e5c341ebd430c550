#include "model/curve.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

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
    : cost_points(unit.cost_points), emission_points(unit.emission_points) {
    const double frequency = std::abs(unit.valve_frequency);
    const double valve = frequency > 0 ? std::abs(unit.valve_amplitude) : 0;
    const double growth = unit.emission_exp_amplitude;
    cost = {unit.cost_constant,
            unit.cost_linear,
            unit.cost_quadratic,
            valve,
            valve > 0 ? frequency : 0,
            unit.p_min,
            0,
            0};
    emission = {unit.emission_constant,
                unit.emission_linear,
                unit.emission_quadratic,
                0,
                0,
                0,
                growth,
                growth != 0 ? unit.emission_exp_rate : 0};

    for (int k = 1; valve > 0 && unit.p_min + k * pi / frequency < unit.p_max; ++k)
        corners_.push_back(unit.p_min + k * pi / frequency);
    for (const Pairs* points : {&cost_points, &emission_points})
        for (const auto& point : *points)
            if (point[0] > unit.p_min && point[0] < unit.p_max) corners_.push_back(point[0]);
    std::sort(corners_.begin(), corners_.end());
    corners_.erase(std::unique(corners_.begin(), corners_.end()), corners_.end());
}

double Curve::value(Weights weights, double p) const {
    double y = 0;
    if (weights[0] != 0) {
        double money = cost.constant + p * (cost.linear + p * cost.quadratic);
        if (cost.valve != 0)
            money += cost.valve * std::abs(std::sin(cost.frequency * (p - cost.origin)));
        if (!cost_points.empty()) money += interpolate(cost_points, p);
        y = weights[0] * money;
    }
    if (weights[1] != 0) {
        double mass = emission.value(p);
        if (!emission_points.empty()) mass += interpolate(emission_points, p);
        y += weights[1] * mass;
    }
    return y;
}

Arc Curve::arc(Weights weights, double p) const {
    const auto [u, v] = weights;
    const auto money = line_at(cost_points, p), mass = line_at(emission_points, p);
    const bool odd = std::fmod(std::floor(cost.frequency * (p - cost.origin) / pi), 2) != 0;
    return {u * (cost.constant + money[0]) + v * (emission.constant + mass[0]),
            u * (cost.linear + money[1]) + v * (emission.linear + mass[1]),
            u * cost.quadratic + v * emission.quadratic,
            odd ? -u * cost.valve : u * cost.valve,
            cost.frequency,
            cost.origin,
            v * emission.growth,
            emission.rate};
}

} // namespace gdmocde::detail
