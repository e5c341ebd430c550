// A thermal unit as the search over commitments sees it, with its hours turned into periods.
#pragma once

#include "gdmocde/case.hpp"
#include "model/underestimator.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// The states that a unit may take in a period, as a set of bits.
using States = std::uint8_t;
inline constexpr States may_rest = 1, may_run = 2, undecided = may_rest | may_run;

/// The states of each unit in each period. In a commitment each has one bit.
using StateTable = std::vector<std::vector<States>>;

struct Unit {
    /// No schedule has an output outside `useful`, however wide the unit's limits are.
    Unit(const Case& system, const Thermal& given, Interval useful = {-unlimited, unlimited});

    /// From `hours` offline on, a start costs and emits `charge`.
    struct StartKind {
        double hours;
        Weights charge;
    };

    [[nodiscard]] int periods() const { return static_cast<int>(states.size()); }
    [[nodiscard]] double p_min() const { return vertices.front().p; }
    [[nodiscard]] int start_kind(double hours_offline) const;
    /// The cost and emission that a MW adds in a period, beside the curves.
    [[nodiscard]] Weights energy_charge(int period) const {
        return {step * thermal->energy_price[period], step * thermal->energy_emission[period]};
    }
    [[nodiscard]] bool may_start(int period) const;
    /// Whether it may be offline in `period` after running in the one before.
    [[nodiscard]] bool may_stop(int period) const;

    const Thermal* thermal;
    double step;
    std::vector<Vertex> vertices; ///< Of its under-estimator in the MILP.
    /// Of a far closer one, for bounds. None if the curves are piecewise linear.
    std::vector<Vertex> fine_vertices;
    /// What outages, `must_run` and the state before period 1 leave; none where they conflict.
    std::vector<States> states;
    std::vector<Interval> output; ///< While online. The first is within reach of the initial one.
    std::vector<double> ceiling;  ///< Of output and reserve together.
    double rise, fall;            ///< In a period.
    double reserve_cap;
    bool reserve_needs_ramp;
    int min_up, min_down;
    std::optional<bool> was_online; ///< Unset where period 1's state has held for ever.
    double hours_before = unlimited;
    std::vector<StartKind> start_kinds;
};

} // namespace gdmocde::detail
