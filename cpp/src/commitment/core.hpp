// The core variables: the states that the relaxation may change. In a large fleet most units are
// clearly on or clearly off at any likely prices, and the MILP needs to hold only the rest.
#pragma once

#include "commitment/price_ascent.hpp"

#include <vector>

namespace gdmocde::detail {

/// What the plants that are not thermal supply at a price. Reservoirs count at mid-range.
double other_supply(const Problem& open, Weights weights, std::size_t t, double price);
/// The price of the last offer of MW that is needed, or 0. It sorts the offers.
double clearing_price(std::vector<std::pair<double, double>>& offers, double needed);
/// By period: the average cost of the last unit needed, when all run at full output.
std::vector<double> merit_prices(const Fleet& fleet, Weights weights);

/// Lets `states` take those of `plan` too. Returns whether that adds any.
bool admit(std::vector<States>& states, const std::vector<States>& plan);

/// A price of energy for each period, as the duals of its balances.
DualStart balance_duals(const Fleet& fleet, std::vector<double> energy);
/// The same for the prices of the merit order.
DualStart merit_duals(const Fleet& fleet, const Scalarisation& goal);

struct Core {
    /// Allows the `known` commitments and the mixes' plans, and holds the outputs that those share.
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
