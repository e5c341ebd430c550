#include "proof/lagrangian.hpp"

#include "model/reach.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr double feasibility = 1e-6, rounding = 1e-11;

/// Branch and bound on one arc: it lies above its chord less a parabola of its greatest curvature.
class ArcMinimum {
  public:
    explicit ArcMinimum(double tolerance) : tolerance_(tolerance) {}

    void reach(double value) {
        found_ = std::min(found_, value);
        proven_ = std::min(proven_, value);
    }

    void search(const Arc& arc, Interval span) {
        split(arc, span, arc.value(span.low), arc.value(span.high), 0);
    }

    [[nodiscard]] double proven() const { return proven_; }

  private:
    void split(const Arc& arc, Interval span, double left, double right, int depth) {
        reach(std::min(left, right));
        const double sag = arc.curvature_bound(span) * span.width() * span.width() / 2;
        if (sag <= std::abs(right - left)) return;
        const double share = (1 - (right - left) / sag) / 2, least = left - sag * share * share;
        if (least >= found_ - tolerance_ || arc.is_quadratic() || depth == 40) {
            proven_ = std::min(proven_, least);
            return;
        }
        const double middle = span.low + std::clamp(share, 0.1, 0.9) * span.width(),
                     value = arc.value(middle);
        split(arc, {span.low, middle}, left, value, depth + 1);
        split(arc, {middle, span.high}, value, right, depth + 1);
    }

    double tolerance_, found_ = unlimited, proven_ = unlimited;
};

/// One variable's part of the Lagrangian, beside its curve: -price (x - at) - bend (x - at)^2.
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

double cell_minimum(const Problem& problem, Weights weights, std::size_t cell,
                    const Charge& charge) {
    static const Curve free_of_cost;
    const std::size_t column = cell % problem.width;
    const Curve& curve = column < problem.thermals ? problem.curves[column] : free_of_cost;
    const Interval limits = problem.limits(cell);
    ArcMinimum minimum(1e-8 * (std::abs(curve.value(weights, limits.high)) +
                               std::abs(charge.price) * limits.width()));
    problem.zones[column].each_stretch(limits, [&](Interval stretch) {
        minimum.reach(curve.value(weights, stretch.low) + charge.value(stretch.low));
        curve.each_arc(weights, stretch, [&](Interval span, const Arc& arc) {
            minimum.search(charge.added_to(arc), span);
        });
    });
    return minimum.proven();
}

} // namespace

double lagrangian_bound(const Program& program, Weights weights, const Point& point) {
    const Problem& problem = program.problem;
    Grid grid;
    std::vector<double> values, derivatives;
    program.linearise(point.x, grid, values, derivatives);

    double sum = 0, allowance = 0;
    const auto add = [&](double term, double size) {
        sum += term;
        allowance += rounding * (std::abs(term) + std::abs(size));
    };
    std::vector<Charge> charges;
    charges.reserve(point.x.size());
    for (const double x : point.x) charges.push_back({x});
    for (std::size_t k = 0; k < program.rows.size(); ++k) {
        const Program::Row& row = program.rows[k];
        const double y = point.y[k];
        add(y * ((y > 0 ? row.limits.low : row.limits.high) - values[k]), y * values[k]);
        allowance += feasibility * std::abs(y);
        for (std::size_t term = program.starts[k]; term < program.starts[k + 1]; ++term) {
            Charge& charge = charges[program.terms[term].variable];
            charge.price += y * derivatives[term];
            charge.bend += std::abs(y) * program.terms[term].bend[y > 0 ? 0 : 1];
        }
    }

    std::vector<Interval> boxes;
    boxes.reserve(charges.size());
    for (const Program::Variable& variable : program.variables) boxes.push_back(variable.limits);
    for (std::size_t j = 0; j < problem.hydros; ++j) {
        const std::vector<Interval> reach = storage_reach(problem, j).storage;
        for (std::size_t t = 0; t < reach.size(); ++t)
            if (const Program::Index v = program.storage_variable(j, t); v != Program::none)
                boxes[v] = {(reach[t].low - feasibility) / problem.step,
                            (reach[t].high + feasibility) / problem.step};
    }
    for (std::size_t v = 0; v < charges.size(); ++v) {
        const Charge& charge = charges[v];
        const Program::Index cell = program.variables[v].cell;
        add(cell != Program::none
                ? cell_minimum(problem, weights, cell, charge)
                : std::min(charge.value(boxes[v].low), charge.value(boxes[v].high)),
            charge.price * charge.at);
        allowance += feasibility * std::abs(charge.price);
    }
    for (std::size_t t = 0; t < problem.periods; ++t)
        for (std::size_t i = 0; i < problem.thermals; ++i)
            if (const std::size_t cell = problem.at(t, i);
                problem.online[cell] > 0 && problem.limits(cell).width() <= 0)
                add(problem.curves[i].value(weights, problem.high[cell]), 0);
    const double bound = problem.step * (sum - allowance - 2e-8 * std::abs(sum));
    return std::isfinite(bound) ? bound : -unlimited;
}

} // namespace gdmocde::detail
