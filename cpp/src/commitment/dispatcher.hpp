// From a solution of the MILP to a schedule. For piecewise-linear cases they are the same.
// Otherwise the dispatch method optimises it on the true curves, at its commitment.
#pragma once

#include "commitment/fleet.hpp"
#include "front/front.hpp"

#include <cstdint>

namespace gdmocde::detail {

/// The options of a dispatch search that serves a front, on the calling thread.
Options dispatch_options(const Front& front, Random& random);

class Dispatcher {
  public:
    Dispatcher(const Fleet& fleet, const Scalarisation& goal, const Front& front, Random& random)
        : fleet_(fleet), goal_(goal), front_(front), random_(random) {}

    /// Returns the value of the best schedule made from x; unlimited if none is feasible.
    /// One that is no dearer than `expected`, the MILP's value, gets no polish.
    double realise(const StateTable& states, Grid x, double expected);
    /// Runs the full dispatch search at a commitment, as valve points need it. Returns the same.
    double search_at(const StateTable& states, std::int64_t generations);

    [[nodiscard]] bool has_schedule() const { return value < unlimited; }

    double limit_price = 0; ///< Of the scalarisation's limit, as far as it is known.
    /// The best schedule or, while there is none, the one that misses by least.
    Candidate best;
    double value = unlimited;

  private:
    double offer(Candidate candidate, const std::shared_ptr<const Commitment>& commitment);
    std::vector<Candidate> polish(const Problem& problem, const Grid& x);

    const Fleet& fleet_;
    const Scalarisation& goal_;
    const Front& front_;
    Random& random_;
};

} // namespace gdmocde::detail
