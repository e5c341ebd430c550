// One thermal unit's columns and rows: the tight formulation with a state and a start for each
// period. A state that is already decided is a constant, and costs neither column nor row.
#pragma once

#include "milp/model.hpp"
#include "model/unit.hpp"

#include <optional>
#include <vector>

namespace gdmocde::detail {

/// By period.
struct UnitTerms {
    std::vector<milp::Linear> online, output, reserve;
};

/// An output and a reserve that are constants too. The states must be decided as far around them as
/// the unit's ramps reach, and its curves convex.
struct Held {
    double output, reserve;
};
/// By period, or empty.
using HeldOutputs = std::vector<std::optional<Held>>;

/// `reserve` is the system's requirement: a period without one needs no reserve columns.
UnitTerms add_unit(milp::Model& model, const Unit& unit, int index,
                   const std::vector<States>& states, const Series& reserve,
                   const HeldOutputs& held = {});

} // namespace gdmocde::detail
