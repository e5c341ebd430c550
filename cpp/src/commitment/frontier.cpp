#include "commitment/frontier.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Totals within this share are the same.
constexpr double same_total = 1e-7;
/// A goal rewards emission below its limit at this share of the cheaper neighbour's price. The
/// search then prefers points on the front's convex hull, yet stays near the limit.
constexpr double reward_share = 0.8;
/// A hole is left once less than this share of it is unsearched.
constexpr double least_open_share = 0.2;
/// A polished schedule may miss its goal's limit by this share of the hole.
constexpr double leeway_share = 0.15;
/// Over this many periods the front is nearly convex, and a limit, whose row holds them all, slows
/// each step of the simplex method. Its neighbours' prices are a poor start in a hole that is to
/// have this many parts, so that is first tried with the weights of its chord alone.
constexpr int convex_periods = 2 * longest_stretch, wide_parts = 4;

double price_of(Weights weights) { return weights[1] / weights[0]; }

/// What each unit of emission costs that b saves on a.
double chord_of(const Schedule& a, const Schedule& b) {
    return (b.cost - a.cost) / (a.emission - b.emission);
}

bool no_worse(double a, double b) { return a <= b + same_total * std::abs(b); }

bool covers(const Schedule& a, const Schedule& b) {
    return no_worse(a.cost, b.cost) && no_worse(a.emission, b.emission);
}

/// Adds a member's multipliers, for weights of 1 on cost.
void add_hints(const Frontier::Member& member, double share, Hints& sum) {
    const double factor = share / member.weights[0];
    sum.prices.resize(std::max(sum.prices.size(), member.hints.prices.size()));
    for (std::size_t k = 0; k < member.hints.prices.size(); ++k)
        sum.prices[k] += factor * member.hints.prices[k];
    const std::vector<UnitPrices>& paid = member.hints.unit_prices;
    for (std::size_t i = 0; i < paid.size(); ++i) {
        const std::vector<double> zeros(paid[i].energy.size());
        if (sum.unit_prices.size() == i) sum.unit_prices.push_back({zeros, zeros});
        for (std::size_t t = 0; t < zeros.size(); ++t) {
            sum.unit_prices[i].energy[t] += factor * paid[i].energy[t];
            sum.unit_prices[i].reserve[t] += factor * paid[i].reserve[t];
        }
    }
    for (const Cut& cut : member.hints.cuts) {
        sum.cuts.push_back(cut);
        sum.cuts.back().price *= factor;
    }
}

} // namespace

bool Frontier::offer(Member member) {
    const Schedule& offered = member.schedule;
    for (Member& known : members) {
        if (!covers(known.schedule, offered)) continue;
        known.closed |= member.closed && covers(offered, known.schedule);
        return false;
    }
    const auto is_covered = [&](const Member& known) { return covers(offered, known.schedule); };
    members.erase(std::remove_if(members.begin(), members.end(), is_covered), members.end());
    const auto place = std::find_if(members.begin(), members.end(), [&](const Member& known) {
        return known.schedule.cost > offered.cost;
    });
    members.insert(place, std::move(member));
    return true;
}

void Frontier::note_empty(const GoalTask& task) {
    for (Member& member : members) {
        if (member.schedule.emission > task.aim) continue;
        if (member.missed) member.searched = std::max(member.searched, task.aim);
        member.missed = true;
        return;
    }
}

GoalTask Frontier::between(std::size_t cheaper, std::size_t cleaner, double emission,
                           const Effort& effort) const {
    const Member &a = members[cheaper], &b = members[cleaner];
    const double hole = a.schedule.emission - b.schedule.emission;
    const double chord = chord_of(a.schedule, b.schedule);
    const double reward = b.missed ? 0 : reward_share * std::min(price_of(a.weights), chord);
    GoalTask task{{}, effort};
    task.goal.weights = {1, std::max(reward, tie_weight * chord)};
    task.goal.limit = emission;
    task.goal.firm = false;
    task.goal.leeway = leeway_share * hole;
    task.goal.likely_price = chord - task.goal.weights[1];
    const Interval prices{price_of(a.weights), price_of(b.weights)};
    const double share =
        prices.width() > 0 ? (prices.clamp(chord) - prices.low) / prices.width() : 0.5;
    if (!a.hints.prices.empty() && !b.hints.prices.empty()) {
        add_hints(a, 1 - share, task.hints);
        add_hints(b, share, task.hints);
    }
    task.parents = {fleet_.states_of(b.schedule), fleet_.states_of(a.schedule)};
    return task;
}

GoalTask Frontier::along_chord(std::size_t cheaper, const Effort& effort) const {
    GoalTask task{{}, effort};
    task.goal.weights = {1, chord_of(members[cheaper].schedule, members[cheaper + 1].schedule)};
    task.goal.firm = false;
    return task;
}

std::vector<GoalTask> Frontier::fill(std::size_t count, const Effort& effort) const {
    if (members.size() < 2) return {};
    const Schedule &cheapest = members.front().schedule, &cleanest = members.back().schedule;
    std::vector<Interval> open;
    std::vector<double> lengths;
    for (std::size_t k = 0; k + 1 < members.size(); ++k) {
        const Schedule &a = members[k].schedule, &b = members[k + 1].schedule;
        open.push_back({std::max(b.emission, members[k + 1].searched), a.emission});
        const double share = open.back().width() / (a.emission - b.emission);
        const double length =
            std::hypot((b.cost - a.cost) / (cleanest.cost - cheapest.cost),
                       (a.emission - b.emission) / (cheapest.emission - cleanest.emission));
        const bool matters = open.back().width() > 100 * same_total * std::abs(a.emission);
        lengths.push_back(share >= least_open_share && matters ? share * length : 0);
    }
    // Each point goes to the hole whose parts would then be longest.
    std::vector<int> parts(lengths.size(), 1);
    for (; count > 0; --count) {
        std::size_t widest = 0;
        for (std::size_t k = 1; k < parts.size(); ++k)
            if (lengths[k] / parts[k] > lengths[widest] / parts[widest]) widest = k;
        if (lengths[widest] > 0) ++parts[widest];
    }
    std::vector<GoalTask> tasks;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (parts[k] == 1) continue;
        const double share = std::ceil(parts[k] / 2.0) / parts[k];
        const double aim = open[k].low + share * open[k].width();
        const bool by_weights =
            fleet_.periods() > convex_periods && parts[k] >= wide_parts && !members[k + 1].missed;
        tasks.push_back(by_weights ? along_chord(k, effort) : between(k, k + 1, aim, effort));
        tasks.back().aim = aim;
    }
    return tasks;
}

GoalTask Frontier::revisit(std::size_t rank, const Effort& effort) const {
    const Member& member = members[rank];
    const double emission = member.schedule.emission;
    GoalTask task = between(rank - 1, rank + 1, emission + 1e-9 * std::abs(emission), effort);
    task.goal.likely_price += task.goal.weights[1];
    task.goal.weights[1] = tie_weight * task.goal.likely_price;
    task.goal.firm = true;
    task.parents.insert(task.parents.begin(), fleet_.states_of(member.schedule));
    return task;
}

void Frontier::thin(std::size_t count) {
    while (members.size() > count) {
        std::size_t least = members.size() - 1;
        double least_area = unlimited;
        for (std::size_t k = 1; count > 1 && k + 1 < members.size(); ++k) {
            const double area = (members[k + 1].schedule.cost - members[k].schedule.cost) *
                                (members[k - 1].schedule.emission - members[k].schedule.emission);
            if (area >= least_area) continue;
            least_area = area;
            least = k;
        }
        members.erase(members.begin() + static_cast<std::ptrdiff_t>(least));
    }
}

} // namespace gdmocde::detail
