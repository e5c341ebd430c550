#include "dispatch/population.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gdmocde::detail {
namespace {

constexpr std::size_t no_subproblem = ~std::size_t{0};

} // namespace

Population::Population(Run& run, Relaxation& relaxation, Observer observer)
    : run_(run), relaxation_(relaxation), observer_(std::move(observer)), breakpoints_(run.problem),
      islands_(relaxation.trade_offs().size() == 1) {
    local_searches_.reserve(run.threads());
    for (std::size_t thread = 0; thread < run.threads(); ++thread)
        local_searches_.emplace_back(run, relaxation, breakpoints_, thread);
    for (Relaxed& relaxed : relaxation.trade_offs()) subproblems_.emplace_back(relaxed);
}

void Population::dispatch(const std::vector<std::size_t>& owners, const Work& work) {
    std::vector<Offspring> offspring(owners.size());
    run_.parallel(owners.size(), [&](std::size_t task, std::size_t thread, Random& random) {
        LocalSearch& local = local_searches_[thread];
        local.begin_task(offspring[task], random);
        work(task, local, random);
    });
    for (std::size_t task = 0; task < owners.size(); ++task)
        merge(owners[task], std::exchange(offspring[task], {}));
}

void Population::spawn(std::size_t tasks, const Work& work) {
    dispatch(std::vector<std::size_t>(tasks, no_subproblem), work);
}

void Population::offer(const Candidate& candidate) {
    run_.archive.offer(candidate);
    observer_(candidate);
}

void Population::merge(std::size_t owner, const Offspring& offspring) {
    // The last are the most finished, and of two that are alike the archive keeps the first.
    std::for_each(offspring.schedules.rbegin(), offspring.schedules.rend(),
                  [&](const Candidate& candidate) { offer(candidate); });
    for (std::size_t k = 0; k < subproblems_.size(); ++k) {
        Subproblem& taker = subproblems_[k];
        if (k != owner && (islands_ || !is_open(taker))) continue;
        if (const Candidate& best = taker.best_with(offspring); &best != &taker.best)
            taker.best = best;
    }
    if (owner == no_subproblem) return;
    Subproblem& subproblem = subproblems_[owner];
    subproblem.solved |= offspring.is_optimal;
    if (relaxation_.is_smooth && !is_open(subproblem)) {
        subproblem.best.x = Grid();
        if (run_.problem.size() > dispatch_tuning.most_cells_for_starts)
            subproblem.relaxed->point = Point();
    }
    if (subproblem.tried.size() > dispatch_tuning.most_tried) subproblem.tried.clear();
    subproblem.tried.insert(offspring.tried.begin(), offspring.tried.end());
}

void Population::prepare(Subproblem& subproblem) const {
    if (run_.problem.hydros > 0 && !subproblem.relaxed->point.y.empty())
        subproblem.supply = WaterSupply(relaxation_.record, subproblem.relaxed->point);
}

void Population::seed_some(const std::vector<std::size_t>& chosen) {
    const std::size_t batch =
        std::max(dispatch_tuning.batch_cells / run_.problem.size(), dispatch_tuning.least_batch);
    for (std::size_t first = 0; first < chosen.size(); first += batch) {
        const std::size_t last = std::min(first + batch, chosen.size());
        const std::vector<std::size_t> owners(chosen.data() + first, chosen.data() + last);
        dispatch(owners, [&](std::size_t task, LocalSearch& local, Random& /*random*/) {
            Subproblem& subproblem = subproblems_[owners[task]];
            prepare(subproblem);
            if (run_.settings.use.seeding) local.seed(subproblem);
        });
    }
}

void Population::seed() {
    const Problem& problem = run_.problem;
    const std::vector<Schedule>& warm = run_.settings.options.warm_start;
    Random repairs(run_.settings.options.seed);
    std::vector<Weights> warm_totals;
    for (const Schedule& schedule : warm) {
        if (run_.clock.expired()) break;
        Candidate start;
        start.x = problem.grid(schedule);
        warm_totals.push_back(run_.assessors[0].objectives.totals(start.x));
        // Where the case has not changed, nothing that the earlier run found is lost.
        run_.assessors[0].assess(start, repairs);
        offer(start);
    }

    std::vector<std::size_t> cold(subproblems_.size());
    std::iota(cold.begin(), cold.end(), 0);
    // On convex curves the relaxed solution is the better start, unless a plant has modes.
    if (!warm_totals.empty() && (!relaxation_.is_smooth || problem.has_modes)) {
        dispatch(cold, [&](std::size_t k, LocalSearch& local, Random& /*random*/) {
            Subproblem& subproblem = subproblems_[k];
            prepare(subproblem);
            const auto scores_less = [&](Weights a, Weights b) {
                return weighted(subproblem.weights(), a) < weighted(subproblem.weights(), b);
            };
            const auto best = std::min_element(warm_totals.begin(), warm_totals.end(), scores_less);
            const Schedule& start = warm[static_cast<std::size_t>(best - warm_totals.begin())];
            subproblem.inherited = local.inherit(subproblem, problem.grid(start));
        });
        const auto has_inherited = [&](std::size_t k) { return subproblems_[k].inherited; };
        cold.erase(std::remove_if(cold.begin(), cold.end(), has_inherited), cold.end());
    }
    seed_some(cold);

    if (run_.settings.use.seeding && run_.clock.expired()) {
        // However far the solver came, its ends are better than random schedules.
        Candidate end;
        for (const Relaxed* relaxed : relaxation_.ends()) {
            if (relaxed->point.x.empty()) continue;
            relaxation_.record.to_grid(relaxed->point.x, end.x);
            run_.assessors[0].assess(end, repairs);
            offer(end);
        }
    } else if (islands_ && is_open(subproblems_.front())) {
        subproblems_.resize(run_.settings.population, Subproblem(subproblems_.front()));
    }
}

void Population::add(const std::vector<Weights>& weights) {
    if (islands_) return;
    const std::vector<Relaxed*> added = relaxation_.add(weights);
    for (Relaxed* relaxed : added) {
        Subproblem& subproblem = subproblems_.emplace_back(*relaxed);
        subproblem.inherited = true; // From its neighbours, which have done most of the searching.
    }
    std::stable_sort(subproblems_.begin(), subproblems_.end(), [&](const auto& a, const auto& b) {
        return relaxation_.share_of(a.weights()) < relaxation_.share_of(b.weights());
    });
    std::vector<std::size_t> chosen;
    for (std::size_t k = 0; k < subproblems_.size(); ++k)
        if (std::find(added.begin(), added.end(), subproblems_[k].relaxed) != added.end())
            chosen.push_back(k);
    seed_some(chosen);
}

const Subproblem& Population::nearest(Weights weights) const {
    const double share = relaxation_.share_of(weights);
    const auto distance = [&](const Subproblem& subproblem) {
        return std::abs(relaxation_.share_of(subproblem.weights()) - share);
    };
    return *std::min_element(
        subproblems_.begin(), subproblems_.end(),
        [&](const Subproblem& a, const Subproblem& b) { return distance(a) < distance(b); });
}

double Population::excess(Weights totals) const {
    double least = unlimited;
    for (const Subproblem& subproblem : subproblems_) {
        const Weights weights = subproblem.weights();
        if (weights[0] > 0 && subproblem.best.operable())
            least = std::min(least, (weighted(weights, totals) - subproblem.score()) / weights[0]);
    }
    return least;
}

bool Population::is_open(const Subproblem& subproblem) const {
    if (subproblem.solved) return false;
    const Weights weights = subproblem.weights();
    const Archive& archive = run_.archive;
    const Candidate& best = islands_ && !archive.empty() ? archive.best(weights) : subproblem.best;
    if (!best.operable()) return true;
    const bool is_quick = !relaxation_.is_smooth &&
                          relaxation_.record.variables.size() <= dispatch_tuning.few_variables;
    return best.score(weights) - subproblem.relaxed->bound >
           (is_quick ? dispatch_tuning.small_closed_gap : dispatch_tuning.closed_gap) *
               run_.variable_part(weights, best.totals());
}

bool Population::is_resting(std::size_t k) const {
    const Subproblem& subproblem = subproblems_[k];
    if (run_.archive.empty()) return subproblem.idle_visits >= dispatch_tuning.rescue_patience;
    if (islands_) return subproblem.idle_visits >= dispatch_tuning.island_patience;
    if (subproblem.inherited) return subproblem.visits > 0;
    if (k == 0) return subproblem.idle_visits >= dispatch_tuning.end_patience;
    const double variable = run_.variable_part(subproblem.weights(), subproblem.best.totals());
    const bool is_narrow =
        subproblem.best.operable() && subproblem.gap() < dispatch_tuning.narrow_gap * variable;
    return subproblem.idle_visits >= (is_narrow ? 1 : dispatch_tuning.patience);
}

std::vector<std::size_t> Population::due(bool wake) const {
    std::vector<std::size_t> chosen;
    for (std::size_t k = 0; k < subproblems_.size(); ++k) {
        if (!is_open(subproblems_[k]) || (!wake && is_resting(k))) continue;
        const bool is_cheapest = k == 0 && !islands_ && !run_.cap_binds;
        chosen.insert(chosen.end(), is_cheapest ? dispatch_tuning.end_tasks : 1, k);
    }
    return chosen;
}

std::vector<const Grid*> Population::mates_of(std::size_t k, Random& random) const {
    std::vector<const Grid*> mates;
    for (std::size_t mate = 0; mate < (islands_ ? 1 : dispatch_tuning.mate_count); ++mate) {
        // Below the first subproblem this wraps round, to beyond the last.
        const std::size_t other = islands_ ? random.below(subproblems_.size())
                                           : k + random.below(2 * dispatch_tuning.mate_reach + 1) -
                                                 dispatch_tuning.mate_reach;
        if (other >= subproblems_.size()) continue;
        const Candidate& best = subproblems_[other].best;
        if (best.operable() && !best.x.empty()) mates.push_back(&best.x);
    }
    return mates;
}

void Population::improve(const std::vector<std::size_t>& visits) {
    const Archive& archive = run_.archive;
    std::vector<double> before;
    for (Subproblem& subproblem : subproblems_) {
        const bool takes_from_archive = !islands_ || !subproblem.best.operable();
        if (!archive.empty() && takes_from_archive && is_open(subproblem)) {
            const Candidate& best = archive.best(subproblem.weights());
            if (best.score(subproblem.weights()) < subproblem.score()) subproblem.best = best;
        }
        before.push_back(subproblem.score());
    }
    dispatch(visits, [&](std::size_t task, LocalSearch& local, Random& random) {
        const Subproblem& subproblem = subproblems_[visits[task]];
        if (!subproblem.best.operable())
            local.rescue(subproblem);
        else if (!subproblem.best.x.empty())
            local.improve(subproblem, mates_of(visits[task], random));
    });
    for (std::size_t k = 0; k < subproblems_.size(); ++k) {
        Subproblem& subproblem = subproblems_[k];
        if (std::binary_search(visits.begin(), visits.end(), k)) {
            ++subproblem.visits;
            ++subproblem.idle_visits;
        }
        if (!subproblem.best.operable()) continue;
        const double variable = run_.variable_part(subproblem.weights(), subproblem.best.totals());
        const Interval gains{dispatch_tuning.least_gain_range.low * variable,
                             dispatch_tuning.least_gain_range.high * variable};
        if (before[k] - subproblem.score() >
            gains.clamp(dispatch_tuning.least_gain * subproblem.gap()))
            subproblem.idle_visits = 0;
    }
}

} // namespace gdmocde::detail
