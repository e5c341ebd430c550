// The dual simplex method with steepest-edge pricing and a ratio test that flips bounds. Every
// variable has two finite bounds, so any basis is dual feasible and there is no first phase.
#pragma once

#include "milp/basis_factor.hpp"
#include "milp/model.hpp"
#include "milp/pivot_row.hpp"
#include "support/stopwatch.hpp"

#include <cstdint>
#include <limits>
#include <vector>

namespace gdmocde::detail::milp {

class DualSimplex {
  public:
    enum class Outcome : std::uint8_t {
        optimal,
        infeasible,  ///< With a Farkas certificate that has been checked against the matrix.
        cut_off,     ///< The objective has passed the cutoff.
        interrupted, ///< By the clock or the limit on work.
        stalled      ///< It cycles, or has lost accuracy: nothing is known.
    };
    static constexpr std::int64_t any_work = std::numeric_limits<std::int64_t>::max();

    /// Without a `start`, each unit is first solved alone at the subproblem's duals, in steps that
    /// cost next to nothing, and only then are the priced rows met. `pivot_allowance` scales the
    /// number of pivots after which a solve counts as stalled.
    DualSimplex(const Subproblem& problem, const Stopwatch& clock, double pivot_allowance = 1,
                const Basis* start = nullptr);
    DualSimplex(const DualSimplex&) = delete;
    DualSimplex& operator=(const DualSimplex&) = delete;

    /// Stops early once the objective is proven to pass `cutoff`, or work() passes `most_work`.
    Outcome solve(double cutoff = unlimited, std::int64_t most_work = any_work);

    /// Variables are the subproblem's columns, then its rows.
    void set_bounds(int variable, Interval bounds);
    [[nodiscard]] Interval bounds(int variable) const {
        return {states_[variable].low * scales_[variable],
                states_[variable].high * scales_[variable]};
    }
    [[nodiscard]] double value(int variable) const {
        return states_[variable].x * scales_[variable];
    }
    [[nodiscard]] double reduced_cost(int variable) const {
        return reduced_[variable] * cost_scale_ / scales_[variable];
    }
    /// Whether a column could take the value x, and its rows still hold with no other change.
    [[nodiscard]] bool can_take(int column, double x) const;
    [[nodiscard]] double dual(int row) const;
    [[nodiscard]] double objective() const { return objective_ * cost_scale_ + offset_; }
    /// A lower bound on the objective from the present duals and the unperturbed costs. It holds
    /// for any duals (Neumaier and Shcherbina, 2004), so it does not rest on the method's accuracy.
    [[nodiscard]] double dual_bound() const;
    /// A count of the entries visited, which stands for time in limits that must repeat.
    [[nodiscard]] std::int64_t pivots() const { return pivots_; }
    [[nodiscard]] std::int64_t work() const { return work_; }

    [[nodiscard]] const std::vector<int>& basis() const { return basic_; }
    void set_basis(const std::vector<int>& basic);
    /// The same by key, so that it serves a subproblem with other costs, rows and columns too. What
    /// it lacks there is made up by rows, at their guessed duals.
    [[nodiscard]] Basis basis_by_key(const Subproblem& problem) const;
    /// Factorises anew, which clears the values of accumulated rounding.
    void refresh();

  private:
    struct State {
        double x = 0, low = 0, high = 0;
        double weight = 1; ///< Estimates the squared norm of its row of the basis's inverse.
    };
    struct Breakpoint {
        int variable;
        double ratio, pivot;
    };

    void scale(const Subproblem& problem);
    void set_costs(const Subproblem& problem);
    [[nodiscard]] int row_valued_by(int column) const { return by_column_[column].begin()->index; }
    void start_from(const Basis& basis, const Subproblem& problem);
    void place(int variable);
    void move_to(int variable, double x);
    void apply_moves();
    void note_if_infeasible(int variable);
    int choose_leaving();
    int choose_entering(double direction, double infeasibility);
    [[nodiscard]] bool pivot_row_is_certificate() const;
    void update_weights(int entering, double pivot, bool exactly);
    bool pivot_step(int leaving, int entering, double target);

    const Stopwatch& clock_;
    int columns_, rows_;
    Matrix by_row_, by_column_;
    std::vector<double> scales_, true_costs_, costs_, reduced_;
    std::vector<State> states_;
    /// +1 at the lower bound, -1 at the upper one, 0 if basic or fixed.
    std::vector<std::int8_t> sides_;
    std::vector<std::uint8_t> one_sided_, listed_;
    std::vector<int> basic_, row_of_, infeasible_, deferred_, flips_;
    std::vector<Breakpoint> breakpoints_;
    BasisFactor factor_;
    SparseVector inverse_row_, column_, moves_;
    PivotRow pivot_row_;
    double cost_scale_ = 1, offset_, true_offset_, objective_ = 0, pivot_allowance_;
    std::int64_t work_ = 0, pivots_ = 0;
};

} // namespace gdmocde::detail::milp
