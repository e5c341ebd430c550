#pragma once

#include "gdmocde/result.hpp"
#include "input/settings.hpp"
#include "model/assembly.hpp"
#include "support/stopwatch.hpp"

namespace gdmocde::detail {

/// The public `solve`, after validation.
Result solve(const Assembly& assembly, const Settings& settings, Stopwatch& clock);

} // namespace gdmocde::detail
