// The one header that an embedding program needs.
#pragma once

#include "gdmocde/case.hpp"
#include "gdmocde/options.hpp"
#include "gdmocde/result.hpp"
#include "gdmocde/schedule.hpp"
#include "gdmocde/validate.hpp"

namespace gdmocde {

/// Finds the cost-emission front. Throws InputError. Calls share no state, so any number may run
/// at once.
GDMOCDE_API Result solve(const Case& system, const Options& options = {});

} // namespace gdmocde
