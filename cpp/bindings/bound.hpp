// What the Python layer needs of the core beyond its public interface.
#pragma once

#include "gdmocde/options.hpp"

#include <functional>

namespace gdmocde::bindings {

/// No schedule of a valid case has a lower sum at the weights of `schedule`, a feasible one with
/// its totals. It branches on nothing. `poll` is called often, and may throw.
GDMOCDE_API double lower_bound(const Case& system, const Schedule& schedule, const Options& options,
                               std::function<void()> poll);

} // namespace gdmocde::bindings
