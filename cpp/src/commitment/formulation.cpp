#include "commitment/formulation.hpp"

#include "commitment/unit_rows.hpp"
#include "model/components/components.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

using milp::Linear;
using milp::Role;

/// Columns fixed at 1, which carry the constants of the system and of the thermal units.
constexpr int system_constant = 0, units_constant = 1;
constexpr Constraint goal_limit{nullptr, nullptr, "", "emission_cap", "the emission cap"};
/// A row is missed beyond this many MW.
constexpr double missed_megawatts = 1e-7;

Linear owned_by_units(Linear sum) {
    if (sum.constant != 0) sum.terms.push_back({units_constant, sum.constant});
    sum.constant = 0;
    return sum;
}

} // namespace

Formulation::Formulation(const Fleet& fleet, const StateTable& states, const Goal& goal,
                         const std::vector<Cut>& cuts)
    : Statement(fleet.open), fleet_(fleet), states_(states), columns_(problem.size()),
      ranges_(problem.size()), reserve_(problem.periods), reserve_rows_(problem.periods, -1) {
    is_linearised_ = std::any_of(cuts.begin(), cuts.end(),
                                 [](const Cut& cut) { return cut.kind == Cut::Kind::tangent; });
    model.add_column({{1, 1}});
    model.add_column({{1, 1}, Role::dispatch, 0});
    add_units();
    first_system_row = milp::length(model.rows);
    for (std::size_t cell = 0; cell < problem.size(); ++cell) {
        const std::size_t column = cell % problem.width, period = cell / problem.width;
        const Interval limits = ranges_[cell] = problem.limits(cell);
        if (column < problem.thermals) continue;
        columns_[cell] = limits.low;
        if (limits.width() > 0)
            columns_[cell] = Linear::of(
                model.add_column({limits, Role::dispatch, milp::shared, static_cast<int>(period)}));
        if (!problem.energy_rates.empty()) charge(column, period, cell, problem.energy_rates[cell]);
    }
    // The first components are the thermal units.
    for (std::size_t k = problem.thermals; k < problem.components.size(); ++k)
        problem.components[k]->state(*this);
    if (goal.limit < unlimited) add_limit(goal);
    for (const Cut& cut : cuts) add_cut(cut);
}

void Formulation::add_units() {
    std::vector<std::vector<Linear>> online;
    for (int i = 0; i < fleet_.size(); ++i) {
        UnitTerms terms = add_unit(model, fleet_.units[i], i, states_[i], fleet_.system.reserve);
        for (int t = 0; t < fleet_.periods(); ++t) {
            columns_[problem.at(t, i)] = owned_by_units(std::move(terms.output[t]));
            reserve_[t].add(terms.reserve[t]);
        }
        online.push_back(std::move(terms.online));
    }
    for (Linear& held : reserve_) held = owned_by_units(std::move(held));
    std::swap(model.charges[system_constant], model.charges[units_constant]);

    // Fixing one unit only hands its fraction to its twin, so the search first branches on these.
    for (const std::vector<int>& members : fleet_.classes) {
        for (int t = 0; t < fleet_.periods(); ++t) {
            Linear count;
            for (const int i : members) count.add(online[i][t]);
            if (count.terms.size() < 2) continue;
            const double size = model.columns[count.terms.front().index].size;
            model.add_row(count, {model.range(count), Role::count, milp::shared, t, size});
        }
    }
}

void Formulation::add_limit(const Goal& goal) {
    Linear total;
    for (int j = 0; j < milp::length(model.columns); ++j)
        if (const double amount = weighted(goal.limited, model.charges[j]); amount != 0)
            total.terms.push_back({j, amount});
    Row limit{&goal_limit, whole_system, 0, {-unlimited, goal.limit}};
    limit.megawatts = 1 / fleet_.steepest_price(goal.limited);
    limit_row = add_row(limit, total, true);
    model.rows[limit_row].period = model.columns.back().period = milp::shared;
}

Column Formulation::auxiliary(const Auxiliary& column) {
    ranges_.push_back(column.limits);
    columns_.push_back(column.limits.width() > 0 ? Linear::of(model.add_column({column.limits}))
                                                 : Linear(column.limits.low));
    return columns_.size() - 1;
}

Linear Formulation::sum_of(Span<Term> terms, std::size_t period) {
    Linear sum;
    for (const auto& [column, coefficient] : terms) {
        if (column == no_column) continue;
        sum.add(columns_[column], coefficient);
        if (column < problem.size() || columns_[column].is_constant()) continue;
        // An auxiliary column belongs to the period of its first row.
        int& own = model.columns[columns_[column].terms.front().index].period;
        if (own == milp::shared) own = static_cast<int>(period);
    }
    return sum;
}

int Formulation::add_row(const Row& row, Linear sum, bool elastic) {
    const int period = static_cast<int>(row.period);
    sum.constant += row.constant;
    const Interval range = model.range(sum);
    for (const bool lacking : {true, false}) {
        const double most = lacking ? row.limits.low - range.low : range.high - row.limits.high;
        if (!elastic || !(most > 0)) continue;
        const int column =
            model.add_column({{0, 2 * most}, Role::shortfall, milp::shared, period, row.megawatts});
        shortfalls.push_back({column, row, lacking});
        sum.terms.push_back({column, lacking ? 1.0 : -1.0});
    }
    if (elastic) elastic_rows.emplace_back(milp::length(model.rows), row);
    return model.add_row(sum, {row.limits, Role::dispatch, milp::shared, period});
}

int Formulation::add_row(const Row& row, Span<Term> terms, bool elastic) {
    const int number = add_row(row, sum_of(terms, row.period), elastic);
    for (const auto& [column, coefficient] : terms)
        if (column < problem.size() && column % problem.width < problem.thermals)
            couplings_.push_back({number, static_cast<int>(column % problem.width),
                                  static_cast<int>(column / problem.width), coefficient});
    return number;
}

void Formulation::row(const Row& row, Span<Term> terms) {
    std::vector<Term> all(terms.begin(), terms.end());
    if (row.nonlinear != nullptr) {
        all.push_back({add_curved(row, terms), 1});
    } else if (!row.constraint->priced) {
        const Interval range = model.range(sum_of(terms, row.period) + row.constant);
        if (range.low >= row.limits.low - Zones::slack &&
            range.high <= row.limits.high + Zones::slack)
            return;
    }
    const bool stores = row.defines != no_column && row.defines >= problem.size() && !row.firm;
    stated_rows_.push_back(add_row(row, all, row.constraint->priced || stores));
    if (row.constraint == &power_balance)
        balance_rows_.emplace_back(stated_rows_.back(), static_cast<int>(row.period));
}

void Formulation::either(Span<Restriction> first, Span<Restriction> second) {
    std::map<Column, std::array<Interval, 2>> sides;
    int period = milp::shared;
    for (const std::size_t side : {0U, 1U}) {
        for (const Restriction& restriction : side == 0 ? first : second) {
            const Interval range = ranges_[restriction.column];
            auto& both =
                sides.try_emplace(restriction.column, std::array{range, range}).first->second;
            both[side] = both[side].meet(restriction.limits);
            for (const milp::Entry& term : columns_[restriction.column].terms)
                period = model.columns[term.index].period;
        }
    }
    Interval choices{0, 1};
    int choice = -1;
    for (const auto& [column, both] : sides) {
        if (both[0].width() < -Zones::slack) choices.low = 1;
        if (both[1].width() < -Zones::slack) choices.high = 0;
        if (both[0].low == 0 && both[0].high == 0 && both[1].low == 1 && both[1].high == 1)
            choice = columns_[column].terms.front().index;
    }
    if (choices.width() < 0) return;
    const milp::Variable binary{choices, Role::mode, milp::shared, period, 1};
    if (choice < 0) choice = model.add_column(binary);
    model.columns[choice] = binary;
    const Linear chosen = Linear::of(choice);
    for (auto [column, both] : sides) {
        if (choices.width() == 0) both.fill(both[choices.low > 0 ? 1 : 0]);
        const auto keep = [&, at = column](double from, double to, Interval limits) {
            const Linear sum = columns_[at] - from - (to - from) * chosen;
            stated_rows_.push_back(
                model.add_row(sum, {limits, Role::dispatch, milp::shared, period}));
        };
        if (std::max(both[0].low, both[1].low) > ranges_[column].low)
            keep(both[0].low, both[1].low, {0, unlimited});
        if (std::min(both[0].high, both[1].high) < ranges_[column].high)
            keep(both[0].high, both[1].high, {-unlimited, 0});
    }
}

void Formulation::avoid_zones(const Row& /*row*/, Column cell) {
    for (const Interval& zone : problem.zones[cell % problem.width].all())
        if (zone.meet(ranges_[cell]).width() > 0)
            either({{cell, {-unlimited, zone.low}}}, {{cell, {zone.high, unlimited}}});
}

void Formulation::charge(std::size_t /*owner*/, std::size_t /*period*/, Column column,
                         Weights rate) {
    model.charge(columns_[column], {problem.step * rate[0], problem.step * rate[1]});
}

void Formulation::charge_once(std::size_t /*owner*/, std::size_t /*period*/, Weights amount) {
    model.charge(1, amount);
}

void Formulation::hold_reserve(std::size_t /*owner*/, std::size_t period, Span<Affine> pieces) {
    if (problem.required_reserve[period] <= 0) return;
    std::vector<Linear> limits;
    double most = unlimited;
    for (const Affine& piece : pieces) {
        if (piece.constant == unlimited) continue;
        limits.push_back(sum_of({piece.terms.data(), piece.terms.size()}, period) + piece.constant);
        most = std::min(most, model.range(limits.back()).high);
    }
    if (most <= 0) return;
    const int t = static_cast<int>(period);
    const Linear held = Linear::of(model.add_column({{0, most}, Role::dispatch, milp::shared, t}));
    for (const Linear& limit : limits)
        stated_rows_.push_back(
            model.add_row(held - limit, {{-unlimited, 0}, Role::dispatch, milp::shared, t}));
    reserve_[period].add(held);
}

void Formulation::reserve_row(const Row& row) {
    if (row.limits.low <= 0) return;
    reserve_rows_[row.period] = add_row(row, reserve_[row.period], true);
    stated_rows_.push_back(reserve_rows_[row.period]);
}

std::vector<double> Formulation::costs(Weights weights, double penalty) const {
    std::vector<double> all;
    all.reserve(model.columns.size());
    for (const Weights& amounts : model.charges) all.push_back(weighted(weights, amounts));
    for (const Shortfall& miss : shortfalls) all[miss.column] = penalty * miss.row.megawatts;
    return all;
}

bool Formulation::misses(const std::vector<double>& x) const {
    return std::any_of(shortfalls.begin(), shortfalls.end(), [&](const Shortfall& miss) {
        return miss.column < milp::length(x) &&
               x[miss.column] * miss.row.megawatts > missed_megawatts;
    });
}

double Formulation::most(Weights weights) const {
    double sum = 0;
    for (std::size_t j = 0; j < model.columns.size(); ++j) {
        const double amount = weighted(weights, model.charges[j]);
        sum += amount * (amount > 0 ? model.columns[j].limits.high : model.columns[j].limits.low);
    }
    return sum;
}

Grid Formulation::grid(const std::vector<double>& x) const {
    Grid cells(problem.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) cells[cell] = columns_[cell].at(x);
    return cells;
}

StateTable Formulation::commitment(const std::vector<double>& x) const {
    StateTable states = states_;
    for (std::size_t j = 0; j < x.size(); ++j)
        if (const milp::Variable& column = model.columns[j]; column.role == Role::online)
            states[column.unit][column.period] = x[j] > 0.5 ? may_run : may_rest;
    return states;
}

std::vector<double> Formulation::prices(const Hints& hints) const {
    std::vector<double> by_row(model.rows.size());
    for (std::size_t k = 0; k < hints.prices.size(); ++k) by_row[stated_rows_[k]] = hints.prices[k];
    for (std::size_t k = 0; k < cuts_.size(); ++k) by_row[cut_rows_[k]] = cuts_[k].price;
    return by_row;
}

std::vector<double> Formulation::prices(const UnitPrices& uniform) const {
    std::vector<double> by_row(model.rows.size());
    for (const auto& [row, period] : balance_rows_) by_row[row] = uniform.energy[period];
    for (std::size_t t = 0; t < problem.periods; ++t)
        if (reserve_rows_[t] >= 0) by_row[reserve_rows_[t]] = uniform.reserve[t];
    return by_row;
}

Hints Formulation::hints(const std::vector<double>& prices) const {
    Hints found;
    found.unit_prices = unit_prices(prices);
    for (const int row : stated_rows_) found.prices.push_back(prices[row]);
    for (std::size_t k = 0; k < cuts_.size(); ++k) {
        const double price = cut_rows_[k] < milp::length(prices) ? prices[cut_rows_[k]] : 0;
        const Cut::Kind kind = cuts_[k].kind;
        if (price == 0 && (kind == Cut::Kind::above || kind == Cut::Kind::below)) continue;
        found.cuts.push_back(cuts_[k]);
        found.cuts.back().price = price;
    }
    return found;
}

std::vector<UnitPrices> Formulation::unit_prices(const std::vector<double>& prices) const {
    UnitPrices common{std::vector<double>(problem.periods), {}};
    for (const int row : reserve_rows_)
        common.reserve.push_back(row < 0 ? 0 : std::max(prices[row], 0.0));
    std::vector<UnitPrices> all(fleet_.units.size(), common);
    for (const auto& [row, unit, period, factor] : couplings_)
        if (row < milp::length(prices)) all[unit].energy[period] += prices[row] * factor;
    return all;
}

} // namespace gdmocde::detail
