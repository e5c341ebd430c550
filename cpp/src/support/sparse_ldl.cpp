#include "support/sparse_ldl.hpp"

#include <Eigen/SparseCore>

#include <Eigen/OrderingMethods>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gdmocde::detail {
namespace {

using Index = LdlPattern::Index;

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

/// Calls visit(row, column) for each entry of L, row by row, until it returns false. A row of L
/// holds the paths up the elimination tree from the matrix's entries in that row.
template <class Visit>
void each_fill(const Eigen::SparseMatrix<double>& upper, const Visit& visit) {
    constexpr Index root = ~Index{0};
    const auto size = static_cast<Index>(upper.cols());
    std::vector<Index> parent(size, root), seen(size, root);
    for (Index row = 0; row < size; ++row) {
        seen[row] = row;
        for (int k = upper.outerIndexPtr()[row]; k < upper.outerIndexPtr()[row + 1]; ++k) {
            auto column = static_cast<Index>(upper.innerIndexPtr()[k]);
            for (; seen[column] != row; column = parent[column]) {
                if (parent[column] == root) parent[column] = row;
                seen[column] = row;
                if (!visit(row, column)) return;
            }
        }
    }
}

/// The multiplications of a factorisation, or a number above `enough`.
double work_of(const Eigen::SparseMatrix<double>& upper, double enough) {
    std::vector<Index> lengths(static_cast<std::size_t>(upper.cols()));
    double work = 0;
    each_fill(upper, [&](Index /*row*/, Index column) {
        work += ++lengths[column];
        return work <= enough;
    });
    return work;
}

std::vector<Index> places_of(const std::vector<Index>& order) {
    std::vector<Index> place(order.size());
    for (Index k = 0; k < order.size(); ++k) place[order[k]] = k;
    return place;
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
        std::stable_sort(order.begin(), order.end(),
                         [&](Index a, Index b) { return stages[a] < stages[b]; });
        Eigen::SparseMatrix<double> staged = upper_triangle(entries, places_of(order));
        const double work = work_of(upper, std::numeric_limits<double>::infinity());
        if (work_of(staged, work) < work) {
            place = places_of(order);
            upper.swap(staged);
        }
    }

    starts.assign(upper.outerIndexPtr(), upper.outerIndexPtr() + size + 1);
    columns.assign(upper.innerIndexPtr(), upper.innerIndexPtr() + upper.nonZeros());
    slots.reserve(entries.size());
    for (const auto& [a, b] : entries) {
        const double& value =
            upper.coeffRef(std::min(place[a], place[b]), std::max(place[a], place[b]));
        slots.push_back(static_cast<Index>(&value - upper.valuePtr()));
    }

    column_starts.assign(size + 1, 0);
    fill_starts.assign(size + 1, 0);
    each_fill(upper, [&](Index row, Index column) {
        fill.push_back(column);
        ++fill_starts[row + 1];
        ++column_starts[column + 1];
        return true;
    });
    for (std::size_t k = 0; k < size; ++k) {
        column_starts[k + 1] += column_starts[k];
        fill_starts[k + 1] += fill_starts[k];
        std::sort(fill.begin() + fill_starts[k], fill.begin() + fill_starts[k + 1]);
    }
}

void SparseLdl::factorise(const LdlPattern& pattern, const std::vector<double>& values,
                          double negligible) {
    const std::size_t size = pattern.place.size();
    factors_.resize(pattern.fill.size());
    rows_.resize(pattern.fill.size());
    inverse_pivots_.resize(size);
    work_.assign(size, 0);
    ends_ = pattern.column_starts;
    double* work = work_.data();
    for (Index row = 0; row < size; ++row) {
        for (Index k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
            work[pattern.columns[k]] = values[k];
        double pivot = work[row];
        work[row] = 0;
        const Index first = pattern.fill_starts[row], last = pattern.fill_starts[row + 1];
        for (Index k = first; k < last; ++k) {
            const Index column = pattern.fill[k];
            const double entry = work[column];
            if (entry == 0) continue;
            pivot -= entry * entry * inverse_pivots_[column];
            for (Index below = pattern.column_starts[column]; below < ends_[column]; ++below)
                work[rows_[below]] -= factors_[below] * entry;
        }
        inverse_pivots_[row] = 1 / pivot;
        const double least = negligible * std::abs(pivot);
        for (Index k = first, next = pattern.starts[row]; k < last; ++k) {
            const Index column = pattern.fill[k], end = ends_[column];
            factors_[end] = work[column] * inverse_pivots_[column];
            rows_[end] = row;
            const bool original = pattern.columns[next] == column;
            next += static_cast<Index>(original);
            ends_[column] +=
                static_cast<Index>(original || std::abs(factors_[end] * work[column]) > least);
            work[column] = 0;
        }
    }
}

void SparseLdl::solve(const LdlPattern& pattern, std::vector<double>& side,
                      std::vector<double>& scratch) const {
    double* work = scratch.data();
    for (std::size_t k = 0; k < side.size(); ++k) work[pattern.place[k]] = side[k];
    for (std::size_t column = 0; column < side.size(); ++column) {
        const double known = work[column];
        for (Index k = pattern.column_starts[column]; k < ends_[column]; ++k)
            work[rows_[k]] -= factors_[k] * known;
    }
    for (std::size_t column = side.size(); column-- > 0;) {
        double sum = work[column] * inverse_pivots_[column];
        for (Index k = pattern.column_starts[column]; k < ends_[column]; ++k)
            sum -= factors_[k] * work[rows_[k]];
        work[column] = sum;
    }
    for (std::size_t k = 0; k < side.size(); ++k) side[k] = work[pattern.place[k]];
}

} // namespace gdmocde::detail
