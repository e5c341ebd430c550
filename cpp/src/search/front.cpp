#include "search/front.hpp"

#include "model/audit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// How much the mean excess of the weighted sums counts beside lost hypervolume.
constexpr double regret_weight = 8;

struct Member {
    std::size_t rank;
    double x, y;         ///< Cost and emission, from 0 to 1 along the front.
    Interval wins{0, 0}; ///< The weights on y for which it has the least weighted sum.
};

/// The archive less the ends that gain nothing but the solver's own inaccuracy.
std::vector<Member> normalised(const Archive& archive) {
    const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-7 * std::abs(a); };
    std::size_t first = 0, last = archive.size() - 1;
    while (first < last && same(archive.cheapest().cost, archive[first + 1].cost)) ++first;
    while (first < last && same(archive.cleanest().emission, archive[last - 1].emission)) --last;
    if (first == last) return {{first, 0, 0}};
    const Candidate &cheapest = archive[first], &cleanest = archive[last];
    std::vector<Member> members;
    for (std::size_t k = first; k <= last; ++k)
        members.push_back(
            {k, (archive[k].cost - cheapest.cost) / (cleanest.cost - cheapest.cost),
             (archive[k].emission - cleanest.emission) / (cheapest.emission - cleanest.emission)});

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

std::vector<std::size_t> choose_ranks(const Archive& archive, std::size_t points) {
    if (archive.empty()) return {};
    const std::vector<Member> members = normalised(archive);
    if (points == 1) return {members.front().rank};
    return best_subset(members, std::min(points, members.size()));
}

} // namespace

std::vector<Schedule> choose_front(Run& run, bool cap_binds) {
    const Archive& archive = run.archive;
    const std::vector<std::size_t> ranks = choose_ranks(archive, run.settings.points);
    std::vector<Evaluation> audits(ranks.size());
    run.finish(ranks.size(), [&](std::size_t k) {
        audits[k] = audit(run.problem, run.problem.schedule(archive[ranks[k]].x), 1e-6);
    });
    std::vector<Schedule> front;
    for (std::size_t k = 0; k < ranks.size(); ++k) {
        const std::size_t rank = ranks[k];
        Evaluation& checked = audits[k];
        if (!checked.violations.empty()) continue;
        Weights& weights = checked.schedule.weights;
        const Candidate &left = archive[ranks[k > 0 ? k - 1 : 0]],
                        &right = archive[ranks[std::min(k + 1, ranks.size() - 1)]];
        const Weights tuned = archive[rank].tuned_for;
        if (rank == ranks.front() && !cap_binds)
            weights = {1, 0};
        else if (rank == ranks.back() && ranks.size() > 1)
            weights = {0, 1};
        else if (tuned[0] > 0)
            weights = {1, tuned[1] / tuned[0]};
        else if (&left != &right)
            weights = {1, (right.cost - left.cost) / (left.emission - right.emission)};
        front.push_back(std::move(checked.schedule));
    }
    return front;
}

std::size_t fuzzy_compromise(const std::vector<Schedule>& front) {
    const double cost_range = front.back().cost - front.front().cost;
    const double emission_range = front.front().emission - front.back().emission;
    const auto distance = [&](const Schedule& s) {
        const double x = (s.cost - front.front().cost) * emission_range;
        const double y = (s.emission - front.back().emission) * cost_range;
        return x + y + 1e-6 * std::abs(x - y);
    };
    const auto best =
        std::min_element(front.begin(), front.end(), [&](const Schedule& a, const Schedule& b) {
            return distance(a) < distance(b);
        });
    return static_cast<std::size_t>(best - front.begin());
}

} // namespace gdmocde::detail
