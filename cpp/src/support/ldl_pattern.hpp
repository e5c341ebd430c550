// The order of elimination for a sparse LDL' factorisation, and where its factors can have entries.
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

} // namespace gdmocde::detail
