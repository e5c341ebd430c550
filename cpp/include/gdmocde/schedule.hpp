// One dispatch of every plant, and what can be computed from it.
#pragma once

#include "gdmocde/case.hpp"

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace gdmocde {

/// A row a plant, a column a period.
using Table = std::vector<std::vector<double>>;

struct Schedule {
    double cost = 0, emission = 0;
    /// The trade-off at this point of the front: {1, carbon price}, or {0, 1} at the cleanest end.
    std::array<double, 2> weights{1, 0};
    Table output;                    ///< Thermal, hydro and renewable plants, then batteries.
    Table discharge, spill, storage; ///< Hydro plants. Storage is at the end of each period.
    std::vector<double> loss;

    /// A row for each thermal unit, empty unless it is committable. No rows if none is.
    Table online{};
    Table flow{};   ///< Lines, from `from_bus` to `to_bus`.
    Table energy{}; ///< Batteries, at the end of each period.
    /// No feasible schedule is better by more than this share in both cost and emission.
    std::optional<double> gap{};
    /// None that emits no more is cheaper by more than this amount. It serves near a cost of 0.
    std::optional<double> absolute_gap{};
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
    /// What each plant adds to the totals in each period, with the rows of `output`.
    Table cost{}, emission{};
    Table start_cost{}; ///< The part of `cost` that is for starts and stops, by thermal unit.
};

/// Audits `output`, `discharge` and `spill`. An empty `spill` is zero, and an empty row of
/// `output` for a hydro plant is derived from its water. A committable unit without a row in
/// `online` runs where its output is not 0. `flow` is needed for lines without a reactance; an
/// empty row is derived. Throws InputError.
GDMOCDE_API Evaluation evaluate(const Case& system, const Schedule& schedule,
                                double tolerance = 1e-6);

/// Derivatives of the schedule's weighted sum of cost and emission; see docs/model.md.
struct Prices {
    std::vector<double> energy; ///< For one more MWh of load in each period.
    Table water;                ///< Saved by one more unit of water in each reservoir and period.
    Table bus{};                ///< For one more MWh at each bus. `energy` is their mean by load.
    Table congestion_rent{};    ///< Each line's flow in MWh times the rise in price along it.
    std::vector<double> reserve{}; ///< For one more MW of reserve held for an hour.
};

/// Prices of the local optimum at `schedule`, for its `weights`. Throws InputError.
GDMOCDE_API Prices prices(const Case& system, const Schedule& schedule);

} // namespace gdmocde
