#include "dispatch/polisher.hpp"

#include "dispatch/tuning.hpp"
#include "front/price_bracket.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A limit is met at its best once the chord is within this share of the variable part of the
/// tangents.
constexpr double limit_accuracy = 1e-6;
/// They aim this share short of the limit, and stop within this share of the first distance.
constexpr double short_of_limit = 1e-9, near_limit = 1e-7;

} // namespace

Candidate& Polisher::keep(const Grid& x) {
    Candidate candidate;
    candidate.x = x;
    assessor_.assess(candidate, *random_);
    return offspring_->schedules.emplace_back(std::move(candidate));
}

const Candidate& Polisher::polish(const Grid& x, Weights weights, Point duals) {
    if (!use_.polish) return keep(x);
    point_ = std::move(duals);
    record_.from_grid(x, point_.x);
    const bool met = solver_.polish(weights, point_);
    record_.to_grid(point_.x, child_);
    Candidate& polished = keep(child_);
    if (met && !solver_.expired()) polished.tuned_for = weights;
    return polished;
}

const Grid& Polisher::mix(const Grid& a, const Grid& b, double share) {
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        trial_[cell] = a[cell] + share * (b[cell] - a[cell]);
    return trial_;
}

void Polisher::join(const Limit& limit, Candidate within, Candidate beyond, Weights tuned_for) {
    const double distance = limit.excess(beyond.totals()) - limit.excess(within.totals());
    bool is_mixed = false;
    for (int k = 1; k <= dispatch_tuning.most_mixes && !solver_.expired(); ++k) {
        const double room = -limit.excess(within.totals());
        if (room <= near_limit * distance) break;
        const double aim = room / (room + limit.excess(beyond.totals())) * (1 - short_of_limit);
        keep(mix(within.x, beyond.x, k % dispatch_tuning.halving_period == 0 ? 0.5 : aim));
        Candidate between = std::move(offspring_->schedules.back());
        offspring_->schedules.pop_back();
        if (!between.operable()) break;
        if (limit.excess(between.totals()) > 0) {
            beyond = std::move(between);
        } else {
            within = std::move(between);
            is_mixed = true;
        }
    }
    if (!is_mixed) return;
    within.tuned_for = tuned_for;
    offspring_->schedules.push_back(std::move(within));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): it may be an offspring, and those move.
void Polisher::meet_limit(const Limit& limit, Candidate start, Weights weights, Patience patience) {
    // Each polish is from `start`, so that all keep to its valve points. Their optima then lie on
    // one convex front, under which each gives a tangent.
    const double accuracy = limit_accuracy * front_.variable_part(limit.other(), start.totals());
    PriceBracket bracket(limit);
    Candidate within, beyond;
    double floor = -unlimited;
    std::optional<double> price = limit.price(weights);
    for (int solves = 0; solves < patience.solves && price && !solver_.expired(); ++solves) {
        weights = limit.weights(*price);
        const bool is_known =
            solves == 0 && start.is_tuned() && limit.price(start.tuned_for) == *price;
        const Candidate& found = is_known ? start : polish(start.x, weights);
        if (!found.operable()) break;
        if (std::abs(limit.excess(found.totals())) <= patience.window) return;
        floor = std::max(floor, limit.on_line(weights, found.score(weights)));
        if (floor >= patience.to_beat - accuracy) return;
        bracket.record(*price, found.totals());
        if (limit.holds(found.totals()))
            within = found;
        else
            beyond = found;
        if (bracket.is_closed() && bracket.on_chord() - floor <= accuracy) break;
        price = bracket.next();
    }
    if (bracket.is_closed()) join(limit, std::move(within), std::move(beyond), weights);
}

} // namespace gdmocde::detail
