#include "milp/model.hpp"

#include "support/random.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail::milp {
namespace {

/// What rounding may leave of a coefficient that cancels, or of a range that closes.
constexpr double cancelled = 1e-11;
/// A row of fixed columns may be missed by this much: they come from an earlier solution.
constexpr double fixed_row_tolerance = 5e-7;
constexpr int presolve_passes = 6;

struct Activity {
    Interval range{0, 0};
    int open = 0; ///< Columns that are not fixed.
};

Activity activity_of(Entries row, const std::vector<Interval>& bounds) {
    Activity activity;
    for (const auto& [column, value] : row) {
        const Interval& own = bounds[column];
        activity.range.add(own, value);
        activity.open += static_cast<int>(own.high > own.low);
    }
    return activity;
}

/// Narrows the columns of a row where that fixes them, or where it has only one left.
bool narrow_columns(const Model& model, int k, const Activity& activity,
                    std::vector<Interval>& bounds) {
    const Interval sides = model.rows[k].bounds;
    const double up = std::max(sides.high - activity.range.low, 0.0);
    const double down = std::max(activity.range.high - sides.low, 0.0);
    bool changed = false;
    for (const auto& [column, value] : model.matrix[k]) {
        Interval& own = bounds[column];
        if (own.width() <= 0) continue;
        const double rise = (value > 0 ? up : down) / std::abs(value);
        const double fall = (value > 0 ? down : up) / std::abs(value);
        if (std::min(rise, fall) >= own.width()) continue;
        Interval left = own.meet({own.high - fall, own.low + rise});
        const bool integer = is_integer(model.columns[column].role);
        if (integer) left = {std::ceil(left.low - 1e-6), std::floor(left.high + 1e-6)};
        if (left.width() <= cancelled) left.high = left.low = own.clamp(left.low);
        if (left.width() >= own.width() || (left.width() > 0 && activity.open > 1)) continue;
        own = left;
        changed = true;
    }
    return changed;
}

bool can_meet(Interval range, Interval sides) {
    const Interval met = range.meet(sides);
    return met.width() >= -fixed_row_tolerance - cancelled * std::abs(met.low);
}

/// Returns the rows that still matter, or nothing if one is contradicted.
std::optional<std::vector<int>> narrow(const Model& model, std::vector<Interval>& bounds) {
    std::vector<int> live(model.rows.size());
    std::iota(live.begin(), live.end(), 0);
    for (int pass = 0; pass <= presolve_passes; ++pass) {
        const bool is_last = pass == presolve_passes;
        bool changed = false;
        int kept = 0;
        for (const int k : live) {
            const Variable& row = model.rows[k];
            // The system's rows narrow nothing, so they wait until the bounds have settled.
            if (row.unit != shared || is_last || !changed) {
                const Activity activity = activity_of(model.matrix[k], bounds);
                if (!can_meet(activity.range, row.bounds)) return {};
                if (activity.open <= (row.role == Role::count ? 1 : 0)) continue;
                const bool redundant = activity.range.low >= row.bounds.low - cancelled &&
                                       activity.range.high <= row.bounds.high + cancelled;
                if (redundant && row.role != Role::count) continue;
                if (row.unit != shared && !is_last)
                    changed |= narrow_columns(model, k, activity, bounds);
            }
            live[kept++] = k;
        }
        live.resize(kept);
        if (!changed) break;
    }
    return live;
}

/// Gives the subproblem its columns: those that are not fixed, and one for each row in `valued`.
/// Returns their places, first by the model's columns and then by `valued`.
std::vector<int> place_columns(const Model& model, const std::vector<double>& costs,
                               const std::vector<Interval>& bounds, const std::vector<int>& valued,
                               Subproblem& sub) {
    const int count = length(bounds);
    std::vector<int> places(count + length(valued), -1), next;
    const auto each_with_period = [&](const auto& visit) {
        for (int j = 0; j < count; ++j)
            if (bounds[j].width() > 0) visit(j, model.columns[j].period - shared);
        for (int k = 0; k < length(valued); ++k)
            visit(count + k, model.rows[valued[k]].period - shared);
    };
    each_with_period([&](int /*column*/, int period) {
        if (period >= length(next)) next.resize(period + 1);
        ++next[period];
    });
    const int total = std::accumulate(next.begin(), next.end(), 0);
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0);
    sub.variables.resize(total);
    sub.origins.assign(total, -1);
    sub.costs.resize(total);
    each_with_period([&](int j, int period) {
        const int place = places[j] = next[period]++;
        if (j >= count) return;
        sub.variables[place] = model.columns[j];
        sub.variables[place].bounds = bounds[j];
        sub.origins[place] = j;
        sub.costs[place] = costs[j];
    });
    return places;
}

} // namespace

Key key_of(std::initializer_list<std::uint64_t> parts) {
    Key key = 0;
    for (const std::uint64_t part : parts) key = Random::mix(key + part + 1);
    return key;
}

int Model::add_column(Variable column) {
    if (column.key == 0) column.key = key_of({columns.size()});
    columns.push_back(column);
    charges.push_back({0, 0});
    merged_.values.push_back(0);
    return length(columns) - 1;
}

int Model::add_row(const Linear& sum, Variable row) {
    for (const Entry& term : sum.terms) merged_.add(term.index, term.value);
    for (const int column : merged_.places) {
        double& value = merged_.values[column];
        if (std::abs(value) > cancelled) matrix.entries.push_back({column, value});
        value = 0;
    }
    merged_.places.clear();
    matrix.close();
    row.bounds = {row.bounds.low - sum.constant, row.bounds.high - sum.constant};
    if (row.key == 0) row.key = key_of({~rows.size()});
    rows.push_back(row);
    return length(rows) - 1;
}

void Model::charge(const Linear& sum, Weights amounts) {
    for (std::size_t k = 0; k < amounts.size(); ++k) {
        charges[0][k] += sum.constant * amounts[k];
        for (const Entry& term : sum.terms) charges[term.index][k] += term.value * amounts[k];
    }
}

Interval Model::range(const Linear& sum) const {
    Interval range{sum.constant, sum.constant};
    for (const auto& [column, value] : sum.terms) range.add(columns[column].bounds, value);
    return range;
}

std::vector<Interval> Model::bounds() const {
    std::vector<Interval> all(columns.size());
    for (std::size_t j = 0; j < all.size(); ++j) all[j] = columns[j].bounds;
    return all;
}

bool Model::keeps(int row, const std::vector<double>& x) const {
    double sum = 0;
    for (const auto& [column, value] : matrix[row]) sum += value * x[column];
    return can_meet({sum, sum}, rows[row].bounds);
}

std::optional<std::vector<double>> rounded(const Model& model, std::vector<double> x) {
    const auto is_fraction = [&](int j) { return std::abs(x[j] - std::round(x[j])) > integrality; };
    std::vector<std::uint8_t> choices(x.size()); // Bits 0 and 1: a mode may take that value.
    for (int j = 0; j < length(x); ++j) {
        if (!is_integer(model.columns[j].role) || !is_fraction(j)) continue;
        if (model.columns[j].role != Role::mode) return {};
        choices[j] = 0b111;
    }
    for (int k = 0; k < length(model.rows); ++k) {
        for (const auto& [j, factor] : model.matrix[k]) {
            if (choices[j] == 0) continue;
            const double fraction = x[j];
            for (const int value : {0, 1}) {
                x[j] = value;
                if (!model.keeps(k, x)) choices[j] &= ~(1U << value);
            }
            x[j] = fraction;
        }
    }
    for (int j = 0; j < length(x); ++j)
        if (choices[j] != 0) x[j] = (choices[j] & 1U) != 0 ? 0 : 1;
    for (int k = 0; k < length(model.rows); ++k)
        if (!model.keeps(k, x)) return {};
    return x;
}

std::optional<Subproblem> presolve(const Model& model, const std::vector<double>& costs,
                                   std::vector<Interval> bounds, const std::vector<double>& duals) {
    const std::optional<std::vector<int>> live = narrow(model, bounds);
    if (!live) return {};
    const auto guess = [&](int k) { return k < length(duals) ? duals[k] : 0; };
    const auto is_valued = [&](int k) { return guess(k) != 0 && model.rows[k].bounds.width() > 0; };
    std::vector<int> valued;
    std::copy_if(live->begin(), live->end(), std::back_inserter(valued), is_valued);

    Subproblem sub;
    const std::vector<int> places = place_columns(model, costs, bounds, valued, sub);
    sub.fixed.resize(bounds.size());
    for (int j = 0; j < length(bounds); ++j) {
        sub.fixed[j] = bounds[j].low;
        if (places[j] < 0) sub.offset += costs[j] * bounds[j].low;
    }
    std::size_t most_entries = valued.size();
    for (const int k : *live) most_entries += model.matrix[k].size();
    sub.matrix.entries.resize(most_entries);
    Entry* next = sub.matrix.entries.data();
    auto value_place = places.begin() + length(bounds);
    sub.variables.reserve(sub.variables.size() + live->size());
    for (const int k : *live) {
        double constant = 0;
        for (const auto& [column, value] : model.matrix[k]) {
            if (places[column] >= 0)
                *next++ = {places[column], value};
            else
                constant += value * bounds[column].low;
        }
        Variable row = model.rows[k];
        sub.duals.push_back(guess(k));
        if (is_valued(k)) {
            const Interval range = activity_of(model.matrix[k], bounds).range;
            const double side = duals[k] > 0 ? row.bounds.low : row.bounds.high;
            const double origin = row.bounds.clamp(range.clamp(side));
            const Interval values{row.bounds.clamp(range.low - 1) - origin,
                                  row.bounds.clamp(range.high + 1) - origin};
            *next++ = {*value_place, -1};
            sub.variables[*value_place++] = {values, Role::dispatch, shared, row.period};
            row.bounds = {origin, origin};
        }
        sub.matrix.starts.push_back(static_cast<int>(next - sub.matrix.entries.data()));
        row.bounds = {row.bounds.low - constant, row.bounds.high - constant};
        sub.variables.push_back(row);
    }
    sub.matrix.entries.resize(sub.matrix.starts.back());
    sub.origins.insert(sub.origins.end(), live->begin(), live->end());
    return sub;
}

} // namespace gdmocde::detail::milp
