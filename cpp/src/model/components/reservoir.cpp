// A reservoir and its turbines: the power function of equation 7 and the water balance of
// equation 8. Storage is held divided by the step, so that the balance is in units of flow.
#include "model/components/components.hpp"
#include "model/convexity.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr const char* water_words = "the water of";
constexpr Constraint discharge_limits{"discharge_min", "discharge_max", "water/h", "water",
                                      water_words};
constexpr Constraint discharge_zones{"prohibited_discharge", nullptr, "water/h", "water",
                                     water_words};
constexpr Constraint pump_limit{"pump_max", nullptr, "water/h", "water", water_words};
constexpr Constraint spill_limits{"spill_min", "spill_max", "water/h", "water", water_words};
constexpr Constraint storage_limits{"storage_min", "storage_max", "water", "water", water_words};
constexpr Constraint final_storage{"storage_final", nullptr, "water", "water", water_words};
constexpr Constraint hydro_output{"hydro_output", nullptr, "MW", "water", water_words};
constexpr Constraint running_output{"p_min", "p_max", "MW", "water", water_words};
constexpr Constraint turbine_mode{nullptr, nullptr, "MW", "water", water_words};

/// A discharge of 0 is a standstill, so a running plant that can stop passes at least this.
constexpr double trickle = 1e-6;

/// Power as a function of the held storage and the discharge.
class PowerSurface final : public Nonlinear {
  public:
    PowerSurface(const Problem& problem, std::size_t hydro)
        : hydro_(hydro), surface_(problem.reservoirs[hydro].power.with_storage_in(problem.step)) {}

    [[nodiscard]] std::size_t arity() const override { return 2; }

    double evaluate(const Problem& /*problem*/, const double* at, double* slopes) const override {
        slopes[0] = surface_.by_storage(at[0], at[1]);
        slopes[1] = surface_.by_discharge(at[0], at[1]);
        return surface_.value(at[0], at[1]);
    }

    [[nodiscard]] Shape shape(const Problem& problem) const override {
        const Reservoir& r = problem.reservoirs[hydro_];
        const double flows = r.can_stop ? r.discharge.high : r.discharge.width();
        const SurfaceBends bends = surface_bends(surface_, r.storage.width() / problem.step, flows);
        return {{bends.storage, bends.discharge},
                {{0, 0, 2 * (bends.storage[0] - surface_.vv)},
                 {1, 1, 2 * (bends.discharge[0] - surface_.qq)},
                 {0, 1, -surface_.vq}}};
    }

  private:
    std::size_t hydro_;
    Surface surface_;
};

class HydroPlant final : public Component {
  public:
    HydroPlant(Problem& p, const Hydro& plant, std::size_t hydro)
        : hydro_(hydro), plant_(p.add_name(plant.name)), power_(p, hydro),
          storage_value_(plant.storage_value), reserve_max_(plant.reserve_max),
          can_stop_(p.reservoirs[hydro].can_stop) {
        const Reservoir& r = p.reservoirs[hydro];
        p.zones[p.discharge(hydro)] = r.zones;
        p.has_storage[plant_] = true;
        p.has_modes |= can_stop_;
        p.has_other_reserve |= reserve_max_ > 0;
        p.decisions.push_back({&Schedule::discharge, hydro, p.discharge(hydro)});
        p.decisions.push_back({&Schedule::spill, hydro, p.spill(hydro)});
        for (std::size_t t = 0; t < p.periods; ++t) {
            const Reservoir::Limits& now = r.limits[t];
            const Interval output = r.running_output(t);
            p.set_limits(t, p.spill(hydro), now.spill);
            if (can_stop_) {
                p.set_limits(t, plant_, {-r.pump_power * now.pump_max, output.high});
                p.set_limits(t, p.discharge(hydro), {-now.pump_max, now.discharge.high});
            } else {
                p.set_limits(t, plant_, now.output, output);
                p.set_limits(t, p.discharge(hydro), now.discharge);
            }
        }
    }

    void state(Statement& s) const override {
        const Problem& p = s.problem;
        const Reservoir& r = p.reservoirs[hydro_];
        const double initial = r.storage_initial / p.step;
        Column start = s.auxiliary({{initial, initial}, initial});
        std::vector<Term> terms;
        for (std::size_t t = 0; t < p.periods; ++t) {
            const Column end = state_water(s, t, start, terms);
            const Column head = p.head_at_start ? start : end;
            if (can_stop_)
                state_modes(s, t, head);
            else
                state_running(s, t, head);
            s.limit_cell(spill_limits, discharge_zones, plant_, t, p.spill(hydro_));
            start = end;
        }
        const std::size_t last = p.periods - 1;
        if (r.final_storage.width() < r.limits[last].storage.width()) {
            const bool exact = r.final_storage.width() <= 0;
            const Interval target{r.final_storage.low, exact ? r.final_storage.low : unlimited};
            s.row({&final_storage, plant_, last, target}, {{start, p.step}});
        }
        if (storage_value_ == 0) return;
        s.charge_once(plant_, last, {storage_value_ * r.storage_initial, 0});
        s.charge(plant_, last, start, {-storage_value_, 0});
    }

    [[nodiscard]] bool has_fast_path() const override { return !can_stop_ && storage_value_ == 0; }

    void tidy(const Problem& p, Grid& x) const override {
        for (std::size_t t = 0; can_stop_ && t < p.periods; ++t)
            if (double& flow = x[p.at(t, p.discharge(hydro_))]; flow > 0 && flow < trickle / 2)
                flow = 0;
    }

    void price(const Problem& p, const Duals& duals, const Schedule& /*schedule*/,
               Prices& prices) const override {
        prices.water.emplace_back(p.periods);
        for (const Dual& y : duals)
            if (y.constraint == &water_balance && y.owner == plant_)
                prices.water.back()[y.period] = y.value;
    }

  private:
    /// A plant with no limit at all holds whatever is asked for.
    [[nodiscard]] double most_reserve(const Problem& p, std::size_t t) const {
        const double most = std::min(reserve_max_, p.reservoirs[hydro_].limits[t].output.high);
        return most < unlimited ? most : 2 * p.most_reserve;
    }

    /// Returns the column of the storage at the period's end.
    Column state_water(Statement& s, std::size_t t, Column start, std::vector<Term>& terms) const {
        const Problem& p = s.problem;
        const Reservoir& r = p.reservoirs[hydro_];
        const auto held = [&](Interval storage) {
            return Interval{storage.low / p.step, storage.high / p.step};
        };
        Auxiliary storage{held(r.storage_limits(t)), 0, r.megawatts};
        if (t < r.reach.size()) storage.reach = held(r.reach[t]);
        const Column end = s.auxiliary(storage);

        terms = {{start, 1},
                 {end, -1},
                 {p.at(t, p.discharge(hydro_)), -1},
                 {p.at(t, p.spill(hydro_)), -1}};
        for (const Tributary& from : r.tributaries) {
            if (from.lag > t) continue;
            terms.push_back({p.at(t - from.lag, p.discharge(from.source)), from.share});
            terms.push_back({p.at(t - from.lag, p.spill(from.source)), from.share});
        }
        s.row({&water_balance, plant_, t, {-r.inflow[t], -r.inflow[t]}, 0, r.megawatts, end},
              terms);
        s.row({&storage_limits, plant_, t, r.limits[t].storage}, {{end, p.step}});
        s.record(&Schedule::storage, hydro_, t, s.value(end) * p.step);
        return end;
    }

    void state_running(Statement& s, std::size_t t, Column head) const {
        const Problem& p = s.problem;
        const Column output = p.at(t, plant_);
        s.limit_cell(discharge_limits, discharge_zones, plant_, t, p.discharge(hydro_));
        s.row({&hydro_output, plant_, t, {0, 0}, 0, 1, output, &power_},
              {{head, 0}, {p.at(t, p.discharge(hydro_)), 0}, {output, -1}});
        s.limit_cell(output_limits, output_zones, plant_, t, plant_);
        if (reserve_max_ > 0)
            s.hold_reserve(
                plant_, t,
                {{p.p_max[output], {{{output, -1}, {no_column, 0}}}}, {most_reserve(p, t)}});
    }

    /// The plant runs, or else stands still or pumps. With `runs` at 0 or 1 these rows are exact;
    /// between the two they are the relaxation.
    void state_modes(Statement& s, std::size_t t, Column head) const {
        const Problem& p = s.problem;
        const Reservoir& r = p.reservoirs[hydro_];
        const Reservoir::Limits& now = r.limits[t];
        const Column output = p.at(t, plant_), flow = p.at(t, p.discharge(hydro_));
        const bool running = s.value(flow) > 0;
        const double most_output = p.p_max[output];
        // What the surface gives with no discharge, which a plant that stands does not make.
        const Interval dry = r.power.range(r.head(), {0, 0});

        const Column runs = s.auxiliary({{0, 1}, running ? 1.0 : 0.0, std::max(most_output, 1.0)});
        const Column turbined =
            s.auxiliary({{0, now.discharge.high}, running ? s.value(flow) : 0, r.megawatts});
        const Column pumped = s.auxiliary({{0, now.pump_max}, 0, r.megawatts});
        const Column made = s.auxiliary({{0, most_output}});
        const Column unmade = s.auxiliary({{std::min(dry.low, 0.0), std::max(dry.high, 0.0)},
                                           running ? 0 : r.power.value(s.value(head) * p.step, 0)});
        std::size_t members = 0;
        const auto state = [&](Row stated, Span<Term> terms) {
            stated.member = members++;
            s.row(stated, terms);
        };
        const auto row = [&](const Constraint& constraint, Interval limits, double megawatts,
                             Span<Term> terms) {
            Row stated{&constraint, plant_, t, limits, 0, megawatts};
            stated.idle = !running;
            state(stated, terms);
        };

        state({&turbine_mode, plant_, t, {0, 0}, 0, r.megawatts, pumped},
              {{flow, 1}, {turbined, -1}, {pumped, 1}});
        row(discharge_limits, {0, unlimited}, r.megawatts,
            {{turbined, 1}, {runs, -now.discharge.low}});
        row(discharge_limits, {-unlimited, 0}, r.megawatts,
            {{turbined, 1}, {runs, -now.discharge.high}});
        Row pumping{&pump_limit, plant_, t, {-unlimited, now.pump_max}, 0, r.megawatts};
        pumping.idle = running || now.pump_max == 0;
        s.row(pumping, {{pumped, 1}, {runs, now.pump_max}});
        if (!r.zones.empty()) s.avoid_zones({&discharge_zones, plant_, t, {0, unlimited}}, flow);

        state({&turbine_mode, plant_, t, {0, 0}, 0, 1, made, &power_},
              {{head, 0}, {turbined, 0}, {unmade, -1}, {made, -1}});
        row(turbine_mode, {dry.low, unlimited}, 1, {{unmade, 1}, {runs, dry.low}});
        row(turbine_mode, {-unlimited, dry.high}, 1, {{unmade, 1}, {runs, dry.high}});
        row(running_output, {0, unlimited}, 1, {{made, 1}, {runs, -now.output.low}});
        row(now.output.high == most_output ? running_output : turbine_mode, {-unlimited, 0}, 1,
            {{made, 1}, {runs, -most_output}});
        s.row({&hydro_output, plant_, t, {0, 0}, 0, 1, output},
              {{made, 1}, {pumped, -r.pump_power}, {output, -1}});

        const bool holds_reserve = reserve_max_ > 0;
        if (holds_reserve) {
            const double most = most_reserve(p, t);
            const double top = std::min(now.output.high, most_output + most);
            s.hold_reserve(
                plant_, t,
                {{0, {{{runs, top}, {made, -1}}}}, {0, {{{runs, most}, {no_column, 0}}}}});
        }
        const Interval passing{std::max(now.discharge.low, trickle), unlimited};
        s.either({{turbined, {0, 0}},
                  {made, {0, 0}},
                  {runs, {0, 0}, holds_reserve},
                  {flow, {-unlimited, 0}, false}},
                 {{turbined, passing},
                  {pumped, {0, 0}},
                  {unmade, {0, 0}},
                  {made, {now.output.low, unlimited}},
                  {runs, {1, 1}, false},
                  {flow, passing, false}});
    }

    std::size_t hydro_, plant_;
    PowerSurface power_;
    double storage_value_, reserve_max_;
    bool can_stop_;
};

} // namespace

const Constraint water_balance{nullptr, nullptr, "water", "water", water_words, true};

void add_reservoirs(Problem& problem, const Case& system) {
    for (std::size_t j = 0; j < system.hydro.size(); ++j)
        problem.add(std::make_shared<HydroPlant>(problem, system.hydro[j], j));
}

} // namespace gdmocde::detail
