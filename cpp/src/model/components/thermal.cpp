// A thermal unit at a given commitment.
#include "input/history.hpp"
#include "model/components/components.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

constexpr Constraint start_limits{"p_min", "start_limit", "MW", "commitment", "the start limit of"};
constexpr Constraint stop_limits{"p_min", "stop_limit", "MW", "commitment", "the stop limit of"};
constexpr Constraint minimum_up{"min_up_hours", nullptr, "h", "commitment",
                                "the minimum up time of"};
constexpr Constraint minimum_down{"min_down_hours", nullptr, "h", "commitment",
                                  "the minimum down time of"};
constexpr Constraint must_run_rule{"must_run", nullptr, "state", "commitment", "must_run of"};
constexpr Constraint outage_rule{"online", nullptr, "state", "commitment", "the outage of"};

class ThermalUnit final : public Component {
  public:
    ThermalUnit(Problem& problem, const Thermal& unit, const std::vector<double>& online,
                const Case& system)
        : plant_(problem.add_name(unit.name)), limits_(problem.periods, &output_limits),
          reserve_follows_ramp_(system.reserve_rule == ReserveRule::ramp) {
        problem.curves[plant_] = Curve(unit);
        problem.zones[plant_] = Zones(unit.prohibited_zones);
        problem.set_energy_rates(plant_, unit.energy_price, unit.energy_emission);
        const double in_time = unit.ramp_up * system.reserve_minutes / 60;
        problem.reserve_rate.push_back(reserve_follows_ramp_ ? unit.reserve_max
                                                             : std::min(unit.reserve_max, in_time));
        problem.committable.push_back(unit.committable);

        for (std::size_t t = 0; t < problem.periods; ++t) {
            const double state = unit.committable && !online.empty() ? online[t] : unit.online[t];
            problem.online[problem.at(t, plant_)] = state;
            if (state > 0)
                problem.set_limits(t, plant_,
                                   {unit.p_min, std::min(unit.p_max, unit.available[t])});
            if (state < unit.must_run[t]) note(must_run_rule, t, {1, unlimited}, state);
            if (state > unit.online[t]) note(outage_rule, t, {-unlimited, 0}, state);
        }
        const History history = history_of(unit);
        follow_changes(problem, unit, history);
        set_ramps(problem, plant_, {-unit.ramp_down, unit.ramp_up},
                  history.online.value_or(false) ? unit.initial_output : std::nullopt);
    }

    void state(Statement& statement) const override {
        for (std::size_t t = 0; t < statement.problem.periods; ++t) {
            statement.limit_cell(*limits_[t], output_zones, plant_, t, plant_);
            state_ramps(statement, plant_, t);
            state_reserve(statement, t);
        }
        for (const Row& fact : facts_) statement.fact(fact);
        for (const auto& [period, amount] : charges_) statement.charge_once(plant_, period, amount);
    }

    [[nodiscard]] bool has_fast_path() const override {
        const auto holds = [](const Row& fact) {
            return fact.limits.excess(fact.constant) <= hours_rounding;
        };
        return !reserve_follows_ramp_ && charges_.empty() &&
               std::all_of(facts_.begin(), facts_.end(), holds);
    }

  private:
    /// A row that the commitment alone decides.
    void note(const Constraint& constraint, std::size_t period, Interval limits, double value) {
        facts_.push_back({&constraint, plant_, period, limits, value});
    }

    void cap(Problem& problem, std::size_t period, double most, const Constraint& constraint) {
        double& limit = problem.p_max[problem.at(period, plant_)];
        if (most >= limit) return;
        limit = most;
        limits_[period] = &constraint;
    }

    void follow_changes(Problem& problem, const Thermal& unit, History history) {
        bool was_online = history.online.value_or(problem.online[plant_] > 0);
        double hours = history.hours;
        for (std::size_t t = 0; t < problem.periods; ++t) {
            const bool is_online = problem.online[problem.at(t, plant_)] > 0;
            if (is_online != was_online) {
                if (is_online)
                    start(problem, unit, t, hours);
                else
                    stop(problem, unit, t, hours);
                hours = 0;
            }
            was_online = is_online;
            hours += problem.step;
        }
    }

    void start(Problem& problem, const Thermal& unit, std::size_t period, double hours_offline) {
        if (unit.min_down_hours > 0 && hours_offline < unlimited)
            note(minimum_down, period, {unit.min_down_hours, unlimited}, hours_offline);
        cap(problem, period, unit.start_limit, start_limits);
        const Weights amount{start_charge(unit.start_cost, hours_offline),
                             start_charge(unit.start_emission, hours_offline)};
        if (amount != Weights{0, 0}) charges_.emplace_back(period, amount);
    }

    void stop(Problem& problem, const Thermal& unit, std::size_t period, double hours_online) {
        if (unit.min_up_hours > 0 && hours_online < unlimited)
            note(minimum_up, period, {unit.min_up_hours, unlimited}, hours_online);
        if (period > 0)
            cap(problem, period - 1, unit.stop_limit, stop_limits);
        else if (unit.stop_limit < unlimited)
            note(stop_limits, 0, {-unlimited, unit.stop_limit}, unit.initial_output.value_or(0));
        if (unit.stop_cost != 0) charges_.emplace_back(period, Weights{unit.stop_cost, 0});
    }

    void state_reserve(Statement& statement, std::size_t period) const {
        const Problem& p = statement.problem;
        const Column cell = p.at(period, plant_);
        const Affine room{p.p_max[cell], {{{cell, -1}, {no_column, 0}}}};
        const Affine rate{p.reserve_rate[plant_]};
        Affine ramp{unlimited};
        if (reserve_follows_ramp_ && period == 0)
            ramp = {p.rise[cell] + p.initial[plant_], {{{cell, -1}, {no_column, 0}}}};
        else if (reserve_follows_ramp_)
            ramp = {p.rise[cell], {{{cell, -1}, {cell - p.width, 1}}}};
        statement.hold_reserve(plant_, period, {room, rate, ramp});
    }

    std::size_t plant_;
    std::vector<const Constraint*> limits_; ///< By period: what sets the greatest output.
    bool reserve_follows_ramp_;
    std::vector<Row> facts_;
    std::vector<std::pair<std::size_t, Weights>> charges_; ///< Of starts and stops, by period.
};

} // namespace

void add_thermal_units(Problem& problem, const Case& system, const Table& online) {
    const std::vector<double> undecided;
    for (std::size_t i = 0; i < system.thermal.size(); ++i)
        problem.add(std::make_shared<ThermalUnit>(
            problem, system.thermal[i], i < online.size() ? online[i] : undecided, system));
}

} // namespace gdmocde::detail
