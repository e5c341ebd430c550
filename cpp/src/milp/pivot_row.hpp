// A sum of multiples of a subproblem's rows. The columns come in order of period, and a balance or
// a line's row holds most of those of its period. Such a row is kept as a dense strip, which is
// added several times as fast as a list.
#pragma once

#include "milp/model.hpp"

#include <cstdint>
#include <vector>

namespace gdmocde::detail::milp {

class PivotRow {
  public:
    /// `rows` is the subproblem's matrix after scaling, and must outlast this.
    void prepare(const Subproblem& problem, const Matrix& rows);
    /// Each row also gives its own variable the negated multiple.
    void compute(const SparseVector& multiples);

    /// Calls visit(variable) for all whose value may not be 0.
    template <class Visit>
    void each(const Visit& visit) const {
        for (const Range range : ranges_)
            for (int variable = range.first; variable < range.end; ++variable) visit(variable);
        for (const int variable : places_) visit(variable);
    }
    [[nodiscard]] const double* values() const { return values_.data(); }
    /// Of the last sum, and of passing over it.
    [[nodiscard]] std::int64_t work() const { return work_; }
    [[nodiscard]] std::int64_t strip_entries() const { return strip_entries_; }

  private:
    struct Range {
        int first, end;
    };
    struct Strip {
        Range range{0, 0};
        std::size_t start = 0; ///< In `strip_values_`.
    };

    void clear();
    void add_strips();

    const Matrix* rows_ = nullptr;
    int columns_ = 0;
    std::int64_t work_ = 0, strip_entries_ = 0;
    std::vector<Strip> strips_; ///< By row. Empty where it has none.
    std::vector<double> strip_values_, values_;
    std::vector<Entry> multiples_of_strips_;
    std::vector<Range> ranges_;
    std::vector<int> places_; ///< Outside the ranges.
    std::vector<std::uint8_t> is_listed_;
};

} // namespace gdmocde::detail::milp
