// The LU factors of a simplex basis, with Forrest and Tomlin's update. A unit's rows touch little
// else, so most solves reach a few dozen of many thousand rows, and cost only what they reach.
#pragma once

#include "milp/sparse.hpp"

#include <cstdint>
#include <vector>

namespace gdmocde::detail::milp {

class BasisFactor {
  public:
    /// Factorises the columns `basic`, and returns them ordered by their pivot rows. The last
    /// `rows` columns of the matrix are the rows' own; they replace any that are dependent.
    void factorise(const Matrix& columns, int rows, std::vector<int>& basic);

    /// Solves B x = b in place. Set `entering` for the column of the next update.
    void solve(SparseVector& x, bool entering = false);
    /// Solves B'y = e for the row of the next update.
    void solve_row(int row, SparseVector& y);
    void solve_transposed(SparseVector& y);
    /// Puts the entering column in the place of `row`, where its solution has the value `pivot`.
    void update(int row, double pivot);

    [[nodiscard]] int updates() const { return length(eta_rows_); }
    /// Whether the updates have cost more than a new factorisation would.
    [[nodiscard]] bool is_stale() const;

  private:
    /// A list of entries for each pivot row, any of which may grow or shrink.
    class Lists {
      public:
        void reset(int count);
        Entries operator[](int k) const {
            return Entries(entries_.data() + spans_[k].start, spans_[k].size);
        }
        /// Empties a list and moves it to the end, where `append` adds to it.
        void open(int k) { spans_[k] = {length(entries_), 0, 0}; }
        void append(int k, Entry entry) {
            entries_.push_back(entry);
            spans_[k].room = ++spans_[k].size;
        }
        void insert(int k, Entry entry);
        void erase(int k, int index);
        void transpose(const Lists& other);
        [[nodiscard]] int stored() const { return length(entries_); }

      private:
        struct Slot {
            int start = 0, size = 0, room = 0;
        };
        std::vector<Slot> spans_;
        std::vector<Entry> entries_;
    };

    /// The sequence of pivot rows, and each row's place in it.
    struct Order {
        std::vector<int> rows, places;
    };

    template <bool Forward, class Visit>
    void drain(int places, const Visit& visit);
    void apply_updates(SparseVector& x);
    template <bool Forward, bool Divide>
    void sweep(const Lists& lists, const Order& order, SparseVector& x);
    void finish_transposed(SparseVector& y);
    void take_singletons(const Matrix& columns, std::vector<int>& waiting);
    void eliminate(Entries column, int variable);
    void pivot_on(int row, int variable, Entries column, double pivot);
    void mark(int place) { marks_[place >> 6] |= std::uint64_t{1} << (place & 63); }

    Lists lower_, lower_rows_, upper_, upper_rows_;
    Order lower_order_, upper_order_;
    std::vector<double> inverse_pivots_;
    Matrix etas_;
    Lists eta_uses_; ///< By row: the updates that read it, in order.
    std::vector<int> eta_rows_;
    std::vector<double> eta_sums_;
    std::vector<Entry> spike_, leaving_, reduced_;
    std::vector<std::uint64_t> marks_;
    std::vector<int> owners_, row_counts_, reached_;
    SparseVector work_;
    int first_kernel_place_ = 0, most_updates_ = 0;
    std::int64_t fresh_size_ = 0, eta_work_ = 0;
};

} // namespace gdmocde::detail::milp
