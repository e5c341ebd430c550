// What the bounds prove about each schedule. A bound says u C + v E >= L of every feasible
// schedule, so one with cost C and emission E lies u C + v E - L above it, and
//
//     gap          = least over the bounds of (u C + v E - L) / (u |C| + v |E|)
//     absolute_gap = least over those with u > 0 of (u C + v E - L) / u.
//
// A schedule better by more than `gap` in both objectives, or cheaper by more than `absolute_gap`
// and no dirtier, would lie under that bound.
#include "gdmocde/result.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde {
namespace {

/// A bound may pass a weighted sum by this share of its terms, as another order of summing would.
constexpr double summing_error = 1e-9;

double height_above(const Bound& bound, const Schedule& schedule) {
    const auto [u, v] = bound.weights;
    return u * schedule.cost + v * schedule.emission - bound.lower_bound;
}

double size_of_terms(const Bound& bound, const Schedule& schedule) {
    const auto [u, v] = bound.weights;
    return u * std::abs(schedule.cost) + v * std::abs(schedule.emission);
}

/// Why the bound proves nothing; empty if it stands.
std::string objection_to(const Bound& bound, const std::vector<Schedule>& schedules) {
    const auto [u, v] = bound.weights;
    if (!std::isfinite(u + v + bound.lower_bound) || u < 0 || v < 0 || u + v == 0)
        return "it must be finite, with weights that are not negative and not both 0";
    for (const Schedule& schedule : schedules) {
        const double height = height_above(bound, schedule);
        if (height < -summing_error * size_of_terms(bound, schedule))
            return "a schedule contradicts it, at " + detail::exact(bound.lower_bound + height);
    }
    return {};
}

void drop_contradicted(Result& result) {
    std::vector<Bound> kept;
    for (const Bound& bound : result.bounds) {
        const std::string objection = objection_to(bound, result.schedules);
        if (objection.empty()) {
            kept.push_back(bound);
            continue;
        }
        result.notes.push_back("the bound " + detail::exact(bound.lower_bound) + " at weights (" +
                               detail::exact(bound.weights[0]) + ", " +
                               detail::exact(bound.weights[1]) + ") is dropped: " + objection);
    }
    result.bounds = std::move(kept);
}

} // namespace

void assign_gaps(Result& result) {
    drop_contradicted(result);
    for (Schedule& schedule : result.schedules) {
        double share = unlimited;
        double amount = unlimited;
        for (const Bound& bound : result.bounds) {
            const double height = std::max(height_above(bound, schedule), 0.0);
            const double size = size_of_terms(bound, schedule);
            if (size > 0) share = std::min(share, height / size);
            if (bound.weights[0] > 0) amount = std::min(amount, height / bound.weights[0]);
        }
        // A share of 1 or more arises near zero, and says nothing.
        schedule.gap = share < 1 ? std::optional(share) : std::nullopt;
        schedule.absolute_gap = amount < unlimited ? std::optional(amount) : std::nullopt;
    }
}

} // namespace gdmocde
