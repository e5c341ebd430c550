// One thread's tools for making and improving schedules for a given trade-off.
#pragma once

#include "search/relaxation.hpp"
#include "search/exchange.hpp"
#include "search/reallocation.hpp"
#include "search/splice.hpp"
#include "search/zone_dive.hpp"

#include <cstdint>
#include <unordered_set>
#include <vector>

namespace gdmocde::detail {

/// A weighted sum of the objectives, and the best schedule known for it.
struct Lane {
    Lane(const Problem& problem, const Relaxed& source) : relaxed(&source), best(problem) {}

    [[nodiscard]] Weights weights() const { return relaxed->weights; }
    [[nodiscard]] double score() const { return best.score(weights()); }
    [[nodiscard]] double gap() const { return score() - relaxed->bound; }

    const Relaxed* relaxed;
    Candidate best;
    WaterSupply supply;
    std::unordered_set<std::uint64_t> tried; ///< Patterns that reallocation has proposed.
    int visits = 0, idle_visits = 0;
    bool inherited = false; ///< Whether an earlier run has done most of the searching.
};

/// What one task found, for the search to merge.
struct Finds {
    std::vector<Candidate> schedules;
    std::vector<std::uint64_t> tried;
};

class alignas(128) Workshop {
  public:
    Workshop(Run& run, Relaxation& relaxation, const Landmarks& landmarks, std::size_t thread);

    /// The lane's relaxed solution, out of the zones and polished.
    void seed(const Lane& lane, Finds& finds, Random& random);
    /// Fits a warm start's schedule to the case. Returns whether it beats the relaxed solution.
    bool inherit(const Lane& lane, const Grid& earlier, Finds& finds, Random& random);
    /// Another attempt at a first feasible schedule.
    void rescue(const Lane& lane, Finds& finds, Random& random);
    /// One round of exchange, splice and reallocation around the lane's best.
    void improve(const Lane& lane, const std::vector<const Grid*>& mates, Finds& finds,
                 Random& random);
    /// Schedules between two neighbours on the front.
    void blend(const Candidate& cheaper, const Candidate& cleaner, bool may_polish, Finds& finds,
               Random& random);
    /// The cheapest schedule near `start` that keeps the emission cap. `weights` set the scale, and
    /// `known` is a schedule under the cap, if there is one.
    void meet_cap(Weights weights, const Candidate& start, const Candidate* known, Finds& finds,
                  Random& random);

    /// The best of the lane's schedule and the finds.
    static const Candidate& best_of(const Lane& lane, const Finds& finds);

  private:
    /// These add a repaired and evaluated schedule to the finds. The reference lasts until the
    /// next.
    const Candidate& keep(const Grid& x, Finds& finds, Random& random);
    const Candidate& polish(const Grid& x, Weights weights, const std::vector<double>& multipliers,
                            Finds& finds, Random& random);
    const Candidate& adapt(const Lane& lane, const Grid& x, Finds& finds, Random& random);
    const Grid& mix(const Grid& a, const Grid& b, double share);
    void exchange(const Lane& lane, const std::vector<const Grid*>& mates, Finds& finds,
                  Random& random);
    void reallocate(const Lane& lane, Finds& finds, Random& random);
    void settle(const Lane& lane, bool daring, Finds& finds, Random& random);

    const Problem& problem_;
    const Program& program_;
    const Operators& use_;
    const Landmarks& landmarks_;
    Assessor& assessor_;
    InteriorPoint& solver_;
    Exchange exchange_;
    Reallocation reallocation_;
    Splice splice_;
    ZoneDive dive_;
    Point point_;
    Grid trial_, child_;
};

} // namespace gdmocde::detail
