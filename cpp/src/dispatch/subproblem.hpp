// The parts into which the default method divides a front.
#pragma once

#include "dispatch/polisher.hpp"
#include "dispatch/relaxation.hpp"
#include "dispatch/water_supply.hpp"

#include <cstdint>
#include <unordered_set>
#include <vector>

namespace gdmocde::detail {

/// A weighted sum of the objectives, and the best schedule known for it.
struct Subproblem {
    explicit Subproblem(Relaxed& source) : relaxed(&source) {}

    [[nodiscard]] Weights weights() const { return relaxed->weights; }
    [[nodiscard]] double score() const { return best.score(weights()); }
    [[nodiscard]] double gap() const { return score() - relaxed->bound; }
    /// The best of its own schedule and the offspring.
    [[nodiscard]] const Candidate& best_with(const Offspring& offspring) const {
        const Candidate* found = &best;
        for (const Candidate& candidate : offspring.schedules)
            if (candidate.score(weights()) < found->score(weights())) found = &candidate;
        return *found;
    }

    Relaxed* relaxed;
    Candidate best; ///< Without its grid once it is solved, if no other subproblem has use for it.
    WaterSupply supply;
    std::unordered_set<std::uint64_t> tried; ///< Patterns that reallocation has proposed.
    int visits = 0, idle_visits = 0;
    bool inherited = false; ///< Whether an earlier run has done most of the searching.
    bool solved = false;    ///< Whether the relaxation's optimum is itself a schedule.
};

} // namespace gdmocde::detail
