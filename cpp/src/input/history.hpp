// What a thermal unit did before period 1, and what a start costs it.
#pragma once

#include "gdmocde/case.hpp"

#include <cmath>
#include <optional>

namespace gdmocde::detail {

/// Durations are sums of steps, so they are compared with this much to spare.
inline constexpr double hours_rounding = 1e-9;

struct History {
    std::optional<bool> online; ///< Unset where period 1's state is taken to have held for ever.
    double hours = unlimited;   ///< For which that state has lasted.
};

inline History history_of(const Thermal& unit) {
    if (const auto hours = unit.initial_status_hours) return {*hours > 0, std::abs(*hours)};
    if (const auto output = unit.initial_output) return {*output > 0 || unit.p_min <= 0};
    return {};
}

/// The last step of `start_cost` or `start_emission` that the hours offline reach, or the first.
inline double start_charge(const Pairs& steps, double hours_offline) {
    double charge = steps.empty() ? 0 : steps.front()[1];
    for (const auto& [hours, value] : steps)
        if (hours <= hours_offline + hours_rounding) charge = value;
    return charge;
}

} // namespace gdmocde::detail
