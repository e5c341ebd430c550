// One plant's part of the Lagrangian with its ramps kept, by dynamic programming over the horizon.
//
// The result is a true lower bound, whatever the grid. The nodes repeat with a spacing that divides
// both ramps, and hold every corner of the curve and every end of a zone. Each node's value is
// lowered until no chord between neighbours lies above the curve. A schedule keeps to one such
// chord in each period; on those chords the cost is linear and the constraints are differences, so
// the least cost is at a vertex. There every output is a node or a whole number of ramps from one,
// and so a node itself. Limits and ramps that miss the grid are rounded outwards.
#pragma once

#include "model/problem.hpp"
#include "proof/lagrangian.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

class RampDp {
  public:
    /// `tolerance` is what the grid may cost the bound in an hour.
    RampDp(const Problem& problem, std::size_t plant, Weights weights, double tolerance);

    /// False if no ramp can bind, or if they would take too many nodes. They are then left out.
    [[nodiscard]] bool keeps_ramps() const { return keeps_ramps_; }
    [[nodiscard]] std::size_t nodes() const { return nodes_.size(); }

    /// No outputs within the plant's limits, zones and ramps give a lower sum of weighted curve and
    /// charges, over the periods in which it can move. `path` gets those that attain it on the
    /// grid. `table` is scratch space.
    double minimise(const std::vector<Charge>& charges, std::vector<double>& path,
                    std::vector<double>& table) const;

  private:
    /// The nodes [first, last) that are open in a period; none where the plant cannot move.
    struct Stage {
        std::size_t first = 0, last = 0;
        bool tied = false; ///< Whether a ramp ties it to the period before.
    };

    void place_nodes(const Problem& problem, std::size_t plant, Weights weights, double tolerance);
    void value_nodes(const Curve& curve, const Zones& zones, Weights weights);
    [[nodiscard]] std::size_t at_or_below(double output) const;
    [[nodiscard]] std::size_t at_or_above(double output) const;
    void reach_from(const double* before, double* least, double* scratch) const;

    Interval range_{unlimited, -unlimited};
    std::vector<double> nodes_, values_;
    std::vector<Stage> stages_;
    std::size_t rise_ = 0, fall_ = 0; ///< In nodes.
    bool keeps_ramps_ = false;
};

} // namespace gdmocde::detail
