// Which members of the archive are returned.
#include "front/front.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// How much the mean excess of the weighted sums counts beside lost hypervolume.
constexpr double regret_weight = 8;
/// The solver's inaccuracy, as a share of an objective's variable part, and that of a sum, of its
/// size.
constexpr double alike_share = 1e-7, sum_rounding = 1e-10;

struct Member {
    std::size_t rank;
    double x, y;         ///< Cost and emission, from 0 to 1 along the front.
    Interval wins{0, 0}; ///< The weights on y for which it has the least weighted sum.
};

/// The archive less the members that gain nothing but the solver's own inaccuracy.
std::vector<Member> normalised(const Front& front) {
    const Archive& archive = front.archive;
    std::size_t first = 0;
    std::size_t last = archive.size() - 1;
    while (first < last && front.are_alike(of_cost, archive.cheapest(), archive[first + 1]))
        ++first;
    while (first < last && front.are_alike(of_emission, archive.cleanest(), archive[last - 1]))
        --last;
    if (first == last) return {{first, 0, 0}};
    const Candidate &cheapest = archive[first], &cleanest = archive[last];
    std::vector<Member> members;
    for (std::size_t k = first; k <= last; ++k) {
        const Candidate& member = archive[k];
        const auto repeats = [&](const Candidate& other) {
            return front.are_alike(of_cost, other, member) &&
                   front.are_alike(of_emission, other, member);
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
std::vector<std::size_t> best_within(const Front& front, const Limit& limit) {
    const Archive& archive = front.archive;
    std::vector<std::size_t> order(archive.size()); // From the best, to the furthest within.
    std::iota(order.begin(), order.end(), 0);
    if (limit.objective == of_cost) std::reverse(order.begin(), order.end());
    const auto holds = [&](std::size_t rank) { return limit.holds(archive[rank].totals()); };
    auto chosen = std::find_if(order.begin(), order.end(), holds);
    if (chosen == order.end()) {
        // A limit at the very end of the front is met as nearly as any other constraint.
        if (archive[order.back()].totals()[limit.objective] > limit.accepted()) return {};
        return {order.back()};
    }
    const Candidate& best = archive[*chosen];
    while (chosen + 1 != order.end() && front.are_alike(limit.other(), best, archive[chosen[1]]))
        ++chosen;
    return {*chosen};
}

} // namespace

bool Front::are_alike(std::size_t objective, const Candidate& a, const Candidate& b) const {
    const double first = a.totals()[objective], second = b.totals()[objective];
    return std::abs(first - second) <=
           alike_share * variable_part(objective, a.totals()) + sum_rounding * std::abs(first);
}

std::vector<std::size_t> Front::chosen_ranks() const {
    if (archive.empty()) return {};
    if (const std::optional<double> price = settings.options.carbon_price)
        return {archive.best_rank({1, *price})};
    if (settings.wants_one_schedule()) return best_within(*this, limit());
    const std::vector<Member> members = normalised(*this);
    if (settings.points == 1) return {members.front().rank};
    return best_subset(members, std::min(settings.points, members.size()));
}

} // namespace gdmocde::detail
