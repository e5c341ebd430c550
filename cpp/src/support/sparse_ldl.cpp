#include "support/sparse_ldl.hpp"

#include <Eigen/SparseCore>

#include <Eigen/OrderingMethods>

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

using Index = LdlPattern::Index;

} // namespace

LdlPattern::LdlPattern(std::size_t size, const std::vector<std::array<Index, 2>>& entries)
    : place(size) {
    const auto build = [&](const auto& position) {
        std::vector<Eigen::Triplet<double>> triplets;
        triplets.reserve(entries.size());
        for (const auto& [a, b] : entries)
            triplets.emplace_back(std::min(position(a), position(b)),
                                  std::max(position(a), position(b)), 1);
        Eigen::SparseMatrix<double> upper(static_cast<Eigen::Index>(size),
                                          static_cast<Eigen::Index>(size));
        upper.setFromTriplets(triplets.begin(), triplets.end());
        return upper;
    };
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
    Eigen::AMDOrdering<int>()(build([](Index k) { return k; }), order);
    for (Index k = 0; k < size; ++k) place[static_cast<std::size_t>(order.indices()[k])] = k;

    Eigen::SparseMatrix<double> upper = build([&](Index k) { return place[k]; });
    starts.assign(upper.outerIndexPtr(), upper.outerIndexPtr() + size + 1);
    columns.assign(upper.innerIndexPtr(), upper.innerIndexPtr() + upper.nonZeros());
    for (const auto& [a, b] : entries) {
        const double& value =
            upper.coeffRef(std::min(place[a], place[b]), std::max(place[a], place[b]));
        slots.push_back(static_cast<Index>(&value - upper.valuePtr()));
    }

    // A row of L holds the paths up the elimination tree from the matrix's entries in that row.
    constexpr Index root = ~Index{0};
    std::vector<Index> parent(size, root), seen(size, root);
    column_starts.assign(size + 1, 0);
    fill_starts.push_back(0);
    for (Index row = 0; row < size; ++row) {
        seen[row] = row;
        for (Index k = starts[row]; k < starts[row + 1]; ++k) {
            for (Index column = columns[k]; seen[column] != row; column = parent[column]) {
                if (parent[column] == root) parent[column] = row;
                seen[column] = row;
                fill.push_back(column);
                ++column_starts[column + 1];
            }
        }
        std::sort(fill.begin() + fill_starts.back(), fill.end());
        fill_starts.push_back(static_cast<Index>(fill.size()));
    }
    for (std::size_t k = 0; k < size; ++k) column_starts[k + 1] += column_starts[k];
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
