// A battery. Its output is what it delivers less what it draws, and one of the two is always 0.
#include "model/components/components.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr const char* battery_words = "the energy of";
constexpr Constraint battery_power{"charge_max", "discharge_max", "MW", "battery", battery_words};
constexpr Constraint battery_energy{"energy_min", "energy_max", "MWh", "battery", battery_words};
constexpr Constraint battery_final{"energy_final", nullptr, "MWh", "battery", battery_words};
constexpr Constraint battery_balance{nullptr, nullptr, "MW", "battery", battery_words};

class BatteryPlant final : public Component {
  public:
    BatteryPlant(Problem& problem, const Battery& battery, std::size_t number)
        : battery_(battery), plant_(problem.add_name(battery.name)), number_(number),
          kept_(std::pow(1 - battery.self_discharge, problem.step)),
          energy_{battery.energy_min, battery.energy_max},
          final_{battery.energy_final.value_or(battery.energy_final_min.value_or(-unlimited)),
                 battery.energy_final.value_or(unlimited)} {
        // No period can move more than the whole store, however large the stated powers are.
        const double store = std::max(battery.energy_max, battery.energy_initial) / problem.step;
        const Interval possible{-2 * store / battery.charge_efficiency, 2 * store};
        for (std::size_t t = 0; t < problem.periods; ++t)
            problem.set_limits(t, plant_, {-battery.charge_max[t], battery.discharge_max[t]},
                               possible);
        problem.has_storage[plant_] = true;
        problem.has_modes |= loses_energy();
        problem.has_other_reserve |= battery.reserve_max > 0;
    }

    void state(Statement& s) const override {
        const Problem& p = s.problem;
        // The energy is held as MW over one period, so that its row is in MW too.
        const double initial = battery_.energy_initial / p.step;
        Column before = s.auxiliary({{initial, initial}, initial});
        for (std::size_t t = 0; t < p.periods; ++t) {
            s.limit_cell(battery_power, output_zones, plant_, t, plant_);
            const auto [drawn, delivered] = split_output(s, t);
            const Interval limits = energy_limits(p, t);
            const Column energy = s.auxiliary({{limits.low / p.step, limits.high / p.step}});
            Row balance{&battery_balance, plant_, t, {0, 0}};
            balance.defines = energy;
            s.row(balance, {{before, kept_},
                            {drawn, battery_.charge_efficiency},
                            {delivered, -1 / battery_.discharge_efficiency},
                            {energy, -1}});
            s.row({&battery_energy, plant_, t, energy_}, {{energy, p.step}});
            s.record(&Schedule::energy, number_, t, s.value(energy) * p.step);
            if (battery_.reserve_max > 0) state_reserve(s, t, energy);
            before = energy;
        }
        s.row({&battery_final, plant_, p.periods - 1, final_}, {{before, p.step}});
    }

    void tidy(const Problem& p, Grid& x) const override {
        double energy = battery_.energy_initial;
        for (std::size_t t = 0; t < p.periods; ++t) {
            double& output = x[p.at(t, plant_)];
            energy *= kept_;
            const Interval limits = energy_limits(p, t);
            const Interval possible{output_for((limits.high - energy) / p.step),
                                    output_for((limits.low - energy) / p.step)};
            output = p.limits(p.at(t, plant_)).clamp(possible.clamp(output));
            energy += p.step * gain_at(output);
        }
    }

  private:
    [[nodiscard]] bool loses_energy() const {
        return battery_.charge_efficiency * battery_.discharge_efficiency < 1;
    }
    [[nodiscard]] double gain_at(double output) const {
        return output < 0 ? -output * battery_.charge_efficiency
                          : -output / battery_.discharge_efficiency;
    }
    [[nodiscard]] double output_for(double gain) const {
        return gain > 0 ? -gain / battery_.charge_efficiency
                        : -gain * battery_.discharge_efficiency;
    }
    [[nodiscard]] Interval energy_limits(const Problem& p, std::size_t period) const {
        return period + 1 == p.periods ? energy_.meet(final_) : energy_;
    }

    /// Returns the columns of the power drawn and of the power delivered.
    std::array<Column, 2> split_output(Statement& s, std::size_t period) const {
        const Column cell = s.problem.at(period, plant_);
        const double most_in = -s.problem.low[cell], most_out = s.problem.high[cell];
        const Column drawn = s.auxiliary({{0, most_in}, std::max(-s.value(cell), 0.0)});
        const Column delivered = s.auxiliary({{0, most_out}});
        Row split{&battery_balance, plant_, period, {0, 0}};
        split.defines = delivered;
        split.firm = true;
        split.member = 1;
        s.row(split, {{cell, 1}, {drawn, 1}, {delivered, -1}});
        s.charge(plant_, period, delivered, {battery_.discharge_cost, 0});
        if (!loses_energy() || most_in <= 0 || most_out <= 0) return {drawn, delivered};

        s.either({{drawn, {0, 0}}}, {{delivered, {0, 0}}});
        // The convex hull of those two: the relaxation may at most share the period between them.
        Row hull{&battery_balance, plant_, period, {-unlimited, most_out}};
        hull.firm = true;
        hull.member = 2;
        s.row(hull, {{drawn, most_out / most_in}, {delivered, 1}});
        return {drawn, delivered};
    }

    void state_reserve(Statement& s, std::size_t period, Column energy) const {
        const Column cell = s.problem.at(period, plant_);
        const double efficiency = battery_.discharge_efficiency;
        const Affine room{s.problem.p_max[cell], {{{cell, -1}, {no_column, 0}}}};
        const Affine stored{-energy_.low / s.problem.step * efficiency,
                            {{{energy, efficiency}, {no_column, 0}}}};
        s.hold_reserve(plant_, period, {room, stored, {battery_.reserve_max}});
    }

    Battery battery_;
    std::size_t plant_, number_;
    double kept_; ///< The share of the energy that outlasts a period.
    Interval energy_, final_;
};

} // namespace

void add_batteries(Problem& problem, const Case& system) {
    for (std::size_t k = 0; k < system.battery.size(); ++k)
        problem.add(std::make_shared<BatteryPlant>(problem, system.battery[k], k));
}

} // namespace gdmocde::detail
