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

/// The value at x, continued flat beyond the ends.
double value_at(const Polyline& line, double x);

} // namespace gdmocde::detail
