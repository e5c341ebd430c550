// Cascaded reservoirs: the power function of equation 7 and the water balance of equation 8.
#pragma once

#include "gdmocde/case.hpp"
#include "model/zones.hpp"

#include <cstddef>
#include <optional>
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
    [[nodiscard]] bool is_concave() const { return vv <= 0 && qq <= 0 && 4 * vv * qq >= vq * vq; }
};

/// A share of an upstream plant's release that arrives `lag` periods later.
struct Tributary {
    std::size_t source, lag;
    double share;
};

struct Reservoir {
    Surface power;
    Interval output, discharge, storage;
    Interval final_storage; ///< Within `storage`.
    double storage_initial = 0, spill_max = 0;
    Zones zones;
    std::vector<double> inflow; ///< With the releases made upstream before period 1.
    std::vector<Tributary> tributaries;

    [[nodiscard]] Interval storage_limits(std::size_t period) const {
        return period + 1 == inflow.size() ? final_storage : storage;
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
/// Each plant's downstream neighbour, where it names one that exists.
std::vector<std::optional<std::size_t>> downstream_of(const std::vector<Hydro>& plants);
/// The plants, each before its downstream neighbour. Plants on a cycle are left out.
std::vector<std::size_t> upstream_first(const std::vector<Hydro>& plants);

} // namespace gdmocde::detail
