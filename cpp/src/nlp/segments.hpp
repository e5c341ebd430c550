// A convex objective for the record's problem. Each variable is its lowest value plus a run of
// segments of rising slope, so that corners need no extra constraints.
#pragma once

#include "model/curve.hpp"
#include "model/record.hpp"

#include <vector>

namespace gdmocde::detail {

/// What the rows' values cost.
struct Slacks {
    /// On passing an elastic row's limits, in steepest slopes. Ordinary cases never reach it.
    double penalty = 300;
    bool free_disposal = false;      ///< Whether the nonlinear rows may waste power.
    std::vector<double> row_costs{}; ///< By row, on the size of its value.
};

class Segments {
  public:
    /// A segment that follows `arc` within `bent`, and its tangents outside.
    struct Curved {
        Record::Index segment;
        double start;
        Interval bent;
        Arc arc;
    };

    explicit Segments(const Record& record) : record_(record) {}

    /// Each unit's convex envelope over its box, which bridges valve points and zones.
    void set_envelopes(Weights weights, const std::vector<Interval>& boxes);
    /// Convex curves that touch the true ones at x, and follow them as far as they are convex.
    /// Variables stay in their boxes, on their fuel, between the zones, and near the valve points,
    /// on either side of x.
    void set_local(Weights weights, const std::vector<Interval>& boxes,
                   const std::vector<double>& x);
    /// Adds a slack for each row, after the variables.
    void add_slacks(const Slacks& slacks);
    /// Drops the other variables, which must have no curved segment.
    void keep_variables(const std::vector<bool>& stays);

    std::vector<double> base;          ///< By variable, then by row.
    std::vector<Record::Index> starts; ///< Of each one's segments.
    std::vector<double> width, slope;  ///< By segment. A curved one has its slope at the middle.
    std::vector<Curved> curved;
    double typical_price = 1;

  private:
    struct Piece {
        Interval span, bent;
        Arc arc;
    };
    struct Sample {
        double p, value;
        std::size_t piece, order;
    };

    void clear();
    void open(double low);
    void add(double length, double rate);
    /// `rate` adds to the slope of every piece.
    void add_variable(double low, const std::vector<Piece>& pieces, double rate);
    void find_envelope(std::size_t unit, Weights weights, Interval box,
                       std::vector<Piece>& envelope);
    void find_local(const Curve& curve, Weights weights, Interval box, double p);

    const Record& record_;
    std::vector<Piece> pieces_;
    std::vector<Sample> hull_;
    std::vector<std::vector<Piece>> envelopes_; ///< By unit: most keep one box for many periods.
    std::vector<Interval> envelope_boxes_;
};

} // namespace gdmocde::detail
