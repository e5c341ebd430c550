// From a solution of the programme to an audited schedule. For piecewise-linear cases they are the
// same. Otherwise the solution is repaired and polished on the true curves, at its commitment.
#pragma once

#include "commitment/fleet.hpp"
#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "support/random.hpp"
#include "support/stopwatch.hpp"

#include <functional>
#include <optional>

namespace gdmocde::detail {

/// The search for cases whose commitment is given.
using DispatchSearch = std::function<Result(const Case&, const Options&)>;

class Dispatcher {
  public:
    Dispatcher(const Fleet& fleet, const Goal& goal, const Settings& settings,
               const DispatchSearch& search, const Stopwatch& clock, Random& random)
        : fleet_(fleet), goal_(goal), settings_(settings), search_(search), clock_(clock),
          random_(random) {}

    /// Returns the goal's value of the best schedule made from x; unlimited if none is feasible.
    /// `expected` is the programme's value.
    double realise(const StateTable& commitment, Grid x, double expected);
    /// Runs the full search at a commitment, as valve points need it. Returns the same.
    double search_at(const StateTable& commitment, std::int64_t generations);

    double limit_price = 0; ///< Of the goal's limit, as far as it is known.
    std::optional<Schedule> best;
    double value = unlimited;
    std::optional<Evaluation> closest; ///< The last that was not feasible.

  private:
    /// `price` is the one for which x is the best.
    double offer(const Problem& problem, const Grid& x, double price);
    double offer(Schedule schedule);
    double polish(const Problem& problem, const Grid& x);

    const Fleet& fleet_;
    const Goal& goal_;
    const Settings& settings_;
    const DispatchSearch& search_;
    const Stopwatch& clock_;
    Random& random_;
};

} // namespace gdmocde::detail
