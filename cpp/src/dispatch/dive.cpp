#include "dispatch/dive.hpp"

#include "nlp/modes.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The solves of one search, times the programme's variables: some tens of milliseconds.
constexpr double dive_work = 8'000;
constexpr Interval dive_solves{2, 200};
/// A search that draws its modes at random is one of many, and gets this share of those solves.
constexpr double random_dive_share = 0.1;
/// Further solves that may be spent while no feasible point is known.
constexpr int rescue_solves = 30;
/// A node must promise to gain this share of the best value.
constexpr double least_promise = 1e-7;

} // namespace

bool Dive::resolve(InteriorPoint& solver, Weights weights, Point& point, bool at_random,
                   Random& random) {
    const Task task{solver, weights, at_random, random};
    Node node{solver.limits(), std::move(point)};
    bool feasible = settle_modes(task, node);
    // The dive through zones follows the ramps, so it can succeed where splitting has failed.
    if (record_.problem.has_zones && (feasible || !splits_.empty()))
        feasible = zones_.resolve(solver, weights, node.point, at_random, random, node.boxes) &&
                   settle_modes(task, node);
    point = std::move(node.point);
    return feasible;
}

bool Dive::settle_modes(const Task& task, Node& node) {
    if (record_.choices.empty() && splits_.empty()) return true;
    const double work = dive_work * (task.at_random ? random_dive_share : 1);
    solves_left_ =
        static_cast<int>(dive_solves.clamp(work / static_cast<double>(record_.variables.size())));
    best_score_ = unlimited;
    // Half of the budget is for the first descent.
    branch(task, node, std::max(solves_left_ / 2, 1));
    if (best_score_ == unlimited) return false;
    node = std::move(best_);
    return true;
}

std::vector<Dive::Open> Dive::list_open(const Task& task, const Point& point,
                                        const std::vector<Splits::Split>& splits) const {
    std::vector<Open> open;
    const auto add = [&](std::size_t choice, double first, double second) -> Open& {
        const bool takes_second =
            task.at_random ? task.random.chance(first / (first + second)) : second < first;
        return open.emplace_back(Open{choice, takes_second ? 1U : 0U,
                                      std::min(first, second) / std::max(first, second)});
    };
    for (std::size_t choice = 0; choice < record_.choices.size(); ++choice) {
        const auto [first, second] = mode_distances(record_, choice, point.x);
        if (std::min(first, second) >= in_mode) add(choice, first, second);
    }
    for (const Splits::Split& split : splits) add(0, split.place, 1 - split.place).split = split;
    return open;
}

void Dive::branch(const Task& task, const Node& node, int rounds_left) {
    std::vector<Splits::Split> splits;
    const double understated = splits_.find(task.weights, node.boxes, node.point.x, splits);
    const double score = weighted(task.weights, record_.totals(node.point.x)) - understated;
    if (best_score_ < unlimited && score >= best_score_ - least_promise * std::abs(best_score_))
        return;
    std::vector<Open> open = list_open(task, node.point, splits);
    if (open.empty()) {
        best_ = node;
        best_score_ = score;
        return;
    }
    if (rounds_left <= 1 && !record_.choices.empty()) {
        // Fixing only the open choices would let others open, one solve after another.
        std::vector<Open> all = open;
        std::vector<bool> is_open(record_.choices.size());
        for (const Open& one : open)
            if (!one.split) is_open[one.choice] = true;
        for (std::size_t choice = 0; choice < is_open.size(); ++choice)
            if (!is_open[choice])
                all.push_back({choice, nearest_mode(record_, choice, node.point.x), 0});
        if (open.size() > 1 && descend(task, node, all, 0)) return;
    }
    const auto rounds = static_cast<std::size_t>(std::max(rounds_left, 1));
    const std::size_t batch = (open.size() + rounds - 1) / rounds;
    // One at a time, the most doubtful choice prunes best. In batches the safest go first.
    std::stable_sort(open.begin(), open.end(), [&](const Open& a, const Open& b) {
        return batch == 1 ? a.doubt > b.doubt : a.doubt < b.doubt;
    });
    if (batch > 1 && descend(task, node, {open.data(), batch}, rounds_left - 1)) return;

    const int next_rounds = batch > 1 ? rounds_left + 2 : rounds_left - 1;
    Open single = batch > 1 ? open[batch - 1] : open.front();
    descend(task, node, {single}, next_rounds);
    single.mode = 1 - single.mode;
    descend(task, node, {single}, next_rounds);
}

bool Dive::descend(const Task& task, const Node& parent, Span<Open> fixed, int rounds_left) {
    const int reserve = best_score_ == unlimited ? rescue_solves : 0;
    if (solves_left_ + reserve <= 0 || task.solver.expired()) return false;
    --solves_left_;
    Node child = parent;
    for (const Open& open : fixed) {
        if (!open.split)
            fix_mode(record_, open.choice, open.mode, child.boxes);
        else if (open.mode == 0)
            child.boxes[open.split->variable].high = open.split->gap.low;
        else
            child.boxes[open.split->variable].low = open.split->gap.high;
    }
    if (!task.solver.relax(task.weights, child.boxes, child.point)) return false;
    branch(task, child, rounds_left);
    return best_score_ < unlimited;
}

} // namespace gdmocde::detail
