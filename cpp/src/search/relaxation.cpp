#include "search/relaxation.hpp"

#include "proof/infeasibility.hpp"
#include "proof/lagrangian.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// The weight that an end of the front gives the other objective, to break ties.
constexpr double tie_break = 1e-5;
constexpr int cap_bisections = 16;

/// Whether a nonlinear row's multiplier is below zero by more than rounding.
bool has_negative_price(const Program& program, const Point& point) {
    double largest = 0, most_negative = 0;
    for (std::size_t k = 0; k < program.rows.size(); ++k) {
        largest = std::max(largest, std::abs(point.y[k]) / program.rows[k].megawatts);
        if (program.is_one_sided(k)) most_negative = std::max(most_negative, -point.y[k]);
    }
    return most_negative > 1e-4 * largest;
}

/// 0 to count - 1, the ends first and then ever finer, so that a run cut short is still spread.
std::vector<std::size_t> coarse_to_fine(std::size_t count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    const auto level = [&](std::size_t k) {
        return k == 0 || k + 1 == count ? count : k & (~k + 1);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return level(a) > level(b); });
    return order;
}

} // namespace

Relaxation::Relaxation(Run& run) : program(run.problem), run_(run) {
    solvers.reserve(run.threads());
    solvers.emplace_back(program, run.clock);
    while (solvers.size() < run.threads()) solvers.push_back(solvers.front());
    has_cost_ = program.has_objective[0];
    has_emission_ = program.has_objective[1];
    cleanest_.weights = {0, 1};
    run.parallel(2, [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (task == 0)
            solve(cheapest_, thread);
        else if (has_emission_)
            solve(cleanest_, thread);
    });
    // A run stopped this early still has the bound of zero multipliers: every unit at its best.
    const Point start{std::vector<double>(program.variables.size()),
                      std::vector<double>(program.rows.size())};
    for (Relaxed* end : {&cheapest_, &cleanest_})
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
    const auto [cost, emission] = program.totals(relaxed.point.x);
    relaxed.cost = cost;
    relaxed.emission = emission;
}

std::vector<Reason> Relaxation::disprove() {
    if (!cheapest_.met && !run_.clock.expired()) {
        Point point;
        solvers[0].relax({0, 0}, solvers[0].limits(), point);
        if (const double proof = lagrangian_bound(program, {0, 0}, point); proof > 0)
            return {explain_multipliers(program, point, proof)};
    }
    if (cleanest_.bound > run_.problem.emission_cap * (1 + 1e-6) + 1e-6)
        return {explain_cap(run_.problem, cleanest_.bound)};
    return {};
}

Weights Relaxation::weights_at(double share) const {
    const auto range = [](double a, double b) {
        return std::max({a - b, 1e-3 * std::abs(a), 1e-3 * std::abs(b), 1e-12});
    };
    return {1 - share, share * range(cleanest_.cost, cheapest_.cost) /
                           range(cheapest_.emission, cleanest_.emission)};
}

Relaxed Relaxation::between_ends(double share) const {
    Relaxed relaxed;
    relaxed.weights = weights_at(share);
    relaxed.point = cheapest_.point;
    for (std::size_t v = 0; v < relaxed.point.x.size(); ++v)
        relaxed.point.x[v] += share * (cleanest_.point.x[v] - relaxed.point.x[v]);
    for (std::size_t k = 0; k < relaxed.point.y.size(); ++k)
        relaxed.point.y[k] =
            relaxed.weights[0] * relaxed.point.y[k] + relaxed.weights[1] * cleanest_.point.y[k];
    return relaxed;
}

double Relaxation::share_at_cap() {
    // The cap's multiplier is a carbon price, and every price tried bounds the least cost.
    const double cap = run_.problem.emission_cap;
    Interval share{0, 1};
    for (int k = 0; k < cap_bisections && run_.clock.fraction() < 0.5 && !run_.clock.expired();
         ++k) {
        const double middle = (share.low + share.high) / 2;
        Relaxed relaxed = between_ends(middle);
        solve(relaxed, 0);
        const auto [u, v] = relaxed.weights;
        cheapest_.bound =
            std::max(cheapest_.bound, (relaxed.bound - v * (cap * (1 + 1e-9) + 1e-6)) / u);
        (relaxed.emission > cap ? share.low : share.high) = middle;
    }
    return share.high;
}

void Relaxation::sweep(std::size_t count, double until) {
    if (!has_cost_ || !has_emission_ || cheapest_.point.y.empty() || cleanest_.point.y.empty()) {
        trade_offs_ = {has_emission_ && !has_cost_ ? cleanest_ : cheapest_};
        return;
    }
    cap_binds_ = cheapest_.emission > run_.problem.emission_cap;
    if (cap_binds_) cap_share_ = share_at_cap();
    // Valve points can put a cheaper trade-off under the cap than the relaxation does.
    const std::size_t cheaper = cap_binds_ ? count / 4 : 0;
    const auto share_of = [&](std::size_t k) {
        if (k < cheaper) return cap_share_ * static_cast<double>(k) / static_cast<double>(cheaper);
        const double first = cap_binds_ ? cap_share_ : 0;
        return first + (1 - first) * static_cast<double>(k - cheaper) /
                           static_cast<double>(count - 1 - cheaper);
    };
    trade_offs_.resize(count);
    const std::vector<std::size_t> order = coarse_to_fine(count);
    run_.parallel(count, [&](std::size_t task, std::size_t thread, Random& /*random*/) {
        if (task >= 2 && run_.clock.fraction() > until) return;
        const std::size_t k = order[task];

        trade_offs_[k] = between_ends(std::clamp(share_of(k), tie_break, 1 - tie_break));
        solve(trade_offs_[k], thread);
    });
    trade_offs_.erase(
        std::remove_if(trade_offs_.begin(), trade_offs_.end(),
                       [](const Relaxed& relaxed) { return relaxed.point.y.empty(); }),
        trade_offs_.end());
    if (trade_offs_.empty()) trade_offs_ = {cheapest_};
}

std::vector<Bound> Relaxation::bounds() const {
    std::vector<Bound> bounds;
    const auto add = [&](const Relaxed& relaxed) {
        if (relaxed.bound > -unlimited) bounds.push_back({relaxed.weights, relaxed.bound});
    };
    add(cheapest_);
    for (std::size_t k = 1; k + 1 < trade_offs_.size(); ++k)
        if (!cap_binds_ || trade_offs_[k].weights[0] <= 1 - cap_share_) add(trade_offs_[k]);
    if (has_emission_) add(cleanest_);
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
    if (has_cost_ && cheapest_.met && cheapest_.has_surplus)
        notes.emplace_back("some prices are negative: wasting power would pay, so the bounds are "
                           "valid but may be weak");
    if (!cheapest_.met)
        notes.emplace_back(
            "the relaxation was not solved to the end, so the bounds are valid but may be weak");
    return notes;
}

} // namespace gdmocde::detail
