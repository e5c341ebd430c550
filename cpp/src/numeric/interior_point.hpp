// Solves the programme under a convex objective, taking up lazy rows as they are violated. Nothing
// here needs to converge for a result to be right: schedules are repaired and audited, and bounds
// hold for any multipliers.
#pragma once

#include "numeric/predictor_corrector.hpp"

#include <functional>
#include <memory>
#include <vector>

namespace gdmocde::detail {

/// A solve depends on its arguments alone, not on earlier solves.
class alignas(128) InteriorPoint {
  public:
    /// The penalty on a violated row, in steepest slopes, that ordinary cases never reach.
    static constexpr double usual_penalty = 300;
    static constexpr double severe_penalty = 1e6;

    InteriorPoint(const Program& program, const Stopwatch& clock)
        : program_(program), clock_(clock), plain_(program, clock) {}
    /// A copy shares the order of elimination.
    InteriorPoint(const InteriorPoint& other)
        : program_(other.program_), clock_(other.clock_), plain_(other.plain_) {}
    InteriorPoint& operator=(const InteriorPoint&) = delete;
    ~InteriorPoint() = default;

    /// Minimises the convex envelopes within `boxes`, from `point` if it has values.
    /// Returns whether every row is met.
    bool relax(Weights weights, const std::vector<Interval>& boxes, Point& point,
               double penalty = usual_penalty);
    /// The same over the variables' own limits, where power may be wasted at no cost.
    void relax_with_disposal(Weights weights, Point& point);
    /// The same over the variables' own limits, with a cost on the size of each row's value.
    void relax_with_row_costs(Weights weights, const std::vector<double>& row_costs, Point& point);
    /// Moves `point` to the nearby optimum of the true curves, in the modes that are nearest to it.
    bool polish(Weights weights, Point& point);

    [[nodiscard]] bool expired() const { return clock_.expired(); }
    /// The variables' own limits, as boxes.
    [[nodiscard]] std::vector<Interval> limits() const;
    /// How hard the last solution presses on a variable's box: positive upwards.
    [[nodiscard]] double pressure(std::size_t variable) const {
        return (widened_ ? widened_->method : plain_).pressure(variable);
    }

  private:
    using Index = Program::Index;
    using Objective = std::function<void(Segments&)>;

    /// The programme with some of its lazy rows.
    struct Widened {
        Widened(const Program& base, const std::vector<Index>& lazy, const Stopwatch& clock)
            : chosen(lazy), program(base.with_lazy(lazy)), method(program, clock) {}

        std::vector<Index> chosen;
        Program program;
        PredictorCorrector method;
    };

    bool solve(const Objective& objective, double warm_barrier, Point& point);
    bool solve_with_lazy_rows(const Objective& objective, double barrier, Point& point);
    PredictorCorrector& method_for(const std::vector<Index>& chosen);

    const Program& program_;
    const Stopwatch& clock_;
    PredictorCorrector plain_;
    std::unique_ptr<Widened> widened_; ///< Of the last solve, if it needed any lazy row.
};

} // namespace gdmocde::detail
