// One dispatch of every plant, and what can be computed from it.
#pragma once

#include "gdmocde/case.hpp"

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace gdmocde {

/// A row a plant, a column a period.
using Table = std::vector<std::vector<double>>;

struct Schedule {
    double cost = 0, emission = 0;
    /// The trade-off at this point of the front: {1, carbon price}, or {0, 1} at the cleanest end.
    std::array<double, 2> weights{1, 0};
    Table output;                    ///< Thermal, then hydro, then renewable plants, in case order.
    Table discharge, spill, storage; ///< Hydro plants. Storage is at the end of each period.
    std::vector<double> loss;
};

/// How far a schedule stands from one constraint.
struct Margin {
    std::string constraint;
    std::string plant;      ///< Empty for a constraint on the whole system.
    std::size_t period = 0; ///< Counted from 1; 0 for the whole horizon.
    double margin = 0;      ///< Room left. A violation is negative.
    std::string unit;
};

struct Evaluation {
    Schedule schedule;              ///< With true cost, emission, hydro output, storage and loss.
    std::vector<double> reserve;    ///< Spinning reserve held in each period, MW.
    std::vector<Margin> violations; ///< Every constraint missed by more than the tolerance.
    std::vector<Margin> margins;    ///< The tightest period of each constraint of each plant.
};

/// Audits `output`, `discharge` and `spill`. An empty `spill` is zero, and an empty row of
/// `output` for a hydro plant is derived from its water. Throws InputError.
Evaluation evaluate(const Case& system, const Schedule& schedule, double tolerance = 1e-6);

/// Derivatives of the schedule's weighted sum of cost and emission; see docs/model.md.
struct Prices {
    std::vector<double> energy; ///< For one more MWh of load in each period.
    Table water;                ///< Saved by one more unit of water in each reservoir and period.
};

/// Prices of the local optimum at `schedule`, for its `weights`. Throws InputError.
Prices prices(const Case& system, const Schedule& schedule);

} // namespace gdmocde
