// The one front that every method works on. It owns the members, the bounds, the limit that the
// options set, stopping, progress, the log and the notes, and makes the Result of them.
#pragma once

#include "front/archive.hpp"
#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "model/record.hpp"
#include "support/random.hpp"
#include "support/stopwatch.hpp"
#include "support/thread_pool.hpp"

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gdmocde::detail {

class Front {
  public:
    /// `given` serves for every member that has no commitment of its own.
    Front(const Problem& given, const Settings& chosen, Stopwatch& started);
    Front(const Front&) = delete;
    Front& operator=(const Front&) = delete;
    virtual ~Front();

    /// Calls body(task, thread, random) for each task, and skips those that come after a stop.
    /// Tasks may read shared state but write only their own, which the caller then merges in task
    /// order: that is what makes a run the same at any thread count.
    template <class Body>
    void parallel(std::size_t tasks, const Body& body) {
        const std::uint64_t round = ++rounds_;
        pool_.run(tasks, [&](std::size_t task, std::size_t thread) {
            if (clock.expired()) return;
            Random random(settings.options.seed, round, task);
            body(task, thread, random);
        });
    }
    [[nodiscard]] std::size_t threads() const { return pool_.size(); }
    /// A lone task of `parallel` may use the threads itself.
    ThreadPool& pool() { return pool_; }

    /// How much of an objective the dispatch can change: its distance from what the plants incur
    /// when idle. Tolerances are shares of this, so that a constant term cannot loosen them.
    [[nodiscard]] double variable_part(std::size_t objective, Weights totals) const {
        return std::abs(totals[objective] - idle_totals_[objective]);
    }
    [[nodiscard]] double variable_part(Weights weights, Weights totals) const {
        return weights[0] * variable_part(0, totals) + weights[1] * variable_part(1, totals);
    }
    /// Whether two schedules differ in an objective by no more than the solver's own inaccuracy.
    [[nodiscard]] bool are_alike(std::size_t objective, const Candidate& a,
                                 const Candidate& b) const;
    /// The members that best stand for the archive, or the one that the options ask for.
    [[nodiscard]] std::vector<std::size_t> chosen_ranks() const;

    /// The budget, or else the lower of `max_emission` and the case's cap.
    [[nodiscard]] Limit limit() const;

    /// Keeps the highest bound for each trade-off.
    void add_bound(Bound bound);
    /// The bounds on cost alone and on emission alone.
    [[nodiscard]] Weights least_totals() const;
    /// Says why the bounds may be weak, from the case and from the relaxation at least cost.
    void note_weak_bounds(const Record& record, bool is_solved, bool has_negative_prices);
    /// The simplex method has run out of pivots, so the run cannot end as converged.
    void note_stall() { has_stalled_ = true; }

    /// The limit that has been reached, if any.
    [[nodiscard]] std::optional<StopReason> stop() const;
    /// The share of the generation or time limit that is used; 0 without either.
    [[nodiscard]] double fraction() const;
    /// Whether a search may pace itself by the clock. Under a limit on generations it may not, or a
    /// run that they end would not repeat.
    [[nodiscard]] bool follows_clock() const {
        return settings.options.time_limit && !settings.generations;
    }
    /// The share of the time limit that is used, if the search follows the clock; else 0.
    [[nodiscard]] double pace() const { return follows_clock() ? clock.fraction() : 0; }
    /// Keeps back from the time limit what auditing so many schedules like `sample` will take.
    void allow_for_audits(const Candidate& sample, std::size_t count);

    /// Counts a generation and reports it. `estimate` is the share done of a run without limits.
    void end_generation(double estimate);
    /// `latest` stands in for the least cost and emission while there is no member.
    void report(double estimate, Weights latest = {unlimited, unlimited});
    [[nodiscard]] virtual std::int64_t evaluations() const { return evaluations_; }
    void count_evaluations(std::int64_t count) { evaluations_ += count; }

    /// These write to the options' log, and only the caller's thread may use them.
    void log_start() const;
    void log_phase(const std::string& phase) const;
    void log(const std::string& text, double seconds) const;

    /// `reasons` are proofs of infeasibility, if there are any. The archive loses its grids.
    Result finish(std::vector<Reason> reasons);

    const Problem& problem;
    const Settings& settings;
    Stopwatch& clock;
    Archive archive;
    bool cap_binds = false;
    StopReason ending = StopReason::converged; ///< Of a run that reaches no limit.

  protected:
    Weights idle_totals_{0, 0};

  private:
    void send_progress();
    [[nodiscard]] Evaluation audited(const Candidate& member, bool by_plant) const;
    [[nodiscard]] Weights trade_off_at(const std::vector<std::size_t>& ranks, std::size_t k) const;
    std::vector<Schedule> take_schedules();
    [[nodiscard]] const Candidate& closest() const;

    ThreadPool pool_;
    std::vector<Bound> bounds_; ///< From cost alone to emission alone.
    std::vector<std::string> notes_;
    Progress progress_; ///< As last sent.
    bool has_stalled_ = false;
    std::uint64_t rounds_ = 0;
    std::int64_t generation_ = 0, evaluations_ = 0;
};

} // namespace gdmocde::detail
