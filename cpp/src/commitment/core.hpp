// The core variables: the states that the relaxation may change. In a large fleet most units are
// clearly on or clearly off at any likely prices, and the MILP needs to hold only the rest.
#pragma once

#include "commitment/formulation.hpp"
#include "commitment/workers.hpp"

#include <vector>

namespace gdmocde::detail {

/// What the plants that are not thermal supply at a price. Reservoirs count at mid-range.
double other_supply(const Problem& open, Weights weights, std::size_t t, double price);
/// By period: the average cost of the last unit needed, when all run at full output.
std::vector<double> merit_prices(const Fleet& fleet, Weights weights);

/// Lets `states` take those of `plan` too. Returns whether that adds any.
bool admit(std::vector<States>& states, const std::vector<States>& plan);

/// Prices at which the thermal and renewable plants roughly meet load and reserve, lines and
/// storage aside. With `core`, they are refined by the units' plans, which it then admits.
DualStart estimate_duals(const Fleet& fleet, Weights weights, StateTable* core, Workers workers);

/// Admits the plans that the units make at their prices when each period online is paid, or
/// charged, a premium: the largest that leaves about `wanted` states undecided.
void admit_near_plans(const Fleet& fleet, Weights weights, std::vector<UnitPrices> prices,
                      int wanted, StateTable& states, Workers workers);

int count_undecided(const StateTable& states);

} // namespace gdmocde::detail
