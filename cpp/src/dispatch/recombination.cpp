// The operators of LocalSearch that work between two schedules.
#include "dispatch/local_search.hpp"
#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// A mix lies on its chord if it is within this share of the variable part above it.
constexpr double on_chord_rounding = 2e-7;

} // namespace

std::vector<std::size_t> LocalSearch::shuffled_periods() {
    // Where ramps can bind, one run of periods has the fewest seams.
    const std::size_t periods = problem_.periods;
    std::vector<std::size_t> order(periods);
    std::iota(order.begin(), order.end(), 0);
    std::rotate(order.data(), order.data() + random_->below(periods), order.data() + periods);
    if (!breakpoints_.has_ramps())
        for (std::size_t k = periods; k > 1; --k) std::swap(order[k - 1], order[random_->below(k)]);
    return order;
}

const Grid& LocalSearch::cross_periods(const Candidate& cheaper, const Candidate& cleaner,
                                       double way) {
    std::vector<double> more, less;
    assessor_.objectives.by_period(cheaper.x, {0, 1}, more);
    assessor_.objectives.by_period(cleaner.x, {0, 1}, less);
    trial_ = cheaper.x;
    double left = way * (cheaper.emission - cleaner.emission);
    for (const std::size_t t : shuffled_periods()) {
        const double saved = more[t] - less[t];
        if (saved > 2 * left) {
            if (breakpoints_.has_ramps()) break;
            continue;
        }
        std::copy_n(&cleaner.x[problem_.at(t, 0)], problem_.width, &trial_[problem_.at(t, 0)]);
        left -= saved;
    }
    return trial_;
}

void LocalSearch::divide(const Candidate& cheaper, const Candidate& cleaner, std::size_t pieces) {
    const Weights chord = chord_weights(cheaper.totals(), cleaner.totals());
    const double most =
        cheaper.score(chord) + on_chord_rounding * front_.variable_part(chord, cheaper.totals());
    for (std::size_t k = 1; k < pieces && !solver_.expired(); ++k) {
        const double share = static_cast<double>(k) / static_cast<double>(pieces);
        Candidate& between = keep(mix(cheaper.x, cleaner.x, share));
        if (between.score(chord) <= most) between.tuned_for = chord;
    }
}

void LocalSearch::blend(const Candidate& cheaper, const Candidate& cleaner) {
    const Weights chord = chord_weights(cheaper.totals(), cleaner.totals());
    const double share =
        random_->uniform(dispatch_tuning.blend_shares.low, dispatch_tuning.blend_shares.high);
    if (keep(mix(cheaper.x, cleaner.x, share)).score(chord) <= cheaper.score(chord)) return;
    // The two differ in valve points or zones, so take some periods from each instead.
    keep(cross_periods(cheaper, cleaner, share));
}

const Candidate& LocalSearch::bridge(const Candidate& cheaper, const Candidate& cleaner,
                                     double way) {
    const Weights chord = chord_weights(cheaper.totals(), cleaner.totals());
    const double mixed = keep(mix(cheaper.x, cleaner.x, way)).score(chord);
    if (mixed > cheaper.score(chord)) keep(cross_periods(cheaper, cleaner, way));
    return polish(trial_, chord);
}

Candidate LocalSearch::steer(const Subproblem& guide, Candidate start, double emission,
                             double window) {
    if (!use_.reallocation || problem_.hydros == 0 || !start.operable() || !(window > 0))
        return start;
    // A miss of the window costs as much as the guide could still gain.
    const Weights weights = guide.weights();
    const double stiffness = std::max(guide.gap(), 0.0) / (window * window);
    if (!(stiffness > 0 && stiffness < unlimited)) return start;
    const auto merit = [&](const Candidate& candidate) {
        const double miss = candidate.emission - emission;
        return candidate.score(weights) + stiffness * miss * miss;
    };
    std::vector<std::uint64_t> tried{breakpoints_.pattern(start.x)};
    for (int step = 0; step < dispatch_tuning.steering_steps && !solver_.expired(); ++step) {
        trial_ = start.x;
        const Aim aim{emission - start.emission, stiffness};
        if (reallocation_.search(trial_, weights, guide.supply, *random_, aim) == 0) break;
        const std::uint64_t pattern = reallocation_.propose(0, trial_);
        if (std::find(tried.begin(), tried.end(), pattern) != tried.end()) continue;
        tried.push_back(pattern);
        if (const Candidate& found = polish(trial_, weights); merit(found) < merit(start))
            start = found;
    }
    return start;
}

void LocalSearch::recombine(const Limit& limit, const Candidate& within, const Candidate& beyond) {
    Weights limited{0, 0};
    limited[limit.objective] = 1;
    std::vector<double> less, more;
    assessor_.objectives.by_period(within.x, limited, less);
    assessor_.objectives.by_period(beyond.x, limited, more);
    double room = -limit.excess(within.totals());
    child_ = within.x;
    for (const std::size_t t : shuffled_periods()) {
        room -= more[t] - less[t];
        if (room < 0) trial_ = child_;
        std::copy_n(&beyond.x[problem_.at(t, 0)], problem_.width, &child_[problem_.at(t, 0)]);
        if (room >= 0) continue;
        Candidate last_within = keep(trial_);
        Candidate first_beyond = keep(child_);
        const bool straddles =
            limit.holds(last_within.totals()) && !limit.holds(first_beyond.totals());
        if (straddles && last_within.operable() && first_beyond.operable())
            join(limit, std::move(last_within), std::move(first_beyond), {0, 0});
        return;
    }
}

} // namespace gdmocde::detail
