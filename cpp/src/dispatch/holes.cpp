#include "dispatch/holes.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A point within this share of its variable part, and this share of the front's range, is on the
/// front. That is a tenth of the 0.01% promised, since only the middle of a chord is tested.
constexpr double front_accuracy = 1e-5, front_accuracy_of_range = 1e-4;
/// The solver's own noise, as a share of the variable part.
constexpr double front_noise = 3e-8;

} // namespace

bool HoleFiller::is_on_front(Weights totals) const {
    const Archive& archive = run_.archive;
    const double range = archive.cleanest().cost - archive.cheapest().cost;
    const double variable = run_.variable_part(of_cost, totals);
    const double size = std::min(variable, std::abs(totals[of_cost]));
    const double allowed = std::min(front_accuracy * size, front_accuracy_of_range * range);
    return population_.excess(totals) <= allowed + front_noise * variable;
}

bool HoleFiller::has_subproblem_near(Weights weights) const {
    const std::vector<Subproblem>& all = population_.subproblems();
    return std::any_of(all.begin(), all.end(), [&](const Subproblem& subproblem) {
        const auto [u, v] = subproblem.weights();
        return std::abs(v - u * weights[1]) <= dispatch_tuning.similar_price * v;
    });
}

void HoleFiller::admit_only_optima() {
    const std::vector<Subproblem>& all = population_.subproblems();
    const auto is_settled = [](const Subproblem& subproblem) { return subproblem.best.is_tuned(); };
    if (!relaxation_.is_smooth || run_.archive.empty()) return;
    if (!run_.settings.use.polish || std::none_of(all.begin(), all.end(), is_settled)) return;
    std::vector<bool> stays;
    for (std::size_t rank = 0; rank < run_.archive.size(); ++rank) {
        const Candidate& member = run_.archive[rank];
        stays.push_back(member.is_tuned() || is_on_front(member.totals()));
    }
    run_.archive.admit_only_tuned(stays);
}

std::vector<HoleFiller::Hole> HoleFiller::list_holes() const {
    const Archive& archive = run_.archive;
    std::vector<Hole> holes;
    double total = 0;
    for (std::size_t rank = 0; rank + 1 < archive.size(); ++rank) {
        const Candidate& cheaper = archive[rank];
        const Candidate& cleaner = archive[rank + 1];
        if (run_.are_alike(of_cost, cheaper, cleaner)) continue;
        if (run_.are_alike(of_emission, cheaper, cleaner)) continue;
        // Halving a hole quarters its area, so the root is what adds up along the front.
        holes.push_back({rank, std::sqrt(archive.hole(rank))});
        total += holes.back().length;
    }
    for (Hole& hole : holes) hole.length *= static_cast<double>(run_.settings.points - 1) / total;
    std::stable_sort(holes.begin(), holes.end(),
                     [](const Hole& a, const Hole& b) { return a.length > b.length; });
    return holes;
}

std::vector<HoleFiller::Hole> HoleFiller::pressing(std::vector<Hole> holes) const {
    const auto is_real = [](const Hole& hole) { return hole.length > dispatch_tuning.no_hole; };
    const auto points = static_cast<double>(std::count_if(holes.begin(), holes.end(), is_real) + 1);
    double lacking = static_cast<double>(run_.settings.points) - points;
    std::size_t count = 0;
    for (; count < holes.size(); ++count) {
        const double length = holes[count].length;
        if (length <= dispatch_tuning.wide_hole && lacking <= 0) break;
        lacking -= std::max(std::round(length) - 1, 1.0);
    }
    holes.resize(count);
    return holes;
}

void HoleFiller::blend(std::vector<Hole> holes) {
    while (!holes.empty() && holes.back().length < dispatch_tuning.narrow_hole) holes.pop_back();
    holes.resize(std::min(holes.size(), run_.settings.points / 2 + 1));
    const Archive& archive = run_.archive;
    population_.spawn(holes.size(), [&](std::size_t task, LocalSearch& local, Random& /*random*/) {
        local.blend(archive[holes[task].rank], archive[holes[task].rank + 1]);
    });
}

void HoleFiller::bridge(std::size_t rank, LocalSearch& local, Random& random) const {
    const Candidate& cheaper = run_.archive[rank];
    const Candidate& cleaner = run_.archive[rank + 1];
    const double way =
        random.uniform(dispatch_tuning.bridge_ways.low, dispatch_tuning.bridge_ways.high);
    const double width = cheaper.emission - cleaner.emission;
    const Weights chord = chord_weights(cheaper.totals(), cleaner.totals());
    const Candidate& start = local.bridge(cheaper, cleaner, way);
    const double emission = cheaper.emission - way * width;
    const bool is_on_chord = start.score(chord) <= cheaper.score(chord);
    if (relaxation_.is_smooth || (is_on_chord && std::abs(start.emission - emission) <
                                                     dispatch_tuning.bridge_window * width))
        return;
    local.steer(population_.nearest(chord), start, emission, dispatch_tuning.bridge_window * width);
}

void HoleFiller::recombine_points() {
    // Periods cannot be exchanged where storage ties them together.
    const Problem& problem = run_.problem;
    const std::vector<bool>& stores = problem.has_storage;
    if (!run_.settings.use.blend || std::find(stores.begin(), stores.end(), true) != stores.end())
        return;
    const Archive& archive = run_.archive;
    const std::vector<std::size_t> ranks = run_.chosen_ranks();
    std::vector<std::size_t> tuned;
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        if (archive[rank].is_tuned() || archive.admits_only_tuned() || rank == 0 ||
            rank + 1 == archive.size())
            tuned.push_back(rank);
    const std::size_t tries = std::min(dispatch_tuning.recombination_cells / problem.size(),
                                       dispatch_tuning.most_recombinations);
    population_.spawn(ranks.size(), [&](std::size_t k, LocalSearch& local, Random& random) {
        const Candidate& point = archive[ranks[k]];
        const auto cheaper = std::lower_bound(tuned.begin(), tuned.end(), ranks[k]);
        const auto cleaner = std::upper_bound(cheaper, tuned.end(), ranks[k]);
        const auto left =
            std::min<std::size_t>(cheaper - tuned.begin(), dispatch_tuning.parent_reach);
        const auto right =
            std::min<std::size_t>(tuned.end() - cleaner, dispatch_tuning.parent_reach);
        if (left == 0 || right == 0 || is_on_front(point.totals())) return;
        for (std::size_t attempt = 0; attempt < tries; ++attempt) {
            const Candidate& beyond = archive[*(cheaper - 1 - random.below(left))];
            const Candidate& within = archive[cleaner[random.below(right)]];
            local.recombine({of_emission, point.emission}, within, beyond);
        }
    });
}

bool HoleFiller::challenge_strays() {
    const Archive& archive = run_.archive;
    std::vector<std::size_t> on_front;
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        if (is_on_front(archive[rank].totals())) on_front.push_back(rank);
    std::vector<std::array<std::size_t, 3>> strays; // Each between two members on the front.
    std::vector<Weights> chords;
    for (const std::size_t rank : run_.chosen_ranks()) {
        const auto next = std::lower_bound(on_front.begin(), on_front.end(), rank);
        if (next == on_front.begin() || next == on_front.end() || *next == rank) continue;
        const Weights cheaper = archive[next[-1]].totals();
        const Weights cleaner = archive[*next].totals();
        const double emission = archive[rank].emission;
        const Weights chord = chord_weights(cheaper, cleaner);
        const double cost = cleaner[of_cost] - chord[1] * (emission - cleaner[of_emission]);
        const bool is_new_chord = attempts_[{cheaper[of_emission], cleaner[of_emission]}] == 0;
        if (is_new_chord && !is_on_front({cost, emission})) {
            ++attempts_[{cheaper[of_emission], cleaner[of_emission]}];
            chords.push_back(chord);
        } else if (attempts_[{emission, emission}]++ == 0) {
            strays.push_back({next[-1], rank, *next});
        }
    }
    population_.spawn(strays.size(), [&](std::size_t k, LocalSearch& local, Random& /*random*/) {
        const auto [left, rank, right] = strays[k];
        const Candidate& cheaper = archive[left];
        const Candidate& cleaner = archive[right];
        const Limit limit{of_emission, archive[rank].emission};
        const Weights chord = chord_weights(cheaper.totals(), cleaner.totals());
        local.join(limit, cleaner, cheaper, chord);
        const double way = limit.excess(cheaper.totals()) / (cheaper.emission - cleaner.emission);
        if (const Candidate& start = local.bridge(cheaper, cleaner, way); start.operable())
            local.meet_limit(limit, start, chord,
                             {0, archive[rank].cost, dispatch_tuning.stray_solves});
    });
    population_.add(chords);
    return !strays.empty() || !chords.empty();
}

bool HoleFiller::fill() {
    const Archive& archive = run_.archive;
    if (!run_.settings.use.blend || archive.size() < 2) return false;
    if (!archive.admits_only_tuned()) blend(list_holes());
    const double uncovered = archive.uncovered();
    const bool is_blending = !archive.admits_only_tuned() &&
                             uncovered < dispatch_tuning.blending_progress * last_uncovered_;
    last_uncovered_ = uncovered;

    struct Task {
        std::size_t rank;
        std::size_t pieces; ///< 0 for a bridge.
    };
    std::vector<Task> tasks;
    std::vector<Weights> chords;
    const Settings& settings = run_.settings;
    const bool has_time =
        settings.has_run_limit() || run_.problem.size() <= dispatch_tuning.cheap_cells;
    const auto may_bridge = [&](double length) {
        if (length <= dispatch_tuning.wide_hole) return false;
        ++bridges_;
        return has_time || bridges_ <= settings.points / dispatch_tuning.points_a_bridge + 1;
    };
    for (const auto& [rank, length] : pressing(list_holes())) {
        const Weights cheaper = archive[rank].totals();
        const Weights cleaner = archive[rank + 1].totals();
        const Weights middle{(cheaper[0] + cleaner[0]) / 2, (cheaper[1] + cleaner[1]) / 2};
        const Weights chord = chord_weights(cheaper, cleaner);
        const int attempt = attempts_[{cheaper[of_emission], cleaner[of_emission]}]++;
        if (attempt >= dispatch_tuning.most_attempts) continue;
        const bool is_smooth = relaxation_.is_smooth;
        if (is_smooth && attempt + 1 < dispatch_tuning.most_attempts && is_on_front(middle))
            tasks.push_back({rank, static_cast<std::size_t>(std::max(std::round(length), 2.0))});
        else if (attempt == 0 && (is_smooth || (length > dispatch_tuning.gaping_hole &&
                                                !has_subproblem_near(chord))))
            chords.push_back(chord);
        else if (is_smooth || archive.admits_only_tuned() || may_bridge(length))
            tasks.push_back({rank, 0});
    }
    population_.spawn(tasks.size(), [&](std::size_t k, LocalSearch& local, Random& random) {
        const auto [rank, pieces] = tasks[k];
        if (pieces > 0)
            local.divide(archive[rank], archive[rank + 1], pieces);
        else
            bridge(rank, local, random);
    });
    population_.add(chords);
    const bool is_full = tasks.empty() && chords.empty();
    if (is_full && !(relaxation_.is_smooth && challenge_strays())) return is_blending;
    return ++rounds_ < dispatch_tuning.most_filling_rounds;
}

void HoleFiller::optimise_points() {
    Archive& archive = run_.archive;
    if (!run_.settings.use.polish || archive.admits_only_tuned() || archive.empty()) return;
    recombine_points();
    const std::vector<std::size_t> ranks = run_.chosen_ranks();
    struct Task {
        Candidate start;
        Weights weights;
        double window;
    };
    std::vector<Task> tasks;
    for (std::size_t k = 1; k + 1 < ranks.size(); ++k) {
        if (archive[ranks[k]].is_tuned()) continue;
        const Candidate& cheaper = archive[ranks[k - 1]];
        const Candidate& cleaner = archive[ranks[k + 1]];
        tasks.push_back({archive[ranks[k]], chord_weights(cheaper.totals(), cleaner.totals()),
                         dispatch_tuning.point_window * (cheaper.emission - cleaner.emission)});
    }
    population_.spawn(tasks.size(), [&](std::size_t k, LocalSearch& local, Random& /*random*/) {
        const auto& [start, weights, window] = tasks[k];
        local.meet_limit({of_emission, start.emission}, start, weights,
                         {window, start.cost, dispatch_tuning.point_solves});
    });

    // A member stays as it is where nothing better came to stand in its place.
    std::vector<bool> stays(archive.size());
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        stays[rank] = archive[rank].is_tuned() || rank == 0 || rank + 1 == archive.size();
    for (const Task& task : tasks) {
        std::size_t own = archive.size();
        bool is_replaced = false;
        for (std::size_t rank = 0; rank < archive.size(); ++rank) {
            const double distance = std::abs(archive[rank].emission - task.start.emission);
            if (distance == 0) own = rank;
            is_replaced |= archive[rank].is_tuned() && distance <= task.window;
        }
        if (!is_replaced && own < archive.size()) stays[own] = true;
    }
    archive.admit_only_tuned(stays);
    recombine_points();
    // An optimised point can have displaced two.
    while (run_.chosen_ranks().size() < ranks.size() && !run_.clock.expired() && fill()) {
    }
}

} // namespace gdmocde::detail
