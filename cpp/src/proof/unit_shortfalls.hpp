#pragma once

#include "gdmocde/result.hpp"
#include "model/unit.hpp"

#include <vector>

namespace gdmocde::detail {

/// Adds to a reason the rules of the units that hold a period's supply back most, or else up.
void name_unit_rules(const std::vector<Unit>& units, int period, bool lacking, Reason& reason);

} // namespace gdmocde::detail
