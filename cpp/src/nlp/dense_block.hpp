// One period's lazy rows in the Newton system. They are long, but most of their variables are
// leaves: they enter one other row at most, and share their coefficients with the other plants at
// their bus. Those are eliminated here, a bus at a time and in dense arithmetic.
#pragma once

#include "model/record.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// Items are numbered as in the Newton system: the variables, then the rows.
class DenseBlock {
  public:
    using Index = Record::Index;

    /// What a variable does outside the lazy rows.
    struct Use {
        bool may_be_leaf = true;
        Index row = Record::none, term = Record::none;
    };

    /// The block of the rows from `first` up to `last`.
    DenseBlock(const Record& record, const std::vector<Use>& uses, Index first, Index last);

    template <class Visit>
    void each_leaf(const Visit& visit) const {
        for (const Leaf& leaf : leaves_) visit(leaf.variable);
    }
    /// The pairs of items between which the elimination makes entries.
    [[nodiscard]] std::vector<std::array<Index, 2>> entries() const;
    /// Appends those entries' values.
    void eliminate(const std::vector<double>& diagonal, const std::vector<double>& derivatives,
                   std::vector<double>& values);
    /// Moves the leaves' part of a right-hand side to the rows.
    void forward(std::vector<double>& side) const;
    /// Solves for the leaves, once the rows are solved.
    void backward(std::vector<double>& side) const;

  private:
    struct Leaf {
        Index variable, term;
        double inverse = 0, derivative = 0; ///< Of its diagonal, and in its other row.
    };
    /// Leaves with the same coefficients and the same other row.
    struct Group {
        Index first_leaf, last_leaf;
        Index other; ///< In `others_`, or none.
    };

    [[nodiscard]] const double* column(std::size_t group) const { return &columns_[group * rows_]; }

    Index first_item_, rows_;
    std::vector<Leaf> leaves_;
    std::vector<Group> groups_;
    std::vector<Index> others_;   ///< The items of the leaves' other rows.
    std::vector<double> columns_; ///< By group, then by row.
};

} // namespace gdmocde::detail
