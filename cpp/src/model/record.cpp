#include "model/record.hpp"

#include "model/check.hpp"

#include <cassert>
#include <cmath>

namespace gdmocde::detail {

void Record::keep_variables(const std::vector<bool>& stays) {
    std::vector<Index> number(variables.size(), none);
    Index count = 0;
    for (std::size_t v = 0; v < stays.size(); ++v) {
        if (!stays[v]) continue;
        variables[count] = variables[v];
        number[v] = count++;
    }
    variables.resize(count);

    Index kept = 0;
    for (Index row = 0, first = 0; row < rows.size(); ++row) {
        if (rows[row].curved != none) {
            const Curved& function = curved[rows[row].curved];
            for (std::size_t k = 0; k < function.function->arity(); ++k)
                if (Index& term = arguments[function.first_argument + k].term; term != none)
                    term -= first - kept;
        }
        for (; first < starts[row + 1]; ++first)
            if (const Index v = number[terms[first].variable]; v != none)
                terms[kept++] = {v, terms[first].coefficient};
        starts[row + 1] = kept;
    }
    terms.resize(kept);
    for (Curvature& entry : curvatures)
        entry = {entry.row, number[entry.first], number[entry.second], entry.value};
    of_cell.clear();
    reaches.clear();
    choices.clear();
}

Interval Record::limits_of(Column column) const {
    if (of_cell[column] != none) return variables[of_cell[column]].limits;
    const double fixed = column < problem.size() ? problem.high[column]
                                                 : least_auxiliaries_[column - problem.size()];
    return {fixed, fixed};
}

Record::Row Record::fold(const detail::Row& given, Span<detail::Term> stated,
                         std::vector<Term>& found) const {
    const bool stores =
        given.defines != no_column && given.defines >= problem.size() && !given.firm;
    Row row{given.key(), given.limits, given.megawatts, given.constant, !given.firm, stores, {}};
    Interval possible{given.constant, given.constant};
    for (const auto& [column, coefficient] : stated) {
        const Interval limits = limits_of(column);
        possible.add(limits, coefficient);
        if (of_cell[column] != none)
            found.push_back({of_cell[column], coefficient});
        else
            row.constant += coefficient * limits.low;
    }
    if (given.nonlinear != nullptr) return row;
    const double far = std::max(possible.width(), typical_power / given.megawatts);
    row.limits = given.limits.meet({std::min(possible.low, given.limits.high) - far,
                                    std::max(possible.high, given.limits.low) + far});
    row.drawn_in = {row.limits.low > given.limits.low, row.limits.high < given.limits.high};
    return row;
}

const LazyRows* Record::family_of(const RowKey& key) const {
    for (const LazyRows* family : lazy)
        if (family->row(0, 0).constraint == key.constraint) return family;
    return nullptr;
}

Record::Row Record::lazy_row(const RowKey& key, std::vector<Term>& found) const {
    const LazyRows& family = *family_of(key);
    detail::Row row = family.row(key.period, key.member);
    assert(row.key() == key);
    std::vector<detail::Term> stated;
    stated.reserve(problem.width);
    row.constant = family.expand(problem, key.period, key.member, stated);
    return fold(row, stated, found);
}

std::pair<Record, Point> Record::with_lazy(const std::vector<RowKey>& keys,
                                           const Point& point) const {
    std::pair<Record, Point> both{*this, {point.x, point.y}};
    auto& [wider, narrow] = both;
    wider.lazy.clear();
    wider.rows_taken_up = static_cast<Index>(keys.size());
    wider.terms.reserve(terms.size() + keys.size() * problem.width);
    for (const RowKey& key : keys) {
        wider.rows.push_back(lazy_row(key, wider.terms));
        wider.starts.push_back(static_cast<Index>(wider.terms.size()));
        if (!point.y.empty()) narrow.y.push_back(dual_of(point.lazy, key));
    }
    return both;
}

Point Record::without_lazy(const std::vector<RowKey>& keys, Point point) const {
    assert(point.y.size() == rows.size() + keys.size());
    for (std::size_t k = 0; k < keys.size(); ++k)
        if (const double y = point.y[rows.size() + k]; y != 0) point.lazy.push_back({keys[k], y});
    point.y.resize(rows.size());
    return point;
}

void Record::linearise(const std::vector<double>& x, std::vector<double>& scratch,
                       std::vector<double>& values, std::vector<double>& derivatives) const {
    values.resize(rows.size());
    derivatives.resize(terms.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
        double value = rows[k].constant;
        for (Index term = starts[k]; term < starts[k + 1]; ++term) {
            derivatives[term] = terms[term].coefficient;
            value += terms[term].coefficient * x[terms[term].variable];
        }
        values[k] = value;
    }
    for (const Curved& row : curved) {
        const std::size_t count = row.function->arity();
        const Argument* argument = &arguments[row.first_argument];
        if (scratch.size() < 2 * count) scratch.resize(2 * count);
        double *at = scratch.data(), *slopes = at + count;
        for (std::size_t k = 0; k < count; ++k)
            at[k] =
                argument[k].term == none ? argument[k].fixed : x[terms[argument[k].term].variable];
        values[row.row] += row.function->evaluate(problem, at, slopes);
        for (std::size_t k = 0; k < count; ++k)
            if (argument[k].term != none) derivatives[argument[k].term] += slopes[k];
    }
}

std::vector<double> Record::prices(const Point& point) const {
    if (!point.lazy.empty()) {
        const auto [wider, own] = with_lazy(point);
        return wider.prices(own);
    }
    std::vector<double> scratch, values, derivatives, paid(variables.size());
    linearise(point.x, scratch, values, derivatives);
    for (std::size_t k = 0; k < rows.size(); ++k)
        for (Index term = starts[k]; term < starts[k + 1]; ++term)
            paid[terms[term].variable] += point.y[k] * derivatives[term];
    return paid;
}

Weights Record::totals(const std::vector<double>& x) const {
    Weights hourly{0, 0};
    for (std::size_t v = 0; v < variables.size(); ++v) {
        const Variable& variable = variables[v];
        hourly[0] += variable.rate[0] * x[v];
        hourly[1] += variable.rate[1] * x[v];
        const std::size_t unit = variable.cell % problem.width;
        if (variable.cell == none || unit >= problem.thermals) continue;
        hourly[0] += problem.curves[unit].value({1, 0}, x[v]);
        hourly[1] += problem.curves[unit].value({0, 1}, x[v]);
    }
    return {fixed_totals[0] + problem.step * hourly[0], fixed_totals[1] + problem.step * hourly[1]};
}

void Record::to_grid(const std::vector<double>& x, Grid& grid) const {
    grid = problem.high;
    for (std::size_t v = 0; v < variables.size() && variables[v].cell != none; ++v)
        grid[variables[v].cell] = x[v];
}

void Record::from_grid(const Grid& grid, std::vector<double>& x) const {
    x.resize(variables.size());
    std::size_t v = 0;
    for (; v < variables.size() && variables[v].cell != none; ++v) x[v] = grid[variables[v].cell];
    if (v == variables.size()) return;
    Grid derived = grid;
    Check check(problem);
    check.run(derived);
    for (; v < variables.size(); ++v) x[v] = check.value(variables[v].column);
}

bool Record::has_negative_price(const Point& point) const {
    constexpr double rounding_share = 1e-4; // Of the largest dual.
    double largest = 0, most_negative = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        largest = std::max(largest, std::abs(point.y[k]) / rows[k].megawatts);
        if (is_one_sided(k)) most_negative = std::max(most_negative, -point.y[k]);
    }
    return most_negative > rounding_share * largest;
}

Duals Record::duals(const Point& point) const {
    Duals found = point.lazy;
    for (std::size_t k = 0; k < point.y.size(); ++k)
        if (point.y[k] != 0) found.push_back({rows[k], point.y[k]});
    std::sort(found.begin(), found.end());
    return found;
}

void Record::set_duals(const Duals& given, Point& point) const {
    point.y.clear();
    point.lazy.clear();
    for (const Row& row : rows) point.y.push_back(dual_of(given, row));
    for (const Dual& dual : given)
        if (dual.value != 0 && family_of(dual) != nullptr) point.lazy.push_back(dual);
}

} // namespace gdmocde::detail
