// The interior-point method's linear system, [H J'; J -E]. It is quasi-definite, so one order of
// elimination serves every solve of a case.
#pragma once

#include "numeric/program.hpp"
#include "support/sparse_ldl.hpp"

#include <memory>
#include <vector>

namespace gdmocde::detail {

/// A copy shares the order, and has its own factors.
class NewtonSystem {
  public:
    explicit NewtonSystem(const Program& program);

    /// `diagonal` runs over the variables, then the rows. Returns false on a breakdown.
    bool factorise(const std::vector<double>& diagonal, const std::vector<double>& derivatives,
                   const std::vector<double>& multipliers);
    /// Replaces a right-hand side by the solution.
    void solve(std::vector<double>& side) { factors_.solve(*pattern_, side); }

  private:
    const Program& program_;
    std::shared_ptr<const LdlPattern> pattern_;
    std::vector<double> values_;
    SparseLdl factors_;
};

} // namespace gdmocde::detail
