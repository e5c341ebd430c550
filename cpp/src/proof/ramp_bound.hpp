// A tighter Lagrangian bound, in which each plant keeps its own ramps. It pays for the dearer
// outputs that a unit must cross between valve points, which the convex relaxation does not see.
#pragma once

#include "nlp/interior_point.hpp"
#include "proof/ramp_dp.hpp"
#include "support/stopwatch.hpp"

#include <functional>
#include <vector>

namespace gdmocde::detail {

class RampBound {
  public:
    /// `gap` is what there is to gain: the best known weighted sum less its bound. The grids may
    /// lose the share `grid_loss` of it.
    RampBound(const Record& record, Weights weights, double gap, double grid_loss);

    /// Whether a ramp can bind on some plant with a curve that is not convex.
    [[nodiscard]] static bool can_gain(const Record& record);

    /// The bound at a point's duals, but for those of the ramps. It holds for any point.
    [[nodiscard]] double at(Point point);

    /// Looks for better duals than the relaxation's, and returns the best bound. It evaluates
    /// the plants' dynamic programs at most `rounds` times, and only while `may_go_on` says so.
    double maximise(InteriorPoint& solver, const Point& relaxed, int rounds,
                    const std::function<bool()>& may_go_on);

  private:
    struct Block {
        std::size_t plant;
        RampDp dp;
    };

    void drop_ramp_duals(Point& point) const;
    /// A plant's charge in each period, with its rate. Returns what that leaves out.
    double gather_charges(const Lagrangian& lagrangian, std::size_t plant,
                          std::vector<Charge>& charges) const;
    /// Moves the duals of the balances, by the same amount in all areas.
    void improve_prices(Point& point, int rounds, const std::function<bool()>& may_go_on);

    const Record& record_;
    Weights weights_;
    double hourly_gap_; ///< Summed over the periods, as the Lagrangian's terms are.
    std::vector<Block> blocks_;
    std::vector<bool> keeps_ramps_; ///< By plant.
    std::vector<double> path_, table_;
};

} // namespace gdmocde::detail
