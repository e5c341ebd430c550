// Mehrotra's predictor-corrector method for the record's problem under a segmented convex
// objective. A variable's segments are eliminated in closed form, so the Newton system has one
// unknown a variable however many corners its curve has.
#pragma once

#include "model/record.hpp"
#include "nlp/newton_system.hpp"
#include "nlp/segments.hpp"
#include "support/stopwatch.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

namespace gdmocde::detail {

class PredictorCorrector {
  public:
    /// Is shown the point once it is near the optimum. It returns false to end the solve.
    using Preview = std::function<bool(const Point&)>;

    PredictorCorrector(const Record& record, Segments objective, const Stopwatch& clock);

    /// The objective, which the caller may change between solves.
    Segments& segments() { return segments_; }
    /// Starts from `point`, or without one from the middle, at a barrier in typical prices and
    /// powers. Returns whether every row is met.
    bool solve(Point& point, double barrier, const Preview& preview = {});

  private:
    /// One number for each end of a segment, the lower first.
    using Ends = std::array<double, 2>;
    struct State {
        Ends distance, dual;
    };
    struct Step {
        double primal = 0, dual = 0;
    };
    struct Change {
        Ends dual;
        double move;
    };
    /// How far a Newton direction can be followed, and the complementarity gap along it.
    struct Direction {
        /// The largest share of a distance, and of a dual, that a full step takes.
        Step shrink;
        double pairs = 0, gap = 0, by_primal = 0, by_dual = 0, by_both = 0;

        [[nodiscard]] Step step(double most) const {
            return {most / std::max(shrink.primal, most), most / std::max(shrink.dual, most)};
        }
        [[nodiscard]] double gap_after(Step s) const {
            return gap + s.primal * (by_primal + s.dual * by_both) + s.dual * by_dual;
        }
    };

    /// Periods that nothing ties together take their own steps, so that none holds up the others.
    struct Part {
        double items = 0;
        double gap = unlimited, residual = 0;
        bool done = false;
        double anchor = 0; ///< Holds the variables back once only the rows are left to close.
        Direction direction{};
        Step step{};
        double share = 0;  ///< Of the gap that the predictor would leave.
        double target = 0; ///< The complementarity that the corrector aims at.
    };
    /// Items of one part that follow each other.
    struct Range {
        std::size_t part, first, last;
    };

    void start(const Point& point, double barrier);
    void differentiate();
    void update_prices();
    /// What the prices miss, or unlimited while a row is open.
    [[nodiscard]] double residual_of(const Range& range) const;
    /// Marks the parts that have converged, and returns whether all have.
    bool retire_parts(double unit);
    [[nodiscard]] bool is_near_optimum(double unit) const;
    void find_diagonal(const Range& range);
    bool factorise();
    /// Finds each part's step, and returns whether it is usable.
    bool iterate(double unit);
    /// The predictor, or the corrector of the last predictor.
    template <bool Correct>
    void direct();
    template <bool Correct>
    void push_segments(const Range& range);
    void move_segments(const Range& range);
    void advance(const Range& range);
    double& value_of(std::size_t item) {
        return item < variables_ ? x_[item] : slack_[item - variables_];
    }
    [[nodiscard]] std::size_t first_row_of(const Range& range) const {
        return std::clamp(variables_, range.first, range.last);
    }
    [[nodiscard]] double megawatts(std::size_t item) const;

    const Record& record_;
    const Stopwatch& clock_;
    Segments segments_;
    NewtonSystem system_;
    std::size_t variables_, items_; ///< Items are the variables, then the rows' slacks.
    double damping_ = 0;            ///< Regularises the whole system, so that it needs no pivoting.

    std::vector<Part> parts_;
    std::vector<Range> ranges_;
    std::vector<Record::Index> item_of_; ///< By segment.
    std::vector<State> state_;
    std::vector<Change> change_;
    std::vector<double> slope_, curvature_, give_; ///< By segment.
    std::vector<double> x_, slack_, y_, values_, derivatives_;
    std::vector<double> price_, item_push_, diagonal_, direction_; ///< By item.
    std::vector<double> scratch_;
};

} // namespace gdmocde::detail
