#include "milp/model.hpp"

#include <algorithm>
#include <cmath>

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

std::vector<int> rows_to_read(const Model& model, const std::vector<Interval>& bounds,
                              const ColumnIndex* trusted) {
    std::vector<std::uint8_t> is_read(model.rows.size(), 1);
    if (trusted != nullptr) {
        std::fill_n(is_read.begin(), trusted->rows, 0);
        for (int j = 0; j < trusted->by_column.size(); ++j)
            if (bounds[j].width() > 0)
                for (const Entry& entry : trusted->by_column[j]) is_read[entry.index] = 1;
    }
    std::vector<int> rows;
    for (int k = 0; k < length(is_read); ++k)
        if (is_read[k] != 0) rows.push_back(k);
    return rows;
}

} // namespace

int Model::add_column(const Variable& column) {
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

std::optional<Subproblem> presolve(const Model& model, const std::vector<double>& costs,
                                   std::vector<Interval> bounds, const std::vector<double>& duals,
                                   const ColumnIndex* trusted) {
    std::vector<int> live = rows_to_read(model, bounds, trusted);
    bool changed = true;
    for (int pass = 0; pass <= presolve_passes && changed; ++pass) {
        changed = false;
        int kept = 0;
        for (const int k : live) {
            const Variable& row = model.rows[k];
            const Activity activity = activity_of(model.matrix[k], bounds);
            if (trusted != nullptr && activity.open == 0 && row.unit == shared) continue;
            const Interval met = activity.range.meet(row.bounds);
            if (met.width() < -fixed_row_tolerance - cancelled * std::abs(met.low)) return {};
            if (activity.open <= (row.role == Role::count ? 1 : 0)) continue;
            const bool redundant = activity.range.low >= row.bounds.low - cancelled &&
                                   activity.range.high <= row.bounds.high + cancelled;
            if (redundant && row.role != Role::count) continue;
            if (row.unit != shared && pass < presolve_passes)
                changed |= narrow_columns(model, k, activity, bounds);
            live[kept++] = k;
        }
        live.resize(kept);
    }

    Subproblem sub;
    std::vector<int> places(bounds.size(), -1);
    sub.fixed.resize(bounds.size());
    for (int j = 0; j < length(bounds); ++j) {
        sub.fixed[j] = bounds[j].low;
        if (bounds[j].width() <= 0) {
            sub.offset += costs[j] * bounds[j].low;
            continue;
        }
        places[j] = sub.columns();
        sub.variables.push_back(model.columns[j]);
        sub.variables.back().bounds = bounds[j];
        sub.origins.push_back(j);
        sub.costs.push_back(costs[j]);
    }
    std::vector<Variable> rows;
    for (const int k : live) {
        double constant = 0;
        for (const auto& [column, value] : model.matrix[k]) {
            if (places[column] >= 0)
                sub.matrix.entries.push_back({places[column], value});
            else
                constant += value * bounds[column].low;
        }
        Variable& row = rows.emplace_back(model.rows[k]);
        const bool priced = k < length(duals) && duals[k] != 0;
        sub.duals.push_back(priced ? duals[k] : 0);
        if (priced && row.bounds.width() > 0) {
            const Interval range = activity_of(model.matrix[k], bounds).range;
            const double side = duals[k] > 0 ? row.bounds.low : row.bounds.high;
            const double origin = row.bounds.clamp(range.clamp(side));
            sub.matrix.entries.push_back({sub.columns(), -1});
            sub.variables.push_back({{row.bounds.clamp(range.low - 1) - origin,
                                      row.bounds.clamp(range.high + 1) - origin}});
            sub.origins.push_back(-1);
            sub.costs.push_back(0);
            row.bounds = {origin, origin};
        }
        sub.matrix.close();
        row.bounds = {row.bounds.low - constant, row.bounds.high - constant};
    }
    sub.variables.insert(sub.variables.end(), rows.begin(), rows.end());
    sub.origins.insert(sub.origins.end(), live.begin(), live.end());
    return sub;
}

} // namespace gdmocde::detail::milp
