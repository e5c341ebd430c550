#include "support/ldl_pattern.hpp"

#include <Eigen/SparseCore>

#include <Eigen/OrderingMethods>

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>

namespace gdmocde::detail {
namespace {

using Index = LdlPattern::Index;

/// A panel pays if its rows are this long, and have this share of their columns in common.
constexpr std::size_t least_panel_length = 16;
constexpr double least_panel_density = 0.45;

using Entries = std::vector<std::array<Index, 2>>;

Eigen::SparseMatrix<double> upper_triangle(const Entries& entries,
                                           const std::vector<Index>& place) {
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(entries.size());
    for (const auto& [a, b] : entries)
        triplets.emplace_back(std::min(place[a], place[b]), std::max(place[a], place[b]), 1);
    const auto size = static_cast<Eigen::Index>(place.size());
    Eigen::SparseMatrix<double> upper(size, size);
    upper.setFromTriplets(triplets.begin(), triplets.end());
    return upper;
}

/// The columns of L, row by row. A row holds the paths up the elimination tree from the matrix's
/// entries in that row.
class FillRows {
  public:
    explicit FillRows(const Eigen::SparseMatrix<double>& upper)
        : upper_(upper), parent_(static_cast<std::size_t>(upper.cols()), root), seen_(parent_) {}

    /// In no order. The list lasts until the next call.
    const std::vector<Index>& next() {
        const Index row = row_++;
        columns_.clear();
        seen_[row] = row;
        for (int k = upper_.outerIndexPtr()[row]; k < upper_.outerIndexPtr()[row + 1]; ++k) {
            auto column = static_cast<Index>(upper_.innerIndexPtr()[k]);
            for (; seen_[column] != row; column = parent_[column]) {
                if (parent_[column] == root) parent_[column] = row;
                seen_[column] = row;
                columns_.push_back(column);
            }
        }
        return columns_;
    }

  private:
    static constexpr Index root = ~Index{0};

    const Eigen::SparseMatrix<double>& upper_;
    std::vector<Index> parent_, seen_, columns_;
    Index row_ = 0;
};

/// The multiplications of a factorisation, or a number above `enough`.
double work_of(const Eigen::SparseMatrix<double>& upper, double enough) {
    std::vector<Index> lengths(static_cast<std::size_t>(upper.cols()));
    FillRows rows(upper);
    double work = 0;
    for (std::size_t row = 0; row < lengths.size() && work <= enough; ++row)
        for (const Index column : rows.next()) work += ++lengths[column];
    return work;
}

std::vector<Index> places_of(const std::vector<Index>& order) {
    std::vector<Index> place(order.size());
    for (Index k = 0; k < order.size(); ++k) place[order[k]] = k;
    return place;
}

/// Brings the long rows together behind the short ones, so that they can share panels. No row
/// passes one that it depends on, so the fill stays the same.
void defer_long_rows(const Eigen::SparseMatrix<double>& upper, std::vector<Index>& order) {
    std::vector<bool> is_late(order.size());
    std::array<std::vector<Index>, 2> parts;
    FillRows rows(upper);
    for (std::size_t row = 0; row < order.size(); ++row) {
        const std::vector<Index>& columns = rows.next();
        is_late[row] = columns.size() >= least_panel_length ||
                       std::any_of(columns.begin(), columns.end(),
                                   [&](Index column) -> bool { return is_late[column]; });
        parts[is_late[row] ? 1 : 0].push_back(order[row]);
    }
    std::copy(parts[1].begin(), parts[1].end(),
              std::copy(parts[0].begin(), parts[0].end(), order.begin()));
}

/// The columns of L that each row can have, in order.
struct Fill {
    explicit Fill(const Eigen::SparseMatrix<double>& upper) {
        FillRows rows(upper);
        for (Eigen::Index row = 0; row < upper.cols(); ++row) {
            const std::vector<Index>& found = rows.next();
            const auto first = columns.insert(columns.end(), found.begin(), found.end());
            std::sort(first, columns.end());
            starts.push_back(static_cast<Index>(columns.size()));
        }
    }

    /// Sets `joint` to the columns of the panel that begins at a row, and returns its rows.
    Index panel_at(Index first, std::vector<Index>& joint) const {
        const auto begin = [&](Index row) { return columns.begin() + starts[row]; };
        constexpr Index rows = LdlPattern::panel_rows;
        joint.assign(begin(first), begin(first + 1));
        if (joint.size() < least_panel_length || first + rows >= starts.size()) return 1;
        std::vector<Index> all = joint;
        std::vector<Index> merged;
        auto entries = static_cast<double>(all.size());
        for (Index row = first + 1; row < first + rows; ++row) {
            const auto end = std::lower_bound(begin(row), begin(row + 1), first);
            merged.clear();
            std::set_union(all.begin(), all.end(), begin(row), end, std::back_inserter(merged));
            all.swap(merged);
            entries += static_cast<double>(end - begin(row));
        }
        if (entries < least_panel_density * rows * static_cast<double>(all.size())) return 1;
        joint = std::move(all);
        return rows;
    }

    std::vector<Index> starts{0}, columns;
};

void find_panels(const Fill& rows, LdlPattern& pattern) {
    std::vector<Index>& room = pattern.column_starts;
    room.assign(rows.starts.size(), 0);
    pattern.fill.reserve(rows.columns.size());
    std::vector<Index> columns;
    for (Index first = 0; first + 1 < rows.starts.size(); first = pattern.panels.back()) {
        const Index count = rows.panel_at(first, columns);
        pattern.panels.push_back(first + count);
        pattern.fill.insert(pattern.fill.end(), columns.begin(), columns.end());
        pattern.fill_starts.push_back(static_cast<Index>(pattern.fill.size()));
        for (const Index column : columns) room[column + 1] += count;
        for (Index k = 0; k < count; ++k) room[first + k + 1] += count - 1 - k;
    }
    std::partial_sum(room.begin(), room.end(), room.begin());
}

} // namespace

LdlPattern::LdlPattern(std::size_t size, const Entries& entries, const std::vector<Index>& stages) {
    std::vector<Index> order(size);
    std::iota(order.begin(), order.end(), 0);
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> least_degree;
    Eigen::AMDOrdering<int>()(upper_triangle(entries, order), least_degree);
    std::copy_n(least_degree.indices().data(), size, order.begin());
    place = places_of(order);
    Eigen::SparseMatrix<double> upper = upper_triangle(entries, place);

    if (!stages.empty()) {
        std::vector<Index> by_stage = order;
        std::stable_sort(by_stage.begin(), by_stage.end(),
                         [&](Index a, Index b) { return stages[a] < stages[b]; });
        Eigen::SparseMatrix<double> staged = upper_triangle(entries, places_of(by_stage));
        const double work = work_of(upper, std::numeric_limits<double>::infinity());
        if (work_of(staged, work) < work) {
            order.swap(by_stage);
            upper.swap(staged);
        }
        defer_long_rows(upper, order);
        place = places_of(order);
        upper = upper_triangle(entries, place);
    }

    starts.assign(upper.outerIndexPtr(), upper.outerIndexPtr() + size + 1);
    columns.assign(upper.innerIndexPtr(), upper.innerIndexPtr() + upper.nonZeros());
    slots.reserve(entries.size());
    for (const auto& [a, b] : entries) {
        const double& value =
            upper.coeffRef(std::min(place[a], place[b]), std::max(place[a], place[b]));
        slots.push_back(static_cast<Index>(&value - upper.valuePtr()));
    }
    find_panels(Fill(upper), *this);
}

} // namespace gdmocde::detail
