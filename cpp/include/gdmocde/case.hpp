// The system to schedule. Fields and units are those of docs/case-format.md.
#pragma once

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
};

/// A plant whose output is free. Its limits are given: the core inverts no distribution.
struct Renewable {
    std::string name;
    Series p_min = 0.0, p_max = 0.0;
    double ramp_up = unlimited, ramp_down = unlimited;
    std::optional<double> initial_output;
};

/// Kron's formula: loss = P'BP + B0.P + B00 over the named plants.
struct Loss {
    std::vector<std::string> plants;
    std::vector<std::vector<double>> B; ///< Empty means zero.
    std::vector<double> B0;             ///< Empty means zero.
    double B00 = 0;
};

/// Which storage of a period sets a hydro plant's power.
enum class HydroHead { start, end };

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
};

} // namespace gdmocde
