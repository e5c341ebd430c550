#include "commitment/fleet.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace gdmocde::detail {
namespace {

/// The record's choices, and one for each zone that cuts a variable's range.
std::vector<Record::Choice> choices_of(const Record& record) {
    std::vector<Record::Choice> choices = record.choices;
    for (Record::Index v = 0; v < record.variables.size(); ++v) {
        const auto& [limits, megawatts, cell, column, rate] = record.variables[v];
        if (cell == Record::none) break;
        for (const Interval& zone : record.problem.zones[cell % record.problem.width].all())
            if (zone.meet(limits).width() > Zones::slack)
                choices.push_back({{{{v, {limits.low, limits.clamp(zone.low)}}},
                                    {{v, {limits.clamp(zone.high), limits.high}}}}});
    }
    return choices;
}

} // namespace

Fleet::Fleet(const Assembly& given, const CommitmentTuning& chosen)
    : assembly(given), tuning(chosen), open(given.with_free_units()), record(open, true),
      choices(choices_of(record)), has_objective(record.has_objective) {
    std::map<std::pair<double, double>, std::vector<int>> by_size;
    std::ptrdiff_t open_states = 0;
    for (const Thermal& unit : given.system.thermal) {
        Interval useful{0, 0};
        for (std::size_t t = 0; t < open.periods; ++t)
            useful = useful.hull(open.limits(open.at(t, units.size())));
        if (unit.committable) by_size[{unit.p_min, unit.p_max}].push_back(size());
        units.emplace_back(given.system, unit, useful);
        has_objective[of_cost] |= unit.stop_cost != 0;
        const std::vector<States>& states = units.back().states;
        open_states += std::count(states.begin(), states.end(), undecided);
        has_curves |= !units.back().fine_vertices.empty();
        has_ripples |= !Curve(unit).has_convex_arcs(useful.meet({unit.p_min, unit.p_max}));
    }
    has_open_states = open_states > 0;
    is_small_and_linear = has_open_states && open_states <= tuning.small_binaries && !has_curves &&
                          record.curved.empty();
    for (const std::size_t k : {0U, 1U}) {
        const auto charges = [k](Weights amounts) { return amounts[k] != 0; };
        bool& any = has_objective[k];
        for (const Unit& unit : units) {
            for (const Vertex& vertex : unit.vertices) any |= charges(vertex.value);
            for (const Unit::StartKind& kind : unit.start_kinds) any |= charges(kind.charge);
            for (int t = 0; t < periods(); ++t) any |= charges(unit.energy_charge(t));
        }
    }
    for (auto& [limits, members] : by_size)
        if (members.size() > 1) classes.push_back(std::move(members));
}

double Fleet::steepest_price(Weights weights) const {
    double steepest = 0;
    for (const Unit& unit : units) {
        double amount = std::abs(weights[0] * unit.thermal->stop_cost), hourly = 0;
        for (const Vertex& vertex : unit.vertices)
            amount = std::max(amount, unit.step * std::abs(weighted(weights, vertex.value)));
        amount += std::abs(weighted(weights, unit.start_kinds.back().charge));
        for (int t = 0; t < periods(); ++t)
            hourly = std::max(hourly, std::abs(weighted(weights, unit.energy_charge(t))));
        const double range = std::max(-unit.p_min(), unit.vertices.back().p);
        if (range > 0) steepest = std::max(steepest, amount / range + hourly);
    }
    for (const Weights& rate : open.energy_rates)
        steepest = std::max(steepest, open.step * std::abs(weighted(weights, rate)));
    return steepest > 0 ? steepest : 1;
}

double Fleet::largest_share() const {
    double largest = 0;
    for (const Unit& unit : units)
        if (unit.thermal->committable) largest = std::max(largest, unit.vertices.back().p);
    const double load = *std::max_element(open.load.begin(), open.load.end());
    return largest > 0 && load > 0 ? largest / load : 1;
}

StateTable Fleet::all_states() const {
    StateTable states;
    for (const Unit& unit : units) states.push_back(unit.states);
    return states;
}

StateTable Fleet::states_of(const Commitment& commitment) const {
    StateTable states = all_states();
    for (std::size_t i = 0; i < commitment.online.size(); ++i)
        for (std::size_t t = 0; t < commitment.online[i].size(); ++t)
            if (states[i][t] == undecided)
                states[i][t] = commitment.online[i][t] > 0 ? may_run : may_rest;
    return states;
}

std::shared_ptr<const Commitment> Fleet::commitment(const StateTable& states) const {
    Table online(units.size());
    for (std::size_t i = 0; i < units.size(); ++i)
        for (std::size_t t = 0; units[i].thermal->committable && t < open.periods; ++t)
            online[i].push_back(states[i][t] == may_run ? 1 : 0);
    return std::make_shared<Commitment>(Commitment{assembly, std::move(online)});
}

} // namespace gdmocde::detail
