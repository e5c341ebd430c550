#include "dispatch/relaxation.hpp"

#include "model/convexity.hpp"
#include "proof/infeasibility.hpp"
#include "proof/lagrangian.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A multiplier counts as negative below this share of the largest; above, it is rounding.
constexpr double negative_price_share = 1e-4;
/// The tolerance of an audit, and the share of the cap that summing may add.
constexpr double cap_tolerance = 1e-6, cap_rounding = 1e-9;
/// A bound must pass a limit by this share before it proves that the limit cannot be met.
constexpr double clear_excess = 1e-6;
/// Ends closer than this share of their stake are taken to be that far apart, for the weights.
constexpr double least_range = 1e-3;

bool has_negative_price(const Program& program, const Point& point) {
    double largest = 0;
    double most_negative = 0;
    for (std::size_t k = 0; k < program.rows.size(); ++k) {
        largest = std::max(largest, std::abs(point.y[k]) / program.rows[k].megawatts);
        if (program.is_one_sided(k)) most_negative = std::max(most_negative, -point.y[k]);
    }
    return most_negative > negative_price_share * largest;
}

bool all_convex(const Problem& problem) {
    for (std::size_t i = 0; i < problem.thermals; ++i)
        if (!is_convex(problem, i)) return false;
    return !problem.has_zones;
}

/// The reason, if `least` of an objective rules out the options' limit on it.
std::vector<Reason> out_of_reach(const char* kind, const std::string& name,
                                 const std::optional<double>& limit, const char* verb,
                                 double least) {
    if (!limit || least <= *limit + cap_rounding * std::abs(*limit)) return {};
    const double miss = least - *limit;
    return {{kind,
             0,
             {},
             miss,
             name + " is " + rounded(*limit, miss) + ", but every schedule " + verb + " at least " +
                 rounded(least, miss)}};
}

} // namespace

Relaxation::Relaxation(Run& run)
    : program(run.problem), is_smooth(all_convex(run.problem)), run_(run) {
    solvers.reserve(run.threads());
    solvers.emplace_back(program, run.clock);
    while (solvers.size() < run.threads()) solvers.push_back(solvers.front());
    cleanest_.weights = {0, 1};
    run.parallel(2, [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (task == 0)
            solve(cheapest_, thread);
        else if (program.has_objective[of_emission])
            solve(cleanest_, thread);
    });
    // A run stopped this early still has the bound of zero multipliers: every unit at its best.
    const Point start{std::vector<double>(program.variables.size()),
                      std::vector<double>(program.rows.size())};
    for (Relaxed* end : ends())
        if (!end->met || run.clock.expired())
            end->bound = std::max(end->bound, lagrangian_bound(program, end->weights, start));
}

void Relaxation::solve(Relaxed& relaxed, std::size_t thread) {
    InteriorPoint& solver = solvers[thread];
    const std::vector<Interval> limits = solver.limits();
    relaxed.met = solver.relax(relaxed.weights, limits, relaxed.point);
    relaxed.bound = lagrangian_bound(program, relaxed.weights, relaxed.point);
    if (!relaxed.met && !solver.expired()) {
        Point again;
        relaxed.met = solver.relax(relaxed.weights, limits, again, InteriorPoint::severe_penalty);
        relaxed.bound = std::max(relaxed.bound, lagrangian_bound(program, relaxed.weights, again));
        if (relaxed.met) relaxed.point = std::move(again);
    }
    relaxed.has_surplus = has_negative_price(program, relaxed.point);
    if (relaxed.has_surplus) {
        // Letting the surplus go restores convexity, and often costs the bound less than its lack.
        Point wasteful = relaxed.point;
        solver.relax_with_disposal(relaxed.weights, wasteful);
        relaxed.bound =
            std::max(relaxed.bound, lagrangian_bound(program, relaxed.weights, wasteful));
    }
    relaxed.totals = program.totals(relaxed.point.x);
}

std::vector<Reason> Relaxation::disprove() {
    const Options& options = run_.settings.options;
    const double cap = run_.problem.emission_cap;
    if (run_.archive.empty()) {
        if (!cheapest_.met && !run_.clock.expired()) {
            Point point;
            solvers[0].relax({0, 0}, solvers[0].limits(), point);
            if (const double proof = lagrangian_bound(program, {0, 0}, point); proof > 0)
                return {explain_multipliers(program, point, proof)};
        }
        if (cleanest_.bound > cap + clear_excess * std::abs(cap) + cap_tolerance)
            return {explain_cap(run_.problem, cleanest_.bound)};
    }
    if (options.max_cost)
        return out_of_reach("budget", "max_cost", options.max_cost, "costs", cheapest_.bound);
    return out_of_reach("emission_cap", "max_emission", options.max_emission, "emits",
                        cleanest_.bound);
}

bool Relaxation::has_trade_off() const {
    return program.has_objective[of_cost] && program.has_objective[of_emission] &&
           !cheapest_.point.y.empty() && !cleanest_.point.y.empty();
}

double Relaxation::mean_price() const {
    const auto range = [&](std::size_t objective, const Relaxed& most, const Relaxed& least) {
        const double stake =
            std::max(run_.stake(objective, most.totals), run_.stake(objective, least.totals));
        const double width =
            std::max(most.totals[objective] - least.totals[objective], least_range * stake);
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

std::vector<double> Relaxation::multipliers_at(Weights weights) const {
    const auto [cheaper, cleaner, amounts] = neighbours(weights);
    const std::vector<double>& first = cheaper->point.y;
    const std::vector<double>& second = cleaner->point.y;
    std::vector<double> y(std::max(first.size(), second.size()));
    for (std::size_t k = 0; k < first.size(); ++k) y[k] = amounts[0] * first[k];
    for (std::size_t k = 0; k < second.size(); ++k) y[k] += amounts[1] * second[k];
    return y;
}

Relaxed Relaxation::start_at(Weights weights) const {
    const Neighbours near = neighbours(weights);
    const Interval shares{share_of(near.cheaper->weights), share_of(near.cleaner->weights)};
    const double way = shares.width() > 0 ? (share_of(weights) - shares.low) / shares.width() : 0;
    Relaxed relaxed{weights, {near.cheaper->point.x, multipliers_at(weights)}};
    for (std::size_t v = 0; v < relaxed.point.x.size(); ++v)
        relaxed.point.x[v] += way * (near.cleaner->point.x[v] - relaxed.point.x[v]);
    return relaxed;
}

std::vector<Relaxed*> Relaxation::add(const std::vector<Weights>& weights) {
    return has_trade_off() ? add_until(weights, 1) : std::vector<Relaxed*>();
}

std::vector<Relaxed*> Relaxation::add_until(const std::vector<Weights>& weights, double until) {
    std::vector<Relaxed> solved(weights.size());
    run_.parallel(weights.size(), [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (run_.clock.fraction() > until) return;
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
    if (program.has_objective[of_emission]) chosen.push_back(&cleanest_);
    return chosen;
}

std::vector<Bound> Relaxation::bounds() {
    // The cap's multiplier is a carbon price, so every price tried bounds the least cost.
    if (const double cap = run_.problem.emission_cap; cap < unlimited) {
        const Limit allowed{of_emission, cap + cap_rounding * std::abs(cap) + cap_tolerance};
        for (const Relaxed& relaxed : trade_offs_)
            if (relaxed.weights[0] > 0)
                cheapest_.bound =
                    std::max(cheapest_.bound, allowed.on_line(relaxed.weights, relaxed.bound));
    }
    std::vector<Bound> bounds;
    for (const Relaxed* relaxed : bounding())
        if (relaxed->bound > -unlimited) bounds.push_back({relaxed->weights, relaxed->bound});
    return bounds;
}

std::vector<std::string> Relaxation::notes() const {
    const Problem& problem = run_.problem;
    std::vector<std::string> notes, plants;
    if (!program.loss_is_convex)
        notes.emplace_back("the loss matrix is not positive semidefinite, so the bounds are valid "
                           "but may be weak");
    for (std::size_t j = 0; j < problem.hydros; ++j)
        if (!problem.reservoirs[j].power.is_concave())
            plants.push_back(problem.names[problem.thermals + j]);
    if (!plants.empty())
        notes.push_back("hydro power is not concave at " + listed(plants) +
                        ", so the bounds are valid but may be weak");
    if (program.has_objective[of_cost] && cheapest_.met && cheapest_.has_surplus)
        notes.emplace_back("some prices are negative: wasting power would pay, so the bounds are "
                           "valid but may be weak");
    if (!cheapest_.met)
        notes.emplace_back(
            "the relaxation was not solved to the end, so the bounds are valid but may be weak");
    return notes;
}

} // namespace gdmocde::detail
