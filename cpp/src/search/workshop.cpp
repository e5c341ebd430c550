#include "search/workshop.hpp"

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

Workshop::Workshop(Run& run, Relaxation& relaxation, const Landmarks& landmarks, std::size_t thread)
    : problem_(run.problem), program_(relaxation.program), use_(run.settings.use),
      landmarks_(landmarks), assessor_(run.assessors[thread]), solver_(relaxation.solvers[thread]),
      exchange_(problem_, landmarks, run.clock), reallocation_(problem_, landmarks),
      splice_(problem_), dive_(program_), trial_(problem_.size()), child_(problem_.size()) {}

const Candidate& Workshop::keep(const Grid& x, Finds& finds, Random& random) {
    Candidate candidate(problem_);
    candidate.x = x;
    assessor_.assess(candidate, random);
    return finds.schedules.emplace_back(std::move(candidate));
}

const Candidate& Workshop::polish(const Grid& x, Weights weights,
                                  const std::vector<double>& multipliers, Finds& finds,
                                  Random& random) {
    if (!use_.polish) return keep(x, finds, random);
    program_.from_grid(x, point_.x);
    point_.y = multipliers;
    const bool met = solver_.polish(weights, point_);
    program_.to_grid(point_.x, child_);
    keep(child_, finds, random);
    if (met) finds.schedules.back().tuned_for = weights;
    return finds.schedules.back();
}

const Grid& Workshop::mix(const Grid& a, const Grid& b, double share) {
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        trial_[cell] = a[cell] + share * (b[cell] - a[cell]);
    return trial_;
}

const Candidate& Workshop::best_of(const Lane& lane, const Finds& finds) {
    const Candidate* best = &lane.best;
    for (const Candidate& candidate : finds.schedules)
        if (candidate.score(lane.weights()) < best->score(lane.weights())) best = &candidate;
    return *best;
}

void Workshop::settle(const Lane& lane, bool daring, Finds& finds, Random& random) {
    if (problem_.has_zones) dive_.resolve(solver_, lane.weights(), point_, daring, random);
    program_.to_grid(point_.x, trial_);
    const double score = keep(trial_, finds, random).score(lane.weights());
    if (score - lane.relaxed->bound <= 2e-7 * std::abs(lane.relaxed->bound))
        finds.schedules.back().tuned_for = lane.weights();
    else
        polish(trial_, lane.weights(), lane.relaxed->point.y, finds, random);
}

void Workshop::seed(const Lane& lane, Finds& finds, Random& random) {
    point_ = lane.relaxed->point;
    settle(lane, false, finds, random);
}

const Candidate& Workshop::adapt(const Lane& lane, const Grid& x, Finds& finds, Random& random) {
    return polish(x, lane.weights(), lane.relaxed->point.y, finds, random);
}

bool Workshop::inherit(const Lane& lane, const Grid& earlier, Finds& finds, Random& random) {
    const Problem& p = problem_;
    Grid relaxed;
    program_.to_grid(lane.relaxed->point.x, relaxed);
    const double unpolished = keep(relaxed, finds, random).score(lane.weights());

    // The earlier valve points, with the water repaired and the renewables of the new forecast.
    trial_ = keep(earlier, finds, random).x;
    for (std::size_t t = 0; t < p.periods; ++t) {
        for (std::size_t cell = p.at(t, 0); cell < p.at(t, p.thermals); ++cell)
            trial_[cell] = p.limits(cell).clamp(earlier[cell]);
        for (std::size_t cell = p.at(t, p.thermals + p.hydros); cell < p.at(t, p.plants); ++cell)
            trial_[cell] = relaxed[cell];
    }
    const bool movable = use_.reallocation && p.hydros > 0;
    if (movable && reallocation_.search(trial_, lane.weights(), lane.supply, random) > 0)
        finds.tried.push_back(reallocation_.propose(0, trial_));
    return adapt(lane, trial_, finds, random).score(lane.weights()) <=
               unpolished + 1e-7 * std::abs(unpolished) &&
           unpolished < unlimited;
}

void Workshop::rescue(const Lane& lane, Finds& finds, Random& random) {
    // Where the rows are not convex, another start can succeed. Without an objective nothing
    // draws the solution to the edge of what is feasible.
    const Weights weights = random.chance(0.5) ? Weights{0, 0} : lane.weights();
    initial_priority(problem_, random.uniform(), random, trial_);
    program_.from_grid(keep(trial_, finds, random).x, point_.x);
    point_.y.clear();
    if (solver_.relax(weights, solver_.limits(), point_) && problem_.has_zones)
        dive_.resolve(solver_, weights, point_, true, random);
    program_.to_grid(point_.x, trial_);
    keep(trial_, finds, random);
    polish(trial_, {0, 0}, {}, finds, random);
    polish(trial_, lane.weights(), {}, finds, random);
}

void Workshop::improve(const Lane& lane, const std::vector<const Grid*>& mates, Finds& finds,
                       Random& random) {
    if (problem_.has_zones && use_.seeding && lane.relaxed->met && random.chance(0.25)) {
        point_ = lane.relaxed->point;
        settle(lane, true, finds, random);
    }
    // Where a polish costs next to nothing, random starts reach what no local move does.
    for (std::size_t spent = program_.variables.size() + 8; spent <= restart_budget;
         spent += program_.variables.size() + 8) {
        initial_priority(problem_, random.uniform(), random, trial_);
        adapt(lane, keep(trial_, finds, random).x, finds, random);
    }
    if (use_.reallocation && problem_.hydros > 0) reallocate(lane, finds, random);
    exchange(lane, mates, finds, random);
    // A polish stops at a tangent or at the edge of its reach, so a second one can go further.
    const Candidate& best = best_of(lane, finds);
    if (best.tuned_for != lane.weights() ||
        (lane.visits == 0 && &best == &lane.best && !lane.inherited))
        adapt(lane, best.x, finds, random);
}

void Workshop::exchange(const Lane& lane, const std::vector<const Grid*>& mates, Finds& finds,
                        Random& random) {
    const Weights weights = lane.weights();
    const Candidate& best = best_of(lane, finds);
    const double score = best.score(weights), gap = score - lane.relaxed->bound;
    trial_ = best.x;
    if (use_.exchange) {
        const auto plants = static_cast<double>(landmarks_.movable().size());
        const auto periods = static_cast<double>(problem_.periods);
        // Enough moves to touch each plant several times, but no more than there are pairs. A short
        // horizon makes them cheap.
        const double moves = std::min(std::max(14 * std::sqrt(plants), 2.5 * plants),
                                      plants * static_cast<double>(problem_.thermals) / 2) *
                             std::max(24 / periods, 1.0);
        // The first visit only descends. Later ones climb by about what an hour could gain.
        const double hourly_gap = std::min(gap, 0.03 * std::abs(score)) / (periods * problem_.step);
        const double heat =
            lane.visits == 0 ? 0 : hourly_gap / std::sqrt(plants) * random.log_uniform(0.1, 1);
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
    if (keep(trial_, finds, random).score(weights) < score) adapt(lane, trial_, finds, random);
}

void Workshop::reallocate(const Lane& lane, Finds& finds, Random& random) {
    for (int attempt = 0; attempt < reallocations && !solver_.expired(); ++attempt) {
        trial_ = best_of(lane, finds).x;
        finds.tried.push_back(landmarks_.pattern(trial_));
        const std::size_t proposals =
            reallocation_.search(trial_, lane.weights(), lane.supply, random);
        for (std::size_t rank = 0; rank < std::min(proposals, most_proposals); ++rank) {
            const std::uint64_t pattern = reallocation_.propose(rank, trial_);
            if (lane.tried.count(pattern) > 0 ||
                std::count(finds.tried.begin(), finds.tried.end(), pattern) > 0)
                continue;
            finds.tried.push_back(pattern);
            adapt(lane, trial_, finds, random);
            break;
        }
    }
}

void Workshop::blend(const Candidate& cheaper, const Candidate& cleaner, bool may_polish,
                     Finds& finds, Random& random) {
    const Weights chord{1, (cleaner.cost - cheaper.cost) / (cheaper.emission - cleaner.emission)};
    const double line = cheaper.score(chord);
    const double score =
        keep(mix(cheaper.x, cleaner.x, random.uniform(0.3, 0.7)), finds, random).score(chord);
    // Where the front sags this much, a mix of its neighbours is still well above it.
    if (score < line - 3e-4 * std::abs(line)) polish(trial_, chord, {}, finds, random);
    if (score <= line + 1e-9 * std::abs(line)) return;

    // The two differ in valve points or zones, so take some periods from each instead.
    const std::size_t cut = problem_.at(random.below(problem_.periods), 0);
    const bool cheaper_first = random.chance(0.5);
    for (std::size_t cell = 0; cell < trial_.size(); ++cell)
        trial_[cell] = ((cell < cut) == cheaper_first ? cheaper : cleaner).x[cell];
    keep(trial_, finds, random);
    if (may_polish) polish(trial_, chord, {}, finds, random);
}

void Workshop::meet_cap(Weights weights, const Candidate& start, const Candidate* known,
                        Finds& finds, Random& random) {
    // No weighted sum leads into a dent of the front, but periods from either side of it can.
    for (int k = 0; k < 8 && known != nullptr && !start.feasible() && !solver_.expired(); ++k)
        blend(start, *known, true, finds, random);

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
        (file(polish(start.x, tilted, {}, finds, random)) ? tilt.low : tilt.high) = middle;
    }
    // False position, with a halving now and then for when one end stays put.
    for (int k = 0; k < 14 && over.operable() && under.operable(); ++k) {
        const double share =
            (problem_.emission_cap - under.emission) / (over.emission - under.emission);
        if (share > 0)
            file(keep(mix(under.x, over.x, k % 3 == 2 ? 0.5 : share * (1 - 1e-9)), finds, random));
    }
}

} // namespace gdmocde::detail
