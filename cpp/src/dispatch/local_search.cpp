// The operators that work on one subproblem.
#include "dispatch/local_search.hpp"

#include "dispatch/tuning.hpp"
#include "evolution/variation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Weighted sums within this share of their variable part are the same to the solver.
constexpr double solver_accuracy = 2e-7;

} // namespace

LocalSearch::LocalSearch(Run& run, Relaxation& relaxation, const Breakpoints& breakpoints,
                         std::size_t thread)
    : Polisher(run, relaxation.record, relaxation.solvers[thread], run.assessors[thread],
               [&relaxation](Weights weights) { return relaxation.duals_at(weights); }),
      relaxation_(relaxation), breakpoints_(breakpoints),
      exchange_(problem_, breakpoints, run.clock), reallocation_(problem_, breakpoints),
      splice_(problem_), dive_(record_) {}

void LocalSearch::settle(const Subproblem& subproblem, bool at_random) {
    const Weights weights = subproblem.weights();
    const Relaxed& relaxed = *subproblem.relaxed;
    point_ = relaxed.point;
    bool settled = relaxed.met;
    if (problem_.needs_dive())
        settled = dive_.resolve(solver_, weights, point_, at_random, *random_);
    record_.to_grid(point_.x, trial_);
    Candidate& schedule = keep(trial_);

    const double score = schedule.score(weights);
    const double accuracy = solver_accuracy * front_.variable_part(weights, schedule.totals());
    const bool meets_bound = schedule.operable() && score - relaxed.bound <= accuracy;
    // On convex curves a polish would solve the same problem again.
    const bool is_final = schedule.operable() && settled && relaxation_.is_smooth &&
                          !relaxed.has_surplus && !solver_.expired() &&
                          score - weighted(weights, record_.totals(point_.x)) <= accuracy;
    const auto is_concave = [](const Reservoir& plant) { return plant.power.is_concave(); };
    const bool has_convex_rows =
        record_.loss_is_convex &&
        std::all_of(problem_.reservoirs.begin(), problem_.reservoirs.end(), is_concave);
    offspring_->is_optimal =
        meets_bound || (is_final && has_convex_rows && point_.x == relaxed.point.x);
    if (meets_bound || is_final)
        schedule.tuned_for = weights;
    else
        polish(trial_, weights);
}

bool LocalSearch::inherit(const Subproblem& subproblem, const Grid& earlier) {
    const Problem& p = problem_;
    const Weights weights = subproblem.weights();
    Grid relaxed;
    record_.to_grid(subproblem.relaxed->point.x, relaxed);
    const double unpolished = keep(relaxed).score(weights);

    // The earlier valve points, with the water repaired and the renewables of the new forecast.
    trial_ = keep(earlier).x;
    for (std::size_t t = 0; t < p.periods; ++t) {
        for (std::size_t cell = p.at(t, 0); cell < p.at(t, p.thermals); ++cell)
            trial_[cell] = p.limits(cell).clamp(earlier[cell]);
        for (std::size_t plant = p.thermals; plant < p.plants; ++plant)
            if (!p.has_storage[plant]) trial_[p.at(t, plant)] = relaxed[p.at(t, plant)];
    }
    const bool movable = use_.reallocation && p.hydros > 0;
    if (movable && reallocation_.search(trial_, weights, subproblem.supply, *random_) > 0)
        offspring_->tried.push_back(reallocation_.propose(0, trial_));
    const Candidate& adapted = polish(trial_, weights);
    if (unpolished == unlimited || !adapted.operable()) return false;
    return adapted.score(weights) - unpolished <=
           solver_accuracy * front_.variable_part(weights, adapted.totals());
}

void LocalSearch::rescue(const Subproblem& subproblem) {
    // Where the rows are not convex, another start can succeed.
    const bool aimless = random_->chance(dispatch_tuning.aimless_rescue_chance);
    const Weights weights = aimless ? Weights{0, 0} : subproblem.weights();
    initial_priority(problem_, random_->uniform(), *random_, trial_);
    record_.from_grid(keep(trial_).x, point_.x);
    point_.y.clear();
    if (solver_.relax(weights, solver_.limits(), point_) && problem_.needs_dive())
        dive_.resolve(solver_, weights, point_, true, *random_);
    record_.to_grid(point_.x, trial_);
    keep(trial_);
    polish(trial_, {0, 0}, {});
    polish(trial_, subproblem.weights(), {});
}

void LocalSearch::improve(const Subproblem& subproblem, const std::vector<const Grid*>& mates) {
    const bool can_dive = problem_.needs_dive() && use_.seeding && subproblem.relaxed->met;
    if (can_dive && random_->chance(dispatch_tuning.dive_chance)) settle(subproblem, true);
    restart(subproblem);
    // On convex curves the polish does all that these could, and they know no lines or batteries.
    if (!relaxation_.is_smooth || problem_.has_fast_path) {
        if (use_.reallocation && problem_.hydros > 0) reallocate(subproblem);
        exchange(subproblem, mates);
    }
    // A polish stops at a tangent or at the edge of its reach, so a second one can go further.
    // Reallocation has tried that already.
    const Candidate& best = subproblem.best_with(*offspring_);
    const bool is_first_look = subproblem.visits == 0 && &best == &subproblem.best &&
                               !subproblem.inherited && !relaxation_.is_smooth &&
                               (problem_.hydros == 0 || !use_.reallocation);
    if (best.tuned_for != subproblem.weights() || is_first_look)
        polish(best.x, subproblem.weights());
}

void LocalSearch::restart(const Subproblem& subproblem) {
    // Where a polish costs next to nothing, random starts reach what no local move does.
    const std::size_t starts = dispatch_tuning.restart_budget /
                               (record_.variables.size() + dispatch_tuning.solve_overhead);
    for (std::size_t start = 0; start < starts; ++start) {
        initial_priority(problem_, random_->uniform(), *random_, trial_);
        polish(keep(trial_).x, subproblem.weights());
    }
}

void LocalSearch::exchange(const Subproblem& subproblem, const std::vector<const Grid*>& mates) {
    const Weights weights = subproblem.weights();
    const Candidate& best = subproblem.best_with(*offspring_);
    const double score = best.score(weights);
    const double gap = score - subproblem.relaxed->bound;
    const double variable = front_.variable_part(weights, best.totals());
    trial_ = best.x;
    if (use_.exchange) {
        const auto plants = static_cast<double>(breakpoints_.movable().size());
        const double hours = static_cast<double>(problem_.periods) * problem_.step;
        const double pairs = plants * static_cast<double>(problem_.thermals) / 2;
        const double wanted = std::max(dispatch_tuning.moves_by_root_of_plants * std::sqrt(plants),
                                       dispatch_tuning.moves_by_plant * plants);
        const double moves =
            std::min(wanted, pairs) * std::max(dispatch_tuning.usual_horizon_hours / hours, 1.0);
        // The first visit only descends. Later ones climb by about what an hour could gain.
        double heat = 0;
        if (subproblem.visits > 0) {
            const double hourly_gap =
                std::min(gap, dispatch_tuning.widest_real_gap * variable) / hours;
            heat = hourly_gap / std::sqrt(plants) *
                   random_->log_uniform(dispatch_tuning.heat_range.low,
                                        dispatch_tuning.heat_range.high);
        }
        exchange_.anneal(trial_, weights, static_cast<std::size_t>(moves) + 1, heat, *random_);
    }
    if (use_.splice) {
        std::vector<const Grid*> parents{&best.x, &trial_};
        parents.insert(parents.end(), mates.begin(), mates.end());
        const double saving = splice_.combine(parents, weights, assessor_.objectives, child_);
        if (saving <= std::min(dispatch_tuning.least_saving_of_gap * gap,
                               dispatch_tuning.least_saving * variable))
            return;
        trial_ = child_;
    }
    // A move may have overlooked a row, which the polish then restores.
    const Candidate& moved = keep(trial_);
    const bool is_promising = problem_.has_fast_path
                                  ? moved.score(weights) < score
                                  : weighted(weights, moved.totals()) < score || !moved.operable();
    if (is_promising) polish(trial_, weights);
}

void LocalSearch::reallocate(const Subproblem& subproblem) {
    std::vector<std::uint64_t>& tried = offspring_->tried;
    const bool is_thorough =
        relaxation_.share_of(subproblem.weights()) < dispatch_tuning.cheapest_end_share ||
        !front_.settings.options.warm_start.empty();
    const int attempts =
        is_thorough ? dispatch_tuning.thorough_reallocations : dispatch_tuning.reallocations;
    for (int attempt = 0; attempt < attempts && !solver_.expired(); ++attempt) {
        trial_ = subproblem.best_with(*offspring_).x;
        tried.push_back(breakpoints_.pattern(trial_));
        const std::size_t proposals =
            reallocation_.search(trial_, subproblem.weights(), subproblem.supply, *random_);
        for (std::size_t rank = 0; rank < std::min(proposals, dispatch_tuning.most_proposals);
             ++rank) {
            const std::uint64_t pattern = reallocation_.propose(rank, trial_);
            if (subproblem.tried.count(pattern) > 0) continue;
            if (std::find(tried.begin(), tried.end(), pattern) != tried.end()) continue;
            tried.push_back(pattern);
            polish(trial_, subproblem.weights());
            break;
        }
    }
}

} // namespace gdmocde::detail
