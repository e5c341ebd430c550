#include "dispatch/relaxation.hpp"

#include "dispatch/tuning.hpp"
#include "model/convexity.hpp"
#include "proof/infeasibility.hpp"
#include "proof/lagrangian.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

bool all_convex(const Problem& problem) {
    for (std::size_t i = 0; i < problem.thermals; ++i)
        if (!is_convex(problem, i)) return false;
    return !problem.has_zones;
}

} // namespace

Relaxation::Relaxation(Run& run)
    : record(run.problem), is_smooth(all_convex(run.problem)), run_(run) {
    solvers.reserve(run.threads());
    solvers.emplace_back(record, run.clock);
    while (solvers.size() < run.threads()) solvers.push_back(solvers.front());
    cleanest_.weights = {0, 1};
    run.parallel(2, [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (task == 0)
            solve(cheapest_, thread);
        else if (record.has_objective[of_emission])
            solve(cleanest_, thread);
    });
    // A run stopped this early still has the bound of zero duals: every unit at its best.
    const Point start{std::vector<double>(record.variables.size()),
                      std::vector<double>(record.rows.size())};
    for (Relaxed* end : ends())
        if (!end->met || run.clock.expired())
            end->bound = std::max(end->bound, lagrangian_bound(record, end->weights, start));
}

void Relaxation::solve(Relaxed& relaxed, std::size_t thread) {
    InteriorPoint& solver = solvers[thread];
    const std::vector<Interval> limits = solver.limits();
    relaxed.met = solver.relax(relaxed.weights, limits, relaxed.point);
    relaxed.bound = lagrangian_bound(record, relaxed.weights, relaxed.point);
    if (!relaxed.met && !solver.expired()) {
        Point again;
        relaxed.met =
            solver.relax(relaxed.weights, limits, again, {dispatch_tuning.severe_penalty});
        relaxed.bound = std::max(relaxed.bound, lagrangian_bound(record, relaxed.weights, again));
        if (relaxed.met) relaxed.point = std::move(again);
    }
    relaxed.has_surplus = record.has_negative_price(relaxed.point);
    if (relaxed.has_surplus) {
        // Letting the surplus go restores convexity, and often costs the bound less than its lack.
        Point wasteful{relaxed.point.x, {}};
        solver.relax(relaxed.weights, limits, wasteful, {Slacks().penalty, true});
        relaxed.bound =
            std::max(relaxed.bound, lagrangian_bound(record, relaxed.weights, wasteful));
    }
    relaxed.totals = record.totals(relaxed.point.x);
}

std::vector<Reason> Relaxation::disprove() {
    if (run_.archive.empty() && !cheapest_.met && !run_.clock.expired())
        if (auto reasons = disprove_relaxation(record, solvers[0]); !reasons.empty())
            return reasons;
    return find_unreachable_limit(run_.problem, run_.settings.options,
                                  {cheapest_.bound, cleanest_.bound});
}

bool Relaxation::has_trade_off() const {
    return record.has_objective[of_cost] && record.has_objective[of_emission] &&
           !cheapest_.point.y.empty() && !cleanest_.point.y.empty();
}

double Relaxation::mean_price() const {
    const auto range = [&](std::size_t objective, const Relaxed& most, const Relaxed& least) {
        const double variable = std::max(run_.variable_part(objective, most.totals),
                                         run_.variable_part(objective, least.totals));
        const double width = std::max(most.totals[objective] - least.totals[objective],
                                      dispatch_tuning.least_range * variable);
        return width > 0 ? width : 1;
    };
    return range(of_cost, cleanest_, cheapest_) / range(of_emission, cheapest_, cleanest_);
}

Weights Relaxation::weights_at(double share) const { return {1 - share, share * mean_price()}; }

double Relaxation::share_of(Weights weights) const {
    return weights[1] / (weights[1] + weights[0] * mean_price());
}

Relaxation::Neighbours Relaxation::neighbours(Weights weights) const {
    // Positive where b leans more to emission than a does.
    const auto cross = [](Weights a, Weights b) { return a[0] * b[1] - a[1] * b[0]; };
    const Relaxed* cheaper = &cheapest_;
    const Relaxed* cleaner = &cleanest_;
    for (const Relaxed& other : trade_offs_) {
        if (!other.met || other.point.x.empty()) continue;
        if (cross(other.weights, weights) >= 0) {
            if (cross(cheaper->weights, other.weights) > 0) cheaper = &other;
        } else if (cross(other.weights, cleaner->weights) > 0) {
            cleaner = &other;
        }
    }
    const double span = cross(cheaper->weights, cleaner->weights);
    if (!(span > 0)) return {&cheapest_, &cleanest_, weights};
    return {cheaper,
            cleaner,
            {cross(weights, cleaner->weights) / span, cross(cheaper->weights, weights) / span}};
}

Point Relaxation::duals_at(Weights weights) const {
    const auto [cheaper, cleaner, amounts] = neighbours(weights);
    Point mixed;
    for (const std::size_t side : {0, 1}) {
        const Point& own = (side == 0 ? cheaper : cleaner)->point;
        mixed.y.resize(std::max(mixed.y.size(), own.y.size()));
        for (std::size_t k = 0; k < own.y.size(); ++k) mixed.y[k] += amounts[side] * own.y[k];
        if (amounts[side] != 0) add_duals(own.lazy, amounts[side], mixed.lazy);
    }
    return mixed;
}

Relaxed Relaxation::start_at(Weights weights) const {
    const Neighbours near = neighbours(weights);
    const Interval shares{share_of(near.cheaper->weights), share_of(near.cleaner->weights)};
    const double way = shares.width() > 0 ? (share_of(weights) - shares.low) / shares.width() : 0;
    Relaxed relaxed{weights, duals_at(weights)};
    relaxed.point.x = near.cheaper->point.x;
    for (std::size_t v = 0; v < relaxed.point.x.size(); ++v)
        relaxed.point.x[v] += way * (near.cleaner->point.x[v] - relaxed.point.x[v]);
    return relaxed;
}

std::vector<Relaxed*> Relaxation::add(const std::vector<Weights>& weights, double until) {
    if (!has_trade_off()) return {};
    std::vector<Relaxed> solved(weights.size());
    run_.parallel(weights.size(), [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (run_.pace() > until) return;
        solved[task] = start_at(weights[task]);
        solve(solved[task], thread);
    });
    std::vector<Relaxed*> added;
    for (Relaxed& relaxed : solved)
        if (!relaxed.point.y.empty())
            added.push_back(&trade_offs_.emplace_back(std::move(relaxed)));
    return added;
}

std::vector<Relaxed*> Relaxation::bounding() {
    const bool is_single = run_.settings.wants_one_schedule() && has_trade_off();
    std::vector<Relaxed*> chosen;
    for (Relaxed& relaxed : trade_offs_) {
        const bool is_end = relaxed.weights[0] == 0 || relaxed.weights[1] == 0;
        if (is_single || (!is_end && share_of(relaxed.weights) >= least_reported_share_))
            chosen.push_back(&relaxed);
    }
    std::stable_sort(chosen.begin(), chosen.end(), [&](const Relaxed* a, const Relaxed* b) {
        return share_of(a->weights) < share_of(b->weights);
    });
    if (is_single) return chosen;
    chosen.insert(chosen.begin(), &cheapest_);
    if (record.has_objective[of_emission]) chosen.push_back(&cleanest_);
    return chosen;
}

void Relaxation::report(const char* phase) {
    for (const Relaxed* relaxed : bounding()) run_.add_bound({relaxed->weights, relaxed->bound});
    run_.note_weak_bounds(record, cheapest_.met,
                          record.has_objective[of_cost] && cheapest_.has_surplus);
    run_.log_phase(phase);
}

} // namespace gdmocde::detail
