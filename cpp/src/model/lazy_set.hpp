// Row generation: which lazy rows a solve holds. Both numerical cores find violated ones here.
#pragma once

#include "model/record.hpp"

#include <vector>

namespace gdmocde::detail {

class LazySet {
  public:
    /// Begins with the lazy rows among `duals`.
    LazySet(const Record& record, const Duals& duals);

    /// Ordered by key.
    [[nodiscard]] const std::vector<RowKey>& rows() const { return rows_; }

    struct Separation {
        bool violated = false; ///< Whether a row that was not held is violated.
        std::vector<RowKey> added;
    };
    /// Adds each period's most strained rows among those that x violates or nearly reaches. If it
    /// violates none, they are added only with `anticipate`.
    Separation separate(const Grid& x, bool anticipate);
    /// Removes the duals of lazy rows that are far from binding, so that the next solve starts
    /// without. At a vertex, all that are not near to it count as far.
    void drop_slack(const Grid& x, Duals& duals, bool is_vertex = false) const;

  private:
    struct Strained : RowKey {
        double excess;
        double strain; ///< The excess as a share of the limit in question.
    };

    /// The rows whose strain is above `least`, ordered by key.
    [[nodiscard]] std::vector<Strained> measure(const Grid& x, double least) const;

    const Record& record_;
    std::vector<RowKey> rows_;
};

} // namespace gdmocde::detail
