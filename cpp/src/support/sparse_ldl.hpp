// A sparse LDL' factorisation that drops negligible entries.
//
// Ramps tie every period to every other, so exact factors grow with the square of the horizon.
// But a tie fades within a few periods unless the ramps bind, and dropping what has faded keeps the
// work linear. Eigen's factorisations cannot drop; its fill-reducing order is used.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

/// What depends only on where a symmetric matrix has entries. Threads share it.
struct LdlPattern {
    using Index = std::uint32_t;

    /// Each entry stands for its mirror image too. Repeated ones add up. If each unknown has a
    /// stage, they are eliminated stage by stage where that is less work.
    LdlPattern(std::size_t size, const std::vector<std::array<Index, 2>>& entries,
               const std::vector<Index>& stages = {});

    /// Rows of L with much the same columns are found together, as the lanes of a vector.
    static constexpr int panel_rows = 4;

    std::vector<Index> place;           ///< Of each unknown in the order of elimination.
    std::vector<Index> slots;           ///< Of each entry among the values.
    std::vector<Index> starts, columns; ///< The matrix's lower triangle, by row.
    /// The first row of each panel, and the end of the last. A panel has one row or `panel_rows`.
    std::vector<Index> panels{0};
    /// The columns before each panel in which its rows of L can have entries, in order.
    std::vector<Index> fill_starts{0}, fill;
    std::vector<Index> column_starts; ///< Room for each column of L.
};

class SparseLdl {
  public:
    /// `values` are in the pattern's slots. There is no pivoting, so the caller checks the pivots.
    /// An entry that the matrix itself does not have goes when its share of its row's pivot is
    /// below `negligible`.
    void factorise(const LdlPattern& pattern, const std::vector<double>& values,
                   double negligible = 1e-16);
    [[nodiscard]] double inverse_pivot(std::size_t place) const { return inverse_pivots_[place]; }
    /// Replaces a right-hand side by the solution.
    void solve(const LdlPattern& pattern, std::vector<double>& side) {
        solve(pattern, side, work_);
    }
    /// The same with the caller's scratch space, so that threads can share the factors.
    void solve(const LdlPattern& pattern, std::vector<double>& side,
               std::vector<double>& scratch) const;

  private:
    template <int Rows>
    void factorise_panel(const LdlPattern& pattern, std::size_t panel,
                         const std::vector<double>& values, double negligible);

    std::vector<double> factors_, inverse_pivots_, work_;
    std::vector<LdlPattern::Index> rows_, ends_;
};

} // namespace gdmocde::detail
