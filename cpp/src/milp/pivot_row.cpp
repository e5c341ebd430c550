#include "milp/pivot_row.hpp"

#include <algorithm>

namespace gdmocde::detail::milp {
namespace {

/// A row becomes a strip if it has so many entries, and this share of its period's columns.
constexpr int least_strip_entries = 24;
constexpr double least_strip_share = 0.25;
/// A sum whose lists reach this share of the variables is kept without a list.
constexpr double dense_share = 0.3;
/// So many of a strip's entries cost as much as one of a list.
constexpr int strip_entries_per_work = 4;

} // namespace

void PivotRow::prepare(const Subproblem& problem, const Matrix& rows) {
    rows_ = &rows;
    columns_ = problem.columns();
    values_.resize(problem.variables.size());
    is_listed_.resize(problem.variables.size());
    strips_.resize(rows.size());
    const auto begin = problem.variables.begin();
    const auto is_earlier = [](const Variable& a, const Variable& b) {
        return a.period < b.period;
    };
    for (int k = 0; k < rows.size(); ++k) {
        const Entries row = rows[k];
        if (length(row) < least_strip_entries) continue;
        const auto [first, end] =
            std::equal_range(begin, begin + columns_, begin[row.begin()->index], is_earlier);
        const Range range{static_cast<int>(first - begin), static_cast<int>(end - begin)};
        const auto is_within = [&](const Entry& entry) {
            return entry.index >= range.first && entry.index < range.end;
        };
        if (length(row) < least_strip_share * (range.end - range.first) ||
            !std::all_of(row.begin(), row.end(), is_within))
            continue;
        strips_[k] = {range, strip_values_.size()};
        strip_values_.resize(strip_values_.size() + (range.end - range.first));
        for (const auto [column, value] : row)
            strip_values_[strips_[k].start + (column - range.first)] = value;
    }
}

void PivotRow::clear() {
    for (const auto [first, end] : ranges_) {
        std::fill(values_.begin() + first, values_.begin() + end, 0);
        std::fill(is_listed_.begin() + first, is_listed_.begin() + end, 0);
    }
    for (const int variable : places_) {
        values_[variable] = 0;
        is_listed_[variable] = 0;
    }
    ranges_.clear();
    places_.clear();
    multiples_of_strips_.clear();
}

// Strips of one period are added four at a time, which saves most loads and stores of the sum.
void PivotRow::add_strips() {
    std::vector<Entry>& all = multiples_of_strips_;
    std::sort(all.begin(), all.end(), [&](const Entry& a, const Entry& b) {
        return std::pair(strips_[a.index].range.first, a.index) <
               std::pair(strips_[b.index].range.first, b.index);
    });
    const auto strip = [&](int k) { return strip_values_.data() + strips_[all[k].index].start; };
    for (int k = 0; k < length(all);) {
        const Range range = strips_[all[k].index].range;
        const int width = range.end - range.first;
        double* sum = values_.data() + range.first;
        const double *a = strip(k), u = all[k].value;
        if (k + 3 < length(all) && strips_[all[k + 3].index].range.first == range.first) {
            const double *b = strip(k + 1), *c = strip(k + 2), *d = strip(k + 3);
            const double v = all[k + 1].value, w = all[k + 2].value, z = all[k + 3].value;
            for (int j = 0; j < width; ++j) sum[j] += (u * a[j] + v * b[j]) + (w * c[j] + z * d[j]);
            k += 4;
        } else {
            for (int j = 0; j < width; ++j) sum[j] += u * a[j];
            ++k;
        }
    }
}

void PivotRow::compute(const SparseVector& multiples) {
    clear();
    std::int64_t listed = 1;
    strip_entries_ = 0;
    for (const int k : multiples.places) {
        const Range range = strips_[k].range;
        listed += 1 + (range.end == 0 ? length((*rows_)[k]) : 0);
        if (range.end == 0) continue;
        multiples_of_strips_.push_back({k, multiples.values[k]});
        strip_entries_ += range.end - range.first;
        if (is_listed_[range.first] != 0) continue;
        std::fill(is_listed_.begin() + range.first, is_listed_.begin() + range.end, 1);
        ranges_.push_back(range);
    }
    add_strips();

    const bool is_dense = static_cast<double>(listed) > dense_share * length(values_);
    if (is_dense) ranges_.assign(1, {0, length(values_)});
    places_.resize(is_dense ? 0 : listed);
    double* values = values_.data();
    std::uint8_t* is_listed = is_listed_.data();
    int* next = places_.data();
    for (const int k : multiples.places) {
        const double factor = multiples.values[k];
        values[columns_ + k] = -factor;
        if (!is_dense) *next++ = columns_ + k;
        if (strips_[k].range.end != 0) continue;
        if (is_dense) {
            for (const auto [variable, value] : (*rows_)[k]) values[variable] += factor * value;
            continue;
        }
        for (const auto [variable, value] : (*rows_)[k]) {
            values[variable] += factor * value;
            *next = variable;
            next += 1 - is_listed[variable];
            is_listed[variable] = 1;
        }
    }
    places_.resize(next - places_.data());
    work_ = listed + strip_entries_ / strip_entries_per_work + length(places_);
    for (const Range range : ranges_) work_ += (range.end - range.first) / 2;
}

} // namespace gdmocde::detail::milp
