#include "proof/lagrangian.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The share of a term that rounding can have taken.
constexpr double rounding = 1e-11;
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

Lagrangian::Lagrangian(const Record& record, const Point& point) : record_(record) {
    charges_.reserve(point.x.size());
    for (const double x : point.x) charges_.push_back({x});
    if (point.lazy.empty()) {
        price_rows(record, point);
    } else {
        const auto [wider, own] = record.with_lazy(point);
        price_rows(wider, own);
    }
    for (const Charge& charge : charges_)
        allowance_ += std::abs(charge.price) * (audit_tolerance + rounding * std::abs(charge.at));

    boxes_.reserve(charges_.size());
    for (const Record::Variable& variable : record.variables) boxes_.push_back(variable.limits);
    const double spare = audit_tolerance / record.problem.step;
    for (const Record::Box& reach : record.reaches)
        boxes_[reach.variable] = {reach.limits.low - spare, reach.limits.high + spare};
}

void Lagrangian::price_rows(const Record& priced, const Point& point) {
    std::vector<double> scratch, values, derivatives;
    priced.linearise(point.x, scratch, values, derivatives);
    for (std::size_t k = 0; k < priced.rows.size(); ++k) {
        const Interval limits = priced.rows[k].limits;
        const double y = point.y[k];
        const double term = y * ((y > 0 ? limits.low : limits.high) - values[k]);
        rows_ += term;
        allowance_ +=
            rounding * (std::abs(term) + std::abs(y * values[k])) + audit_tolerance * std::abs(y);
        for (std::size_t entry = priced.starts[k]; entry < priced.starts[k + 1]; ++entry)
            charges_[priced.terms[entry].variable].price += y * derivatives[entry];
    }
    for (const Record::Curved& row : priced.curved) {
        const double y = point.y[row.row];
        for (std::size_t k = 0; k < row.function->arity(); ++k) {
            const Record::Argument& argument = priced.arguments[row.first_argument + k];
            if (argument.term == Record::none) continue;
            charges_[priced.terms[argument.term].variable].bend +=
                std::abs(y) * argument.bend[y > 0 ? 0 : 1];
        }
    }
}

double Lagrangian::term(Weights weights, std::size_t variable) const {
    const Record::Variable& column = record_.variables[variable];
    const double rate = weighted(weights, column.rate);
    Charge net = charges_[variable];
    net.price -= rate;
    const Interval box = boxes_[variable];
    const double least = column.cell != Record::none
                             ? cell_minimum(record_.problem, weights, column.cell, net)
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
    const double step = record_.problem.step;
    const double total = step * sum + weighted(weights, record_.fixed_totals);
    const double bound = total - step * allowance - clearance * std::abs(total);
    return std::isfinite(bound) ? bound : -unlimited;
}

double lagrangian_bound(const Record& record, Weights weights, const Point& point) {
    const Lagrangian lagrangian(record, point);
    return lagrangian.bound(weights, lagrangian.terms(weights));
}

} // namespace gdmocde::detail
