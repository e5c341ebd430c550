// The outer approximation of the loss and hydro power in a Formulation.
#include "commitment/formulation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A plane is added if it cuts off one of these shares of the function's range, and this many MW.
constexpr double close_violation = 2e-5, gross_violation = 2e-3, least_violation = 1e-7;

} // namespace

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
        const double slope = slopes[k] + bend * (low + high);
        form.constant -= slope * plane.point[k] + bend * low * high;
        if (slope != 0) form.terms.push_back({variable, slope});
    }
    return form;
}

int Formulation::add_function(std::size_t function) {
    const auto range_of = [&](Plane::Kind kind) {
        const LinearForm form = form_of({kind, function, arguments(function, {})});
        Interval range{form.constant, form.constant};
        for (const auto& [variable, slope] : form.terms)
            range.add(record_.variables[variable].limits, slope);
        return range;
    };
    const Interval range{range_of(Plane::Kind::below).low, range_of(Plane::Kind::above).high};
    const auto period = static_cast<int>(record_.rows[record_.curved[function].row].period);
    return function_columns_.emplace_back(
        model.add_column({range, milp::Role::dispatch, milp::shared, period}));
}

void Formulation::add_plane(const Plane& plane) {
    const LinearForm form = form_of(plane);
    const Interval sides{plane.kind == Plane::Kind::below ? -unlimited : 0,
                         plane.kind == Plane::Kind::above ? unlimited : 0};
    const RowKey& key = record_.rows[record_.curved[plane.function].row];
    const milp::Linear value = milp::Linear::of(function_columns_[plane.function]);
    planes_.emplace_back(
        plane, add_row({key, sides, 1, form.constant, false, false, {}}, form.terms, -1 * value));
}

bool Formulation::separate_planes(const std::vector<double>& x, bool closely) {
    const std::size_t before = planes_.size();
    for (std::size_t k = 0; k < function_columns_.size(); ++k) {
        const int column = function_columns_[k];
        const double least =
            (closely ? close_violation : gross_violation) * model.columns[column].bounds.width();
        for (const Plane::Kind kind : {Plane::Kind::above, Plane::Kind::below}) {
            const Plane plane{kind, k, arguments(k, x)};
            const LinearForm form = form_of(plane);
            double room = form.constant - x[column];
            for (const auto& [variable, slope] : form.terms)
                room += slope * variables_[variable].at(x);
            if ((kind == Plane::Kind::above ? -room : room) > least + least_violation)
                add_plane(plane);
        }
    }
    return planes_.size() > before;
}

bool Formulation::wastes(const std::vector<double>& x) const {
    for (std::size_t k = 0; k < function_columns_.size(); ++k) {
        const int column = function_columns_[k];
        const std::vector<double> point = arguments(k, x);
        std::vector<double> slopes(point.size());
        const double truth =
            record_.curved[k].function->evaluate(fleet_.open, point.data(), slopes.data());
        if (std::abs(truth - x[column]) >
            2 * (gross_violation * model.columns[column].bounds.width() + least_violation))
            return true;
    }
    return false;
}

std::vector<Plane> Formulation::tangents(const std::vector<double>& x) const {
    std::vector<Plane> found;
    found.reserve(function_columns_.size());
    for (std::size_t k = 0; k < function_columns_.size(); ++k)
        found.push_back({Plane::Kind::tangent, k, arguments(k, x)});
    return found;
}

} // namespace gdmocde::detail
