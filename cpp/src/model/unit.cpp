#include "model/unit.hpp"

#include "input/history.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// What the audit forgives in a duration.
constexpr double duration_slack = 1e-6;
/// Output limits that cross by less than this meet.
constexpr double output_slack = 1e-7;

/// Each segment of a curve is a column for every period, and makes every step of a search dearer.
/// So only a case of few unit-periods, whose optimum can be proven, gets the most segments whatever
/// its curves. A dynamic program can afford far more.
constexpr Resolution coarse{3, 12, 2e-3}, close{12, 12, 2e-3}, fine{96, 96, 0};
constexpr std::size_t few_unit_periods = 60;

int periods_lasting(double hours, double step, int horizon) {
    const double periods = std::ceil((hours - duration_slack) / step);
    return static_cast<int>(Interval{0, horizon + 1.0}.clamp(periods));
}

std::vector<Unit::StartKind> start_kinds_of(const Thermal& unit) {
    std::vector<double> hours{0};
    for (const Pairs* steps : {&unit.start_cost, &unit.start_emission})
        for (const auto& step : *steps) hours.push_back(step[0]);
    std::sort(hours.begin(), hours.end());
    std::vector<Unit::StartKind> kinds;
    for (const double from : hours) {
        const Weights charge{start_charge(unit.start_cost, from),
                             start_charge(unit.start_emission, from)};
        if (kinds.empty() || kinds.back().charge != charge) kinds.push_back({from, charge});
    }
    return kinds;
}

} // namespace

Unit::Unit(const Case& system, const Thermal& given, Interval useful)
    : thermal(&given), step(system.step_hours), rise(given.ramp_up * step),
      fall(given.ramp_down * step), reserve_cap(given.reserve_max),
      reserve_needs_ramp(system.reserve_rule == ReserveRule::ramp),
      start_kinds(start_kinds_of(given)) {
    const int horizon = static_cast<int>(system.load.size());
    const Interval outputs = useful.meet({given.p_min, given.p_max});
    const bool is_small = system.thermal.size() * system.load.size() <= few_unit_periods;
    vertices = underestimate(given, outputs, is_small ? close : coarse);
    if (!Curve(given).is_piecewise_linear()) fine_vertices = underestimate(given, outputs, fine);
    min_up = std::max(periods_lasting(given.min_up_hours, step, horizon), 1);
    min_down = std::max(periods_lasting(given.min_down_hours, step, horizon), 1);
    if (!reserve_needs_ramp && given.ramp_up < unlimited)
        reserve_cap = std::min(reserve_cap, given.ramp_up * system.reserve_minutes / 60);
    const History history = history_of(given);
    was_online = history.online;
    hours_before = history.hours;
    const bool can_run = !vertices.empty();
    if (!can_run) vertices = {{given.p_min, {0, 0}, 0}};

    const Zones zones(given.prohibited_zones);
    const bool ran = was_online.value_or(false);
    const double to_last = ran ? given.min_up_hours : given.min_down_hours;
    const int held = periods_lasting(to_last - hours_before, step, horizon);
    for (int t = 0; t < horizon; ++t) {
        // Room beyond the whole requirement is of no use, and a huge limit would spoil the scale.
        double top = std::min({given.p_max, given.available[t],
                               vertices.back().p + std::max(system.reserve[t], 0.0)});
        Interval open{p_min(), std::min(top, vertices.back().p)};
        if (t == 0 && ran && given.initial_output) {
            open = open.meet({*given.initial_output - fall, *given.initial_output + rise});
            if (reserve_needs_ramp) top = std::min(top, *given.initial_output + rise);
        }
        open = zones.trim(open);
        States allowed = given.online[t] > 0 ? may_run : may_rest;
        if (given.committable) allowed |= may_rest;
        if (given.must_run[t] > 0) allowed &= may_run;
        if (t < held) allowed &= ran ? may_run : may_rest;
        if (!can_run || open.width() < -output_slack) allowed &= may_rest;
        states.push_back(allowed);
        open.high = std::max(open.low, open.high);
        output.push_back(open);
        ceiling.push_back(std::max(top, open.high));
    }
    if (ran && !may_stop(0)) states[0] &= may_run;
}

int Unit::start_kind(double hours_offline) const {
    std::size_t kind = start_kinds.size() - 1;
    while (kind > 0 && start_kinds[kind].hours > hours_offline + hours_rounding) --kind;
    return static_cast<int>(kind);
}

bool Unit::may_start(int period) const {
    return thermal->start_limit >= output[period].low - output_slack;
}

bool Unit::may_stop(int period) const {
    const double last = period > 0 ? output[period - 1].low : thermal->initial_output.value_or(0);
    return thermal->stop_limit >= last - output_slack;
}

} // namespace gdmocde::detail
