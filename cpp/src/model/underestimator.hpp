// The under-estimator of a thermal unit's two curves: polylines that never lie above them.
#pragma once

#include "gdmocde/case.hpp"
#include "model/curve.hpp"

#include <vector>

namespace gdmocde::detail {

struct Vertex {
    double p;
    Weights value; ///< Cost and emission of an hour.
    int piece;     ///< Zones, jumps and dents lie between pieces; valve points do not.
};

/// A smooth curve gets about `least` segments, and up to `most` where they would otherwise sag by
/// more than a share of its rise. A nearly straight one gets fewer.
struct Resolution {
    int least, most;
    double sag;
};

/// The vertices by rising output; none if every output is prohibited. At any output, a mix of one
/// piece's vertices is no higher than the curves in either cost or emission.
std::vector<Vertex> underestimate(const Thermal& unit, Interval outputs, Resolution resolution);
/// Whether they form one piece, on which both cost and emission are convex.
bool are_convex(const std::vector<Vertex>& vertices);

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
