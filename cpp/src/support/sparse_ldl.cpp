#include "support/sparse_ldl.hpp"

#include <Eigen/Core>

#include <array>
#include <cmath>

namespace gdmocde::detail {

template <int Rows>
void SparseLdl::factorise_panel(const LdlPattern& pattern, std::size_t panel,
                                const std::vector<double>& values, double negligible) {
    using Index = LdlPattern::Index;
    using Lanes = Eigen::Matrix<double, Rows, 1>;
    using Square = Eigen::Matrix<double, Rows, Rows>;
    // The work array has a lane for each row of the panel, and is all 0 between panels.
    double* work = work_.data();
    const auto lanes = [work](Index column) {
        return Lanes::Map(work + std::size_t{Rows} * column);
    };
    const Index first = pattern.panels[panel];
    const Index* fill = pattern.fill.data() + pattern.fill_starts[panel];
    const Index* fill_end = pattern.fill.data() + pattern.fill_starts[panel + 1];
    std::array<Index, Rows> next{}; // Each row's next entry in the matrix.
    for (int j = 0; j < Rows; ++j) {
        next[j] = pattern.starts[first + j];
        for (Index k = next[j]; k < pattern.starts[first + j + 1]; ++k)
            lanes(pattern.columns[k])[j] = values[k];
    }

    auto own_columns = Square::Map(work + std::size_t{Rows} * first);
    Square corner = own_columns;
    own_columns.setZero();
    const double* factors = factors_.data();
    const Index* rows = rows_.data();
    for (const Index* column = fill; column < fill_end; ++column) {
        const Lanes entry = lanes(*column);
        if ((entry.array() == 0).all()) continue;
        corner.noalias() -= entry * (entry.transpose() * inverse_pivots_[*column]);
        for (Index k = pattern.column_starts[*column], end = ends_[*column]; k < end; ++k)
            lanes(rows[k]) -= factors[k] * entry;
    }
    for (int i = 0; i < Rows; ++i) {
        const double inverse = inverse_pivots_[first + i] = 1 / corner(i, i);
        for (int j = i + 1; j < Rows; ++j) corner.col(j) -= corner(j, i) * inverse * corner.col(i);
    }

    const Lanes least = negligible * corner.diagonal().cwiseAbs();
    const auto store = [&](Index column, const Lanes& entry, int from) {
        const double inverse = inverse_pivots_[column];
        Index end = ends_[column];
        for (int j = from; j < Rows; ++j) {
            const double factor = factors_[end] = entry[j] * inverse;
            rows_[end] = first + j;
            const bool original = pattern.columns[next[j]] == column;
            next[j] += static_cast<Index>(original);
            end += static_cast<Index>(original || std::abs(factor * entry[j]) > least[j]);
        }
        ends_[column] = end;
    };
    for (const Index* column = fill; column < fill_end; ++column) {
        store(*column, lanes(*column), 0);
        lanes(*column).setZero();
    }
    for (int i = 0; i + 1 < Rows; ++i) store(first + i, corner.col(i), i + 1);
}

void SparseLdl::factorise(const LdlPattern& pattern, const std::vector<double>& values,
                          double negligible) {
    const std::size_t size = pattern.place.size();
    factors_.resize(pattern.column_starts.back());
    rows_.resize(factors_.size());
    inverse_pivots_.resize(size);
    const bool has_wide_panels = pattern.panels.size() <= size;
    work_.assign(has_wide_panels ? LdlPattern::panel_rows * size : size, 0);
    ends_ = pattern.column_starts;
    for (std::size_t panel = 0; panel + 1 < pattern.panels.size(); ++panel) {
        if (pattern.panels[panel + 1] - pattern.panels[panel] == 1)
            factorise_panel<1>(pattern, panel, values, negligible);
        else
            factorise_panel<LdlPattern::panel_rows>(pattern, panel, values, negligible);
    }
}

void SparseLdl::solve(const LdlPattern& pattern, std::vector<double>& side,
                      std::vector<double>& scratch) const {
    using Index = LdlPattern::Index;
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
