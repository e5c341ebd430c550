#include "dispatch/dive.hpp"

#include "dispatch/tuning.hpp"
#include "nlp/modes.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {

bool Dive::resolve(InteriorPoint& solver, Weights weights, Point& point, bool at_random,
                   Random& random) {
    if (record_.choices.empty() && splits_.empty()) return true;
    // Where the fast paths know every row, the exchange searches on from the first descent.
    const double work = record_.problem.has_fast_path ? 0
                        : at_random ? dispatch_tuning.dive_work * dispatch_tuning.random_dive_share
                                    : dispatch_tuning.dive_work;
    solves_left_ = static_cast<int>(
        dispatch_tuning.dive_solves.clamp(work / static_cast<double>(record_.variables.size())));
    best_score_ = unlimited;
    // Half of the budget is for the first descent.
    branch({solver, weights, at_random, random}, {solver.limits(), point},
           std::max(solves_left_ / 2, 1));
    if (best_score_ == unlimited) return false;
    point = std::move(best_.point);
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
    if (best_score_ < unlimited &&
        score >= best_score_ - dispatch_tuning.least_promise * std::abs(best_score_))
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
    // One at a time, the most fractional choice prunes best. In batches the safest go first.
    std::stable_sort(open.begin(), open.end(), [&](const Open& a, const Open& b) {
        return batch == 1 ? a.fractionality > b.fractionality : a.fractionality < b.fractionality;
    });
    if (batch > 1 && descend(task, node, {open.data(), batch}, rounds_left - 1)) return;

    const int next_rounds = batch > 1 ? rounds_left + 2 : rounds_left - 1;
    Open single = batch > 1 ? open[batch - 1] : open.front();
    descend(task, node, {single}, next_rounds);
    single.mode = 1 - single.mode;
    descend(task, node, {single}, next_rounds);
}

bool Dive::descend(const Task& task, const Node& parent, Span<Open> fixed, int rounds_left) {
    const int reserve = best_score_ == unlimited ? dispatch_tuning.rescue_solves : 0;
    if (solves_left_ + reserve <= 0 || task.solver.expired()) return false;
    Node child = parent;
    for (const Open& open : fixed) {
        if (!open.split) {
            fix_mode(record_, open.choice, open.mode, child.boxes);
        } else if (!splits_.take_side(*open.split, open.mode, child.boxes)) {
            // In a batch, an earlier choice may have left only the other side.
            if (fixed.size() == 1 || !splits_.take_side(*open.split, 1 - open.mode, child.boxes))
                return false;
        }
    }
    --solves_left_;
    if (!task.solver.relax(task.weights, child.boxes, child.point)) return false;
    branch(task, child, rounds_left);
    return best_score_ < unlimited;
}

} // namespace gdmocde::detail
