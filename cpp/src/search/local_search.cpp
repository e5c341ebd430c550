#include "search/local_search.hpp"

#include "evolution/variation.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Beam searches in one visit, and how far down each one's list to look for a new pattern.
constexpr int reallocations = 2;
constexpr std::size_t most_proposals = 8;
/// The variables that one visit may spend on random starts.
constexpr std::size_t restart_budget = 120;

} // namespace

LocalSearch::LocalSearch(Run& run, Relaxation& relaxation, const Breakpoints& breakpoints,
                         std::size_t thread)
    : problem_(run.problem), program_(relaxation.program), use_(run.settings.use),
      breakpoints_(breakpoints), assessor_(run.assessors[thread]),
      solver_(relaxation.solvers[thread]), exchange_(problem_, breakpoints, run.clock),
      reallocation_(problem_, breakpoints), splice_(problem_), dive_(program_),
      trial_(problem_.size()), child_(problem_.size()) {}

const Candidate& LocalSearch::keep(const Grid& x, Offspring& offspring, Random& random) {
    Candidate candidate(problem_);
    candidate.x = x;
    assessor_.assess(candidate, random);
    return offspring.schedules.emplace_back(std::move(candidate));
}

const Candidate& LocalSearch::polish(const Grid& x, Weights weights,
                                     const std::vector<double>& multipliers, Offspring& offspring,
                                     Random& random) {
    if (!use_.polish) return keep(x, offspring, random);
    program_.from_grid(x, point_.x);
    point_.y = multipliers;
    const bool met = solver_.polish(weights, point_);
    program_.to_grid(point_.x, child_);
    keep(child_, offspring, random);
    if (met) offspring.schedules.back().tuned_for = weights;
    return offspring.schedules.back();
}

const Grid& LocalSearch::mix(const Grid& a, const Grid& b, double share) {
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        trial_[cell] = a[cell] + share * (b[cell] - a[cell]);
    return trial_;
}

const Candidate& LocalSearch::best_of(const Subproblem& subproblem, const Offspring& offspring) {
    const Candidate* best = &subproblem.best;
    for (const Candidate& candidate : offspring.schedules)
        if (candidate.score(subproblem.weights()) < best->score(subproblem.weights()))
            best = &candidate;
    return *best;
}

void LocalSearch::settle(const Subproblem& subproblem, bool randomised, Offspring& offspring,
                         Random& random) {
    if (problem_.needs_dive())
        dive_.resolve(solver_, subproblem.weights(), point_, randomised, random);
    program_.to_grid(point_.x, trial_);
    const double score = keep(trial_, offspring, random).score(subproblem.weights());
    if (score - subproblem.relaxed->bound <= 2e-7 * std::abs(subproblem.relaxed->bound))
        offspring.schedules.back().tuned_for = subproblem.weights();
    else
        polish(trial_, subproblem.weights(), subproblem.relaxed->point.y, offspring, random);
}

void LocalSearch::seed(const Subproblem& subproblem, Offspring& offspring, Random& random) {
    point_ = subproblem.relaxed->point;
    settle(subproblem, false, offspring, random);
}

const Candidate& LocalSearch::adapt(const Subproblem& subproblem, const Grid& x,
                                    Offspring& offspring, Random& random) {
    return polish(x, subproblem.weights(), subproblem.relaxed->point.y, offspring, random);
}

bool LocalSearch::inherit(const Subproblem& subproblem, const Grid& earlier, Offspring& offspring,
                          Random& random) {
    const Problem& p = problem_;
    Grid relaxed;
    program_.to_grid(subproblem.relaxed->point.x, relaxed);
    const double unpolished = keep(relaxed, offspring, random).score(subproblem.weights());

    // The earlier valve points, with the water repaired and the renewables of the new forecast.
    trial_ = keep(earlier, offspring, random).x;
    for (std::size_t t = 0; t < p.periods; ++t) {
        for (std::size_t cell = p.at(t, 0); cell < p.at(t, p.thermals); ++cell)
            trial_[cell] = p.limits(cell).clamp(earlier[cell]);
        for (std::size_t cell = p.at(t, p.thermals + p.hydros); cell < p.at(t, p.plants); ++cell)
            trial_[cell] = relaxed[cell];
    }
    const bool movable = use_.reallocation && p.hydros > 0;
    if (movable &&
        reallocation_.search(trial_, subproblem.weights(), subproblem.supply, random) > 0)
        offspring.tried.push_back(reallocation_.propose(0, trial_));
    return adapt(subproblem, trial_, offspring, random).score(subproblem.weights()) <=
               unpolished + 1e-7 * std::abs(unpolished) &&
           unpolished < unlimited;
}

void LocalSearch::rescue(const Subproblem& subproblem, Offspring& offspring, Random& random) {
    // Where the rows are not convex, another start can succeed. Without an objective nothing
    // draws the solution to the edge of what is feasible.
    const Weights weights = random.chance(0.5) ? Weights{0, 0} : subproblem.weights();
    initial_priority(problem_, random.uniform(), random, trial_);
    program_.from_grid(keep(trial_, offspring, random).x, point_.x);
    point_.y.clear();
    if (solver_.relax(weights, solver_.limits(), point_) && problem_.needs_dive())
        dive_.resolve(solver_, weights, point_, true, random);
    program_.to_grid(point_.x, trial_);
    keep(trial_, offspring, random);
    polish(trial_, {0, 0}, {}, offspring, random);
    polish(trial_, subproblem.weights(), {}, offspring, random);
}

void LocalSearch::improve(const Subproblem& subproblem, const std::vector<const Grid*>& mates,
                          Offspring& offspring, Random& random) {
    if (problem_.needs_dive() && use_.seeding && subproblem.relaxed->met && random.chance(0.25)) {
        point_ = subproblem.relaxed->point;
        settle(subproblem, true, offspring, random);
    }
    // Where a polish costs next to nothing, random starts reach what no local move does.
    for (std::size_t spent = program_.variables.size() + 8; spent <= restart_budget;
         spent += program_.variables.size() + 8) {
        initial_priority(problem_, random.uniform(), random, trial_);
        adapt(subproblem, keep(trial_, offspring, random).x, offspring, random);
    }
    if (use_.reallocation && problem_.hydros > 0) reallocate(subproblem, offspring, random);
    exchange(subproblem, mates, offspring, random);
    // A polish stops at a tangent or at the edge of its reach, so a second one can go further.
    const Candidate& best = best_of(subproblem, offspring);
    if (best.tuned_for != subproblem.weights() ||
        (subproblem.visits == 0 && &best == &subproblem.best && !subproblem.inherited))
        adapt(subproblem, best.x, offspring, random);
}

void LocalSearch::exchange(const Subproblem& subproblem, const std::vector<const Grid*>& mates,
                           Offspring& offspring, Random& random) {
    const Weights weights = subproblem.weights();
    const Candidate& best = best_of(subproblem, offspring);
    const double score = best.score(weights), gap = score - subproblem.relaxed->bound;
    trial_ = best.x;
    if (use_.exchange) {
        const auto plants = static_cast<double>(breakpoints_.movable().size());
        const auto periods = static_cast<double>(problem_.periods);
        // Enough moves to touch each plant several times, but no more than there are pairs. A short
        // horizon makes them cheap.
        const double moves = std::min(std::max(14 * std::sqrt(plants), 2.5 * plants),
                                      plants * static_cast<double>(problem_.thermals) / 2) *
                             std::max(24 / (periods * problem_.step), 1.0);
        // The first visit only descends. Later ones climb by about what an hour could gain.
        const double hourly_gap = std::min(gap, 0.03 * std::abs(score)) / (periods * problem_.step);
        const double heat = subproblem.visits == 0
                                ? 0
                                : hourly_gap / std::sqrt(plants) * random.log_uniform(0.1, 1);
        exchange_.anneal(trial_, weights, static_cast<std::size_t>(moves) + 1, heat, random);
    }
    if (use_.splice) {
        std::vector<const Grid*> parents{&best.x, &trial_};
        parents.insert(parents.end(), mates.begin(), mates.end());
        if (splice_.combine(parents, weights, assessor_.objectives, child_) <=
            std::min(1e-3 * gap, 1e-5 * std::abs(score)))
            return;
        trial_ = child_;
    }
    if (keep(trial_, offspring, random).score(weights) < score)
        adapt(subproblem, trial_, offspring, random);
}

void LocalSearch::reallocate(const Subproblem& subproblem, Offspring& offspring, Random& random) {
    for (int attempt = 0; attempt < reallocations && !solver_.expired(); ++attempt) {
        trial_ = best_of(subproblem, offspring).x;
        offspring.tried.push_back(breakpoints_.pattern(trial_));
        const std::size_t proposals =
            reallocation_.search(trial_, subproblem.weights(), subproblem.supply, random);
        for (std::size_t rank = 0; rank < std::min(proposals, most_proposals); ++rank) {
            const std::uint64_t pattern = reallocation_.propose(rank, trial_);
            if (subproblem.tried.count(pattern) > 0 ||
                std::count(offspring.tried.begin(), offspring.tried.end(), pattern) > 0)
                continue;
            offspring.tried.push_back(pattern);
            adapt(subproblem, trial_, offspring, random);
            break;
        }
    }
}

void LocalSearch::blend(const Candidate& cheaper, const Candidate& cleaner, bool may_polish,
                        Offspring& offspring, Random& random) {
    const Weights chord{1, (cleaner.cost - cheaper.cost) / (cheaper.emission - cleaner.emission)};
    const double line = cheaper.score(chord);
    const double score =
        keep(mix(cheaper.x, cleaner.x, random.uniform(0.3, 0.7)), offspring, random).score(chord);
    // Where the front sags this much, a mix of its neighbours is still well above it.
    if (score < line - 3e-4 * std::abs(line)) polish(trial_, chord, {}, offspring, random);
    if (score <= line + 1e-9 * std::abs(line)) return;

    // The two differ in valve points or zones, so take some periods from each instead.
    const std::size_t cut = problem_.at(random.below(problem_.periods), 0);
    const bool cheaper_first = random.chance(0.5);
    for (std::size_t cell = 0; cell < trial_.size(); ++cell)
        trial_[cell] = ((cell < cut) == cheaper_first ? cheaper : cleaner).x[cell];
    keep(trial_, offspring, random);
    if (may_polish) polish(trial_, chord, {}, offspring, random);
}

void LocalSearch::meet_cap(Weights weights, const Candidate& start, const Candidate* known,
                           Offspring& offspring, Random& random) {
    // No weighted sum leads into a dent of the front, but periods from either side of it can.
    for (int k = 0; k < 8 && known != nullptr && !start.feasible() && !solver_.expired(); ++k)
        blend(start, *known, true, offspring, random);

    // Bisect on the carbon price, then on the line between the schedules on either side of the cap.
    Candidate over(problem_), under(problem_);
    const auto file = [&](const Candidate& candidate) {
        if (candidate.operable()) (candidate.feasible() ? under : over) = candidate;
        return candidate.over_cap > 0;
    };
    if (known != nullptr) file(*known);
    file(start);
    Interval tilt{0, 1};
    for (int k = 0; k < 10 && !solver_.expired(); ++k) {
        const double middle = (tilt.low + tilt.high) / 2;
        const Weights tilted{weights[0] * (1 - middle), weights[1] * middle};
        (file(polish(start.x, tilted, {}, offspring, random)) ? tilt.low : tilt.high) = middle;
    }
    // False position, with a halving now and then for when one end stays put.
    for (int k = 0; k < 14 && over.operable() && under.operable(); ++k) {
        const double share =
            (problem_.emission_cap - under.emission) / (over.emission - under.emission);
        if (share > 0)
            file(keep(mix(under.x, over.x, k % 3 == 2 ? 0.5 : share * (1 - 1e-9)), offspring,
                      random));
    }
}

} // namespace gdmocde::detail
