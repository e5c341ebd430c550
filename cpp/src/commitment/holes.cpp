#include "commitment/holes.hpp"

#include "front/price_bracket.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A hole narrower than this share of the emission is left alone.
constexpr double least_hole = 1e-5;

} // namespace

bool HolePlanner::offer(PointOutcome& outcome) {
    Archive& archive = front_.archive;
    const auto covers = [&](const Candidate& a, const Candidate& b) {
        return (a.cost <= b.cost || front_.are_alike(of_cost, a, b)) &&
               (a.emission <= b.emission || front_.are_alike(of_emission, a, b));
    };
    for (std::size_t rank = 0; rank < archive.size(); ++rank) {
        // A member that is alike may still lie beyond a limit that the newcomer keeps.
        if (!covers(archive[rank], outcome.best) || !front_.limit().holds(archive[rank].totals()))
            continue;
        origin(rank).closed |= outcome.closed && covers(outcome.best, archive[rank]);
        return false;
    }
    if (!archive.offer(outcome.best)) return false;
    std::map<Weights, Origin> kept;
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        kept.insert(origins_.extract(archive[rank].totals()));
    origins_ = std::move(kept);
    origins_[outcome.best.totals()] = {outcome.weights, outcome.duals, outcome.closed};
    return true;
}

// Where the chord's weights lead close to a neighbour, the rest of the hole is nearly straight.
void HolePlanner::note_straight(Interval hole, double emission) {
    const double margin = fleet_.tuning.straight_share * hole.width();
    for (std::size_t rank = 0; rank + 1 < front_.archive.size(); ++rank) {
        if (front_.archive[rank].emission != emission) continue;
        origin(rank).is_straight = emission < hole.low + margin;
        origin(rank + 1).is_straight = emission > hole.high - margin;
    }
}

void HolePlanner::merge(const PointTask& task, PointOutcome& outcome) {
    Archive& archive = front_.archive;
    if (outcome.is_found && offer(outcome)) {
        if (!task.goal.firm && !task.goal.limit.is_set() && !fleet_.has_ripples)
            note_straight(task.hole, outcome.best.emission);
        return;
    }
    if (!outcome.is_found && !outcome.best.x.empty()) archive.offer(outcome.best);
    for (std::size_t rank = 0; rank < archive.size() && !task.goal.firm; ++rank) {
        if (archive[rank].emission > task.aim) continue;
        Origin& below = origin(rank);
        if (below.missed) below.searched = std::max(below.searched, task.aim);
        below.missed = true;
        return;
    }
}

DualStart HolePlanner::start_between(std::size_t cheaper, std::size_t cleaner) {
    const Origin &left = origin(cheaper), &right = origin(cleaner);
    if (left.duals.unit_prices.empty() || right.duals.unit_prices.empty()) return {};
    const Interval prices{left.weights[1] / left.weights[0], right.weights[1] / right.weights[0]};
    const double chord =
        chord_weights(front_.archive[cheaper].totals(), front_.archive[cleaner].totals())[1];
    const double share =
        prices.width() > 0 ? (prices.clamp(chord) - prices.low) / prices.width() : 0.5;
    DualStart start;
    start.add(left.duals, (1 - share) / left.weights[0]);
    start.add(right.duals, share / right.weights[0]);
    if (!fleet_.has_open_states) start.basis = (share < 0.5 ? left : right).duals.basis;
    return start;
}

PointTask HolePlanner::along_chord(std::size_t cheaper, std::size_t cleaner) {
    const Candidate &a = front_.archive[cheaper], &b = front_.archive[cleaner];
    return {{chord_weights(a.totals(), b.totals()), {}, false},
            fleet_.is_small_and_linear ? fleet_.tuning.small_weighted : fleet_.tuning.inner,
            start_between(cheaper, cleaner),
            {fleet_.states_of(*b.commitment), fleet_.states_of(*a.commitment)}};
}

PointTask HolePlanner::between(std::size_t cheaper, std::size_t cleaner, double emission) {
    const CommitmentTuning& tuning = fleet_.tuning;
    const Candidate &a = front_.archive[cheaper], &b = front_.archive[cleaner];
    const Origin &left = origin(cheaper), &right = origin(cleaner);
    const double chord = chord_weights(a.totals(), b.totals())[1];
    const double reward =
        right.missed ? 0 : tuning.reward_share * std::min(left.weights[1] / left.weights[0], chord);
    PointTask task{{{1, std::max(reward, tuning.tie_weight * chord)}},
                   fleet_.is_small_and_linear ? tuning.small_limited : tuning.inner};
    task.goal.limit.value = emission;
    task.goal.firm = false;
    task.goal.leeway = tuning.leeway_share * (a.emission - b.emission);
    task.goal.likely_price = chord - task.goal.weights[1];
    task.start = start_between(cheaper, cleaner);
    task.parents = {fleet_.states_of(*b.commitment), fleet_.states_of(*a.commitment)};
    return task;
}

std::vector<PointTask> HolePlanner::fill() {
    const CommitmentTuning& tuning = fleet_.tuning;
    const Archive& archive = front_.archive;
    const std::vector<std::size_t> ranks = front_.chosen_ranks();
    if (ranks.size() < 2) return {};
    const Candidate &cheapest = archive[ranks.front()], &cleanest = archive[ranks.back()];
    std::vector<Interval> open;
    std::vector<double> lengths;
    for (std::size_t k = 0; k + 1 < ranks.size(); ++k) {
        const Candidate &a = archive[ranks[k]], &b = archive[ranks[k + 1]];
        open.push_back({std::max(b.emission, origin(ranks[k + 1]).searched), a.emission});
        const double share = open.back().width() / (a.emission - b.emission);
        const double length =
            std::hypot((b.cost - a.cost) / (cleanest.cost - cheapest.cost),
                       (a.emission - b.emission) / (cheapest.emission - cleanest.emission));
        const bool matters = open.back().width() > least_hole * std::abs(a.emission);
        lengths.push_back(share >= tuning.least_open_share && matters ? share * length : 0);
    }
    // Each point goes to the hole whose parts would then be longest.
    std::vector<int> parts(lengths.size(), 1);
    for (std::size_t count = ranks.size(); count < front_.settings.points; ++count) {
        std::size_t widest = 0;
        for (std::size_t k = 1; k < parts.size(); ++k)
            if (lengths[k] / parts[k] > lengths[widest] / parts[widest]) widest = k;
        if (lengths[widest] > 0) ++parts[widest];
    }
    std::vector<PointTask> tasks;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (parts[k] == 1) continue;
        const double aim = open[k].low + std::ceil(parts[k] / 2.0) / parts[k] * open[k].width();
        // Searches that only propose commitments find more of them under a limit.
        const bool wants_variety = fleet_.has_ripples && !(fleet_.open.has_curved_hydro() &&
                                                           parts[k] >= tuning.wide_parts);
        const Origin& below = origin(ranks[k + 1]);
        tasks.push_back(wants_variety || below.missed || below.is_straight
                            ? between(ranks[k], ranks[k + 1], aim)
                            : along_chord(ranks[k], ranks[k + 1]));
        tasks.back().hole = open[k];
        tasks.back().aim = aim;
    }
    return tasks;
}

PointTask HolePlanner::revisit(const std::vector<std::size_t>& ranks, std::size_t k) {
    const Candidate& member = front_.archive[ranks[k]];
    PointTask task =
        between(ranks[k - 1], ranks[k + 1], Limit{of_emission, member.emission}.accepted(0));
    task.goal.likely_price += task.goal.weights[1];
    task.goal.weights[1] = fleet_.tuning.tie_weight * task.goal.likely_price;
    task.goal.firm = true;
    task.parents.insert(task.parents.begin(), fleet_.states_of(*member.commitment));
    return task;
}

} // namespace gdmocde::detail
