#include "commitment/goal.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace gdmocde::detail {
namespace {

/// A schedule within this share of a proven bound is optimal.
constexpr double closed_share = 2e-6;
/// Where the programme only approximates the case, other commitments are dispatched too: at most
/// this many, and no more than this many plant-periods in all.
constexpr int most_dispatches = 40;
constexpr double dispatched_cells = 2500;
/// Rounds that follow the tangents of the loss and hydro power.
constexpr int most_tangent_rounds = 6;
/// More than a polish is tried if the schedule lies above its solution by this share of that
/// solution's own gap.
constexpr double far_share = 0.5;
/// Generations of the full search at one commitment, for each unit of patience.
constexpr double generations_per_patience = 2;
/// That search is run at the best commitment, and at so many others for each unit of patience.
constexpr double searches_per_patience = 1;

/// A goal's solve, from its root onwards.
class GoalSearch {
  public:
    GoalSearch(const GoalSolver& solver, const GoalTask& task, Root& root, Random& random)
        : solver_(solver), task_(task), root_(root), random_(random),
          search_(solver.fleet, task.goal, root, task.effort, solver.clock, random),
          dispatcher_(solver.fleet, task.goal, solver.settings, solver.search, solver.clock,
                      random) {}

    void run(GoalOutcome& outcome) {
        search_.run(task_.parents);
        const NeighbourhoodSearch::Solution best = search_.best;
        dispatcher_.limit_price = best.limit_price;
        if (!best.x.empty() && !task_.bounds_only) realise(*root_.formulation, best.x, best.value);
        if (!best.misses && !task_.bounds_only && !is_near(best.value)) try_others(best);

        outcome.nodes += search_.nodes;
        outcome.closest = std::move(dispatcher_.closest);
        outcome.schedule = std::move(dispatcher_.best);
        if (!root_.whole) return;
        const double proven = search_.tree_bound - closed_share / 10 * std::abs(root_.value);
        outcome.impossible = proven == unlimited && !outcome.schedule;
        outcome.closed = dispatcher_.value - proven <= closed_share * std::abs(root_.value);
        if (std::isfinite(proven) && task_.goal.limit >= case_limit())
            add_tree_bounds(proven, outcome);
    }

  private:
    [[nodiscard]] bool is_near(double bound) const {
        return dispatcher_.value - bound <= closed_share * std::abs(bound);
    }

    /// A tree's bound holds for the case only if the goal's limit cuts off no schedule of it.
    [[nodiscard]] double case_limit() const {
        return task_.goal.limited[0] == 0 ? solver_.fleet.open.emission_cap : unlimited;
    }

    void add_tree_bounds(double proven, GoalOutcome& outcome) const {
        const Weights weights = task_.goal.weights;
        outcome.bounds.push_back({weights, proven});
        if (!task_.pure) return;
        const Weights rest{weights[0] - (*task_.pure)[0], weights[1] - (*task_.pure)[1]};
        outcome.bounds.push_back({*task_.pure, proven - root_.formulation->most(rest)});
    }

    double realise(const Formulation& formulation, const std::vector<double>& x, double value) {
        StateTable commitment = formulation.commitment(x);
        const double found = dispatcher_.realise(commitment, formulation.grid(x), value);
        tried_.emplace_back(found, std::move(commitment));
        return found;
    }

    void try_others(const NeighbourhoodSearch::Solution& best) {
        const Fleet& fleet = solver_.fleet;
        const double patience = task_.effort.patience;
        const auto generations = static_cast<std::int64_t>(1 + generations_per_patience * patience);
        const auto is_far = [&] {
            const double gap = best.value - std::max(root_.floor, search_.tree_bound);
            return dispatcher_.value - best.value >
                   task_.effort.gap * std::abs(best.value) / 2 + far_share * gap;
        };
        if (!dispatcher_.best || (is_far() && root_.formulation->wastes(best.x)))
            follow_tangents(best);
        if (!dispatcher_.best) dispatcher_.search_at(tried_.front().second, generations);

        const double affordable = patience * dispatched_cells /
                                  static_cast<double>(fleet.open.periods * fleet.open.plants);
        const int count = static_cast<int>(std::min<double>(affordable, most_dispatches));
        search_.enumerate(dispatcher_.value, dispatcher_.best ? count : most_dispatches,
                          [&](const std::vector<double>& x, double value) {
                              const StateTable commitment = root_.formulation->commitment(x);
                              for (const auto& [found, known] : tried_)
                                  if (known == commitment && found < unlimited) return found;
                              return realise(*root_.formulation, x, value);
                          });

        if (dispatcher_.best && !(fleet.has_ripples && is_far())) return;
        std::stable_sort(tried_.begin(), tried_.end(),
                         [](const auto& a, const auto& b) { return a.first < b.first; });
        std::set<StateTable> searched;
        const double searches = 1 + std::min(searches_per_patience * patience, affordable / 10);
        for (const auto& [found, commitment] : tried_)
            if (milp::length(searched) + 1 <= searches && !is_near(search_.tree_bound) &&
                searched.insert(commitment).second)
                dispatcher_.search_at(commitment, generations);
    }

    // The relaxation can waste power in the loss or the turbines, which no schedule can. So the
    // search is repeated with each replaced by its tangent at the last solution.
    void follow_tangents(const NeighbourhoodSearch::Solution& last) {
        Hints hints = root_.formulation->hints(root_.prices);
        const std::size_t valid_cuts = hints.cuts.size();
        std::vector<Cut> tangents = root_.formulation->tangents(last.x);
        if (tangents.empty()) return;
        std::vector<StateTable> parents{root_.formulation->commitment(last.x)};
        Effort effort = task_.effort;
        effort.patience = 0;
        for (int round = 0; round < most_tangent_rounds; ++round) {
            hints.cuts.resize(valid_cuts, Cut{});
            hints.cuts.insert(hints.cuts.end(), tangents.begin(), tangents.end());
            Root root(solver_.fleet, task_.goal, hints, parents, false, solver_.clock);
            if (!root.solved) return;
            NeighbourhoodSearch search(solver_.fleet, task_.goal, root, effort, solver_.clock,
                                       random_);
            search.run(parents);
            if (search.best.x.empty()) return;
            const double before = dispatcher_.value;
            realise(*root.formulation, search.best.x, -unlimited);
            if (before < unlimited && before - dispatcher_.value <= effort.gap * std::abs(before))
                return;
            tangents = root.formulation->tangents(search.best.x);
            parents = {root.formulation->commitment(search.best.x)};
        }
    }

    const GoalSolver& solver_;
    const GoalTask& task_;
    Root& root_;
    Random& random_;
    NeighbourhoodSearch search_;
    Dispatcher dispatcher_;
    std::vector<std::pair<double, StateTable>> tried_; ///< With the value of each one's schedule.
};

} // namespace

GoalOutcome GoalSolver::solve(const GoalTask& task, Random& random) const {
    GoalOutcome outcome;
    outcome.weights = task.goal.weights;
    for (const bool whole : {false, true}) {
        Root root(fleet, task.goal, task.hints, task.parents, whole, clock);
        outcome.impossible = root.contradictory && whole;
        if (root.bound.lower_bound > -unlimited) outcome.bounds.push_back(root.bound);
        if (root.solved) {
            outcome.weights = root.bound.weights;
            if (task.pure && root.limit_price == 0)
                outcome.bounds.push_back({*task.pure, root.bound_at(*task.pure)});
            GoalSearch(*this, task, root, random).run(outcome);
            outcome.hints = root.formulation->hints(root.prices);
        }
        // The states in doubt may hold no feasible commitment where the rest do.
        const bool hopeless = root.solved && (root.whole || root.formulation->misses(root.x));
        if (outcome.schedule || hopeless || !task.goal.firm || task.bounds_only || clock.expired())
            break;
    }
    return outcome;
}

} // namespace gdmocde::detail
