#include "commitment/commitment.hpp"

#include "commitment/ends.hpp"
#include "commitment/frontier.hpp"
#include "commitment/obstacles.hpp"
#include "dispatch/front.hpp"
#include "model/audit.hpp"
#include "proof/infeasibility.hpp"
#include "support/thread_pool.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Goals that find nothing new may add this many for each point wanted.
constexpr double spare_goals = 0.6;
/// Each pass that a time limit allows narrows the gap, and lengthens the patience, by this factor.
constexpr double pass_factor = 3;

class FrontSearch {
  public:
    FrontSearch(const Fleet& fleet, const Settings& settings, Stopwatch& clock,
                const DispatchSearch& search, Result& result)
        : fleet_(fleet), settings_(settings), options_(settings.options), clock_(clock),
          solver_{fleet, settings, search, clock}, result_(result), frontier_(fleet),
          pool_(settings.threads), has_limit_(options_.time_limit || settings.generations) {}

    void run() {
        result_.threads = static_cast<std::int64_t>(pool_.size());
        read_warm_start();
        const std::vector<GoalTask> ends = first_goals(fleet_, settings_);
        // Under a time limit, a rough front comes first.
        const bool hurried = options_.time_limit.has_value() && ends.size() > 1;
        std::vector<GoalOutcome> outcomes = solve(ends, hurried ? 0 : 1);
        if (ends.size() > 1 && !outcomes[0].schedule && outcomes[1].schedule) {
            std::vector<GoalTask> again{ends[0]};
            again[0].parents.push_back(fleet_.states_of(outcomes[1].schedule.value()));
            solve(again, 1);
        }
        if (ends.size() > 1) fill_holes(hurried ? 0 : 1);
        for (Schedule& earlier : feasible_starts_)
            frontier_.offer({std::move(earlier), ends[0].goal.weights, {}});
        if (frontier_.members.empty())
            result_.reasons = explain_failure(solver_, ends[0].goal, outcomes[0].impossible);
        double scale = hurried ? 1 : pass_factor;
        while (has_limit_ && result_.reasons.empty() && !stop() && refine(ends, scale))
            scale = std::min(scale * pass_factor, 1e4);
        result_.stop_reason = stop().value_or(StopReason::converged);
        finish(ends);
    }

  private:
    [[nodiscard]] std::optional<StopReason> stop() const {
        if (clock_.cancelled()) return StopReason::cancelled;
        if (clock_.expired()) return StopReason::time_limit;
        if (settings_.generations && result_.generations >= *settings_.generations)
            return StopReason::generations;
        return std::nullopt;
    }

    void read_warm_start() {
        for (const Schedule& given : options_.warm_start) {
            if (clock_.expired()) return;
            const Problem problem(fleet_.system, commitment_of(fleet_.system, given),
                                  fleet_.open.network);
            Evaluation checked = audit(problem, given, 1e-6);
            const Schedule& schedule = checked.schedule;
            starts_.emplace_back(Weights{schedule.cost, schedule.emission},
                                 fleet_.states_of(schedule));
            if (checked.violations.empty() &&
                schedule.cost <= options_.max_cost.value_or(unlimited) &&
                schedule.emission <= options_.max_emission.value_or(unlimited))
                feasible_starts_.push_back(std::move(checked.schedule));
        }
    }

    [[nodiscard]] bool uses(const char* part) const {
        return std::count(options_.without.begin(), options_.without.end(), part) == 0;
    }

    void prepare(GoalTask& task, double scale) const {
        Effort& effort = task.effort;
        effort.patience *= scale;
        effort.gap /= std::max(scale, 1.0);
        effort.crossover = uses("commitment_crossover");
        effort.mutation = uses("commitment_mutation");
        effort.windows = uses("commitment_windows");
        if (starts_.empty()) return;
        const auto score = [&](Weights totals) {
            const double excess = weighted(task.goal.limited, totals) - task.goal.limit;
            const double price = task.goal.likely_price > 0 ? 2 * task.goal.likely_price : 1e9;
            return weighted(task.goal.weights, totals) + (excess > 0 ? price * excess : 0);
        };
        const auto nearest =
            std::min_element(starts_.begin(), starts_.end(), [&](const auto& a, const auto& b) {
                return score(a.first) < score(b.first);
            });
        task.parents.insert(task.parents.begin(), nearest->second);
        effort.inherited = scale <= 1;
    }

    /// One generation. Tasks write only their own outcomes, which are then merged in order: that
    /// is what makes a run the same at any thread count.
    std::vector<GoalOutcome> solve(std::vector<GoalTask> tasks, double scale) {
        std::vector<GoalOutcome> outcomes(tasks.size());
        const std::function<void(Weights)> on_move = [this](Weights totals) { report(totals); };
        const auto work = [&](std::size_t k, std::size_t thread) {
            if (clock_.expired()) return;
            prepare(tasks[k], scale);
            if (thread == 0) tasks[k].effort.on_move = &on_move;
            Random random(options_.seed, static_cast<std::uint64_t>(result_.generations), k);
            outcomes[k] = solver_.solve(tasks[k], random);
        };
        if (tasks.size() == 1)
            work(0, 0);
        else
            pool_.run(tasks.size(), work);
        for (std::size_t k = 0; k < tasks.size(); ++k) {
            GoalOutcome& outcome = outcomes[k];
            result_.evaluations += outcome.nodes;
            for (const Bound& bound : outcome.bounds) add_bound(bound);
            if (outcome.closest && !result_.closest) result_.closest = std::move(outcome.closest);
            const bool kept =
                outcome.schedule && frontier_.offer({*outcome.schedule, outcome.weights,
                                                     std::move(outcome.hints), outcome.closed});
            if (!kept && !tasks[k].goal.firm) frontier_.note_empty(tasks[k]);
        }
        ++result_.generations;
        report();
        return outcomes;
    }

    void add_bound(Bound bound) {
        const double scale = bound.weights[0] > 0 ? bound.weights[0] : bound.weights[1];
        bound = {{bound.weights[0] / scale, bound.weights[1] / scale}, bound.lower_bound / scale};
        if (!std::isfinite(bound.lower_bound)) return;
        for (Bound& known : result_.bounds) {
            if (known.weights != bound.weights) continue;
            known.lower_bound = std::max(known.lower_bound, bound.lower_bound);
            return;
        }
        result_.bounds.push_back(bound);
    }

    /// `latest` is the cost and emission of a solution that is not yet on the front.
    void report(Weights latest = {unlimited, unlimited}) {
        if (!options_.progress) return;
        const auto& members = frontier_.members;
        Progress progress{result_.generations, result_.evaluations, clock_.seconds()};
        progress.points = static_cast<std::int64_t>(std::min(members.size(), settings_.points));
        progress.fraction =
            static_cast<double>(progress.points) / static_cast<double>(settings_.points);
        if (options_.time_limit) progress.fraction = std::min(clock_.fraction(), 1.0);
        if (!members.empty())
            latest = {members.front().schedule.cost, members.back().schedule.emission};
        progress.min_cost = latest[0];
        progress.min_emission = latest[1];
        if (!options_.progress(progress)) clock_.cancel();
    }

    void fill_holes(double scale) {
        double goals = (1 + spare_goals) * static_cast<double>(settings_.points);
        while (frontier_.members.size() < settings_.points && goals > 0 && !stop()) {
            const std::vector<GoalTask> tasks =
                frontier_.fill(settings_.points - frontier_.members.size(), inner_effort);
            if (tasks.empty()) return;
            goals -= static_cast<double>(tasks.size());
            solve(tasks, scale);
        }
    }

    /// Searches again for each point that is not proven. Returns whether there was any.
    bool refine(const std::vector<GoalTask>& ends, double scale) {
        keep_wanted(ends);
        const auto& members = frontier_.members;
        std::vector<GoalTask> tasks;
        for (std::size_t k = 0; k < ends.size(); ++k) {
            tasks.push_back(ends[k]);
            if (members.empty()) continue;
            const Frontier::Member& member = k == 0 ? members.front() : members.back();
            tasks.back().parents.push_back(fleet_.states_of(member.schedule));
            if (member.closed) tasks.pop_back();
        }
        for (std::size_t rank = 1; rank + 1 < members.size(); ++rank)
            if (!members[rank].closed) tasks.push_back(frontier_.revisit(rank, inner_effort));
        if (tasks.empty()) return false;
        solve(tasks, scale);
        if (ends.size() > 1) fill_holes(1);
        return true;
    }

    void keep_wanted(const std::vector<GoalTask>& ends) {
        auto& members = frontier_.members;
        if (ends.size() > 1 || members.empty()) {
            frontier_.thin(settings_.points);
            return;
        }
        const auto value = [&](const Frontier::Member& member) {
            return weighted(ends[0].goal.weights, {member.schedule.cost, member.schedule.emission});
        };
        members = {
            *std::min_element(members.begin(), members.end(),
                              [&](const auto& a, const auto& b) { return value(a) < value(b); })};
    }

    void finish(const std::vector<GoalTask>& ends) {
        keep_wanted(ends);
        // Under the case's cap, each bound with a price on emission also bounds the cost.
        const double cap = fleet_.open.emission_cap;
        for (const Bound& bound : std::vector(result_.bounds))
            if (cap < unlimited && bound.weights[0] > 0)
                add_bound({{1, 0}, bound.lower_bound - bound.weights[1] * forgiven(cap)});
        std::sort(result_.bounds.begin(), result_.bounds.end(), [](const Bound& a, const Bound& b) {
            return a.weights[1] * b.weights[0] < b.weights[1] * a.weights[0];
        });
        if (!result_.reasons.empty()) result_.bounds.clear();
        if (!result_.reasons.empty() || !frontier_.members.empty()) {
            result_.closest.reset();
        } else if (!result_.closest) {
            const Problem problem(fleet_.system, {}, fleet_.open.network);
            result_.closest = audit(problem, problem.schedule(problem.low), 1e-6);
        }

        for (Frontier::Member& member : frontier_.members) {
            Weights& weights = member.schedule.weights;
            for (const GoalTask& end : ends)
                if (end.pure && weights == end.goal.weights) weights = *end.pure;
            if (weights[0] > 0) weights = {1, weights[1] / weights[0]};
            result_.schedules.push_back(std::move(member.schedule));
        }
        if (result_.schedules.empty()) return;
        result_.status = Status::feasible;
        result_.compromise = fuzzy_compromise(result_.schedules);
    }

    const Fleet& fleet_;
    const Settings& settings_;
    const Options& options_;
    Stopwatch& clock_;
    GoalSolver solver_;
    Result& result_;
    Frontier frontier_;
    ThreadPool pool_;
    bool has_limit_;
    std::vector<std::pair<Weights, StateTable>> starts_; ///< With their cost and emission.
    std::vector<Schedule> feasible_starts_;
};

} // namespace

bool has_committable_units(const Case& system) {
    return std::any_of(system.thermal.begin(), system.thermal.end(),
                       [](const Thermal& unit) { return unit.committable; });
}

void solve_with_commitment(const Case& system, const Settings& settings, Stopwatch& clock,
                           const DispatchSearch& search, Result& result) {
    const Fleet fleet(system);
    result.reasons = find_unit_shortfalls(fleet);
    if (result.reasons.empty()) result.reasons = find_shortfalls(fleet.open);
    if (result.reasons.empty()) FrontSearch(fleet, settings, clock, search, result).run();
}

} // namespace gdmocde::detail
