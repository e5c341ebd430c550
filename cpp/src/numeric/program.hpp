// The constraints as a smooth mathematical programme, for the interior-point method and the
// Lagrangian bound. Zones and the emission cap are left to the callers. A new constraint, such as
// a line limit or a battery's balance, is a new kind of row here.
#pragma once

#include "model/problem.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

/// Values of the variables, and multipliers of the rows in objective units per hour.
struct Point {
    std::vector<double> x, y;
};

class Program {
  public:
    using Index = std::uint32_t;
    static constexpr Index none = ~Index{0};

    /// A cell of the grid that is not fixed, a storage (divided by the step) or a unit's reserve.
    struct Variable {
        Interval limits;
        double worth; ///< Roughly the MW that one unit of it stands for.
        Index cell = none;
    };

    enum class Kind : std::uint8_t { balance, ramp, reserve, headroom, water, power };

    struct Row {
        Kind kind;
        bool elastic; ///< Whether it may be violated at a penalty.
        Index plant, period;
        Interval limits;
        double worth;
        double constant = 0; ///< What fixed variables add to a linear row.
    };

    /// One term of a row. For a nonlinear row, taking bend[0] (x - x0)^2 from it for every term
    /// makes it concave, and adding bend[1] (x - x0)^2 makes it convex.
    struct Term {
        Index variable;
        double coefficient;
        std::array<double, 2> bend{};
    };

    /// An entry of a row's negated Hessian, made positive semidefinite.
    struct Curvature {
        Index row, first, second;
        double value;
    };

    explicit Program(const Problem& given);

    /// The rows' values and the terms' derivatives at x. `grid` is scratch space: empty, or
    /// as the last call left it.
    void linearise(const std::vector<double>& x, Grid& grid, std::vector<double>& values,
                   std::vector<double>& derivatives) const;
    void to_grid(const std::vector<double>& x, Grid& grid) const;
    void from_grid(const Grid& grid, std::vector<double>& x) const;

    /// Whether the row bends so that a negative multiplier makes the programme non-convex.
    [[nodiscard]] bool is_one_sided(std::size_t row) const {
        return std::any_of(terms.begin() + starts[row], terms.begin() + starts[row + 1],
                           [](const Term& term) { return term.bend[1] > 0; });
    }
    [[nodiscard]] Index balance_row(std::size_t period) const { return balance_rows_[period]; }
    [[nodiscard]] Index water_row(std::size_t hydro, std::size_t period) const {
        return water_rows_[hydro * problem.periods + period];
    }
    [[nodiscard]] Index storage_variable(std::size_t hydro, std::size_t period) const {
        return storages_[hydro * problem.periods + period];
    }

    const Problem& problem;
    std::vector<Variable> variables;
    std::vector<Row> rows;
    std::vector<Term> terms;
    std::vector<Index> starts{0}; ///< Of each row's terms.
    std::vector<Curvature> curvatures;
    double typical_power = 1; ///< A plant's mean range.
    bool loss_is_convex = true;

  private:
    Index add_variable(Interval limits, double worth, Index cell = none);
    Index add_row(Kind kind, std::size_t plant, std::size_t period, Interval limits, double worth);
    void add_term(Index variable, double coefficient, double fixed_value,
                  std::array<double, 2> bend = {});
    void add_cell(std::size_t cell, double coefficient, std::array<double, 2> bend = {});
    void scatter(const std::vector<double>& x, Grid& grid) const;
    void add_balances();
    void add_ramps();
    void add_reserve(std::size_t period);
    void add_reservoir(std::size_t hydro, double worth);
    [[nodiscard]] double storage(const std::vector<double>& x, std::size_t hydro,
                                 std::size_t periods_done) const;

    std::vector<Index> of_cell_, storages_, balance_rows_, water_rows_;
};

} // namespace gdmocde::detail
