// A validated case as flat arrays.
#pragma once

#include "gdmocde/case.hpp"
#include "gdmocde/schedule.hpp"
#include "model/curve.hpp"
#include "model/loss.hpp"
#include "model/river.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace gdmocde::detail {

/// A row of `width` columns for each period: every plant's output (thermal, hydro, renewable),
/// zero padding up to a whole vector, the discharges, the spills, and padding again.
using Grid = std::vector<double>;

struct Problem {
    explicit Problem(const Case& system);

    std::size_t periods, thermals, hydros, plants, width;
    double step;
    bool head_at_start;
    std::vector<std::string> names;
    std::vector<double> load, reserve;
    bool has_reserve = false, has_zones = false;
    double emission_cap;

    std::vector<Curve> curves;        ///< By plant.
    std::vector<Zones> zones;         ///< By column.
    std::vector<double> reserve_rate; ///< What each thermal unit can add within the reserve time.
    std::vector<Reservoir> reservoirs;
    std::vector<std::size_t> river_order;
    LossModel loss;

    Grid online;
    Grid p_min, p_max; ///< The limits as the case states them.
    /// Normative knowledge (section 4.2.2): the limits that ramps and zones leave of those.
    Grid low, high;
    /// Most change from the period before; infinite where no ramp binds.
    Grid rise, fall;
    std::vector<double> initial; ///< The row before period 1.

    [[nodiscard]] std::size_t size() const { return periods * width; }
    [[nodiscard]] std::size_t at(std::size_t period, std::size_t column) const {
        return period * width + column;
    }
    [[nodiscard]] std::size_t discharge(std::size_t hydro) const { return padded(plants) + hydro; }
    [[nodiscard]] std::size_t spill(std::size_t hydro) const { return discharge(hydro) + hydros; }
    [[nodiscard]] bool is_hydro(std::size_t plant) const {
        return plant >= thermals && plant < thermals + hydros;
    }
    [[nodiscard]] Interval limits(std::size_t cell) const { return {low[cell], high[cell]}; }
    [[nodiscard]] const double* row_before(const Grid& x, std::size_t period) const {
        return period == 0 ? initial.data() : &x[at(period - 1, 0)];
    }
    /// Spinning reserve that a thermal unit holds at output p.
    [[nodiscard]] double headroom(std::size_t period, std::size_t unit, double p) const {
        return std::min(p_max[at(period, unit)] - p, reserve_rate[unit]);
    }
    [[nodiscard]] double headroom(const Grid& x, std::size_t period) const;
    /// All water that reaches a reservoir in a period.
    [[nodiscard]] double arrival(const Grid& x, std::size_t hydro, std::size_t period) const {
        return reservoirs[hydro].arrival(period, [&](std::size_t j, std::size_t t) {
            return x[at(t, discharge(j))] + x[at(t, spill(j))];
        });
    }
    /// Calls visit(period, storage that sets the head, storage at the end) for one reservoir.
    template <class Visit>
    void each_storage(const Grid& x, std::size_t hydro, Visit&& visit) const {
        double start = reservoirs[hydro].storage_initial;
        for (std::size_t t = 0; t < periods; ++t) {
            const double release = x[at(t, discharge(hydro))] + x[at(t, spill(hydro))];
            const double end = start + step * (arrival(x, hydro, t) - release);
            visit(t, head_at_start ? start : end, end);
            start = end;
        }
    }

    /// Missing rows of a schedule are zero.
    [[nodiscard]] Grid grid(const Schedule& schedule) const;
    /// The output, discharge and spill tables alone.
    [[nodiscard]] Schedule schedule(const Grid& x) const;

  private:
    void set_ramps(std::size_t plant, double up, double down, std::optional<double> start);
    void tighten(std::size_t column);
};

} // namespace gdmocde::detail
