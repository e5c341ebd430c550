#include "dispatch/limit_search.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {

LimitSearch::LimitSearch(Run& run, const Relaxation& relaxation, Limit limit)
    : run_(run), relaxation_(relaxation), limit_(limit),
      beyond_(dispatch_tuning.kept_beyond, Archive::Spread::hypervolume) {}

void LimitSearch::observe(const Candidate& candidate) {
    if (!candidate.operable() || value_of(candidate) >= value_of(best_)) return;
    if (limit_.holds(candidate.totals())) {
        best_ = candidate;
        return;
    }
    Candidate uncapped = candidate;
    uncapped.over_cap = 0;
    beyond_.offer(uncapped);
}

Weights LimitSearch::weights_for(const Candidate& start) const {
    const auto [u, v] = start.tuned_for;
    return u > 0 && v > 0 ? start.tuned_for : relaxation_.limit_weights();
}

std::vector<const Candidate*> LimitSearch::leads() const {
    std::vector<const Candidate*> found;
    for (std::size_t rank = 0; rank < beyond_.size(); ++rank)
        if (value_of(beyond_[rank]) < value_of(best_)) found.push_back(&beyond_[rank]);
    if (found.empty()) return found;
    const auto is_nearer = [&](const Candidate* a, const Candidate* b) {
        return limit_.excess(a->totals()) < limit_.excess(b->totals());
    };
    std::iter_swap(found.begin(), std::min_element(found.begin(), found.end(), is_nearer));
    const Weights weights = relaxation_.limit_weights();
    std::stable_sort(found.begin() + 1, found.end(), [&](const Candidate* a, const Candidate* b) {
        return a->score(weights) < b->score(weights);
    });
    return found;
}

bool LimitSearch::is_proven(const Population& population) const {
    if (!best_.operable()) return false;
    const double allowed =
        dispatch_tuning.limit_gain * run_.variable_part(limit_.other(), best_.totals());
    for (const Subproblem& subproblem : population.subproblems()) {
        const Weights weights = subproblem.weights();
        if (weights[limit_.other()] == 0) continue;
        const double least = subproblem.solved ? subproblem.score() : subproblem.relaxed->bound;
        if (value_of(best_) - limit_.on_line(weights, least) <= allowed) return true;
    }
    return false;
}

void LimitSearch::join_nearest(Population& population) {
    const std::vector<const Candidate*> beyond = leads();
    if (beyond.empty() || !best_.operable()) return;
    const Candidate& nearest = *beyond.front();
    const Weights chord = chord_weights(nearest.totals(), best_.totals());
    population.spawn(1, [&](std::size_t /*task*/, LocalSearch& local, Random& /*random*/) {
        local.join(limit_, best_, nearest, relaxation_.is_smooth ? chord : Weights{0, 0});
    });
}

bool LimitSearch::advance(Population& population) {
    join_nearest(population);
    if (is_proven(population)) return false;
    const std::vector<const Candidate*> beyond = leads();
    const bool is_slack = beyond.empty() && !run_.settings.wants_one_schedule();
    if (is_slack && !run_.cap_binds) return false;

    std::vector<const Candidate*> starts;
    const auto consider = [&](const Candidate& start) {
        if (started_.insert(population.breakpoints().pattern(start.x)).second)
            starts.push_back(&start);
    };
    for (const Candidate* start : beyond)
        if (starts.size() < dispatch_tuning.leads_a_round) consider(*start);
    if (value_of(best_) < last_value_) starts.push_back(&best_);

    // The other parent of a bridge is a schedule within the limit that a subproblem holds best.
    std::vector<const Candidate*> within;
    for (const Subproblem& subproblem : population.subproblems()) {
        const Candidate& best = subproblem.best;
        if (best.operable() && !best.x.empty() && limit_.holds(best.totals()))
            within.push_back(&best);
    }
    std::stable_sort(within.begin(), within.end(), [&](const Candidate* a, const Candidate* b) {
        return value_of(*a) < value_of(*b);
    });
    within.resize(std::min(within.size(), dispatch_tuning.leads_a_round));
    if (within.empty() && best_.operable()) within.push_back(&best_);
    const std::size_t bridges =
        beyond.empty() || within.empty() ? 0 : dispatch_tuning.bridges_a_round;

    const std::size_t recombinations = std::min(
        dispatch_tuning.crossover_cells / run_.problem.size() + 1, dispatch_tuning.most_crossovers);
    const LocalSearch::Patience patience{0, value_of(best_), dispatch_tuning.solves_a_lead};
    population.spawn(starts.size() + bridges, [&](std::size_t task, LocalSearch& local,
                                                  Random& random) {
        if (task < starts.size()) {
            LocalSearch::Patience own = patience;
            if (starts[task] == &best_) own.to_beat = unlimited;
            local.meet_limit(limit_, *starts[task], weights_for(*starts[task]), own);
            return;
        }
        // A dent's best schedule can have periods from far along the front on either side.
        const Archive& archive = run_.archive;
        for (std::size_t attempt = 0; attempt < recombinations && !archive.empty(); ++attempt) {
            const Candidate& other = archive[random.below(archive.size())];
            const bool is_within = limit_.holds(other.totals()) && attempt % 2 == 1;
            local.recombine(limit_, is_within ? other : *within[random.below(within.size())],
                            *beyond[random.below(beyond.size())]);
        }
        const Candidate* cheaper =
            beyond[random.below(std::min(beyond.size(), dispatch_tuning.leads_a_round))];
        const Candidate* cleaner = within[random.below(within.size())];
        if (limit_.objective == of_cost) std::swap(cheaper, cleaner);
        if (!(cheaper->cost < cleaner->cost && cleaner->emission < cheaper->emission)) return;
        const double from = limit_.excess(cheaper->totals());
        const double way = from / (from - limit_.excess(cleaner->totals()));
        // Every other task steers the best schedule, in place of a new one.
        const bool is_new = task % 2 == 0 || run_.problem.hydros == 0 || !best_.operable();
        Candidate start = is_new ? local.bridge(*cheaper, *cleaner, way) : best_;
        const double width = cheaper->emission - cleaner->emission;
        const double window = width * random.log_uniform(dispatch_tuning.steering_window.low,
                                                         dispatch_tuning.steering_window.high);
        const Weights chord = chord_weights(cheaper->totals(), cleaner->totals());
        start =
            local.steer(population.nearest(chord), start, cheaper->emission - way * width, window);
        if (start.operable() && start.totals() != best_.totals())
            local.meet_limit(limit_, start, weights_for(start), patience);
    });

    const double needed =
        dispatch_tuning.limit_gain * run_.variable_part(limit_.other(), best_.totals());
    const bool has_gained = best_.operable() && value_of(best_) < last_value_ - needed;
    idle_rounds_ = has_gained ? 0 : idle_rounds_ + 1;
    last_value_ = value_of(best_);
    return idle_rounds_ < dispatch_tuning.limit_patience;
}

} // namespace gdmocde::detail
