// A validated case at one commitment: the columns as flat arrays, and the components that state
// the rows.
#pragma once

#include "gdmocde/case.hpp"
#include "gdmocde/schedule.hpp"
#include "model/curve.hpp"
#include "model/limit.hpp"
#include "model/loss.hpp"
#include "model/network.hpp"
#include "model/river.hpp"

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace gdmocde::detail {

class Component;

/// A row of `width` columns for each period: every plant's output (thermal, hydro, renewable,
/// battery), zero padding up to a whole vector, the discharges, the spills, the flows of the links,
/// and padding again.
using Grid = std::vector<double>;

struct Problem {
    /// Adds components that the case does not describe.
    using Extension = std::function<void(Problem&)>;

    /// `commitment` has the rows of Schedule::online. A committable unit without one runs wherever
    /// it may. A network already built for the case can be shared.
    explicit Problem(const Case& system, const Table& commitment = {},
                     std::shared_ptr<const Network> built = nullptr,
                     const Extension& extension = {});

    /// A row of one of a schedule's tables that is a column of the grid.
    struct Decision {
        Table Schedule::* table;
        std::size_t row, column;
    };

    std::shared_ptr<const Network> network;
    std::size_t periods, thermals, hydros, plants, width;
    double step;
    bool head_at_start;
    std::vector<std::shared_ptr<const Component>> components;
    std::vector<std::string> names;  ///< Of the plants, then of whatever else owns a row.
    std::vector<Decision> decisions; ///< Beside the outputs.
    std::vector<double> load;
    Limit cap; ///< On the total emission.
    bool has_zones = false;
    bool has_modes = false;    ///< Whether a plant must choose between two ways to run.
    bool has_fast_path = true; ///< Whether every component has one.

    std::vector<double> required_reserve;
    double most_reserve = 0;
    bool has_other_reserve = false; ///< Whether hydro plants or batteries hold some.
    /// For the fast paths: what the thermal units must hold by `headroom`. It is 0 where others
    /// help.
    std::vector<double> reserve;
    bool has_reserve = false;
    std::vector<double> reserve_rate; ///< The most that each thermal unit holds.

    std::vector<Curve> curves;     ///< By plant.
    std::vector<bool> has_storage; ///< By plant: whether its output draws on water or a battery.
    std::vector<bool> committable; ///< By thermal unit.
    std::vector<Zones> zones;      ///< By column.
    std::vector<Reservoir> reservoirs;
    std::vector<std::size_t> river_order;
    LossModel loss;

    Grid online;
    Grid p_min, p_max; ///< The limits as the case and the commitment state them.
    /// Normative knowledge (section 4.2.2): the limits that ramps and zones leave of those.
    Grid low, high;
    /// Most change from the period before; infinite where no ramp binds.
    Grid rise, fall;
    std::vector<double> initial;       ///< The row before period 1.
    std::vector<Weights> energy_rates; ///< Cost and emission of a MWh, by cell. Empty if all are 0.

    [[nodiscard]] std::size_t size() const { return periods * width; }
    [[nodiscard]] std::size_t at(std::size_t period, std::size_t column) const {
        return period * width + column;
    }
    [[nodiscard]] std::size_t discharge(std::size_t hydro) const { return padded(plants) + hydro; }
    [[nodiscard]] std::size_t spill(std::size_t hydro) const { return discharge(hydro) + hydros; }
    [[nodiscard]] std::size_t link(std::size_t k) const { return spill(hydros) + k; }
    [[nodiscard]] bool is_hydro(std::size_t plant) const {
        return plant >= thermals && plant < thermals + hydros;
    }
    [[nodiscard]] bool has_curved_hydro() const {
        return std::any_of(reservoirs.begin(), reservoirs.end(),
                           [](const Reservoir& plant) { return !plant.power.is_linear(); });
    }
    /// Whether a relaxed solution may lie between the choices that a schedule has.
    [[nodiscard]] bool needs_dive() const { return has_zones || has_modes; }
    [[nodiscard]] Interval limits(std::size_t cell) const { return {low[cell], high[cell]}; }
    [[nodiscard]] const double* row_before(const Grid& x, std::size_t period) const {
        return period == 0 ? initial.data() : &x[at(period - 1, 0)];
    }
    /// The weighted price of a cell's energy, which adds to its curve.
    [[nodiscard]] double energy_rate(Weights weights, std::size_t cell) const {
        return energy_rates.empty() ? 0 : weighted(weights, energy_rates[cell]);
    }
    /// The weighted hourly cost and emission of an online plant at output p.
    [[nodiscard]] double hourly(Weights weights, std::size_t period, std::size_t plant,
                                double p) const {
        return curves[plant].value(weights, p) + energy_rate(weights, at(period, plant)) * p;
    }
    /// For the fast paths: no thermal unit holds more reserve than this at output p.
    [[nodiscard]] double headroom(std::size_t period, std::size_t unit, double p) const {
        return std::min(p_max[at(period, unit)] - p, reserve_rate[unit]);
    }
    [[nodiscard]] double headroom(const Grid& x, std::size_t period) const;
    /// All water that reaches a reservoir in a period.
    [[nodiscard]] double arrival(const Grid& x, std::size_t hydro, std::size_t period) const {
        return reservoirs[hydro].arrival(period, [&](std::size_t j, std::size_t t) {
            return x[at(t, discharge(j))] + x[at(t, spill(j))];
        });
    }
    /// Calls visit(period, storage that sets the head, storage at the end) for one reservoir.
    template <class Visit>
    void each_storage(const Grid& x, std::size_t hydro, Visit&& visit) const {
        double start = reservoirs[hydro].storage_initial;
        for (std::size_t t = 0; t < periods; ++t) {
            const double release = x[at(t, discharge(hydro))] + x[at(t, spill(hydro))];
            const double end = start + step * (arrival(x, hydro, t) - release);
            visit(t, head_at_start ? start : end, end);
            start = end;
        }
    }

    /// Missing rows of a schedule are zero.
    [[nodiscard]] Grid grid(const Schedule& schedule) const;
    /// The decisions and the commitment alone.
    [[nodiscard]] Schedule schedule(const Grid& x) const;

    // For the components, as they are made.
    void add(std::shared_ptr<const Component> component);
    /// Returns the number by which rows name their owner. Plants come first, in their order.
    std::size_t add_name(const std::string& name);
    /// `possible` is what the component's rows leave of the stated limits, if that is known.
    void set_limits(std::size_t period, std::size_t column, Interval stated,
                    Interval possible = {-unlimited, unlimited});
    void set_energy_rates(std::size_t plant, const Series& price, const Series& emission);
};

/// Each committable unit's row of `online`, or else where its output is not 0.
Table commitment_of(const Case& system, const Schedule& schedule);

} // namespace gdmocde::detail
