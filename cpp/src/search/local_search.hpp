// One thread's tools for making and improving schedules for a given trade-off.
#pragma once

#include "search/dive.hpp"
#include "search/exchange.hpp"
#include "search/reallocation.hpp"
#include "search/relaxation.hpp"
#include "search/splice.hpp"

#include <cstdint>
#include <unordered_set>
#include <vector>

namespace gdmocde::detail {

/// A weighted sum of the objectives, and the best schedule known for it.
struct Subproblem {
    Subproblem(const Problem& problem, const Relaxed& source) : relaxed(&source), best(problem) {}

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
struct Offspring {
    std::vector<Candidate> schedules;
    std::vector<std::uint64_t> tried;
};

class alignas(128) LocalSearch {
  public:
    LocalSearch(Run& run, Relaxation& relaxation, const Breakpoints& breakpoints,
                std::size_t thread);

    /// The subproblem's relaxed solution, out of the zones and polished.
    void seed(const Subproblem& subproblem, Offspring& offspring, Random& random);
    /// Fits a warm start's schedule to the case. Returns whether it beats the relaxed solution.
    bool inherit(const Subproblem& subproblem, const Grid& earlier, Offspring& offspring,
                 Random& random);
    /// Another attempt at a first feasible schedule.
    void rescue(const Subproblem& subproblem, Offspring& offspring, Random& random);
    /// One round of exchange, splice and reallocation around the subproblem's best.
    void improve(const Subproblem& subproblem, const std::vector<const Grid*>& mates,
                 Offspring& offspring, Random& random);
    /// Schedules between two neighbours on the front.
    void blend(const Candidate& cheaper, const Candidate& cleaner, bool may_polish,
               Offspring& offspring, Random& random);
    /// The cheapest schedule near `start` that keeps the emission cap. `weights` set the scale, and
    /// `known` is a schedule under the cap, if there is one.
    void meet_cap(Weights weights, const Candidate& start, const Candidate* known,
                  Offspring& offspring, Random& random);

    /// The best of the subproblem's schedule and the offspring.
    static const Candidate& best_of(const Subproblem& subproblem, const Offspring& offspring);

  private:
    /// These add a repaired and evaluated schedule to the offspring. The reference lasts until the
    /// next.
    const Candidate& keep(const Grid& x, Offspring& offspring, Random& random);
    const Candidate& polish(const Grid& x, Weights weights, const std::vector<double>& multipliers,
                            Offspring& offspring, Random& random);
    const Candidate& adapt(const Subproblem& subproblem, const Grid& x, Offspring& offspring,
                           Random& random);
    const Grid& mix(const Grid& a, const Grid& b, double share);
    void exchange(const Subproblem& subproblem, const std::vector<const Grid*>& mates,
                  Offspring& offspring, Random& random);
    void reallocate(const Subproblem& subproblem, Offspring& offspring, Random& random);
    void settle(const Subproblem& subproblem, bool randomised, Offspring& offspring,
                Random& random);

    const Problem& problem_;
    const Program& program_;
    const Operators& use_;
    const Breakpoints& breakpoints_;
    Assessor& assessor_;
    InteriorPoint& solver_;
    Exchange exchange_;
    Reallocation reallocation_;
    Splice splice_;
    Dive dive_;
    Point point_;
    Grid trial_, child_;
};

} // namespace gdmocde::detail
