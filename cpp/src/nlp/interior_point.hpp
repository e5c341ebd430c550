// Solves the record's problem under a convex objective, taking up lazy rows as they are violated.
// Nothing here needs to converge for a result to be right: schedules are repaired and audited, and
// bounds hold for any duals.
#pragma once

#include "nlp/predictor_corrector.hpp"

#include <functional>
#include <vector>

namespace gdmocde::detail {

/// A solve depends on its arguments alone, not on earlier solves. A copy shares the order of
/// elimination.
class alignas(128) InteriorPoint {
  public:
    InteriorPoint(const Record& record, const Stopwatch& clock)
        : record_(record), clock_(clock), plain_(record, Segments(record), clock) {}

    /// Minimises the convex envelopes within `boxes`, from `point` if it has values.
    /// Returns whether every row is met.
    bool relax(Weights weights, const std::vector<Interval>& boxes, Point& point,
               const Slacks& slacks = {});
    /// Moves `point` to the nearby optimum of the true curves, in the modes that are nearest to it.
    bool polish(Weights weights, Point& point);

    [[nodiscard]] bool expired() const { return clock_.expired(); }
    /// The variables' own limits, as boxes.
    [[nodiscard]] std::vector<Interval> limits() const;

  private:
    using Objective = std::function<void(Segments&)>;

    bool solve(const Objective& objective, double warm_barrier, Point& point);
    bool solve_with_lazy_rows(const Objective& objective, double barrier, Point& point);

    const Record& record_;
    const Stopwatch& clock_;
    PredictorCorrector plain_;
};

} // namespace gdmocde::detail
