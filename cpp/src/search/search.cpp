#include "search/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

/// A subproblem this close to its bound, as a share of its value, has nothing left to find.
constexpr double closed_gap = 5e-5;
/// A visit counts as progress if it gains this share of the subproblem's gap, within limits that
/// keep a weak bound from ending the search.
constexpr double least_gain = 0.02;
/// Visits without progress after which a subproblem rests.
constexpr int patience = 2, end_patience = 4, island_patience = 10, rescue_patience = 6;
/// The least cost is the figure that a front is first judged by, so its subproblem gets more tasks.
constexpr std::size_t end_tasks = 3;
constexpr std::size_t most_tried = 10'000;

} // namespace

Search::Search(Run& run, Relaxation& relaxation, Evolution& evolution)
    : run_(run), use_(run.settings.use), relaxation_(relaxation), evolution_(evolution),
      breakpoints_(run.problem), islands_(relaxation.trade_offs().size() == 1) {
    local_searches_.reserve(run.threads());
    for (std::size_t thread = 0; thread < run.threads(); ++thread)
        local_searches_.emplace_back(run, relaxation, breakpoints_, thread);
    for (const Relaxed& relaxed : relaxation.trade_offs())
        subproblems_.emplace_back(run.problem, relaxed);
}

template <class Work>
void Search::dispatch(const std::vector<std::size_t>& subproblems, const Work& work) {
    std::vector<Offspring> offspring(subproblems.size());
    run_.parallel(subproblems.size(), [&](std::size_t task, std::size_t thread, Random& random) {
        work(task, local_searches_[thread], offspring[task], random);
    });
    for (std::size_t task = 0; task < subproblems.size(); ++task)
        merge(subproblems_[subproblems[task]], offspring[task]);
}

void Search::merge(Subproblem& subproblem, Offspring& offspring) {
    for (const Candidate& candidate : offspring.schedules) {
        run_.archive.offer(candidate);
        if (!islands_ && candidate.operable() && !candidate.feasible())
            over_cap_.push_back(candidate);
    }
    for (Subproblem& taker : subproblems_) {
        if (&taker != &subproblem && (islands_ || !is_open(taker))) continue;
        if (const Candidate& best = LocalSearch::best_of(taker, offspring); &best != &taker.best)
            taker.best = best;
    }
    if (subproblem.tried.size() > most_tried) subproblem.tried.clear();
    subproblem.tried.insert(offspring.tried.begin(), offspring.tried.end());
    offspring = {};
}

void Search::seed() {
    const std::vector<Schedule>& warm = run_.settings.options.warm_start;
    std::vector<Candidate> starts;
    Random repairs(run_.settings.options.seed);
    for (const Schedule& schedule : warm) {
        if (run_.clock.expired()) break;
        Candidate& start = starts.emplace_back(run_.problem);
        start.x = run_.problem.grid(schedule);
        const auto [cost, emission] = run_.assessors[0].objectives.totals(start.x);
        start.cost = cost;
        start.emission = emission;
        start.violation = 0;
        // Where the case has not changed, nothing that the earlier run found is lost.
        Candidate repaired = start;
        run_.assessors[0].assess(repaired, repairs);
        run_.archive.offer(repaired);
    }
    std::vector<std::size_t> all(subproblems_.size());
    std::iota(all.begin(), all.end(), 0);
    dispatch(all, [&](std::size_t k, LocalSearch& local, Offspring& offspring, Random& random) {
        Subproblem& subproblem = subproblems_[k];
        if (run_.problem.hydros > 0)
            subproblem.supply = WaterSupply(relaxation_.program, subproblem.relaxed->point);
        const auto start = std::min_element(
            starts.begin(), starts.end(), [&](const Candidate& a, const Candidate& b) {
                return a.score(subproblem.weights()) < b.score(subproblem.weights());
            });
        subproblem.inherited =
            start != starts.end() && local.inherit(subproblem, start->x, offspring, random);
        if (use_.seeding && !subproblem.inherited) local.seed(subproblem, offspring, random);
    });
    if (use_.seeding && run_.clock.expired()) {
        // However far the solver came, its ends are better than random schedules.
        Candidate end(run_.problem);
        for (const Point* point : relaxation_.ends()) {
            if (point->x.empty()) continue;
            relaxation_.program.to_grid(point->x, end.x);
            run_.assessors[0].assess(end, repairs);
            run_.archive.offer(end);
        }
    } else if (islands_) {
        subproblems_.resize(run_.settings.population, Subproblem(subproblems_.front()));
    }
}

bool Search::is_open(const Subproblem& subproblem) const {
    const Archive& archive = run_.archive;
    const double score = islands_ && !archive.empty()
                             ? archive.best(subproblem.weights()).score(subproblem.weights())
                             : subproblem.score();
    return score == unlimited ||
           score - subproblem.relaxed->bound > closed_gap * std::abs(score) + 1e-9;
}

bool Search::is_resting(std::size_t subproblem) const {
    const Subproblem& state = subproblems_[subproblem];
    if (run_.archive.empty()) return state.idle_visits >= rescue_patience;
    if (islands_) return state.idle_visits >= island_patience;
    if (state.inherited) return state.visits > 0;
    return state.idle_visits >= (subproblem == 0 ? end_patience : patience);
}

std::vector<std::size_t> Search::due_for_visit(bool all_open) const {
    std::vector<std::size_t> chosen;
    for (std::size_t k = 0; k < subproblems_.size(); ++k) {
        const Subproblem& subproblem = subproblems_[k];
        if (!is_open(subproblem) || (!all_open && is_resting(k))) continue;
        chosen.insert(chosen.end(), k == 0 && !islands_ ? end_tasks : 1, k);
    }
    return chosen;
}

void Search::improve(const std::vector<std::size_t>& subproblems) {
    const Archive& archive = run_.archive;
    std::vector<double> before;
    for (Subproblem& subproblem : subproblems_) {
        if (!archive.empty() && (!islands_ || !subproblem.best.operable()))
            if (const Candidate& best = archive.best(subproblem.weights());
                best.score(subproblem.weights()) < subproblem.score())
                subproblem.best = best;
        before.push_back(subproblem.score());
    }
    dispatch(subproblems,
             [&](std::size_t task, LocalSearch& local, Offspring& offspring, Random& random) {
                 const std::size_t k = subproblems[task];
                 if (!subproblems_[k].best.operable()) {
                     local.rescue(subproblems_[k], offspring, random);
                     return;
                 }
                 std::vector<const Grid*> mates;
                 for (int mate = 0; mate < (islands_ ? 1 : 3); ++mate) {
                     const std::size_t other =
                         islands_ ? random.below(subproblems_.size()) : k + random.below(7) - 3;
                     if (other < subproblems_.size() && subproblems_[other].best.operable())
                         mates.push_back(&subproblems_[other].best.x);
                 }
                 local.improve(subproblems_[k], mates, offspring, random);
             });
    for (std::size_t k = 0; k < subproblems_.size(); ++k) {
        Subproblem& subproblem = subproblems_[k];
        const int visited =
            static_cast<int>(std::binary_search(subproblems.begin(), subproblems.end(), k));
        subproblem.visits += visited;
        const double needed =
            std::abs(subproblem.score()) *
            Interval{closed_gap, 4 * closed_gap}.clamp(least_gain * subproblem.gap() /
                                                       (std::abs(subproblem.score()) + 1e-300));
        subproblem.idle_visits =
            before[k] - subproblem.score() > needed ? 0 : subproblem.idle_visits + visited;
    }
}

void Search::fill_holes(std::size_t polishes) {
    const Archive& archive = run_.archive;
    if (archive.size() < 2) return;

    std::vector<std::size_t> holes(archive.size() - 1);
    std::iota(holes.begin(), holes.end(), 0);
    std::stable_sort(holes.begin(), holes.end(), [&](std::size_t a, std::size_t b) {
        return archive.hole(a) > archive.hole(b);
    });
    // A hole matters while it is a fair part of what lies between two of the points returned.
    const auto points = static_cast<double>(run_.settings.points);

    while (!holes.empty() && archive.hole(holes.back()) < 0.15 / (points * points))
        holes.pop_back();
    holes.resize(std::min<std::size_t>(holes.size(), run_.settings.points / 2 + 1));
    dispatch(std::vector<std::size_t>(holes.size()),
             [&](std::size_t task, LocalSearch& local, Offspring& offspring, Random& random) {
                 local.blend(archive[holes[task]], archive[holes[task] + 1], task < polishes,
                             offspring, random);
             });
}

void Search::meet_cap() {
    const Archive& archive = run_.archive;
    if (islands_ || (over_cap_.empty() && !relaxation_.cap_binds())) return;
    // The cheapest schedule under the cap lies next to one of the cheaper ones above it.
    const double known = archive.empty() ? unlimited : archive.cheapest().cost;
    const Weights scale = relaxation_.cap_weights();
    std::vector<Candidate> starts = std::exchange(over_cap_, {});
    std::stable_sort(starts.begin(), starts.end(), [&](const Candidate& a, const Candidate& b) {
        return a.score(scale) < b.score(scale);
    });
    const auto is_stale = [&](const Candidate& start) {
        return start.cost >= known || !capped_.insert(breakpoints_.pattern(start.x)).second;
    };
    std::vector<const Candidate*> chosen;
    for (const Candidate& start : starts)
        if (chosen.size() < end_tasks && !is_stale(start)) chosen.push_back(&start);
    if (known < capped_cost_) chosen.push_back(&archive.cheapest());
    dispatch(std::vector<std::size_t>(chosen.size()),
             [&](std::size_t task, LocalSearch& local, Offspring& offspring, Random& random) {
                 local.meet_cap(scale, *chosen[task],
                                archive.empty() ? nullptr : &archive.cheapest(), offspring, random);
             });
    over_cap_.clear();
    if (!archive.empty()) capped_cost_ = archive.cheapest().cost * (1 - 1e-7);
}

StopReason Search::complete() {
    const bool has_limit = run_.settings.generations || run_.settings.options.time_limit;
    seed();
    meet_cap();
    for (double last_holes = unlimited;;) {
        if (const auto reason = run_.stop()) return *reason;
        std::vector<std::size_t> subproblems = due_for_visit(false);
        if (subproblems.empty() && has_limit) subproblems = due_for_visit(true);
        const double holes = run_.archive.uncovered();
        const bool filling = holes > 0 && holes < 0.7 * last_holes;
        if (subproblems.empty() && !has_limit && !filling) return StopReason::converged;
        last_holes = holes;

        if (use_.blend) fill_holes((subproblems.size() + 2) / 3);
        improve(subproblems);
        meet_cap();
        if (use_.evolution && (has_limit || !subproblems.empty())) {
            evolution_.adopt_archive();
            evolution_.advance(run_.fraction());
        }
        run_.end_generation(has_limit ? 0
                                      : 1 - static_cast<double>(subproblems.size()) /
                                                static_cast<double>(subproblems_.size()));
    }
}

} // namespace gdmocde::detail
