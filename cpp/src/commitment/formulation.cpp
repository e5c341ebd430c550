#include "commitment/formulation.hpp"

#include <algorithm>
#include <cassert>
#include <map>
#include <string_view>

namespace gdmocde::detail {
namespace {

using milp::Linear;
using milp::Role;

/// Columns fixed at 1, which carry the constants of the system and of the thermal units.
constexpr int system_constant = 0, units_constant = 1;
constexpr Constraint total_limit{nullptr, nullptr, "", "emission_cap", "the emission cap"};
constexpr Constraint mode_bounds{nullptr, nullptr, "", "combined", nullptr};
/// A row is missed beyond this many MW.
constexpr double missed_megawatts = 1e-7;

Linear owned_by_units(Linear sum) {
    if (sum.constant != 0) sum.terms.push_back({units_constant, sum.constant});
    sum.constant = 0;
    return sum;
}

template <class Kind>
milp::Key system_key(Kind kind, std::size_t owner, std::size_t number) {
    return milp::key_of({static_cast<std::uint64_t>(kind), owner, number});
}

milp::Key text_key(const char* text) {
    milp::Key key = 0;
    for (const char letter : std::string_view(text == nullptr ? "" : text))
        key = 131 * key + static_cast<unsigned char>(letter);
    return key;
}

} // namespace

Formulation::Formulation(const Fleet& fleet, const StateTable& states, const Limit& limit,
                         const DualStart& start, const std::vector<HeldOutputs>& held)
    : fleet_(fleet), record_(fleet.record), states_(states), variables_(record_.variables.size()),
      owners_(variables_.size(), {0, milp::shared, 0, false, 0}), lazy_(record_, start.duals),
      is_linearised_(!start.planes.empty() && start.planes.front().kind == Plane::Kind::tangent) {
    model.add_column({{1, 1}});
    model.add_column({{1, 1}, Role::dispatch, 0});
    add_units(held);
    first_system_row = milp::length(model.rows);
    model.charge(1, record_.fixed_totals);
    const Problem& open = fleet.open;
    for (std::size_t v = 0; v < variables_.size(); ++v) {
        const Record::Variable& variable = record_.variables[v];
        const int period = variable.cell == Record::none
                               ? milp::shared
                               : static_cast<int>(variable.cell / open.width);
        if (!is_of_unit(v))
            variables_[v] = Linear::of(add_column(
                {variable.limits, Role::dispatch, milp::shared, period}, Kind::variable, v));
        // A unit's dynamic program could not price a charge that another component puts on it.
        assert(!is_of_unit(v) || (variable.rate == Weights{0, 0}));
        model.charge(variables_[v], {open.step * variable.rate[0], open.step * variable.rate[1]});
    }
    for (std::size_t k = 0; k < record_.rows.size(); ++k) add_record_row(k);
    for (std::size_t k = 0; k < fleet.choices.size(); ++k) add_choice(k);
    if (limit.is_set()) add_limit(limit);
    for (const RowKey& key : lazy_.rows()) add_lazy_row(key);
    for (const Plane& plane : start.planes) add_plane(plane);
    for (std::size_t k = 0; k < functions_.size() && start.planes.empty(); ++k)
        for (const Plane::Kind kind : {Plane::Kind::above, Plane::Kind::below})
            add_plane({kind, k, arguments(k, {})});
}

void Formulation::add_units(const std::vector<HeldOutputs>& held) {
    for (int i = 0; i < fleet_.size(); ++i)
        for (int t = 0; t < fleet_.periods(); ++t)
            if (const auto v = record_.of_cell[fleet_.open.at(t, i)]; v != Record::none)
                owners_[v] = {0, i, t, false, 1};
    for (const auto& [variable, unit, period] : record_.unit_reserves)
        if (variable != Record::none)
            owners_[variable] = {0, static_cast<int>(unit), static_cast<int>(period), true, 1};
    if (states_.empty()) return;

    std::vector<UnitTerms> units;
    units.reserve(fleet_.units.size());
    const HeldOutputs none;
    for (int i = 0; i < fleet_.size(); ++i)
        units.push_back(add_unit(model, fleet_.units[i], i, states_[i],
                                 fleet_.assembly.system.reserve, held.empty() ? none : held[i]));
    for (std::size_t v = 0; v < variables_.size(); ++v) {
        if (!is_of_unit(v)) continue;
        UnitTerms& terms = units[owners_[v].unit];
        auto& sums = owners_[v].is_reserve ? terms.reserve : terms.output;
        variables_[v] = owned_by_units(std::move(sums[owners_[v].period]));
    }
    std::swap(model.charges[system_constant], model.charges[units_constant]);

    // Fixing one unit only hands its fraction to its twin, so the search first branches on how many
    // of a class are online.
    for (const std::vector<int>& members : fleet_.classes) {
        for (int t = 0; t < fleet_.periods(); ++t) {
            Linear count;
            for (const int i : members) count.add(units[i].online[t]);
            if (count.terms.size() < 2) continue;
            const double size = model.columns[count.terms.front().index].size;
            const milp::Key key = system_key(Kind::count, members.front(), t);
            model.add_row(count, {model.range(count), Role::count, milp::shared, t, size, key});
        }
    }
}

int Formulation::add_column(milp::Variable column, Kind kind, std::size_t owner,
                            std::size_t number) {
    column.key = system_key(kind, owner, number);
    return model.add_column(column);
}

int Formulation::add_row(const Record::Row& row, Span<Record::Term> terms, Linear sum,
                         milp::Key variant) {
    // The words stand for the constraint, whose address differs from run to run.
    const milp::Key key =
        milp::key_of({text_key(row.constraint->below), text_key(row.constraint->kind), row.owner,
                      row.period, row.periods, row.member, variant});
    const int number = milp::length(model.rows);
    const int period = row.periods == 1 ? static_cast<int>(row.period) : milp::shared;
    sum.constant += row.constant;
    sum.terms.reserve(sum.terms.size() + terms.size());
    for (const auto& [variable, coefficient] : terms) {
        sum.add(variables_[variable], coefficient);
        if (is_of_unit(variable)) {
            const Coupling& owner = owners_[variable];
            couplings.push_back({number, owner.unit, owner.period, owner.is_reserve, coefficient});
            continue;
        }
        // An auxiliary column belongs to the period of its first row.
        int& own = model.columns[variables_[variable].terms.front().index].period;
        if (own == milp::shared) own = period;
    }
    const Interval range = model.range(sum), sides = row.sides();
    for (const bool lacking : {true, false}) {
        const double most = lacking ? sides.low - range.low : range.high - sides.high;
        if (!row.elastic || !(most > 0)) continue;
        const int column = model.add_column({{0, 2 * most},
                                             Role::slack,
                                             milp::shared,
                                             period,
                                             row.megawatts,
                                             key + (lacking ? 1 : 2)});
        slacks.push_back({column, row, row.megawatts, lacking});
        sum.terms.push_back({column, lacking ? 1.0 : -1.0});
    }
    return model.add_row(sum, {sides, Role::dispatch, milp::shared, period, row.megawatts, key});
}

void Formulation::add_record_row(std::size_t number) {
    Record::Row row = record_.rows[number];
    // A plant can keep its own rules whichever units run, but its store may have too little.
    row.elastic &= row.constraint->priced || row.stores || row.owner >= fleet_.open.plants;
    const Linear function = row.curved == Record::none ? 0 : add_function(row.curved);
    const Record::Index first = record_.starts[number], last = record_.starts[number + 1];
    keyed_rows_.emplace_back(row,
                             add_row(row, {record_.terms.data() + first, last - first}, function));
}

void Formulation::add_lazy_row(const RowKey& key) {
    Terms terms;
    const Record::Row row = record_.lazy_row(key, terms);
    keyed_rows_.emplace_back(key, add_row(row, terms));
}

// With a binary z, and bounds [l0, u0] and [l1, u1] on x in the two modes:
//
//     l0 + (l1 - l0) z <= x <= u0 + (u1 - u0) z.
void Formulation::add_choice(std::size_t number) {
    std::map<Record::Index, std::array<Interval, 2>> modes;
    int period = milp::shared, binary = -1;
    for (const std::size_t mode : {0U, 1U}) {
        for (const Record::Box& box : fleet_.choices[number][mode]) {
            const Interval range = record_.variables[box.variable].limits;
            Interval& own =
                modes.try_emplace(box.variable, std::array{range, range}).first->second[mode];
            own = own.meet(box.limits);
            for (const milp::Entry& term : variables_[box.variable].terms)
                period = model.columns[term.index].period;
        }
    }
    for (const auto& [variable, both] : modes)
        if (both[0].low == 0 && both[0].high == 0 && both[1].low == 1 && both[1].high == 1)
            binary = variables_[variable].terms.front().index;
    if (binary < 0) binary = add_column({}, Kind::choice, number);
    model.columns[binary] = {{0, 1}, Role::mode, milp::shared,
                             period, 1,          model.columns[binary].key};
    RowKey key{&mode_bounds, static_cast<std::uint32_t>(number), static_cast<std::uint32_t>(period),
               1, 0};
    for (const auto& [variable, both] : modes) {
        const auto keep = [&, v = variable](double from, double to, Interval sides) {
            const Record::Row row{key, sides, 1, -from, false, false, {}};
            keyed_rows_.emplace_back(key, add_row(row, {{v, 1}}, (from - to) * Linear::of(binary)));
            ++key.member;
        };
        const Interval range = record_.variables[variable].limits;
        if (std::max(both[0].low, both[1].low) > range.low)
            keep(both[0].low, both[1].low, {0, unlimited});
        if (std::min(both[0].high, both[1].high) < range.high)
            keep(both[0].high, both[1].high, {-unlimited, 0});
    }
}

void Formulation::add_limit(const Limit& limit) {
    Linear total;
    for (int j = 0; j < milp::length(model.columns); ++j)
        if (const double amount = model.charges[j][limit.objective]; amount != 0)
            total.terms.push_back({j, amount});
    const RowKey key{&total_limit, whole_system, 0, 0, 0};
    const double megawatts = 1 / fleet_.steepest_price(limit.priced({0, 0}, 1));
    limit_row = add_row({key, {-unlimited, limit.value}, megawatts, 0, true, false, {}}, {}, total);
}

bool Formulation::separate(const std::vector<double>& x, bool closely) {
    bool violated = false;
    if (!record_.lazy.empty()) {
        const LazySet::Separation found = lazy_.separate(grid(x), closely);
        for (const RowKey& key : found.added) add_lazy_row(key);
        violated = found.violated;
    }
    return (!is_linearised_ && separate_planes(x, closely)) || violated;
}

std::vector<double> Formulation::costs(Weights weights, double penalty) const {
    std::vector<double> all;
    all.reserve(model.columns.size());
    for (const Weights& amounts : model.charges) all.push_back(weighted(weights, amounts));
    for (const Slack& slack : slacks) all[slack.column] = penalty * slack.megawatts;
    return all;
}

bool Formulation::misses(const std::vector<double>& x) const {
    return std::any_of(slacks.begin(), slacks.end(), [&](const Slack& slack) {
        return slack.column < milp::length(x) &&
               x[slack.column] * slack.megawatts > missed_megawatts;
    });
}

double Formulation::most(Weights weights) const {
    Interval sum{0, 0};
    for (std::size_t j = 0; j < model.columns.size(); ++j)
        sum.add(model.columns[j].bounds, weighted(weights, model.charges[j]));
    return sum.high;
}

void Formulation::rest_batteries(bool rest) {
    const Problem& open = fleet_.open;
    for (std::size_t i = 0; i < open.plants; ++i) {
        if (!open.has_storage[i] || open.is_hydro(i)) continue;
        for (std::size_t t = 0; t < open.periods; ++t) {
            const Record::Index variable = record_.of_cell[open.at(t, i)];
            if (variable == Record::none) continue;
            const Interval limits = record_.variables[variable].limits;
            model.columns[variables_[variable].terms.front().index].bounds =
                rest ? Interval{limits.clamp(0), limits.clamp(0)} : limits;
        }
    }
}

Grid Formulation::grid(const std::vector<double>& x) const {
    Grid cells = fleet_.open.high;
    for (std::size_t v = 0; v < variables_.size() && record_.variables[v].cell != Record::none; ++v)
        cells[record_.variables[v].cell] = variables_[v].at(x);
    return cells;
}

StateTable Formulation::states(const std::vector<double>& x) const {
    StateTable found = states_;
    for (std::size_t j = 0; j < x.size(); ++j)
        if (const milp::Variable& column = model.columns[j]; column.role == Role::online)
            found[column.unit][column.period] = x[j] > 0.5 ? may_run : may_rest;
    return found;
}

} // namespace gdmocde::detail
