// Lower bounds by weak duality. With rows a <= g(x) <= b and any duals y,
//
//   min f(x) >= sum_k y_k (c_k - g_k(x0))
//               + sum_v min over x_v [ f_v(x_v) - price_v (x_v - x0_v) - bend_v (x_v - x0_v)^2 ],
//
// where c_k is a_k if y_k > 0 and else b_k, x0 is any point, price_v = sum_k y_k dg_k/dx_v at x0,
// and bend_v = sum_k |y_k| times what row k lacks in concavity (y_k > 0) or convexity along x_v.
// Each variable's term is minimised globally over its true curve and zones, so this holds for any
// duals and any data.
#pragma once

#include "model/record.hpp"

#include <vector>

namespace gdmocde::detail {

/// One variable's part of the Lagrangian, beside its objective: -price (x - at) - bend (x - at)^2.
struct Charge {
    double at, price = 0, bend = 0;

    [[nodiscard]] double value(double x) const { return -(x - at) * (price + bend * (x - at)); }
    [[nodiscard]] Arc added_to(Arc arc) const {
        arc.constant += at * (price - bend * at);
        arc.linear += 2 * bend * at - price;
        arc.quadratic -= bend;
        return arc;
    }
};

/// The Lagrangian at one point. A caller that keeps some rows inside a subproblem of its own
/// gives them duals of 0, and replaces the terms of their variables.
class Lagrangian {
  public:
    Lagrangian(const Record& record, const Point& point);

    [[nodiscard]] const Charge& charge(std::size_t variable) const { return charges_[variable]; }
    /// The least hourly value of a variable's curve, rate and charge together.
    [[nodiscard]] double term(Weights weights, std::size_t variable) const;
    /// Each variable's term.
    [[nodiscard]] std::vector<double> terms(Weights weights) const;
    /// The bound over the horizon, from hourly terms whose sum is at most the true least sum.
    [[nodiscard]] double bound(Weights weights, const std::vector<double>& terms) const;

  private:
    void price_rows(const Record& priced, const Point& point);

    const Record& record_;
    std::vector<Charge> charges_;
    std::vector<Interval> boxes_;
    double rows_ = 0;      ///< The first sum of the formula.
    double allowance_ = 0; ///< For rounding, and for the tolerance on each constraint.
};

/// No schedule that meets every constraint to 1e-6 has a lower weighted sum. With zero weights, a
/// positive value therefore proves that there is no such schedule.
double lagrangian_bound(const Record& record, Weights weights, const Point& point);

} // namespace gdmocde::detail
