// The components' statement as a smooth mathematical programme, for the interior-point method and
// the Lagrangian bound. Fixed columns and rows that cannot bind are left out. Zones, modes and the
// emission cap are left to the callers.
#pragma once

#include "model/statement.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

/// Values of the variables, and multipliers of the rows in objective units per hour.
struct Point {
    std::vector<double> x;
    /// One for each row, then one for each lazy row, which is 0 unless the row is in use. A
    /// shorter list means that none is.
    std::vector<double> y;
};

class Program {
  public:
    using Index = std::uint32_t;
    static constexpr Index none = ~Index{0};

    /// A column that is not fixed. The cells of the grid come first.
    struct Variable {
        Interval limits;
        double megawatts; ///< Roughly what one unit of it stands for.
        Index cell = none;
        Index column = none;
        Weights rate{0, 0}; ///< Hourly cost and emission of each unit, beside a cell's curve.
    };

    struct Row {
        const Constraint* constraint;
        Index owner; ///< In Problem::names, or `none`.
        Index period;
        Interval limits;
        double megawatts;
        double constant; ///< With what fixed columns add.
        bool elastic;    ///< Whether it may be violated at a penalty.
        Index curved = none;
    };

    struct Term {
        Index variable;
        double coefficient;
    };

    /// An argument of a nonlinear row: one of the row's terms, or a fixed value.
    struct Argument {
        Index term;
        double fixed;
        std::array<double, 2> bend; ///< As in Nonlinear::Shape.
    };
    struct Curved {
        const Nonlinear* function;
        Index row, first_argument;
        bool one_sided; ///< Whether a negative multiplier makes the programme non-convex.
    };
    /// An entry of a row's negated Hessian, made positive semidefinite.
    struct Curvature {
        Index row, first, second;
        double value;
    };

    struct Box {
        Index variable;
        Interval limits;
        bool decisive = true;
    };
    /// The variables keep to all the boxes of one of the two modes.
    using Choice = std::array<std::vector<Box>, 2>;

    explicit Program(const Problem& given);

    /// The same with some lazy rows after its own rows.
    [[nodiscard]] Program with_lazy(const std::vector<Index>& chosen) const;
    /// Drops the other variables, none of which may enter a nonlinear row. What is left serves the
    /// interior-point method alone: cells, reaches and choices are forgotten.
    void keep_variables(const std::vector<bool>& stays);
    [[nodiscard]] std::size_t lazy_count() const { return lazy_per_period * problem.periods; }
    /// Lazy rows are numbered by period, and within a period in the order stated.
    [[nodiscard]] detail::Row lazy_row(std::size_t number) const;
    /// The values of a period's lazy rows at a grid.
    void lazy_values(const Grid& x, std::size_t period, std::vector<double>& values) const;
    /// The lazy rows whose multipliers are not 0.
    [[nodiscard]] std::vector<Index> lazy_in_use(const Point& point) const;
    /// A point of this programme as one of with_lazy(chosen).
    [[nodiscard]] Point restricted(const Point& point, const std::vector<Index>& chosen) const;
    /// The reverse.
    [[nodiscard]] Point widened(const Point& narrow, const std::vector<Index>& chosen) const;

    /// The rows' values and the terms' derivatives at x.
    void linearise(const std::vector<double>& x, std::vector<double>& scratch,
                   std::vector<double>& values, std::vector<double>& derivatives) const;
    /// What the point's multipliers, lazy ones too, pay for each unit of each variable.
    [[nodiscard]] std::vector<double> prices(const Point& point) const;
    /// Cost and emission over the horizon at x, on the true curves.
    [[nodiscard]] Weights totals(const std::vector<double>& x) const;
    void to_grid(const std::vector<double>& x, Grid& grid) const;
    void from_grid(const Grid& grid, std::vector<double>& x) const;
    /// Every multiplier that is not 0, with its row's name.
    [[nodiscard]] std::vector<Multiplier> multipliers(const Point& point) const;

    [[nodiscard]] bool is_one_sided(std::size_t row) const {
        return row < rows.size() && rows[row].curved != none && curved[rows[row].curved].one_sided;
    }
    /// Of the area in which the loss is drawn.
    [[nodiscard]] Index balance_row(std::size_t period) const { return balance_rows[period]; }
    [[nodiscard]] Index water_row(std::size_t hydro, std::size_t period) const {
        return water_rows[hydro * problem.periods + period];
    }

    const Problem& problem;
    std::vector<Variable> variables;
    std::vector<Index> of_cell; ///< Each cell's variable, or `none`.
    std::vector<Box> reaches;   ///< Tighter limits that the rows imply, for the bound.
    std::vector<Row> rows;
    std::vector<Term> terms;
    std::vector<Index> starts{0}; ///< Of each row's terms.
    std::vector<Curved> curved;
    std::vector<Argument> arguments;
    std::vector<Curvature> curvatures;
    std::vector<Choice> choices;
    std::vector<const LazyRows*> lazy;
    std::size_t lazy_per_period = 0;
    Index rows_taken_up = 0; ///< The last rows, which with_lazy has added in order of period.
    std::vector<Index> balance_rows, water_rows; ///< By area or reservoir, then by period.
    std::vector<Index> reserve_rows;             ///< By period; `none` where no reserve is asked.

    Weights fixed_totals{0, 0}; ///< Over the horizon: what no variable changes.
    std::array<bool, 2> has_objective{false, false}; ///< Whether any cost, or emission, is stated.
    double typical_power = 1;                        ///< A plant's mean range.
    bool loss_is_convex = true;

  private:
    /// A lazy row's family, and its number there within a period.
    [[nodiscard]] std::pair<const LazyRows*, std::size_t> lazy_place(std::size_t number) const;
};

} // namespace gdmocde::detail
