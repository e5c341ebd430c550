// The core variables: the states that the relaxation may change. In a large fleet most units are
// clearly on or clearly off at any likely prices, and the MILP needs to hold only the rest.
#pragma once

#include "commitment/price_ascent.hpp"

#include <vector>

namespace gdmocde::detail {

/// Lets `states` take those of `plan` too. Returns whether that adds any.
bool admit(std::vector<States>& states, const std::vector<States>& plan);

struct Core {
    /// Allows the `known` commitments and the mixes' plans, and in a very large fleet holds most of
    /// the outputs that those share.
    Core(const Fleet& fleet, const std::vector<StateTable>& known, const Mixes& mixes);

    /// Admits the units' plans at higher and at lower prices. Each period's shift grows until about
    /// `wanted` of its states are open: where supply is scarce, one start moves the price far.
    /// A unit below the mean size counts in proportion.
    void widen(const Fleet& fleet, Weights weights, const std::vector<UnitPrices>& prices,
               int wanted, Workers workers);

    StateTable states;
    std::vector<HeldOutputs> held; ///< By unit, or empty.

  private:
    void admit_plan(std::size_t unit, const UnitPlan& plan);
};

int count_undecided(const StateTable& states);

} // namespace gdmocde::detail
