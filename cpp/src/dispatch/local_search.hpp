// One thread's operators for making and improving schedules.
#pragma once

#include "dispatch/dive.hpp"
#include "dispatch/exchange.hpp"
#include "dispatch/reallocation.hpp"
#include "dispatch/splice.hpp"
#include "dispatch/subproblem.hpp"

#include <vector>

namespace gdmocde::detail {

class alignas(128) LocalSearch : public Polisher {
  public:
    LocalSearch(Run& run, Relaxation& relaxation, const Breakpoints& breakpoints,
                std::size_t thread);

    /// The subproblem's relaxed solution, out of the zones and polished.
    void seed(const Subproblem& subproblem) { settle(subproblem, false); }
    /// Fits a warm start's schedule to the case. Returns whether it beats the relaxed solution.
    bool inherit(const Subproblem& subproblem, const Grid& earlier);
    /// Another attempt at a first feasible schedule.
    void rescue(const Subproblem& subproblem);
    /// One round of exchange, splice and reallocation around the subproblem's best.
    void improve(const Subproblem& subproblem, const std::vector<const Grid*>& mates);

    /// Divides a straight part of the front into equal pieces.
    void divide(const Candidate& cheaper, const Candidate& cleaner, std::size_t pieces);
    /// Schedules between two neighbours on the front, without a polish.
    void blend(const Candidate& cheaper, const Candidate& cleaner);
    /// A polished schedule about the share `way` from the cheaper to the cleaner, with periods
    /// from each. No weighted sum leads into a dent of the front, but this can.
    const Candidate& bridge(const Candidate& cheaper, const Candidate& cleaner, double way);

    /// Reallocates the water of a schedule, aiming at an emission that may be missed by about
    /// `window`. Returns the best for that aim. The guide lends its weights and water values.
    Candidate steer(const Subproblem& guide, Candidate start, double emission, double window);
    /// A schedule that just meets a limit, with all periods but one from one parent or the other.
    void recombine(const Limit& limit, const Candidate& within, const Candidate& beyond);

  private:
    [[nodiscard]] std::vector<std::size_t> shuffled_periods();
    /// Takes periods of `cleaner` into `cheaper` until the emission has gone the share `way`.
    const Grid& cross_periods(const Candidate& cheaper, const Candidate& cleaner, double way);
    void settle(const Subproblem& subproblem, bool at_random);
    void restart(const Subproblem& subproblem);
    void exchange(const Subproblem& subproblem, const std::vector<const Grid*>& mates);
    void reallocate(const Subproblem& subproblem);

    const Relaxation& relaxation_;
    const Breakpoints& breakpoints_;
    Exchange exchange_;
    Reallocation reallocation_;
    Splice splice_;
    Dive dive_;
};

} // namespace gdmocde::detail
