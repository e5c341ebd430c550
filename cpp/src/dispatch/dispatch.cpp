#include "dispatch/dispatch.hpp"

#include "dispatch/holes.hpp"
#include "dispatch/limit_search.hpp"
#include "dispatch/tighten.hpp"
#include "dispatch/tuning.hpp"
#include "evolution/evolution.hpp"

#include <optional>

namespace gdmocde::detail {
namespace {

class Search {
  public:
    Search(Run& run, Relaxation& relaxation)
        : run_(run), relaxation_(relaxation),
          population_(run, relaxation, [this](const Candidate& made) { observe(made); }),
          holes_(run, relaxation, population_), wants_front_(!run.settings.wants_one_schedule()),
          has_limit_(run.settings.has_run_limit()) {
        if (const std::optional<Limit>& limit = relaxation.limit())
            limit_search_.emplace(run, relaxation, *limit);
    }

    void complete() {
        population_.seed();
        if (wants_front_) holes_.admit_only_optima();
        meet_limit();
        run_.log_phase("seeding");
        run_generations();
        if (!run_.clock.expired()) finish_points();
        relaxation_.report("points");
        if (!has_tightened_) tighten_bounds(run_, relaxation_);
    }

  private:
    void observe(const Candidate& candidate) {
        if (limit_search_) limit_search_->observe(candidate);
    }

    bool meet_limit() { return limit_search_ && limit_search_->advance(population_); }

    void finish_points() {
        if (!wants_front_) return;
        while (relaxation_.is_smooth && !run_.clock.expired() && holes_.fill()) {
        }
        holes_.optimise_points();
    }

    void evolve() {
        if (!evolution_) evolution_.emplace(run_);
        evolution_->adopt_archive();
        evolution_->advance(run_.fraction());
    }

    /// The work that a run with a limit does on the way, since it has no time left at its end.
    void follow_clock(bool is_at_rest) {
        if (is_at_rest && !has_tightened_) {
            tighten_bounds(run_, relaxation_);
            has_tightened_ = true;
        }
        if (has_tightened_ && !has_tightened_fully_ && run_.pace() > dispatch_tuning.bounds_begin) {
            tighten_bounds_until(run_, relaxation_, dispatch_tuning.bounds_end);
            has_tightened_fully_ = true;
        }
        if (run_.pace() > dispatch_tuning.points_begin) finish_points();
    }

    void run_generations() {
        while (!run_.stop()) {
            // A run that may not pace itself ends in time to optimise its points.
            if (!run_.follows_clock() && run_.clock.fraction() > dispatch_tuning.points_begin) {
                run_.ending = StopReason::time_limit;
                return;
            }
            const bool is_filling = wants_front_ && holes_.fill();
            std::vector<std::size_t> visits = population_.due(false);
            const bool is_resting = visits.empty();
            if (is_resting && has_limit_) visits = population_.due(true);
            population_.improve(visits);
            const bool is_closing_in = meet_limit();

            const bool is_at_rest = is_resting && !is_filling && !is_closing_in;
            if (is_at_rest && !has_limit_) return;
            // On convex curves, evolution can add only where the solver has failed.
            const bool can_evolve = !relaxation_.is_smooth || run_.archive.empty();
            if (run_.settings.use.evolution && (has_limit_ || (can_evolve && !is_resting)))
                evolve();
            if (has_limit_) follow_clock(is_at_rest);
            const double busy = static_cast<double>(visits.size()) /
                                static_cast<double>(population_.subproblems().size());
            run_.end_generation(has_limit_ ? 0 : 1 - busy);
        }
    }

    Run& run_;
    Relaxation& relaxation_;
    Population population_;
    HoleFiller holes_;
    std::optional<LimitSearch> limit_search_;
    std::optional<Evolution> evolution_; ///< Made when first needed, for the memory that it takes.
    bool wants_front_, has_limit_;
    bool has_tightened_ = false, has_tightened_fully_ = false;
};

} // namespace

std::vector<Reason> dispatch(Run& run) {
    Random random(run.settings.options.seed); // Even the shortest run has an answer.
    run.archive.offer(starting_schedule(run, 0, 0, random));
    Relaxation relaxation(run);
    if (std::vector<Reason> reasons = relaxation.disprove(); !reasons.empty()) return reasons;
    if (run.settings.wants_one_schedule())
        relaxation.focus();
    else
        relaxation.sweep(run.settings.population, dispatch_tuning.sweep_share);
    relaxation.report("relaxation");
    Search(run, relaxation).complete();
    return {};
}

} // namespace gdmocde::detail
