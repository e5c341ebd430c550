#pragma once

#include "evolution/archive.hpp"
#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "repair/assessor.hpp"
#include "support/random.hpp"
#include "support/stopwatch.hpp"
#include "support/thread_pool.hpp"

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// What every part of one solve shares.
class Run {
  public:
    Run(const Problem& given, const Settings& chosen, Stopwatch& started);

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

    /// Calls body(task) for each task, even after a stop.
    template <class Body>
    void finish(std::size_t tasks, const Body& body) {
        pool_.run(tasks, [&](std::size_t task, std::size_t /*thread*/) { body(task); });
    }

    /// Counts a generation and reports it. `estimate` is the share done of a run without limits.
    void end_generation(double estimate);
    /// The share of the generation or time limit that is used; 0 without either.
    [[nodiscard]] double fraction() const;
    /// The limit that has been reached, if any.
    [[nodiscard]] std::optional<StopReason> stop() const;
    /// How much of an objective is at stake in the dispatch: its distance from what the plants
    /// incur when idle. Tolerances are shares of this, so that a constant term cannot loosen them.
    [[nodiscard]] double stake(std::size_t objective, Weights totals) const {
        return std::abs(totals[objective] - idle_totals_[objective]);
    }
    [[nodiscard]] double stake(Weights weights, Weights totals) const {
        return weights[0] * stake(0, totals) + weights[1] * stake(1, totals);
    }
    [[nodiscard]] std::int64_t generation() const { return generation_; }
    [[nodiscard]] std::int64_t evaluations() const;
    [[nodiscard]] std::size_t threads() const { return pool_.size(); }

    const Problem& problem;
    const Settings& settings;
    Stopwatch& clock;
    Archive archive;
    std::vector<Assessor> assessors; ///< By thread.

  private:
    ThreadPool pool_;
    Weights idle_totals_{0, 0}; ///< With every output as near to 0 as its limits allow.
    std::uint64_t rounds_ = 0;
    std::int64_t generation_ = 0;
};

} // namespace gdmocde::detail
