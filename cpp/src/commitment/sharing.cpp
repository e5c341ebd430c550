#include "commitment/sharing.hpp"

#include "commitment/dispatcher.hpp"
#include "dispatch/dispatch.hpp"
#include "dispatch/relaxation.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The least cost of a member that emits no more.
double cost_within(const Archive& archive, double emission) {
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        if (archive[rank].emission <= emission) return archive[rank].cost;
    return unlimited;
}

} // namespace

void Sharing::relax_new() {
    std::vector<Proposal*> fresh;
    for (auto& [states, proposal] : proposals_) {
        if (proposal.commitment) continue;
        proposal.commitment = fleet_.commitment(states);
        fresh.push_back(&proposal);
    }
    front_.parallel(fresh.size(), [&](std::size_t k, std::size_t /*thread*/, Random& random) {
        const Problem problem = fresh[k]->commitment->problem();
        if (!find_shortfalls(problem).empty()) return;
        const Options options = dispatch_options(front_, random);
        const Settings settings(options);
        Run run(problem, settings, front_.clock);
        Relaxation relaxation(run);
        if (!relaxation.ends()[0]->met) return;
        relaxation.sweep(fleet_.tuning.curve_points, 1);
        for (const detail::Relaxed& relaxed : relaxation.trade_offs())
            if (const auto [u, v] = relaxed.weights; relaxed.met && u > 0)
                fresh[k]->curve.push_back({v / u, relaxation.totals_of(relaxed)});
    });
}

double Sharing::least_relaxed_cost(double emission) const {
    double least = unlimited;
    for (const auto& [states, proposal] : proposals_) {
        const std::vector<Relaxed>& curve = proposal.curve;
        const auto within = std::find_if(curve.begin(), curve.end(), [&](const Relaxed& point) {
            return point.totals[of_emission] <= emission;
        });
        if (within == curve.end()) continue;
        const Weights b = within->totals, a = within == curve.begin() ? b : within[-1].totals;
        const double way =
            a == b ? 0 : (emission - b[of_emission]) / (a[of_emission] - b[of_emission]);
        least = std::min(least, b[of_cost] + way * (a[of_cost] - b[of_cost]));
    }
    return least;
}

Sharing::Opening Sharing::opening_of(Proposal& proposal) const {
    const Archive& archive = front_.archive;
    const CommitmentTuning& tuning = fleet_.tuning;
    const int samples = tuning.curve_samples;
    Opening opening{&proposal};
    Interval steps{unlimited, -unlimited};
    for (std::size_t k = 0; k + 1 < proposal.curve.size(); ++k) {
        const Relaxed &a = proposal.curve[k], &b = proposal.curve[k + 1];
        for (int j = 0; j < samples; ++j) {
            const double way = (j + 0.5) / samples;
            const double cost = a.totals[0] + way * (b.totals[0] - a.totals[0]);
            const double emission = a.totals[1] + way * (b.totals[1] - a.totals[1]);
            const double least = std::min(cost_within(archive, emission), archive.cleanest().cost);
            const double gain = least - cost - tuning.least_ripple * std::abs(cost);
            const double lag = cost - least_relaxed_cost(emission);
            if (gain <= 0 || lag > tuning.most_lag * std::abs(cost)) continue;
            opening.area += gain * std::abs(a.totals[1] - b.totals[1]);
            opening.prices = opening.prices.hull({a.price, b.price});
            steps = steps.hull({static_cast<double>(k), static_cast<double>(k + 1)});
        }
    }
    opening.steps = steps.width();
    return opening;
}

bool Sharing::search_best() {
    const CommitmentTuning& tuning = fleet_.tuning;
    std::vector<Opening> openings;
    for (auto& [states, proposal] : proposals_) {
        if (proposal.is_searched) continue;
        if (const Opening opening = opening_of(proposal); opening.area > 0)
            openings.push_back(opening);
    }
    std::stable_sort(openings.begin(), openings.end(),
                     [](const Opening& a, const Opening& b) { return a.area > b.area; });
    openings.resize(std::min<std::size_t>(openings.size(), tuning.shared_at_once));

    std::vector<std::vector<Candidate>> found(openings.size());
    front_.parallel(openings.size(), [&](std::size_t k, std::size_t /*thread*/, Random& random) {
        const Opening& opening = openings[k];
        const double share = opening.steps / static_cast<double>(tuning.curve_points - 1);
        const auto part = [&](double whole) {
            return static_cast<std::int64_t>(
                std::max(std::ceil(share * whole), tuning.least_shared));
        };
        Options options = dispatch_options(front_, random);
        options.population =
            part(tuning.shared_population * static_cast<double>(front_.settings.population));
        options.points = part(tuning.shared_points * static_cast<double>(front_.settings.points));
        Settings settings(options);
        settings.wants_bounds = false;
        settings.least_price = opening.prices.low;
        settings.most_price = opening.prices.high;
        const Problem problem = opening.proposal->commitment->problem();
        Run run(problem, settings, front_.clock);
        dispatch(run);
        for (const std::size_t rank : run.chosen_ranks())
            found[k].emplace_back(run.archive[rank]).commitment = opening.proposal->commitment;
    });
    for (std::size_t k = 0; k < openings.size(); ++k) {
        openings[k].proposal->is_searched = true;
        for (const Candidate& candidate : found[k]) front_.archive.offer(candidate);
    }
    return !openings.empty();
}

void Sharing::run() {
    if (!front_.clock.expired()) relax_new();
    while (!front_.clock.expired() && search_best()) {
    }
    front_.log_phase("sharing");
}

} // namespace gdmocde::detail
