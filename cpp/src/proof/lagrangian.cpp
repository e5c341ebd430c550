#include "proof/lagrangian.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The tolerance of an audit, and the share of a term that rounding can have taken.
constexpr double feasibility = 1e-6, rounding = 1e-11;
/// The share of its size to which an arc's minimum is found, and the halvings that may be spent.
constexpr double arc_accuracy = 1e-8;
constexpr int deepest_split = 40;
/// The share of its own size by which a bound keeps clear of another evaluator's sum.
constexpr double clearance = 2e-8;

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
        if (least >= found_ - tolerance_ || arc.is_quadratic() || depth == deepest_split) {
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

double cell_minimum(const Problem& problem, Weights weights, std::size_t cell,
                    const Charge& charge) {
    static const Curve free_of_cost;
    const std::size_t column = cell % problem.width;
    const Curve& curve = column < problem.thermals ? problem.curves[column] : free_of_cost;
    const Interval limits = problem.limits(cell);
    ArcMinimum minimum(arc_accuracy * (std::abs(curve.value(weights, limits.high)) +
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

Lagrangian::Lagrangian(const Program& program, const Point& point) : program_(program) {
    charges_.reserve(point.x.size());
    for (const double x : point.x) charges_.push_back({x});
    if (const std::vector<Program::Index> lazy = program.lazy_in_use(point); lazy.empty())
        price_rows(program, point);
    else
        price_rows(program.with_lazy(lazy), program.restricted(point, lazy));
    for (const Charge& charge : charges_)
        allowance_ += std::abs(charge.price) * (feasibility + rounding * std::abs(charge.at));

    boxes_.reserve(charges_.size());
    for (const Program::Variable& variable : program.variables) boxes_.push_back(variable.limits);
    const double spare = feasibility / program.problem.step;
    for (const Program::Box& reach : program.reaches)
        boxes_[reach.variable] = {reach.limits.low - spare, reach.limits.high + spare};
}

void Lagrangian::price_rows(const Program& priced, const Point& point) {
    std::vector<double> scratch, values, derivatives;
    priced.linearise(point.x, scratch, values, derivatives);
    for (std::size_t k = 0; k < priced.rows.size(); ++k) {
        const Interval limits = priced.rows[k].limits;
        const double y = point.y[k];
        const double term = y * ((y > 0 ? limits.low : limits.high) - values[k]);
        rows_ += term;
        allowance_ +=
            rounding * (std::abs(term) + std::abs(y * values[k])) + feasibility * std::abs(y);
        for (std::size_t entry = priced.starts[k]; entry < priced.starts[k + 1]; ++entry)
            charges_[priced.terms[entry].variable].price += y * derivatives[entry];
    }
    for (const Program::Curved& row : priced.curved) {
        const double y = point.y[row.row];
        for (std::size_t k = 0; k < row.function->arity(); ++k) {
            const Program::Argument& argument = priced.arguments[row.first_argument + k];
            if (argument.term == Program::none) continue;
            charges_[priced.terms[argument.term].variable].bend +=
                std::abs(y) * argument.bend[y > 0 ? 0 : 1];
        }
    }
}

double Lagrangian::term(Weights weights, std::size_t variable) const {
    const Program::Variable& column = program_.variables[variable];
    const double rate = weighted(weights, column.rate);
    Charge net = charges_[variable];
    net.price -= rate;
    const Interval box = boxes_[variable];
    const double least = column.cell != Program::none
                             ? cell_minimum(program_.problem, weights, column.cell, net)
                             : std::min(net.value(box.low), net.value(box.high));
    return least + rate * net.at;
}

std::vector<double> Lagrangian::terms(Weights weights) const {
    std::vector<double> all(charges_.size());
    for (std::size_t v = 0; v < all.size(); ++v) all[v] = term(weights, v);
    return all;
}

double Lagrangian::bound(Weights weights, const std::vector<double>& terms) const {
    double sum = rows_, allowance = allowance_;
    for (const double term : terms) {
        sum += term;
        allowance += rounding * std::abs(term);
    }
    const double step = program_.problem.step;
    const double total = step * sum + weighted(weights, program_.fixed_totals);
    const double bound = total - step * allowance - clearance * std::abs(total);
    return std::isfinite(bound) ? bound : -unlimited;
}

double lagrangian_bound(const Program& program, Weights weights, const Point& point) {
    const Lagrangian lagrangian(program, point);
    return lagrangian.bound(weights, lagrangian.terms(weights));
}

} // namespace gdmocde::detail
