// The rows that a Formulation adds as they are needed: lines' limits, and planes around the loss
// and hydro power.
#include "commitment/formulation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A line's limit is violated beyond this many MW.
constexpr double line_violation = 1e-7;
/// A plane is added if it cuts off this share of the function's range.
constexpr double plane_violation = 2e-5, gross_plane_violation = 2e-3;
/// Lines this close to their limits are taken up with those that pass them.
constexpr double line_margin = 0.05;
/// The most violated lines of a period are taken first: relieving them relieves others.
constexpr std::size_t lines_per_round = 8;

} // namespace

Column Formulation::add_curved(const Row& row, Span<Term> terms) {
    const auto [shape, is_new] = shapes_.try_emplace(row.nonlinear);
    if (is_new) shape->second = row.nonlinear->shape(problem);
    Curved curved{row.nonlinear, &shape->second, {}, no_column, row};
    std::vector<double> centre;
    for (std::size_t k = 0; k < row.nonlinear->arity(); ++k) {
        curved.arguments.push_back(terms[k].column);
        centre.push_back((ranges_[terms[k].column].low + ranges_[terms[k].column].high) / 2);
    }
    const auto extreme = [&](Cut::Kind kind) {
        const Plane limit = plane(curved, {kind, 0, 0, 0, centre});
        double sum = limit.constant;
        for (const auto& [column, slope] : limit.terms) {
            const bool top = (slope > 0) == (kind == Cut::Kind::above);
            sum += slope * (top ? ranges_[column].high : ranges_[column].low);
        }
        return sum;
    };
    curved.value = auxiliary({{extreme(Cut::Kind::below), extreme(Cut::Kind::above)}});
    for (const Cut::Kind kind : {Cut::Kind::above, Cut::Kind::below}) {
        Plane limit = plane(curved, {kind, 0, 0, 0, centre});
        limit.terms.push_back({curved.value, -1});
        Interval side{-unlimited, unlimited};
        if (!is_linearised_) (kind == Cut::Kind::above ? side.low : side.high) = 0;
        stated_rows_.push_back(add_row(
            {row.constraint, row.owner, row.period, side, limit.constant}, limit.terms, false));
    }
    curved_.push_back(std::move(curved));
    return curved_.back().value;
}

// With d = x - x0, the function lies within bend d^2 of its tangent at x0, and d^2 lies below its
// chord over each argument's range.
Formulation::Plane Formulation::plane(const Curved& curved, const Cut& cut) const {
    std::vector<double> slopes(cut.point.size());
    Plane found{curved.function->evaluate(problem, cut.point.data(), slopes.data()), {}};
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        const std::array<double, 2>& bends = curved.shape->bends[k];
        const double bend = cut.kind == Cut::Kind::above   ? bends[0]
                            : cut.kind == Cut::Kind::below ? -bends[1]
                                                           : 0;
        const Interval range = ranges_[curved.arguments[k]];
        const double low = range.low - cut.point[k], high = range.high - cut.point[k];
        const double slope = slopes[k] + bend * (low + high);
        found.constant -= slope * cut.point[k] + bend * low * high;
        if (slope != 0) found.terms.push_back({curved.arguments[k], slope});
    }
    return found;
}

std::vector<double> Formulation::arguments(const Curved& curved,
                                           const std::vector<double>& x) const {
    std::vector<double> point;
    point.reserve(curved.arguments.size());
    for (const Column column : curved.arguments) point.push_back(columns_[column].at(x));
    return point;
}

void Formulation::add_cut(const Cut& cut) {
    if (cut.kind == Cut::Kind::lazy) {
        if (!taken_.insert({cut.index, cut.period, cut.member}).second) return;
        std::vector<Term> terms;
        Row limit = lazy_[cut.index]->row(cut.period, cut.member);
        limit.constant = lazy_[cut.index]->expand(problem, cut.period, cut.member, terms);
        cut_rows_.push_back(add_row(limit, terms, true));
    } else {
        if (is_linearised_ && cut.kind != Cut::Kind::tangent) return;
        const Curved& curved = curved_[cut.index];
        Plane limit = plane(curved, cut);
        limit.terms.push_back({curved.value, -1});
        const Interval side{cut.kind == Cut::Kind::below ? -unlimited : 0,
                            cut.kind == Cut::Kind::above ? unlimited : 0};
        const Row& source = curved.row;
        cut_rows_.push_back(
            add_row({source.constraint, source.owner, source.period, side, limit.constant},
                    limit.terms, false));
    }
    cuts_.push_back(cut);
}

bool Formulation::separate_lazy(const std::vector<double>& x, double margin) {
    const Grid cells = grid(x);
    bool violated = false;
    std::vector<double> values;
    std::vector<std::pair<double, int>> wanted;
    for (int family = 0; family < milp::length(lazy_); ++family) {
        for (int t = 0; t < fleet_.periods(); ++t) {
            lazy_[family]->evaluate(problem, cells, t, values);
            wanted.clear();
            for (int k = 0; k < milp::length(values); ++k) {
                const double excess = lazy_[family]->row(t, k).limits.excess(values[k]);
                if (excess <= line_violation - margin * std::abs(values[k])) continue;
                if (taken_.count({family, t, k}) > 0) continue;
                wanted.emplace_back(-excess, k);
                violated |= excess > line_violation;
            }
            std::sort(wanted.begin(), wanted.end());
            wanted.resize(std::min(wanted.size(), lines_per_round + values.size() / 100));
            for (const auto& [excess, k] : wanted) add_cut({Cut::Kind::lazy, family, t, k});
        }
    }
    return violated;
}

bool Formulation::separate(const std::vector<double>& x, bool closely) {
    bool violated = !lazy_.empty() && separate_lazy(x, closely ? line_margin : 0);
    if (is_linearised_) return violated;
    const double share = closely ? plane_violation : gross_plane_violation;
    for (int k = 0; k < milp::length(curved_); ++k) {
        const Curved& curved = curved_[k];
        const double least = share * ranges_[curved.value].width() + line_violation;
        for (const Cut::Kind kind : {Cut::Kind::above, Cut::Kind::below}) {
            const Cut cut{kind, k, 0, 0, arguments(curved, x)};
            const Plane limit = plane(curved, cut);
            double room = limit.constant - columns_[curved.value].at(x);
            for (const auto& [column, slope] : limit.terms) room += slope * columns_[column].at(x);
            if ((kind == Cut::Kind::above ? room : -room) >= -least) continue;
            add_cut(cut);
            violated = true;
        }
    }
    return violated;
}

bool Formulation::wastes(const std::vector<double>& x) const {
    return std::any_of(curved_.begin(), curved_.end(), [&](const Curved& curved) {
        std::vector<double> slopes(curved.arguments.size());
        const double truth =
            curved.function->evaluate(problem, arguments(curved, x).data(), slopes.data());
        return std::abs(truth - columns_[curved.value].at(x)) >
               2 * (gross_plane_violation * ranges_[curved.value].width() + line_violation);
    });
}

std::vector<Cut> Formulation::tangents(const std::vector<double>& x) const {
    std::vector<Cut> cuts;
    cuts.reserve(curved_.size());
    for (int k = 0; k < milp::length(curved_); ++k)
        cuts.push_back({Cut::Kind::tangent, k, 0, 0, arguments(curved_[k], x)});
    return cuts;
}

} // namespace gdmocde::detail
