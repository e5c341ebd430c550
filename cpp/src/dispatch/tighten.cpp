#include "dispatch/tighten.hpp"

#include "dispatch/tuning.hpp"
#include "proof/branching.hpp"
#include "proof/ramp_bound.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

struct WeakBound {
    Relaxed* relaxed;
    double gap, share;
};

std::vector<WeakBound> weakest_bounds(const Run& run, Relaxation& relaxation,
                                      const DispatchTuning::BoundEffort& effort) {
    std::vector<WeakBound> weak;
    const bool is_front = !run.settings.wants_one_schedule();
    for (Relaxed* relaxed : relaxation.bounding()) {
        const Weights weights = relaxed->weights;
        const bool is_cheapest = weights[of_emission] == 0;
        const double from_end =
            std::min(relaxation.share_of(weights), 1 - relaxation.share_of(weights));
        const bool breaks_ties = from_end > 0 && from_end < dispatch_tuning.near_an_end;
        if (!relaxed->met || (is_front && (is_cheapest ? run.cap_binds : breaks_ties))) continue;
        const Candidate& best = run.archive.best(weights);
        const double gap = best.score(weights) - relaxed->bound;
        const double variable = run.variable_part(weights, best.totals());
        if (variable > 0 && gap > dispatch_tuning.negligible_gap * variable)
            weak.push_back({relaxed, gap, gap / variable});
    }
    // The first, which is nearest to the least cost, is what a front is judged by.
    if (weak.size() > 1)
        std::stable_sort(weak.begin() + 1, weak.end(),
                         [](const WeakBound& a, const WeakBound& b) { return a.share > b.share; });
    while (weak.size() > effort.most_bounds ||
           (weak.size() > 1 && weak.back().share < effort.least_gap * weak.front().share))
        weak.pop_back();
    return weak;
}

void tighten_with(Run& run, Relaxation& relaxation, const DispatchTuning::BoundEffort& effort,
                  double until) {
    if (run.archive.empty() || !RampBound::can_gain(relaxation.record)) return;
    const std::vector<WeakBound> weak = weakest_bounds(run, relaxation, effort);
    const auto may_go_on = [&] { return !run.clock.expired() && run.pace() < until; };
    run.parallel(weak.size(), [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (!may_go_on()) return;
        Relaxed& relaxed = *weak[task].relaxed;
        RampBound bound(relaxation.record, relaxed.weights, weak[task].gap, effort.grid_loss);
        const int rounds = task == 0 ? effort.first_rounds : effort.other_rounds;
        const double found =
            bound.maximise(relaxation.solvers[thread], relaxed.point, rounds, may_go_on);
        relaxed.bound = std::max(relaxed.bound, found);
    });
}

void branch(Run& run, Relaxation& relaxation, double until) {
    if (run.archive.empty() || relaxation.is_smooth) return;
    const std::vector<WeakBound> weak =
        weakest_bounds(run, relaxation, dispatch_tuning.full_effort);
    if (weak.empty()) return;
    Relaxed& relaxed = *weak.front().relaxed;
    const double gap = weak.front().gap;
    const double enough =
        relaxed.bound + gap - dispatch_tuning.negligible_gap * gap / weak.front().share;
    Branching tree(relaxation.record, relaxed.weights, relaxed.point, relaxed.bound, gap);
    while (tree.bound() < enough && !run.clock.expired() && run.pace() < until) {
        std::vector<Branching::Node> nodes = tree.branch_on_weakest(run.threads());
        if (nodes.empty()) break;
        run.parallel(nodes.size(), [&](std::size_t task, std::size_t /*thread*/,
                                       Random& /*random*/) { tree.solve(nodes[task], run.clock); });
        for (Branching::Node& node : nodes) tree.put_back(std::move(node));
    }
    relaxed.bound = tree.bound();
}

} // namespace

void tighten_bounds(Run& run, Relaxation& relaxation) {
    if (!run.settings.wants_bounds) return;
    tighten_with(run, relaxation, dispatch_tuning.quick_effort, 1);
    relaxation.report("ramp bounds");
}

void tighten_bounds_until(Run& run, Relaxation& relaxation, double until) {
    tighten_with(run, relaxation, dispatch_tuning.full_effort, until);
    branch(run, relaxation, until);
    relaxation.report("branching");
}

} // namespace gdmocde::detail
