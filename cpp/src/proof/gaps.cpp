#include "proof/gaps.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde {
namespace detail {
namespace {

/// A bound may pass a weighted sum by this share of its terms, as another order of summing would.
constexpr double summing_error = 1e-9;

double height_above(const Bound& bound, Weights totals) {
    return weighted(bound.weights, totals) - bound.lower_bound;
}

double size_of_terms(const Bound& bound, Weights totals) {
    return weighted(bound.weights, {std::abs(totals[0]), std::abs(totals[1])});
}

/// Why the bound proves nothing; empty if it stands.
std::string objection_to(const Bound& bound, const std::vector<Schedule>& schedules) {
    const auto [u, v] = bound.weights;
    if (!std::isfinite(u + v + bound.lower_bound) || u < 0 || v < 0 || u + v == 0)
        return "it must be finite, with weights that are not negative and not both 0";
    for (const Schedule& schedule : schedules) {
        const Weights totals{schedule.cost, schedule.emission};
        const double height = height_above(bound, totals);
        if (height < -summing_error * size_of_terms(bound, totals))
            return "a schedule contradicts it, at " + exact(bound.lower_bound + height);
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
        result.notes.push_back("the bound " + exact(bound.lower_bound) + " at weights (" +
                               exact(bound.weights[0]) + ", " + exact(bound.weights[1]) +
                               ") is dropped: " + objection);
    }
    result.bounds = std::move(kept);
}

} // namespace

Gaps proven_gaps(const std::vector<Bound>& bounds, Weights totals) {
    Gaps gaps;
    for (const Bound& bound : bounds) {
        const double height = std::max(height_above(bound, totals), 0.0);
        const double size = size_of_terms(bound, totals);
        // A share of 1 or more arises near zero, and says nothing.
        if (height < size) gaps.share = std::min(gaps.share, height / size);
        if (bound.weights[0] > 0) gaps.amount = std::min(gaps.amount, height / bound.weights[0]);
    }
    return gaps;
}

} // namespace detail

void assign_gaps(Result& result) {
    detail::drop_contradicted(result);
    for (Schedule& schedule : result.schedules) {
        const auto [share, amount] =
            detail::proven_gaps(result.bounds, {schedule.cost, schedule.emission});
        schedule.gap = share < unlimited ? std::optional(share) : std::nullopt;
        schedule.absolute_gap = amount < unlimited ? std::optional(amount) : std::nullopt;
    }
}

} // namespace gdmocde
