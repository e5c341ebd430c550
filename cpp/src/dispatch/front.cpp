#include "dispatch/front.hpp"

#include "dispatch/limit.hpp"
#include "model/audit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// How much the mean excess of the weighted sums counts beside lost hypervolume.
constexpr double regret_weight = 8;
/// The solver's inaccuracy, as a share of an objective's stake, and that of a sum, of its size.
constexpr double alike_share = 1e-7, sum_rounding = 1e-10;
/// What a returned schedule may miss a constraint by.
constexpr double promised_tolerance = 1e-6;
/// The share by which an end of the front can differ between two solves.
constexpr double end_rounding = 1e-9;
/// Among equal sums of fuzzy memberships, this weight on their difference picks the most balanced.
constexpr double balance_weight = 1e-6;

struct Member {
    std::size_t rank;
    double x, y;         ///< Cost and emission, from 0 to 1 along the front.
    Interval wins{0, 0}; ///< The weights on y for which it has the least weighted sum.
};

/// The archive less the members that gain nothing but the solver's own inaccuracy.
std::vector<Member> normalised(const Run& run) {
    const Archive& archive = run.archive;
    std::size_t first = 0;
    std::size_t last = archive.size() - 1;
    while (first < last && are_alike(run, of_cost, archive.cheapest(), archive[first + 1])) ++first;
    while (first < last && are_alike(run, of_emission, archive.cleanest(), archive[last - 1]))
        --last;
    if (first == last) return {{first, 0, 0}};
    const Candidate &cheapest = archive[first], &cleanest = archive[last];
    std::vector<Member> members;
    for (std::size_t k = first; k <= last; ++k) {
        const Candidate& member = archive[k];
        const auto repeats = [&](const Candidate& other) {
            return are_alike(run, of_cost, other, member) &&
                   are_alike(run, of_emission, other, member);
        };
        if (k > first && k < last && repeats(archive[members.back().rank])) continue;
        members.push_back(
            {k, (member.cost - cheapest.cost) / (cleanest.cost - cheapest.cost),
             (member.emission - cleanest.emission) / (cheapest.emission - cleanest.emission)});
    }

    std::vector<Member*> hull;
    for (Member& member : members) {
        double tie = 0;
        for (; !hull.empty(); hull.pop_back()) {
            Member& left = *hull.back();
            tie = (member.x - left.x) / (member.x - left.x + left.y - member.y);
            left.wins.high = std::max(tie, left.wins.low);
            if (tie > left.wins.low) break;
        }
        member.wins = {tie, 1};
        hull.push_back(&member);
    }
    return members;
}

/// What is lost by keeping nothing between two members.
double loss_between(const std::vector<Member>& members, std::size_t left, std::size_t right) {
    const Member &a = members[left], &b = members[right];
    double loss = 0;
    for (std::size_t k = left + 1; k < right; ++k) {
        const Member& m = members[k];
        const double w = (m.wins.low + m.wins.high) / 2;
        const auto excess = [&](const Member& kept) {
            return (1 - w) * (kept.x - m.x) + w * (kept.y - m.y);
        };
        loss += (members[k + 1].x - m.x) * (a.y - m.y) +
                regret_weight * m.wins.width() * std::min(excess(a), excess(b));
    }
    return loss;
}

/// The subset with the least loss, by dynamic programming on how many members have been dropped.
std::vector<std::size_t> best_subset(const std::vector<Member>& members, std::size_t points) {
    const std::size_t count = members.size(), spare = count - points, columns = spare + 1;
    std::vector<double> loss(count * columns, unlimited);
    std::vector<std::size_t> skipped(loss.size());
    loss[0] = 0;
    for (std::size_t k = 1; k < count; ++k) {
        for (std::size_t skip = 0; skip <= std::min(spare, k - 1); ++skip) {
            const double step = loss_between(members, k - 1 - skip, k);
            for (std::size_t dropped = skip; dropped <= spare; ++dropped) {
                const double total = loss[(k - 1 - skip) * columns + dropped - skip] + step;
                if (total >= loss[k * columns + dropped]) continue;
                loss[k * columns + dropped] = total;
                skipped[k * columns + dropped] = skip;
            }
        }
    }
    std::vector<std::size_t> chosen;
    for (std::size_t k = count - 1, dropped = spare;;) {
        chosen.insert(chosen.begin(), members[k].rank);
        if (k == 0) return chosen;
        const std::size_t skip = skipped[k * columns + dropped];
        dropped -= skip;
        k -= skip + 1;
    }
}

/// The best member within a limit, and of those alike the one that keeps furthest from it.
std::vector<std::size_t> best_within(const Run& run, const Limit& limit) {
    const Archive& archive = run.archive;
    std::vector<std::size_t> order(archive.size()); // From the best, to the furthest within.
    std::iota(order.begin(), order.end(), 0);
    if (limit.objective == of_cost) std::reverse(order.begin(), order.end());
    const auto holds = [&](std::size_t rank) { return limit.holds(archive[rank].totals()); };
    auto chosen = std::find_if(order.begin(), order.end(), holds);
    if (chosen == order.end()) {
        // A limit at the very end of the front is met as nearly as any other constraint.
        const double excess = limit.excess(archive[order.back()].totals());
        const double allowed = promised_tolerance + end_rounding * std::abs(limit.value);
        return excess <= allowed ? std::vector{order.back()} : std::vector<std::size_t>();
    }
    const Candidate& best = archive[*chosen];
    while (chosen + 1 != order.end() && are_alike(run, limit.other(), best, archive[chosen[1]]))
        ++chosen;
    return {*chosen};
}

std::size_t best_at_price(const Archive& archive, double price) {
    const Candidate& best = archive.best({1, price});
    std::size_t rank = 0;
    while (&archive[rank] != &best) ++rank;
    return rank;
}

/// The trade-off at the k-th of the chosen members.
Weights trade_off_at(const Run& run, const std::vector<std::size_t>& ranks, std::size_t k,
                     bool cap_binds) {
    const Archive& archive = run.archive;
    const Options& options = run.settings.options;
    if (options.carbon_price && !cap_binds) return {1, *options.carbon_price};
    const std::size_t rank = ranks[k];
    const bool is_front = !run.settings.wants_one_schedule();
    const auto is_alike = [&](std::size_t objective, const Candidate& end) {
        return are_alike(run, objective, end, archive[rank]);
    };
    const bool is_cleanest = is_front
                                 ? k > 0 && k + 1 == ranks.size()
                                 : options.max_cost && is_alike(of_emission, archive.cleanest());
    if (is_front && k == 0 && !cap_binds) return {1, 0};
    if (is_cleanest) return {0, 1};
    if (const Weights tuned = archive[rank].tuned_for; tuned[0] > 0)
        return {1, tuned[1] / tuned[0]};
    std::size_t left = ranks[k > 0 ? k - 1 : 0];
    std::size_t right = ranks[std::min(k + 1, ranks.size() - 1)];
    if (!is_front) {
        left = rank > 0 ? rank - 1 : 0;
        right = std::min(rank + 1, archive.size() - 1);
    }
    return left == right ? Weights{1, 0}
                         : chord_weights(archive[left].totals(), archive[right].totals());
}

} // namespace

bool are_alike(const Run& run, std::size_t objective, const Candidate& a, const Candidate& b) {
    const double first = a.totals()[objective];
    const double second = b.totals()[objective];
    return std::abs(first - second) <=
           alike_share * run.stake(objective, a.totals()) + sum_rounding * std::abs(first);
}

std::vector<std::size_t> choose_ranks(const Run& run) {
    if (run.archive.empty()) return {};
    const Options& options = run.settings.options;
    if (options.carbon_price) return {best_at_price(run.archive, *options.carbon_price)};
    if (options.max_emission) return best_within(run, {of_emission, *options.max_emission});
    if (options.max_cost) return best_within(run, {of_cost, *options.max_cost});
    const std::vector<Member> members = normalised(run);
    if (run.settings.points == 1) return {members.front().rank};
    return best_subset(members, std::min(run.settings.points, members.size()));
}

std::vector<Schedule> take_front(Run& run, bool cap_binds) {
    Archive& archive = run.archive;
    const std::vector<std::size_t> ranks = choose_ranks(run);
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        if (!ranks.empty() && !std::binary_search(ranks.begin(), ranks.end(), rank))
            archive.take_grid(rank);
    std::vector<std::optional<Schedule>> passed(ranks.size());
    run.finish(ranks.size(), [&](std::size_t k) {
        // The first keeps its grid, for audit_closest.
        const Schedule decisions =
            run.problem.schedule(k == 0 ? archive[ranks[k]].x : archive.take_grid(ranks[k]));
        Evaluation checked = audit(run.problem, decisions, promised_tolerance);
        checked.schedule.weights = trade_off_at(run, ranks, k, cap_binds);
        if (checked.violations.empty()) passed[k] = std::move(checked.schedule);
    });
    std::vector<Schedule> front;
    for (std::optional<Schedule>& schedule : passed)
        if (schedule) front.push_back(std::move(*schedule));
    return front;
}

Evaluation audit_closest(const Run& run) {
    const Archive& archive = run.archive;
    const Candidate* closest = &archive.closest();
    for (std::size_t rank = 0; rank < archive.size(); ++rank) {
        if (archive[rank].x.empty()) continue;
        closest = &archive[rank];
        if (!run.settings.options.max_emission) break;
    }
    return audit(run.problem, run.problem.schedule(closest->x), promised_tolerance, true);
}

std::size_t fuzzy_compromise(const std::vector<Schedule>& front) {
    const double cost_range = front.back().cost - front.front().cost;
    const double emission_range = front.front().emission - front.back().emission;
    const auto distance = [&](const Schedule& s) {
        const double x = (s.cost - front.front().cost) * emission_range;
        const double y = (s.emission - front.back().emission) * cost_range;
        return x + y + balance_weight * std::abs(x - y);
    };
    const auto best =
        std::min_element(front.begin(), front.end(), [&](const Schedule& a, const Schedule& b) {
            return distance(a) < distance(b);
        });
    return static_cast<std::size_t>(best - front.begin());
}

} // namespace gdmocde::detail
