#include "commitment/point_search.hpp"

#include "commitment/dispatcher.hpp"
#include "commitment/first_schedule.hpp"
#include "commitment/lns.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace gdmocde::detail {
namespace {

/// A schedule within this share of a proven bound is optimal.
constexpr double closed_share = 2e-6;

/// A point's search, from its solved root onwards.
class PointSearch {
  public:
    PointSearch(const Fleet& fleet, const Front& front, const PointTask& task, Root& root,
                Workers workers, Random& random)
        : fleet_(fleet), tuning_(fleet.tuning), front_(front), task_(task), root_(root),
          workers_(workers), random_(random),
          lns_(fleet, task.goal, root, task.effort, front.settings.use, workers, random),
          dispatcher_(fleet, task.goal, front, random) {
        lns_.on_heuristic = [this](const char* name, bool improved) {
            if (task_.on_incumbent) task_.on_incumbent(lns_.incumbent.totals);
            if (improved) log(name, lns_.incumbent.value);
        };
    }

    void run(PointOutcome& outcome) {
        lns_.run(task_.parents, task_.is_warm);
        const Solution best = lns_.incumbent;
        dispatcher_.limit_price = best.limit_price;
        if (!best.x.empty()) realise(*root_.formulation, best.x, best.value);
        const bool is_enough = task_.only_proposes && dispatcher_.has_schedule();
        if (!best.misses && !is_near(best.value) && !is_enough) try_others(best);
        log("dispatch", dispatcher_.value);

        outcome.nodes += lns_.sub_mips.nodes;
        outcome.is_found = dispatcher_.has_schedule();
        if (!dispatcher_.best.x.empty()) outcome.best = std::move(dispatcher_.best);
        if (!root_.has_all_states) return;
        const double proven = lns_.tree_bound - closed_share / 10 * std::abs(root_.value);
        outcome.impossible = proven == unlimited && !outcome.is_found;
        outcome.closed = dispatcher_.value - std::max(proven, root_.proven) <=
                         closed_share * std::abs(root_.value);
        // The tree's bound holds for the case only if the limit cuts off no schedule of it.
        const Limit& limit = task_.goal.limit;
        const double own = limit.objective == of_emission ? fleet_.open.cap.value : unlimited;
        if (std::isfinite(proven) && limit.value >= own) add_tree_bounds(proven, outcome);
    }

  private:
    void log(const char* name, double value) const {
        if (!task_.log) return;
        task_.log(
            formatted("%s: objective %.8g, bound %.8g, nodes %lld, work %.3g", name, value,
                      std::max(root_.proven, root_.has_all_states ? lns_.tree_bound : -unlimited),
                      static_cast<long long>(lns_.sub_mips.nodes), lns_.sub_mips.work));
    }

    [[nodiscard]] bool is_near(double bound) const {
        return dispatcher_.value - bound <= closed_share * std::abs(bound);
    }

    void add_tree_bounds(double proven, PointOutcome& outcome) const {
        const Weights weights = task_.goal.weights;
        outcome.bounds.push_back({weights, proven});
        if (!task_.pure) return;
        const Weights rest{weights[0] - (*task_.pure)[0], weights[1] - (*task_.pure)[1]};
        outcome.bounds.push_back({*task_.pure, proven - root_.formulation->most(rest)});
    }

    double realise(const Formulation& formulation, const std::vector<double>& x, double value) {
        StateTable states = formulation.states(x);
        const double found = dispatcher_.realise(states, formulation.grid(x), value);
        tried_.emplace_back(found, std::move(states));
        return found;
    }

    /// Where the MILP only approximates the case, its best commitment need not be the true best.
    void try_others(const Solution& best) {
        const double patience = task_.effort.patience;
        const auto generations = static_cast<std::int64_t>(1 + tuning_.generations * patience);
        const auto is_far = [&] {
            const double gap = best.value - std::max(root_.floor, lns_.tree_bound);
            return dispatcher_.value - best.value >
                   task_.effort.gap * std::abs(best.value) / 2 + tuning_.far_share * gap;
        };
        if (!dispatcher_.has_schedule() || (is_far() && root_.formulation->wastes(best.x)))
            follow_tangents(best);
        if (!dispatcher_.has_schedule()) dispatcher_.search_at(tried_.front().second, generations);

        const double affordable = patience * tuning_.dispatched_cells /
                                  static_cast<double>(fleet_.open.periods * fleet_.open.plants);
        const int most = tuning_.most_dispatches;
        const int count = static_cast<int>(std::min<double>(affordable, most));
        lns_.enumerate(dispatcher_.value, dispatcher_.has_schedule() ? count : most,
                       [&](const std::vector<double>& x, double value) {
                           const StateTable states = root_.formulation->states(x);
                           for (const auto& [found, known] : tried_)
                               if (known == states && found < unlimited) return found;
                           return realise(*root_.formulation, x, value);
                       });

        if (dispatcher_.has_schedule() && !(fleet_.has_ripples && is_far())) return;
        std::stable_sort(tried_.begin(), tried_.end(),
                         [](const auto& a, const auto& b) { return a.first < b.first; });
        std::set<StateTable> searched;
        const double searches = 1 + std::min(tuning_.searches * patience, affordable / 10);
        for (const auto& [found, states] : tried_)
            if (milp::length(searched) + 1 <= searches && !is_near(lns_.tree_bound) &&
                searched.insert(states).second)
                dispatcher_.search_at(states, generations);
    }

    // The relaxation can waste power in the loss or the turbines, which no schedule can. So the
    // search is repeated with each replaced by its tangent at the last solution.
    void follow_tangents(const Solution& last) {
        DualStart start = root_.formulation->by_key(root_.system_duals);
        start.planes = root_.formulation->tangents(last.x);
        if (start.planes.empty()) return;
        std::vector<StateTable> parents{root_.formulation->states(last.x)};
        const Effort effort{task_.effort.gap, 0};
        for (int round = 0; round < tuning_.most_tangent_rounds; ++round) {
            Root root(fleet_, task_.goal, workers_);
            root.relax(start, parents, false);
            if (!root.is_solved()) return;
            Lns lns(fleet_, task_.goal, root, effort, front_.settings.use, workers_, random_);
            lns.run(parents, task_.is_warm);
            const std::vector<double>& x = lns.incumbent.x;
            if (x.empty()) return;
            const double before = dispatcher_.value;
            realise(*root.formulation, x, -unlimited);
            if (before < unlimited && before - dispatcher_.value <= effort.gap * std::abs(before))
                return;
            start.planes = root.formulation->tangents(x);
            parents = {root.formulation->states(x)};
        }
    }

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    const Front& front_;
    const PointTask& task_;
    Root& root_;
    Workers workers_;
    Random& random_;
    Lns lns_;
    Dispatcher dispatcher_;
    std::vector<std::pair<double, StateTable>> tried_; ///< With the value of each one's schedule.
};

void log_root(const PointTask& task, const Root& root) {
    if (!task.log || !root.formulation) return;
    task.log(formatted(
        "root at weights (%.4g, %.4g): bound %.8g, columns %zu, rows %zu, work %.3g%s",
        task.goal.weights[0], task.goal.weights[1], root.proven,
        root.formulation->model.columns.size(), root.formulation->model.rows.size(),
        static_cast<double>(root.work), root.status == Root::Status::stalled ? ", stalled" : ""));
}

/// Returns whether a core with more states could succeed where this has failed.
bool search_from_root(const Fleet& fleet, const Front& front, const PointTask& task,
                      const DualStart& start, bool all_states, Workers workers, Random& random,
                      PointOutcome& outcome) {
    Root root(fleet, task.goal, workers);
    root.relax(start, task.parents, all_states, front.follows_clock());
    outcome.impossible = root.status == Root::Status::infeasible && all_states;
    outcome.stalled = root.status == Root::Status::stalled;
    outcome.is_solved = root.is_solved() && !root.is_cut_off;
    outcome.bounds.push_back(root.bound);
    log_root(task, root);
    if (root.is_solved()) {
        outcome.weights = task.goal.weights_at(root.limit_price);
        if (fleet.has_curves)
            outcome.bounds.push_back({outcome.weights, root.bound_at(outcome.weights)});
        if (task.pure && *task.pure != task.goal.weights && root.limit_price == 0)
            outcome.bounds.push_back({*task.pure, root.bound_at(*task.pure)});
        PointSearch(fleet, front, task, root, workers, random).run(outcome);
        outcome.duals = root.last();
        if (!fleet.has_open_states) root.formulation->drop_slack(root.x, outcome.duals.duals);
    }
    const bool hopeless =
        root.is_solved() && (root.has_all_states || root.formulation->misses(root.x));
    return !outcome.is_found && !hopeless && task.goal.firm && !front.clock.expired();
}

} // namespace

PointOutcome search_point(const Fleet& fleet, const Front& front, const PointTask& task,
                          ThreadPool& pool, Random& random) {
    const Workers workers{front.clock, pool};
    PointOutcome outcome;
    outcome.weights = task.goal.weights;
    DualStart start = task.start;
    Dispatcher early(fleet, task.goal, front, random);
    if (task.is_first) {
        const StateTable* wanted = task.is_warm ? &task.parents.front() : nullptr;
        if (auto first = find_first_schedule(fleet, task.goal, wanted, early, workers)) {
            outcome.bounds.push_back(first->bound);
            // Its rows serve the root. So do its prices, unless there are starts for them to
            // ignore.
            start.add(first->start, fleet.has_open_states ? 0 : 1);
            if (fleet.has_open_states) start.unit_prices.clear();
        }
        if (early.has_schedule() && task.log)
            task.log(formatted("first schedule: objective %.8g", early.value));
        if (early.has_schedule() && task.on_incumbent) task.on_incumbent(early.best.totals());
    }
    const auto search = [&](const PointTask& own, bool all_states) {
        return search_from_root(fleet, front, own, start, all_states, workers, random, outcome);
    };
    // A core may hold no feasible commitment. All states are the last resort, as they can be many.
    bool needs_more = search(task, false);
    if (needs_more && early.has_schedule()) {
        PointTask again = task;
        again.parents.insert(again.parents.begin(), fleet.states_of(*early.best.commitment));
        needs_more = search(again, false);
    }
    if (needs_more) search(task, true);
    const auto score = [&](const Candidate& one) { return one.score(task.goal.weights); };
    if (early.has_schedule() && (!outcome.is_found || score(early.best) < score(outcome.best))) {
        outcome.best = std::move(early.best);
        outcome.is_found = true;
        outcome.impossible = false;
    }
    if (task.pure && outcome.best.tuned_for == task.goal.weights)
        outcome.best.tuned_for = *task.pure;
    return outcome;
}

} // namespace gdmocde::detail
