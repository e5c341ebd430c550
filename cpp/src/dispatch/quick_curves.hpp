// The plants' hourly curves at one trade-off, for operators that try millions of outputs. They are
// good to a millionth of the valve term; whatever is kept is evaluated again in full.
#pragma once

#include "model/problem.hpp"

#include <cmath>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

class QuickCurves {
  public:
    explicit QuickCurves(const Problem& problem) : problem_(problem), plants_(problem.plants) {}

    void set_weights(Weights weights) {
        weights_ = weights;
        for (std::size_t i = 0; i < plants_.size(); ++i) {
            const Curve& curve = problem_.curves[i];
            const Arc arc = curve.arc(weights, curve.cost.origin);
            plants_[i] = {arc, std::abs(arc.valve), arc.frequency / pi, curve.is_closed_form()};
        }
    }

    /// As Problem::hourly.
    [[nodiscard]] double hourly(std::size_t period, std::size_t plant, double p) const {
        const auto& [arc, valve, arches, is_closed_form] = plants_[plant];
        if (!is_closed_form) return problem_.hourly(weights_, period, plant, p);
        const double linear =
            arc.linear + problem_.energy_rate(weights_, problem_.at(period, plant));
        double value = arc.constant + p * (linear + p * arc.quadratic);
        value += valve * arch(std::abs(arches * (p - arc.origin)));
        if (arc.growth != 0) value += arc.growth * std::exp(arc.rate * p);
        return value;
    }

  private:
    struct Plant {
        Arc arc;
        double valve;
        double arches; ///< Of the valve term, in a MW.
        bool is_closed_form;
    };

    /// |sin(pi x)| for x >= 0, by its series in w = u (1 - u), where u is the fraction of x.
    static double arch(double x) {
        constexpr double pi3 = pi * pi * pi;
        constexpr double third = 2 * pi - pi3 / 6, fourth = 5 * pi - pi3 / 2;
        constexpr double fifth = 14 * pi - 1.5 * pi3 + pi3 * pi * pi / 120;
        const double u = x - static_cast<double>(static_cast<std::int64_t>(x));
        const double w = u * (1 - u);
        return w * (pi + w * pi) + w * w * w * (third + w * (fourth + w * fifth));
    }

    const Problem& problem_;
    std::vector<Plant> plants_;
    Weights weights_{0, 0};
};

} // namespace gdmocde::detail
