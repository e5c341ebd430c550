#include "search/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

/// A lane this close to its bound, as a share of its value, has nothing left to find.
constexpr double closed_gap = 5e-5;
/// A visit counts as progress if it gains this share of the lane's gap, within limits that keep a
/// weak bound from ending the search.
constexpr double least_gain = 0.02;
/// Visits without progress after which a lane rests.
constexpr int patience = 2, end_patience = 4, island_patience = 10, rescue_patience = 6;
/// The least cost is the figure that a front is first judged by, so its lane gets more tasks.
constexpr std::size_t end_tasks = 3;
constexpr std::size_t most_tried = 10'000;

} // namespace

Search::Search(Run& run, Relaxation& relaxation, Evolution& evolution)
    : run_(run), use_(run.settings.use), relaxation_(relaxation), evolution_(evolution),
      landmarks_(run.problem), islands_(relaxation.trade_offs().size() == 1) {
    workshops_.reserve(run.threads());
    for (std::size_t thread = 0; thread < run.threads(); ++thread)
        workshops_.emplace_back(run, relaxation, landmarks_, thread);
    for (const Relaxed& relaxed : relaxation.trade_offs())
        lanes_.emplace_back(run.problem, relaxed);
}

template <class Work>
void Search::dispatch(const std::vector<std::size_t>& lanes, const Work& work) {
    std::vector<Finds> finds(lanes.size());
    run_.parallel(lanes.size(), [&](std::size_t task, std::size_t thread, Random& random) {
        work(task, workshops_[thread], finds[task], random);
    });
    for (std::size_t task = 0; task < lanes.size(); ++task) merge(lanes_[lanes[task]], finds[task]);
}

void Search::merge(Lane& lane, Finds& finds) {
    for (const Candidate& candidate : finds.schedules) {
        run_.archive.offer(candidate);
        if (!islands_ && candidate.operable() && !candidate.feasible())
            over_cap_.push_back(candidate);
    }
    for (Lane& taker : lanes_) {
        if (&taker != &lane && (islands_ || !is_open(taker))) continue;
        if (const Candidate& best = Workshop::best_of(taker, finds); &best != &taker.best)
            taker.best = best;
    }
    if (lane.tried.size() > most_tried) lane.tried.clear();
    lane.tried.insert(finds.tried.begin(), finds.tried.end());
    finds = {};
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
    std::vector<std::size_t> all(lanes_.size());
    std::iota(all.begin(), all.end(), 0);
    dispatch(all, [&](std::size_t k, Workshop& workshop, Finds& finds, Random& random) {
        Lane& lane = lanes_[k];
        if (run_.problem.hydros > 0)
            lane.supply = WaterSupply(relaxation_.program, lane.relaxed->point);
        const auto start = std::min_element(
            starts.begin(), starts.end(), [&](const Candidate& a, const Candidate& b) {
                return a.score(lane.weights()) < b.score(lane.weights());
            });
        lane.inherited = start != starts.end() && workshop.inherit(lane, start->x, finds, random);
        if (use_.seeding && !lane.inherited) workshop.seed(lane, finds, random);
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
        lanes_.resize(run_.settings.population, Lane(lanes_.front()));
    }
}

bool Search::is_open(const Lane& lane) const {
    const Archive& archive = run_.archive;
    const double score = islands_ && !archive.empty()
                             ? archive.best(lane.weights()).score(lane.weights())
                             : lane.score();
    return score == unlimited || score - lane.relaxed->bound > closed_gap * std::abs(score) + 1e-9;
}

bool Search::is_resting(std::size_t lane) const {
    const Lane& state = lanes_[lane];
    if (run_.archive.empty()) return state.idle_visits >= rescue_patience;
    if (islands_) return state.idle_visits >= island_patience;
    if (state.inherited) return state.visits > 0;
    return state.idle_visits >= (lane == 0 ? end_patience : patience);
}

std::vector<std::size_t> Search::lanes_to_visit(bool all_open) const {
    std::vector<std::size_t> chosen;
    for (std::size_t k = 0; k < lanes_.size(); ++k) {
        const Lane& lane = lanes_[k];
        if (!is_open(lane) || (!all_open && is_resting(k))) continue;
        chosen.insert(chosen.end(), k == 0 && !islands_ ? end_tasks : 1, k);
    }
    return chosen;
}

void Search::improve(const std::vector<std::size_t>& lanes) {
    const Archive& archive = run_.archive;
    std::vector<double> before;
    for (Lane& lane : lanes_) {
        if (!archive.empty() && (!islands_ || !lane.best.operable()))
            if (const Candidate& best = archive.best(lane.weights());
                best.score(lane.weights()) < lane.score())
                lane.best = best;
        before.push_back(lane.score());
    }
    dispatch(lanes, [&](std::size_t task, Workshop& workshop, Finds& finds, Random& random) {
        const std::size_t k = lanes[task];
        if (!lanes_[k].best.operable()) {
            workshop.rescue(lanes_[k], finds, random);
            return;
        }
        std::vector<const Grid*> mates;
        for (int mate = 0; mate < (islands_ ? 1 : 3); ++mate) {
            const std::size_t other =
                islands_ ? random.below(lanes_.size()) : k + random.below(7) - 3;
            if (other < lanes_.size() && lanes_[other].best.operable())
                mates.push_back(&lanes_[other].best.x);
        }
        workshop.improve(lanes_[k], mates, finds, random);
    });
    for (std::size_t k = 0; k < lanes_.size(); ++k) {
        Lane& lane = lanes_[k];
        const int visited = static_cast<int>(std::binary_search(lanes.begin(), lanes.end(), k));
        lane.visits += visited;
        const double needed = std::abs(lane.score()) *
                              Interval{closed_gap, 4 * closed_gap}.clamp(
                                  least_gain * lane.gap() / (std::abs(lane.score()) + 1e-300));
        lane.idle_visits = before[k] - lane.score() > needed ? 0 : lane.idle_visits + visited;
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
             [&](std::size_t task, Workshop& workshop, Finds& finds, Random& random) {
                 workshop.blend(archive[holes[task]], archive[holes[task] + 1], task < polishes,
                                finds, random);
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
        return start.cost >= known || !capped_.insert(landmarks_.pattern(start.x)).second;
    };
    std::vector<const Candidate*> chosen;
    for (const Candidate& start : starts)
        if (chosen.size() < end_tasks && !is_stale(start)) chosen.push_back(&start);
    if (known < capped_cost_) chosen.push_back(&archive.cheapest());
    dispatch(std::vector<std::size_t>(chosen.size()),
             [&](std::size_t task, Workshop& workshop, Finds& finds, Random& random) {
                 workshop.meet_cap(scale, *chosen[task],
                                   archive.empty() ? nullptr : &archive.cheapest(), finds, random);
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
        std::vector<std::size_t> lanes = lanes_to_visit(false);
        if (lanes.empty() && has_limit) lanes = lanes_to_visit(true);
        const double holes = run_.archive.uncovered();
        const bool filling = holes > 0 && holes < 0.7 * last_holes;
        if (lanes.empty() && !has_limit && !filling) return StopReason::converged;
        last_holes = holes;

        if (use_.blend) fill_holes((lanes.size() + 2) / 3);
        improve(lanes);
        meet_cap();
        if (use_.evolution && (has_limit || !lanes.empty())) {
            evolution_.adopt_archive();
            evolution_.advance(run_.fraction());
        }
        run_.end_generation(has_limit ? 0
                                      : 1 - static_cast<double>(lanes.size()) /
                                                static_cast<double>(lanes_.size()));
    }
}

} // namespace gdmocde::detail
