// The components' statement, recorded once with a key for each row. Both numerical cores build from
// it, and the bounds, prices and proofs read it. Fixed columns and rows that cannot bind are left
// out. Zones and the emission cap are left to the searches.
#pragma once

#include "model/statement.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace gdmocde::detail {

/// Values of a record's variables, and duals of its rows in objective units per hour.
struct Point {
    std::vector<double> x;
    std::vector<double> y; ///< By row. Empty where no duals are known.
    Duals lazy{};          ///< Of the lazy rows in use.
};

class Record {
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

    struct Row : RowKey {
        Interval limits; ///< Finite: a side that is out of reach is drawn in.
        double megawatts;
        double constant; ///< With what fixed columns add.
        bool elastic;    ///< Whether a core may miss it, at a price that it chooses.
        bool stores;     ///< Whether it carries water or energy from one period to the next.
        std::array<bool, 2> drawn_in;
        Index curved = none;

        /// Without the sides that are out of reach.
        [[nodiscard]] Interval sides() const {
            return {drawn_in[0] ? -unlimited : limits.low, drawn_in[1] ? unlimited : limits.high};
        }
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
        bool one_sided; ///< Whether a negative dual makes the problem non-convex.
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

    /// A variable that stands for the reserve of a thermal unit.
    struct UnitReserve {
        Index variable, unit, period;
    };

    /// With `leave_unit_reserve`, each thermal unit's reserve is a variable without rows, for the
    /// caller to replace by its own.
    explicit Record(const Problem& given, bool leave_unit_reserve = false);

    /// The lazy rows that a key belongs to, if any.
    [[nodiscard]] const LazyRows* family_of(const RowKey& key) const;
    /// A lazy row, whose terms it appends to `found`.
    Row lazy_row(const RowKey& key, std::vector<Term>& found) const;
    /// The same record with some lazy rows after its own, and a point as one of that record.
    [[nodiscard]] std::pair<Record, Point> with_lazy(const std::vector<RowKey>& keys,
                                                     const Point& point) const;
    /// The same for the point's own lazy rows.
    [[nodiscard]] std::pair<Record, Point> with_lazy(const Point& point) const {
        return with_lazy({point.lazy.begin(), point.lazy.end()}, point);
    }
    /// The reverse, for a point of with_lazy(keys).
    [[nodiscard]] Point without_lazy(const std::vector<RowKey>& keys, Point point) const;
    /// Drops the other variables, none of which may enter a nonlinear row. What is left serves the
    /// interior-point method alone: cells, reaches and choices are forgotten.
    void keep_variables(const std::vector<bool>& stays);

    /// The rows' values and the terms' derivatives at x.
    void linearise(const std::vector<double>& x, std::vector<double>& scratch,
                   std::vector<double>& values, std::vector<double>& derivatives) const;
    /// What the point's duals, lazy ones too, pay for each unit of each variable.
    [[nodiscard]] std::vector<double> prices(const Point& point) const;
    /// Cost and emission over the horizon at x, on the true curves.
    [[nodiscard]] Weights totals(const std::vector<double>& x) const;
    void to_grid(const std::vector<double>& x, Grid& grid) const;
    void from_grid(const Grid& grid, std::vector<double>& x) const;
    /// The point's duals that are not 0, by key: in that form they serve any record of the case.
    [[nodiscard]] Duals duals(const Point& point) const;
    void set_duals(const Duals& given, Point& point) const;

    [[nodiscard]] bool is_one_sided(std::size_t row) const {
        return rows[row].curved != none && curved[rows[row].curved].one_sided;
    }
    /// Whether such a row has a negative dual, which means that wasting power would pay.
    [[nodiscard]] bool has_negative_price(const Point& point) const;
    /// Of the area in which the loss is drawn.
    [[nodiscard]] Index balance_row(std::size_t period) const { return balance_rows[period]; }
    [[nodiscard]] Index water_row(std::size_t hydro, std::size_t period) const {
        return water_rows[hydro * problem.periods + period];
    }

    const Problem& problem;
    std::vector<Variable> variables;
    std::vector<Index> of_cell; ///< Each cell's variable or `none`, and then each auxiliary's.
    std::vector<Box> reaches;   ///< Tighter limits that the rows imply, for the bound.
    std::vector<Row> rows;
    std::vector<Term> terms;
    std::vector<Index> starts{0}; ///< Of each row's terms.
    std::vector<Curved> curved;
    std::vector<Argument> arguments;
    std::vector<Curvature> curvatures;
    std::vector<Choice> choices;
    std::vector<const LazyRows*> lazy;
    std::vector<UnitReserve> unit_reserves;
    Index rows_taken_up = 0; ///< The last rows, which with_lazy has added in order of period.
    std::vector<Index> balance_rows, water_rows; ///< By area or reservoir, then by period.

    Weights fixed_totals{0, 0}; ///< Over the horizon: what no variable changes.
    std::array<bool, 2> has_objective{false, false}; ///< Whether any cost, or emission, is stated.
    double typical_power = 1;                        ///< A plant's mean range.
    bool loss_is_convex = true;

  private:
    friend class Recorder;

    [[nodiscard]] Interval limits_of(Column column) const;
    /// A stated row in the record's variables, whose terms it appends to `found`.
    Row fold(const detail::Row& given, Span<detail::Term> stated, std::vector<Term>& found) const;

    std::vector<double> least_auxiliaries_; ///< The value of each one that is fixed.
};

} // namespace gdmocde::detail
