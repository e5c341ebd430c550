// Rough prices, from plants that are taken in order of their cost.
#pragma once

#include "commitment/formulation.hpp"

#include <utility>
#include <vector>

namespace gdmocde::detail {

/// What the plants that are not thermal supply at a price. Reservoirs count at mid-range.
double other_supply(const Problem& open, Weights weights, std::size_t t, double price);
/// The price of the last offer of MW that is needed, or 0. It sorts the offers.
double clearing_price(std::vector<std::pair<double, double>>& offers, double needed);
/// By period: the average cost of the last unit needed, when all run at full output.
std::vector<double> merit_prices(const Fleet& fleet, Weights weights);

/// A price of energy for each period, as the duals of its balances.
DualStart balance_duals(const Fleet& fleet, std::vector<double> energy);
/// The same for the prices of the merit order.
DualStart merit_duals(const Fleet& fleet, const Scalarisation& goal);

} // namespace gdmocde::detail
