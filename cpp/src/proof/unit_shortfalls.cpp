// Interval arithmetic on each committable unit's own rules, in an operator's words.
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A miss is a proof only beyond what the tolerances of many constraints could add up to.
constexpr double least_miss = 1e-5, least_miss_per_plant = 2e-6;
/// A message gives the rules of this many units, the largest first.
constexpr std::size_t most_rules_named = 3;

std::string in_period(int t) { return "period " + std::to_string(t + 1); }

/// What a unit's own rules leave of one period, given the periods before it.
struct Reach {
    States states = 0;
    Interval output{unlimited, -unlimited}; ///< While online.
    std::string held_back{}, held_up{};     ///< The rule that lowers its top, or raises its bottom.

    [[nodiscard]] Interval supply() const {
        return (states & may_rest) != 0 ? output.hull({0, 0}) : output;
    }
};

/// The first period after `t` in which a state that the minimum time holds is free again.
std::string until(const Unit& unit, int t, States state) {
    while (t < unit.periods() && unit.states[t] == state) ++t;
    return t < unit.periods() ? " until " + in_period(t) : " throughout";
}

std::vector<Reach> reach_of(const Unit& unit) {
    const Thermal& given = *unit.thermal;
    std::vector<Reach> all;
    int on_since = -unit.periods() - 1, off_since = on_since; // The earliest that it can have been.
    Reach before;
    before.states = !unit.was_online ? undecided : *unit.was_online ? may_run : may_rest;
    for (int t = 0; t < unit.periods(); before = all[t++]) {
        Reach& now = all.emplace_back();
        const bool ran = (before.states & may_run) != 0, rested = (before.states & may_rest) != 0;
        const bool starts = rested && t - off_since >= unit.min_down && unit.may_start(t);
        const bool slowed = t > 0 && ran && before.output.low > given.stop_limit + least_miss;
        const bool stops = ran && t - on_since >= unit.min_up && !slowed;
        if (ran && t == 0) now.output = unit.output[t];
        if (ran && t > 0)
            now.output = unit.output[t].meet(
                {before.output.low - unit.fall, before.output.high + unit.rise});
        if (now.output.width() < -least_miss) now.output = {unlimited, -unlimited};
        if (starts)
            now.output = now.output.hull(unit.output[t].meet({-unlimited, given.start_limit}));
        now.states = unit.states[t] & ((rested || stops ? may_rest : 0) |
                                       (now.output.low < unlimited ? may_run : 0));
        if (!ran) on_since = t;
        if (!rested) off_since = t;

        const std::string& name = given.name;
        if ((now.states & may_run) == 0) {
            now.output = {unlimited, -unlimited};
            const bool out = given.online[t] == 0 || given.available[t] < given.p_min;
            now.held_back =
                name + (out                          ? " is out of service"
                        : !unit.may_start(t)         ? " cannot start within its start limit"
                        : unit.states[t] == may_rest ? " must stay off" + until(unit, t, may_rest)
                                                     : " must keep its minimum down time");
        } else if (now.output.high < std::min(given.p_max, given.available[t]) - least_miss) {
            now.held_back = name + " can reach only " +
                            rounded(now.output.high, now.output.high / 100) + " MW within its " +
                            (ran ? "ramp" : "start limit");
        }
        if (now.states == may_run && now.output.low > 0) {
            const bool told = given.must_run[t] > 0 || !given.committable;
            now.held_up =
                name + (told                        ? " must run"
                        : unit.states[t] == may_run ? " must stay on" + until(unit, t, may_run)
                                                    : " cannot stop yet");
        }
        if (now.states == 0) break;
    }
    return all;
}

Reason blame_unit(const Unit& unit, int t, const Reach& reach) {
    const Thermal& given = *unit.thermal;
    const bool told = given.must_run[t] > 0 || (!given.committable && given.online[t] > 0);
    const bool barred = given.online[t] == 0 || given.available[t] < given.p_min;
    const std::string text =
        told ? " must run, but its state before, minimum down time, ramps or limits do not let it"
        : barred
            ? " must be offline, but its minimum up time, ramp or stop limit does not let it stop"
            : " can neither run nor stop, given its state before, its ramps and its limits";
    return {"commitment",
            static_cast<std::size_t>(t) + 1,
            {given.name},
            std::max(reach.supply().low < unlimited ? reach.supply().low : given.p_min, least_miss),
            in_period(t) + ": " + given.name + text};
}

/// Adds the rules of the units that move the supply most.
void name_rules(const std::vector<Unit>& units, const std::vector<std::vector<Reach>>& reaches,
                int t, bool lacking, Reason& reason) {
    std::vector<std::pair<double, int>> held;
    for (int i = 0; i < static_cast<int>(units.size()); ++i) {
        const Reach& reach = reaches[i][t];
        if ((lacking ? reach.held_back : reach.held_up).empty()) continue;
        const Interval supply = reach.supply();
        held.emplace_back(lacking ? supply.high - units[i].thermal->p_max : -supply.low, i);
    }
    std::sort(held.begin(), held.end());
    for (std::size_t k = 0; k < held.size(); ++k) {
        const Reach& reach = reaches[held[k].second][t];
        reason.plants.push_back(units[held[k].second].thermal->name);
        if (k < most_rules_named)
            reason.message += (k > 0 ? ", " : "") + (lacking ? reach.held_back : reach.held_up);
    }
    if (held.size() > most_rules_named)
        reason.message +=
            ", and " + std::to_string(held.size() - most_rules_named) + " more units are held too";
    if (held.empty()) return;
    reason.kind = "commitment";
    reason.message += ", so ";
}

} // namespace

std::vector<Reason> find_unit_shortfalls(const Problem& open, const std::vector<Unit>& units) {
    std::vector<Reason> reasons;
    std::vector<std::vector<Reach>> reaches;
    for (const Unit& unit : units) {
        const std::vector<Reach>& reach = reaches.emplace_back(reach_of(unit));
        if (reach.back().states == 0)
            reasons.push_back(blame_unit(unit, static_cast<int>(reach.size()) - 1, reach.back()));
    }
    if (!reasons.empty() || !open.loss.is_zero()) return reasons;

    const double margin = least_miss + least_miss_per_plant * static_cast<double>(open.plants);
    for (int t = 0; t < static_cast<int>(open.periods); ++t) {
        Interval supply{0, 0};
        for (std::size_t i = 0; i < open.plants; ++i) {
            const Interval own =
                i < open.thermals ? reaches[i][t].supply() : open.limits(open.at(t, i));
            supply = {supply.low + own.low, supply.high + own.high};
        }
        const double miss = supply.excess(open.load[t]);
        if (miss <= margin) continue;
        const bool lacking = open.load[t] > supply.high;
        Reason reason{
            lacking ? "capacity" : "minimum_output", static_cast<std::size_t>(t) + 1, {}, miss, ""};
        name_rules(units, reaches, t, lacking, reason);
        reason.message +=
            in_period(t) + (lacking ? " is " : " has ") + rounded(miss, miss) +
            (lacking ? " MW short: the load needs " : " MW too much: the load takes ") +
            rounded(open.load[t], miss) + (lacking ? " MW, and at most " : " MW, and at least ") +
            rounded(supply.clamp(open.load[t]), miss) +
            (lacking ? " are available" : " must be made");
        reasons.push_back(std::move(reason));
    }
    return reasons;
}

void name_unit_rules(const std::vector<Unit>& units, int period, bool lacking, Reason& reason) {
    std::vector<std::vector<Reach>> reaches;
    reaches.reserve(units.size());
    for (const Unit& unit : units) reaches.push_back(reach_of(unit));
    name_rules(units, reaches, period, lacking, reason);
}

} // namespace gdmocde::detail
