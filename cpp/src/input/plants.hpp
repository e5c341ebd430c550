// The plants of a case: their order, and how the rivers join them.
#pragma once

#include "input/fields.hpp"

#include <cstddef>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// Calls visit(plant) for each plant, in the order of Schedule::output.
template <class Visit>
void each_plant(const Case& system, const Visit& visit) {
    each_kind(system, [&](const char* /*kind*/, const auto& plants) {
        for (const auto& plant : plants) visit(plant);
    });
}

inline std::size_t count_plants(const Case& system) {
    std::size_t count = 0;
    each_plant(system, [&](const auto& /*plant*/) { ++count; });
    return count;
}

/// A hydro limit in one period: from its series if it has one.
inline double limit_at(const std::vector<double>& series, double number, std::size_t period) {
    return series.empty() ? number : series[period];
}

/// Each plant's downstream neighbour, where it names one that exists.
std::vector<std::optional<std::size_t>> downstream_of(const std::vector<Hydro>& plants);
/// The plants, each before its downstream neighbour. Plants on a cycle are left out.
std::vector<std::size_t> upstream_first(const std::vector<Hydro>& plants);

} // namespace gdmocde::detail
