// The system to schedule. Fields and units are those of docs/case-format.md.
#pragma once

#include "gdmocde/export.h"

#include <array>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gdmocde {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// One value a period, or one number for all periods.
class Series {
  public:
    Series(double value) : values_{value}, constant_(true) {}
    Series(std::vector<double> values) : values_(std::move(values)) {}
    Series(std::initializer_list<double> values) : values_(values) {}

    double operator[](std::size_t period) const { return values_[constant_ ? 0 : period]; }
    [[nodiscard]] bool is_constant() const { return constant_; }
    [[nodiscard]] const std::vector<double>& values() const { return values_; }

  private:
    std::vector<double> values_;
    bool constant_ = false;
};

/// [MW, value] points of a curve, or [low, high] ends of prohibited zones.
using Pairs = std::vector<std::array<double, 2>>;

/// One range of a unit that changes fuel with its output. It holds above the previous range's
/// `up_to`, up to and including its own.
struct Fuel {
    double up_to = 0;
    double cost_constant = 0, cost_linear = 0, cost_quadratic = 0;
    double valve_amplitude = 0, valve_frequency = 0;
    std::optional<double> valve_origin;
    double emission_constant = 0, emission_linear = 0, emission_quadratic = 0;
    double emission_exp_amplitude = 0, emission_exp_rate = 0;
};

struct Thermal {
    std::string name;
    double p_min = 0, p_max = 0;
    double cost_constant = 0, cost_linear = 0, cost_quadratic = 0;
    double valve_amplitude = 0, valve_frequency = 0;
    double emission_constant = 0, emission_linear = 0, emission_quadratic = 0;
    double emission_exp_amplitude = 0, emission_exp_rate = 0;
    Pairs cost_points, emission_points;
    double ramp_up = unlimited, ramp_down = unlimited;
    std::optional<double> initial_output;
    Series online = 1.0;
    Series available = unlimited;
    Pairs prohibited_zones;

    bool committable = false; ///< The solver decides when it runs; `online` = 0 is then an outage.
    Series must_run = 0.0;
    double min_up_hours = 0, min_down_hours = 0;
    std::optional<double> initial_status_hours{};
    Pairs start_cost{}, start_emission{}; ///< [hours offline, value]; {{0, value}} for every start.
    double stop_cost = 0;
    double start_limit = unlimited, stop_limit = unlimited;
    double reserve_max = unlimited;
    Series energy_price = 0.0, energy_emission = 0.0;
    std::vector<Fuel> fuels{};
    std::optional<double> valve_origin{};
    std::string bus{};
};

/// A hydro plant's limits with one value a period. Each that is not empty replaces the plant's
/// number of the same name.
struct HydroSeries {
    std::vector<double> discharge_min, discharge_max, storage_min, storage_max;
    std::vector<double> p_min, p_max, spill_max;
};

struct Hydro {
    std::string name;
    double discharge_min = 0, discharge_max = 0;
    double storage_min = 0, storage_max = 0, storage_initial = 0;
    double power_vv = 0, power_qq = 0, power_vq = 0, power_v = 0, power_q = 0, power_constant = 0;
    double p_min = 0, p_max = unlimited;
    std::optional<double> storage_final, storage_final_min;
    Series inflow = 0.0;
    double spill_max = 0;
    std::string downstream; ///< Empty where the water leaves the system.
    double delay_hours = 0;
    std::vector<double> prior_release;
    Pairs prohibited_discharge;

    HydroSeries by_period{};
    Series spill_min = 0.0;
    bool can_stop = false;
    std::optional<Series> pump_max{}; ///< Giving it implies `can_stop`.
    double pump_power = 0;
    double storage_value = 0;
    double reserve_max = 0;
    std::string bus{};
};

/// A plant whose output is free. Its limits are given: the core inverts no distribution.
struct Renewable {
    std::string name;
    Series p_min = 0.0, p_max = 0.0;
    double ramp_up = unlimited, ramp_down = unlimited;
    std::optional<double> initial_output;

    Series energy_price = 0.0, energy_emission = 0.0;
    std::string bus{};
};

/// Its output is one signed number a period, negative when it charges.
struct Battery {
    std::string name;
    Series charge_max = 0.0, discharge_max = 0.0;
    double energy_min = 0, energy_max = 0, energy_initial = 0;
    std::optional<double> energy_final, energy_final_min;
    double charge_efficiency = 1, discharge_efficiency = 1;
    double self_discharge = 0;
    double discharge_cost = 0;
    double reserve_max = 0;
    std::string bus;
};

struct Bus {
    std::string name;
    Series load = 0.0;
    double load_share = 0;
};

struct Line {
    std::string name, from_bus, to_bus;
    std::optional<double> reactance; ///< Without one the flow is a decision.
    double phase_shift = 0;
    Series limit = unlimited;
    std::optional<Series> limit_reverse; ///< `limit` when unset.
};

/// Kron's formula: loss = P'BP + B0.P + B00 over the named plants.
struct Loss {
    std::vector<std::string> plants;
    std::vector<std::vector<double>> B; ///< Empty means zero.
    std::vector<double> B0;             ///< Empty means zero.
    double B00 = 0;
    std::string bus{}; ///< Where the loss is drawn. Empty means the first bus.
};

/// Which storage of a period sets a hydro plant's power.
enum class HydroHead { start, end };

/// What limits a thermal unit's reserve: its ramp within `reserve_minutes`, or what its ramp from
/// the period before leaves.
enum class ReserveRule { minutes, ramp };

struct Case {
    std::vector<double> load;
    double step_hours = 1;
    std::vector<Thermal> thermal;
    std::vector<Hydro> hydro;
    std::vector<Renewable> renewable;
    HydroHead hydro_head = HydroHead::start;
    Loss loss;
    Series reserve = 0.0;
    double reserve_minutes = 10;
    std::optional<double> emission_cap;

    ReserveRule reserve_rule = ReserveRule::minutes;
    std::vector<Battery> battery{};
    std::vector<Bus> buses{};
    std::vector<Line> lines{};
};

} // namespace gdmocde
