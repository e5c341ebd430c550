// How many threads the process can keep busy.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace gdmocde::detail {

/// The cores of the affinity mask, or fewer if a container's quota allows no more.
std::size_t usable_cores();

/// The tightest CPU quota of the process's control groups and those above them, in cores. `root`
/// goes before /proc and /sys, for tests.
std::optional<double> cpu_quota(const std::string& root = "");

} // namespace gdmocde::detail
