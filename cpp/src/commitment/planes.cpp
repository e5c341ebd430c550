// The outer approximation of the loss and hydro power in a Formulation.
#include "commitment/formulation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A plane is added if it cuts off a share of the function's range, and this many MW. The first
/// share is for the root, and the second for a search. Where segments carry most of a function's
/// curvature, they are close everywhere, and the rest needs fewer planes.
constexpr std::array<double, 2> whole_violation{2e-5, 2e-3}, rest_violation{1e-3, 1e-2};
constexpr double least_violation = 1e-7;
constexpr int square_segments = 16;
constexpr Constraint segment_sum{nullptr, nullptr, "", "combined", nullptr};

} // namespace

double Formulation::Function::tolerance(bool closely) const {
    return (bend > 0 ? rest_violation : whole_violation)[closely ? 0 : 1] * width + least_violation;
}

std::pair<Record::Index, Interval> Formulation::argument(std::size_t function,
                                                         std::size_t k) const {
    const Record::Argument& given = record_.arguments[record_.curved[function].first_argument + k];
    if (given.term == Record::none) return {Record::none, {given.fixed, given.fixed}};
    const Record::Index variable = record_.terms[given.term].variable;
    return {variable, record_.variables[variable].limits};
}

std::vector<double> Formulation::arguments(std::size_t function,
                                           const std::vector<double>& x) const {
    std::vector<double> point(record_.curved[function].function->arity());
    for (std::size_t k = 0; k < point.size(); ++k) {
        const auto [variable, range] = argument(function, k);
        const bool has_value = variable != Record::none && !x.empty();
        point[k] = has_value ? variables_[variable].at(x) : (range.low + range.high) / 2;
    }
    return point;
}

// With d = x - x0, the function lies within bend d^2 of its tangent at x0, and d^2 lies below its
// chord over each argument's range.
Formulation::LinearForm Formulation::form_of(const Plane& plane) const {
    const Record::Curved& curved = record_.curved[plane.function];
    std::vector<double> slopes(plane.point.size());
    LinearForm form{curved.function->evaluate(fleet_.open, plane.point.data(), slopes.data()), {}};
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        const auto [variable, range] = argument(plane.function, k);
        if (variable == Record::none) continue;
        const std::array<double, 2>& bends = record_.arguments[curved.first_argument + k].bend;
        const double bend = plane.kind == Plane::Kind::above   ? bends[0]
                            : plane.kind == Plane::Kind::below ? -bends[1]
                                                               : 0;
        const double low = range.low - plane.point[k], high = range.high - plane.point[k];
        double slope = slopes[k] + bend * (low + high);
        if (plane.kind == Plane::Kind::above && k == 1) {
            slope -= 2 * functions_[plane.function].bend * low;
            form.constant += functions_[plane.function].bend * low * low;
        }
        form.constant -= slope * plane.point[k] + bend * low * high;
        if (slope != 0) form.terms.push_back({variable, slope});
    }
    return form;
}

// Half the Schur complement of the negated Hessian: with that much of the last argument's square
// added, a concave function of two arguments is still concave.
double Formulation::separable_bend(std::size_t function) const {
    const Nonlinear& nonlinear = *record_.curved[function].function;
    if (is_linearised_ || nonlinear.arity() != 2 || argument(function, 1).first == Record::none)
        return 0;
    std::array<double, 3> hessian{}; // By the sum of the two arguments' numbers.
    for (const auto& [first, second, value] : nonlinear.shape(fleet_.open).curvature)
        hessian[first + second] += value;
    const double shared = hessian[0] > 0 ? hessian[1] * hessian[1] / hessian[0] : 0;
    return std::max(hessian[2] - shared, 0.0) / 2;
}

// The square is under-estimated by its tangents, as bounded segments. The ratio test passes many of
// those in one pivot, where each plane would take a pivot of its own.
milp::Linear Formulation::add_function(std::size_t function) {
    Function& added = functions_.emplace_back();
    const auto range_of = [&](Plane::Kind kind) {
        const LinearForm form = form_of({kind, function, arguments(function, {})});
        Interval range{form.constant, form.constant};
        for (const auto& [variable, slope] : form.terms)
            range.add(record_.variables[variable].limits, slope);
        return range;
    };
    Interval range{range_of(Plane::Kind::below).low, range_of(Plane::Kind::above).high};
    added.width = range.width();
    added.bend = separable_bend(function);
    RowKey key = record_.rows[record_.curved[function].row];
    const auto column = [&, period = static_cast<int>(key.period)](Interval bounds) {
        return add_column({bounds, milp::Role::dispatch, milp::shared, period}, Kind::function,
                          function, added.value.terms.size());
    };
    if (added.bend > 0) {
        const auto [variable, limits] = argument(function, 1);
        const double step = limits.width() / square_segments;
        milp::Linear sum = limits.low;
        for (int k = 0; k <= square_segments; ++k) {
            const int segment = column({0, k == 0 || k == square_segments ? step / 2 : step});
            sum.terms.push_back({segment, 1});
            added.value.terms.push_back({segment, -2 * added.bend * k * step});
        }
        range.high += added.bend * limits.width() * limits.width();
        key.constraint = &segment_sum;
        keyed_rows_.emplace_back(
            key, add_row({key, {0, 0}, 1, 0, false, false, {}}, {{variable, -1}}, sum));
    }
    added.rest = column(range);
    return added.value.add(milp::Linear::of(added.rest));
}

milp::Linear Formulation::subject_of(const Plane& plane) const {
    const Function& function = functions_[plane.function];
    return plane.kind == Plane::Kind::above ? milp::Linear::of(function.rest) : function.value;
}

void Formulation::add_plane(const Plane& plane) {
    const LinearForm form = form_of(plane);
    const Interval sides{plane.kind == Plane::Kind::below ? -unlimited : 0,
                         plane.kind == Plane::Kind::above ? unlimited : 0};
    const RowKey& key = record_.rows[record_.curved[plane.function].row];
    milp::Key variant = static_cast<milp::Key>(plane.kind) + 1;
    for (const double argument : plane.point)
        variant = milp::key_of({variant, std::hash<double>()(argument)});
    planes_.emplace_back(plane, add_row({key, sides, 1, form.constant, false, false, {}},
                                        form.terms, -1 * subject_of(plane), variant));
}

bool Formulation::separate_planes(const std::vector<double>& x, bool closely) {
    const std::size_t before = planes_.size();
    for (std::size_t k = 0; k < functions_.size(); ++k) {
        for (const Plane::Kind kind : {Plane::Kind::above, Plane::Kind::below}) {
            const Plane plane{kind, k, arguments(k, x)};
            const LinearForm form = form_of(plane);
            double room = form.constant - subject_of(plane).at(x);
            for (const auto& [variable, slope] : form.terms)
                room += slope * variables_[variable].at(x);
            if ((kind == Plane::Kind::above ? -room : room) > functions_[k].tolerance(closely))
                add_plane(plane);
        }
    }
    return planes_.size() > before;
}

bool Formulation::wastes(const std::vector<double>& x) const {
    for (std::size_t k = 0; k < functions_.size(); ++k) {
        const std::vector<double> point = arguments(k, x);
        std::vector<double> slopes(point.size());
        const double truth =
            record_.curved[k].function->evaluate(fleet_.open, point.data(), slopes.data());
        if (std::abs(truth - functions_[k].value.at(x)) > 2 * functions_[k].tolerance(false))
            return true;
    }
    return false;
}

std::vector<Plane> Formulation::tangents(const std::vector<double>& x) const {
    std::vector<Plane> found;
    found.reserve(functions_.size());
    for (std::size_t k = 0; k < functions_.size(); ++k)
        found.push_back({Plane::Kind::tangent, k, arguments(k, x)});
    return found;
}

} // namespace gdmocde::detail
