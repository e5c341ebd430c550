// The under-estimator of a thermal unit's two curves: polylines that never lie above them.
#pragma once

#include "gdmocde/case.hpp"
#include "model/curve.hpp"

#include <vector>

namespace gdmocde::detail {

struct Vertex {
    double p;
    Weights value; ///< Cost and emission of an hour.
    int piece;     ///< Both are convex within a piece. Zones, jumps and dents lie between pieces.
};

/// The vertices by rising output; none if every output is prohibited. A smooth curve gets up to
/// about `segments`.
std::vector<Vertex> underestimate(const Thermal& unit, Interval outputs, int segments);

struct Knot {
    double x, y;
};
using Polyline = std::vector<Knot>;

/// The lower convex hull of knots that are ordered by x.
Polyline lower_hull(const Polyline& knots);

/// Reads a polyline from left to right.
class PolylineReader {
  public:
    explicit PolylineReader(const Polyline& line) : at_(line.data()), last_(&line.back()) {}

    double value(double x) {
        while (at_ != last_ && at_[1].x <= x) ++at_;
        if (at_ == last_ || x <= at_->x) return at_->y;
        return at_->y + (at_[1].y - at_->y) * (x - at_->x) / (at_[1].x - at_->x);
    }
    /// The first knot after the last x that was read.
    [[nodiscard]] double next() const { return at_ == last_ ? unlimited : at_[1].x; }

  private:
    const Knot *at_, *last_;
};

} // namespace gdmocde::detail
