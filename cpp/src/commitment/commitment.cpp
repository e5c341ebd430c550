#include "commitment/commitment.hpp"

#include "commitment/holes.hpp"
#include "commitment/sharing.hpp"
#include "model/check.hpp"
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gdmocde::detail {
namespace {

/// Passes under a limit raise the effort to no more than this many times the first.
constexpr double most_effort = 1e4;

class CommitmentSearch {
  public:
    CommitmentSearch(const Fleet& fleet, Front& front)
        : fleet_(fleet), tuning_(fleet.tuning), front_(front), options_(front.settings.options),
          holes_(fleet, front), sharing_(fleet, front), ends_(first_tasks()) {}

    std::vector<Reason> run() {
        const bool is_front = ends_.size() > 1;
        // To time one audit would delay the first schedule by more than the audit takes.
        if (options_.time_limit && is_front)
            front_.allow_for_audits(all_online(), front_.settings.points);
        if (options_.time_limit && !is_front) {
            grace_ = tuning_.grace_share * *options_.time_limit;
            front_.clock.set_aside(-grace_);
        }
        read_warm_start();
        // Under a time limit, a rough front comes first.
        const double first_scale = front_.follows_clock() && is_front ? 0 : 1;
        std::vector<PointTask> firsts = ends_;
        firsts.front().is_first = true;
        const std::vector<PointOutcome> outcomes = solve(std::move(firsts), first_scale);
        note(outcomes.front());
        if (!outcomes.front().is_found) {
            std::vector<Reason> reasons = recover(outcomes);
            if (!reasons.empty()) return reasons;
        }
        if (is_front) fill_holes(first_scale);
        for (const Candidate& earlier : warm_) front_.archive.offer(earlier);
        for (double scale = first_scale > 0 ? tuning_.pass_factor : 1;
             front_.settings.has_run_limit() && !front_.stop() && refine(scale);)
            scale = std::min(scale * tuning_.pass_factor, most_effort);
        if (front_.archive.empty()) front_.archive.offer(all_online());
        return {};
    }

  private:
    /// Whether the points' searches only propose commitments, for the dispatch method to optimise.
    [[nodiscard]] bool shares() const { return ends_.size() > 1 && fleet_.has_ripples; }

    /// An end of the front.
    [[nodiscard]] PointTask least(std::size_t objective) const {
        const double rate = fleet_.steepest_price({1, 0}) / fleet_.steepest_price({0, 1});
        const double tie = tuning_.tie_weight;
        PointTask task{{}, tuning_.single};
        task.effort.gap *= Interval{tuning_.least_gap_factor, 1}.clamp(fleet_.largest_share() /
                                                                       tuning_.lumpy_share);
        task.goal.weights = objective == of_emission
                                ? Weights{tie / rate, 1}
                                : Weights{1, fleet_.has_objective[of_emission] ? tie * rate : 0};
        task.pure = objective == of_emission ? Weights{0, 1} : Weights{1, 0};
        return task;
    }

    /// The point that the options ask for, or the two ends of the front.
    [[nodiscard]] std::vector<PointTask> first_tasks() const {
        const Limit limit = front_.limit();
        PointTask first = least(limit.other());
        first.goal.limit = limit;
        if (options_.carbon_price.value_or(0) > 0) {
            first.goal.weights = {1, options_.carbon_price.value()};
            first.pure.reset();
        }
        if (front_.settings.wants_one_schedule() || !fleet_.has_objective[of_emission])
            return {first};
        PointTask cleanest = least(of_emission);
        if (!fleet_.has_objective[of_cost]) return {cleanest};
        if (front_.settings.points == 1) return {first};
        const bool is_small = fleet_.is_small_and_linear;
        first.effort = cleanest.effort = is_small ? tuning_.small_end : tuning_.end;
        if (!is_small && !fleet_.has_ripples) first.effort = tuning_.cheapest_end;
        return {first, cleanest};
    }

    /// A schedule as it stands, at its own commitment.
    [[nodiscard]] Candidate assessed(const Schedule& given) const {
        const Table online = commitment_of(fleet_.assembly.system, given);
        Candidate candidate;
        candidate.commitment = std::make_shared<Commitment>(Commitment{fleet_.assembly, online});
        const Problem problem = candidate.commitment->problem();
        candidate.x = problem.grid(given);
        Check(problem).run(candidate);
        return candidate;
    }

    /// Every unit at its least output wherever it may run.
    [[nodiscard]] Candidate all_online() const {
        const Problem problem = fleet_.assembly.at();
        return assessed(problem.schedule(problem.low));
    }

    void read_warm_start() {
        for (const Schedule& given : options_.warm_start)
            if (!front_.clock.expired())
                warm_.emplace_back(assessed(given)).tuned_for = given.weights;
    }

    void prepare(PointTask& task, double scale) const {
        task.effort.patience *= scale;
        task.effort.closing *= scale;
        task.effort.gap /= std::max(scale, 1.0);
        if (warm_.empty()) return;
        const auto score = [&](const Candidate& earlier) {
            const double excess = task.goal.limit.excess(earlier.totals());
            const double price = task.goal.likely_price > 0 ? 2 * task.goal.likely_price : 1e9;
            return weighted(task.goal.weights, earlier.totals()) + price * std::max(excess, 0.0);
        };
        const auto nearest = std::min_element(
            warm_.begin(), warm_.end(),
            [&](const Candidate& a, const Candidate& b) { return score(a) < score(b); });
        task.parents.insert(task.parents.begin(), fleet_.states_of(*nearest->commitment));
        task.is_warm = scale <= 1;
        // A tree gains little from a known solution, and would undo what a warm start saves.
        if (task.is_warm && ends_.size() > 1) task.effort.closing = 0;
    }

    /// One generation, with the tasks' efforts multiplied by `scale`.
    std::vector<PointOutcome> solve(std::vector<PointTask> tasks, double scale) {
        std::vector<PointOutcome> outcomes(tasks.size());
        // Only the caller's thread may log, so the lines of parallel tasks wait.
        std::vector<std::vector<std::pair<std::string, double>>> lines(tasks.size());
        front_.parallel(tasks.size(), [&](std::size_t k, std::size_t thread, Random& random) {
            PointTask& task = tasks[k];
            prepare(task, scale);
            task.only_proposes = shares() && scale <= 1;
            if (task.only_proposes && fleet_.open.has_curved_hydro())
                task.effort =
                    task.goal.limit.is_set() ? tuning_.proposing : tuning_.proposing_weighted;
            if (thread == 0)
                task.on_incumbent = [&](Weights totals) {
                    if (grace_ > 0 && totals[of_cost] < unlimited)
                        front_.clock.set_aside(std::exchange(grace_, 0));
                    front_.report(done(), totals);
                };
            if (options_.log)
                task.log = [&, k](std::string text) {
                    if (tasks.size() == 1) return front_.log(text, front_.clock.seconds());
                    lines[k].emplace_back(std::move(text), front_.clock.seconds());
                };
            ThreadPool alone(1);
            outcomes[k] = search_point(fleet_, front_, task,
                                       tasks.size() == 1 ? front_.pool() : alone, random);
        });
        for (std::size_t k = 0; k < tasks.size(); ++k) {
            for (const auto& [text, seconds] : lines[k]) front_.log(text, seconds);
            front_.count_evaluations(outcomes[k].nodes);
            for (const Bound& bound : outcomes[k].bounds) front_.add_bound(bound);
            if (outcomes[k].stalled) front_.note_stall();
            if (shares() && outcomes[k].is_found)
                sharing_.propose(fleet_.states_of(*outcomes[k].best.commitment));
            holes_.merge(tasks[k], outcomes[k]);
        }
        front_.end_generation(done());
        return outcomes;
    }

    /// The share of the points that the front has, unless a limit tells how far the run is.
    [[nodiscard]] double done() const {
        if (front_.settings.has_run_limit()) return 0;
        return static_cast<double>(front_.archive.size()) /
               static_cast<double>(front_.settings.points);
    }

    void note(const PointOutcome& first) {
        Point duals;
        fleet_.record.set_duals(first.duals.duals, duals);
        front_.note_weak_bounds(fleet_.record, first.is_solved,
                                fleet_.record.has_negative_price(duals));
        front_.cap_binds = fleet_.open.cap.is_set() && first.weights != ends_[0].goal.weights;
    }

    /// After the first task has failed: tries it again from the schedule that is furthest within
    /// its limit, and failing that seeks a proof that there is none.
    std::vector<Reason> recover(const std::vector<PointOutcome>& outcomes) {
        const Limit limit = ends_[0].goal.limit;
        PointOutcome other = outcomes.back();
        if (ends_.size() == 1 && limit.is_set()) other = solve({least(limit.objective)}, 1).front();
        const auto unreachable = [&] {
            return find_unreachable_limit(fleet_.open, options_, front_.least_totals());
        };
        const bool is_operable = other.best.operable();
        if (is_operable && !unreachable().empty()) return unreachable();
        PointTask again = ends_[0];
        if (is_operable) again.parents.push_back(fleet_.states_of(*other.best.commitment));
        if (other.is_found && solve({again}, 1).front().is_found) return {};
        if (!front_.chosen_ranks().empty() || front_.clock.expired()) return {};

        if (!is_operable) {
            front_.log_phase("diagnosis");
            std::vector<Reason> reasons = prove_least_miss(fleet_, front_.clock);
            if (reasons.empty()) reasons = unreachable();
            if (!reasons.empty()) return reasons;
        }
        // The proof must also rule out a schedule that passes the limit by the audit's tolerance.
        again.goal.limit.value = limit.accepted();
        if (!limit.is_set() || !outcomes.front().impossible ||
            !solve({again}, 1).front().impossible)
            return {};
        return {{limit.objective == of_cost ? "budget" : "emission_cap",
                 0,
                 {},
                 0,
                 "no commitment keeps both the other constraints and the limit of " +
                     exact(limit.value)}};
    }

    void fill_holes(double scale) {
        double left = (shares() ? tuning_.proposals : 1 + tuning_.spare_searches) *
                      static_cast<double>(front_.settings.points);
        while (left > 0 && !front_.stop()) {
            const std::vector<PointTask> tasks = holes_.fill();
            if (tasks.empty()) break;
            left -= static_cast<double>(tasks.size());
            solve(tasks, scale);
        }
        if (shares()) sharing_.run();
    }

    /// Searches again for each point that is not proven. Returns whether there was any.
    bool refine(double scale) {
        const std::vector<std::size_t> ranks = front_.chosen_ranks();
        std::vector<PointTask> tasks;
        for (std::size_t k = 0; k < ends_.size(); ++k) {
            tasks.push_back(ends_[k]);
            if (ranks.empty()) continue;
            const std::size_t rank = k == 0 ? ranks.front() : ranks.back();
            tasks.back().parents.push_back(fleet_.states_of(*front_.archive[rank].commitment));
            if (holes_.is_closed(rank)) tasks.pop_back();
        }
        for (std::size_t k = 1; k + 1 < ranks.size(); ++k)
            if (!holes_.is_closed(ranks[k])) tasks.push_back(holes_.revisit(ranks, k));
        if (tasks.empty()) return false;
        solve(tasks, scale);
        if (ends_.size() > 1) fill_holes(1);
        return true;
    }

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    Front& front_;
    const Options& options_;
    HolePlanner holes_;
    Sharing sharing_;
    std::vector<PointTask> ends_;
    std::vector<Candidate> warm_;
    double grace_ = 0; ///< Seconds beyond the time limit, until there is a schedule.
};

} // namespace

Result commit_units(const Fleet& fleet, const Settings& settings, Stopwatch& clock) {
    Front front(fleet.open, settings, clock);
    front.log_start();
    std::vector<Reason> reasons = find_unit_shortfalls(fleet.open, fleet.units);
    if (reasons.empty()) reasons = find_shortfalls(fleet.open);
    if (reasons.empty()) reasons = CommitmentSearch(fleet, front).run();
    return front.finish(std::move(reasons));
}

} // namespace gdmocde::detail
