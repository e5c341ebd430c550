// Where a variable's range can be split in two: at a zone, or where each side's convex envelope is
// closer to a unit's curve, as at a change of fuel or a knot that bends down.
#pragma once

#include "nlp/segments.hpp"

#include <vector>

namespace gdmocde::detail {

class Splits {
  public:
    /// A variable lies at or below `gap.low`, or at or above `gap.high`.
    struct Split {
        std::size_t variable;
        Interval gap;
        double place; ///< Of the variable along the chord that bridges the gap, from 0 to 1.
    };

    explicit Splits(const Record& record);

    /// Lists the splits whose bridges x stands on. Returns by how much the envelopes within `boxes`
    /// understate the weighted sum at x.
    double find(Weights weights, const std::vector<Interval>& boxes, const std::vector<double>& x,
                std::vector<Split>& found);
    /// Keeps a variable below (0) or above (1) a gap, and propagates that through its plant's
    /// ramps. Returns false, and changes nothing, if that leaves some period no value.
    bool take_side(const Split& split, std::size_t side, std::vector<Interval>& boxes) const;
    [[nodiscard]] bool empty() const { return variables_.empty(); }

  private:
    /// Where the fast paths know every row, the exchange searches a unit's curve better.
    [[nodiscard]] bool follows_curve(std::size_t column) const {
        return column < record_.problem.thermals && !record_.problem.has_fast_path;
    }

    const Record& record_;
    Segments envelopes_;
    std::vector<std::vector<Interval>> gaps_; ///< By column of the grid.
    std::vector<std::size_t> variables_;      ///< Those of the columns that have any.
};

} // namespace gdmocde::detail
