// The interior-point method's linear system, [H J'; J -E]. It is quasi-definite, so one order of
// elimination serves every solve of a record.
#pragma once

#include "model/record.hpp"
#include "nlp/dense_block.hpp"
#include "support/sparse_ldl.hpp"

#include <memory>
#include <vector>

namespace gdmocde::detail {

/// A copy shares the order, and has its own factors.
class NewtonSystem {
  public:
    explicit NewtonSystem(const Record& record);

    /// `diagonal` runs over the variables, then the rows. Returns false on a breakdown.
    bool factorise(const std::vector<double>& diagonal, const std::vector<double>& derivatives,
                   const std::vector<double>& duals);
    /// Replaces a right-hand side by the solution.
    void solve(std::vector<double>& side);

  private:
    using Index = Record::Index;

    /// Without dense blocks the sparse system is the whole one, and the lists are empty.
    struct Structure {
        std::vector<Index> items, terms; ///< Those that the dense blocks leave to it.
        std::unique_ptr<const LdlPattern> pattern;
    };

    void find_blocks();
    [[nodiscard]] std::vector<Index> periods_of(const std::vector<Index>& items) const;

    const Record& record_;
    std::vector<DenseBlock> blocks_;
    std::shared_ptr<const Structure> structure_;
    std::vector<double> values_, eliminated_, sparse_side_;
    SparseLdl factors_;
};

} // namespace gdmocde::detail
