// Where a thermal unit's output can be split in two so that each side's convex envelope is closer
// to its curve: at a zone, a change of fuel, or a knot that bends down.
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
    [[nodiscard]] bool empty() const { return variables_.empty(); }

  private:
    const Record& record_;
    Segments envelopes_;
    std::vector<std::vector<Interval>> gaps_; ///< By unit.
    std::vector<std::size_t> variables_;      ///< Those of the units that have any.
};

} // namespace gdmocde::detail
