// A unit's most profitable plan at given prices, by dynamic programming: the Lagrangian subproblem
//
//     min  sum over online t of [ curve(p_t) - energy_t p_t - reserve_t r_t ] + starts + stops
//
// under the unit's limits, ramps, minimum times and start and stop limits. Each run that is still
// worth continuing carries its value as a convex polyline of the present output, so there is no
// grid and no grid error. The curve is the convex hull of the under-estimator, so the value is
// never too high, and it is exact for convex piecewise-linear curves.
#pragma once

#include "model/unit.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// For a MW in each period.
struct UnitPrices {
    std::vector<double> energy, reserve;
    std::vector<double> online{}; ///< Paid for being online in each period, unless it is empty.

    [[nodiscard]] double premium(int period) const { return online.empty() ? 0 : online[period]; }
};

struct UnitPlan {
    double value = unlimited; ///< Unlimited if the unit's own constraints cannot be met.
    std::vector<States> states;
    std::vector<double> output, reserve;
};

class UnitDp {
  public:
    /// The plan lasts until the next call. With `finely`, the curve is Unit::fine_vertices.
    const UnitPlan& solve(const Unit& unit, Weights weights, const UnitPrices& prices,
                          bool finely = false);
    /// After `solve` on the usual curve: the plan's cost and emission.
    [[nodiscard]] Weights totals() const;
    /// After `solve`, with its arguments still alive: at least how much worse every plan is that
    /// is offline, or online, in each period. Minimum times and ramps are left out.
    [[nodiscard]] std::vector<std::array<double, 2>> reduced_costs();

  private:
    struct OpenRun {
        int start;  ///< -1 if it began before the horizon.
        int mature; ///< The first period that may be its last.
        Knot least;
        Polyline values;
    };
    /// The best way to reach an event, and the period of the event before it.
    struct Arrival {
        double value = unlimited;
        int from = -1;
    };

    void prepare(const std::vector<Vertex>& vertices);
    void period_curve(int t, double limit, bool by_ramp, Polyline& curve) const;
    /// No point of the curve of period t is lower.
    [[nodiscard]] double least_in_period(int t) const;
    /// The values of a run in period t, under `limit`, from those of the period before, if any.
    /// Returns the best output of that period.
    double extend(const Polyline* before, int t, double limit, Polyline& after);
    Arrival best_start(int t);
    void continue_runs(int t);
    void open_run(int t, int start, double value);
    void drop_dominated(int t);
    void trace(int start, int last);

    const Unit* unit_ = nullptr;
    const UnitPrices* prices_ = nullptr;
    Weights weights_{};
    bool ramped_ = false, reserve_by_ramp_ = false;
    Polyline hull_, curve_, kink_, summed_, reached_, next_;
    int curve_period_ = -1; ///< The period whose curve without a limit is in `plain_curve_`.
    Polyline plain_curve_;
    std::vector<OpenRun> runs_;
    std::size_t open_runs_ = 0;
    std::vector<Arrival> starts_, stops_; ///< By the first period of the new state.
    std::vector<double> gain_after_, best_before_;
    Arrival cold_, rested_;
    int earliest_stop_ = 0, cold_stops_ = 0, last_forced_ = -1;
    bool never_ran_ = false;
    UnitPlan plan_;
};

} // namespace gdmocde::detail
