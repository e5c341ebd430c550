#include "nlp/program.hpp"

#include "model/check.hpp"

#include <cmath>

namespace gdmocde::detail {

void Program::keep_variables(const std::vector<bool>& stays) {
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

std::pair<const LazyRows*, std::size_t> Program::lazy_place(std::size_t number) const {
    std::size_t k = number % lazy_per_period;
    auto family = lazy.begin();
    for (; k >= (*family)->per_period(); ++family) k -= (*family)->per_period();
    return {*family, k};
}

detail::Row Program::lazy_row(std::size_t number) const {
    const auto [family, k] = lazy_place(number);
    return family->row(number / lazy_per_period, k);
}

void Program::lazy_values(const Grid& x, std::size_t period, std::vector<double>& values) const {
    values.clear();
    std::vector<double> own;
    for (const LazyRows* family : lazy) {
        family->evaluate(problem, x, period, own);
        values.insert(values.end(), own.begin(), own.end());
    }
}

std::vector<Program::Index> Program::lazy_in_use(const Point& point) const {
    std::vector<Index> used;
    for (std::size_t k = rows.size(); k < point.y.size(); ++k)
        if (point.y[k] != 0) used.push_back(static_cast<Index>(k - rows.size()));
    return used;
}

Point Program::restricted(const Point& point, const std::vector<Index>& chosen) const {
    Point narrow{point.x, {}};
    if (point.y.empty()) return narrow;
    narrow.y.assign(point.y.data(), point.y.data() + rows.size());
    for (const Index k : chosen)
        narrow.y.push_back(rows.size() + k < point.y.size() ? point.y[rows.size() + k] : 0);
    return narrow;
}

Point Program::widened(const Point& narrow, const std::vector<Index>& chosen) const {
    Point point{narrow.x, {narrow.y.data(), narrow.y.data() + rows.size()}};
    point.y.resize(rows.size() + lazy_count());
    for (std::size_t k = 0; k < chosen.size(); ++k)
        point.y[rows.size() + chosen[k]] = narrow.y[rows.size() + k];
    return point;
}

void Program::linearise(const std::vector<double>& x, std::vector<double>& scratch,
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

std::vector<double> Program::prices(const Point& point) const {
    if (const std::vector<Index> used = lazy_in_use(point); !used.empty())
        return with_lazy(used).prices(restricted(point, used));
    std::vector<double> scratch, values, derivatives, paid(variables.size());
    linearise(point.x, scratch, values, derivatives);
    for (std::size_t k = 0; k < rows.size(); ++k)
        for (Index term = starts[k]; term < starts[k + 1]; ++term)
            paid[terms[term].variable] += point.y[k] * derivatives[term];
    return paid;
}

Weights Program::totals(const std::vector<double>& x) const {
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

void Program::to_grid(const std::vector<double>& x, Grid& grid) const {
    grid = problem.high;
    for (std::size_t v = 0; v < variables.size() && variables[v].cell != none; ++v)
        grid[variables[v].cell] = x[v];
}

void Program::from_grid(const Grid& grid, std::vector<double>& x) const {
    x.resize(variables.size());
    std::size_t v = 0;
    for (; v < variables.size() && variables[v].cell != none; ++v) x[v] = grid[variables[v].cell];
    if (v == variables.size()) return;
    Grid derived = grid;
    Check check(problem);
    check.run(derived);
    for (; v < variables.size(); ++v) x[v] = check.value(variables[v].column);
}

std::vector<Multiplier> Program::multipliers(const Point& point) const {
    std::vector<Multiplier> found;
    for (std::size_t k = 0; k < point.y.size(); ++k) {
        if (point.y[k] == 0) continue;
        if (k < rows.size()) {
            const Row& row = rows[k];
            const std::size_t owner = row.owner == none ? whole_system : row.owner;
            found.push_back({row.constraint, owner, row.period, point.y[k]});
        } else {
            const detail::Row row = lazy_row(k - rows.size());
            found.push_back({row.constraint, row.owner, row.period, point.y[k]});
        }
    }
    return found;
}

} // namespace gdmocde::detail
