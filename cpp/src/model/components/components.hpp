// The components, in the order in which they are stated. Each function sets the columns of its
// part of the case and adds its component to the problem.
#pragma once

#include "model/statement.hpp"

namespace gdmocde::detail {

/// `online` has the rows of Schedule::online. A committable unit without one runs where it may.
void add_thermal_units(Problem& problem, const Case& system, const Table& online);
void add_reservoirs(Problem& problem, const Case& system);
void add_renewables(Problem& problem, const Case& system);
void add_batteries(Problem& problem, const Case& system);
void add_balance(Problem& problem, const Case& system);
void add_lines(Problem& problem, const Case& system);
void add_reserve(Problem& problem, const Case& system);

/// The rows whose multipliers guide the search and the bound.
extern const Constraint power_balance, water_balance, spinning_reserve, ramp_limits, link_limits;

/// What thermal and renewable plants share: `start` is the output before period 1, if it binds.
void set_ramps(Problem& problem, std::size_t plant, Interval ramps, std::optional<double> start);
void state_ramps(Statement& statement, std::size_t plant, std::size_t period);

/// The limits of any plant's output.
extern const Constraint output_limits, output_zones;

} // namespace gdmocde::detail
