// Cascaded reservoirs: the power function of equation 7 and the water balance of equation 8.
#pragma once

#include "gdmocde/case.hpp"
#include "model/zones.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

/// vv V^2 + qq Q^2 + vq V Q + v V + q Q + constant.
struct Surface {
    double vv = 0, qq = 0, vq = 0, v = 0, q = 0, constant = 0;

    [[nodiscard]] double value(double storage, double discharge) const {
        return storage * (vv * storage + vq * discharge + v) + discharge * (qq * discharge + q) +
               constant;
    }
    [[nodiscard]] double by_discharge(double storage, double discharge) const {
        return 2 * qq * discharge + vq * storage + q;
    }
    [[nodiscard]] double by_storage(double storage, double discharge) const {
        return 2 * vv * storage + vq * discharge + v;
    }
    [[nodiscard]] Surface times(double k) const {
        return {k * vv, k * qq, k * vq, k * v, k * q, k * constant};
    }
    /// Exact for any signs of the coefficients.
    [[nodiscard]] double minimum(Interval storage, Interval discharge) const;
    [[nodiscard]] Interval range(Interval storage, Interval discharge) const {
        return {minimum(storage, discharge), -times(-1).minimum(storage, discharge)};
    }
    /// The same surface, for storage counted in multiples of `unit`.
    [[nodiscard]] Surface with_storage_in(double unit) const {
        return {vv * unit * unit, qq, vq * unit, v * unit, q, constant};
    }
    [[nodiscard]] bool is_linear() const { return vv == 0 && qq == 0 && vq == 0; }
    [[nodiscard]] bool is_concave() const { return vv <= 0 && qq <= 0 && 4 * vv * qq >= vq * vq; }
};

/// A share of an upstream plant's release that arrives `lag` periods later.
struct Tributary {
    std::size_t source, lag;
    double share;
};

struct Reservoir {
    /// Output and discharge are those of a plant that runs.
    struct Limits {
        Interval output, discharge, storage, spill;
        double pump_max;
    };

    Surface power;
    std::vector<Limits> limits;          ///< By period.
    Interval output, discharge, storage; ///< The widest of those.
    Interval final_storage;              ///< Within the last period's limits.
    double storage_initial = 0;
    bool can_stop = false;
    double pump_power = 0;
    Zones zones;
    std::vector<double> inflow; ///< With the releases made upstream before period 1.
    std::vector<Tributary> tributaries;
    std::vector<Interval> reach; ///< The storage that it can hold, up to a period that fails.
    double megawatts = 0;        ///< Roughly what a unit of flow makes, here and below.

    [[nodiscard]] Interval storage_limits(std::size_t period) const {
        return period + 1 == limits.size() ? final_storage : limits[period].storage;
    }
    /// Every storage that can set the head.
    [[nodiscard]] Interval head() const { return storage.hull({storage_initial, storage_initial}); }
    /// What the surface leaves of a period's limits on output.
    [[nodiscard]] Interval running_output(std::size_t period) const {
        const Limits& now = limits[period];
        const Interval made = power.range(head(), now.discharge);
        return {now.output.clamp(made.low), now.output.clamp(made.high)};
    }
    /// All water reaching the reservoir, given release(source, period) of the plants upstream.
    template <class Release>
    [[nodiscard]] double arrival(std::size_t period, const Release& release) const {
        double water = inflow[period];
        for (const Tributary& from : tributaries)
            if (from.lag <= period) water += from.share * release(from.source, period - from.lag);
        return water;
    }
};

std::vector<Reservoir> build_reservoirs(const Case& system);

} // namespace gdmocde::detail
