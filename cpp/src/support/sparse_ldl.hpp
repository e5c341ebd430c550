// A sparse LDL' factorisation that drops negligible entries.
//
// Ramps tie every period to every other, so exact factors grow with the square of the horizon.
// But a tie fades within a few periods unless the ramps bind, and dropping what has faded keeps the
// work linear. Eigen's factorisations cannot drop; its fill-reducing order is used.
#pragma once

#include "support/ldl_pattern.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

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
