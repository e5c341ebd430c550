// How a component states its part of the problem. Two things read this one statement: a Check, of
// which the audit is one, and the Record that both numerical cores, the bounds and the prices use.
#pragma once

#include "gdmocde/schedule.hpp"
#include "model/duals.hpp"
#include "model/problem.hpp"
#include "support/span.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace gdmocde::detail {

/// A cell of the grid or, from the grid's size upwards, an auxiliary value such as a storage.
using Column = std::size_t;
inline constexpr Column no_column = ~Column{0};

struct Term {
    Column column;
    double coefficient;
};

/// A smooth function of the columns of a row's first terms, which adds to the row.
class Nonlinear {
  public:
    struct Entry {
        std::size_t first, second;
        double value;
    };
    struct Shape {
        /// For each argument: taking bend[0] (x - x0)^2 from the function makes it concave, and
        /// adding bend[1] (x - x0)^2 makes it convex.
        std::vector<std::array<double, 2>> bends;
        /// One triangle of its negated Hessian, made positive semidefinite.
        std::vector<Entry> curvature;
    };

    virtual ~Nonlinear() = default;
    [[nodiscard]] virtual std::size_t arity() const = 0;
    /// Returns the value, and writes the derivative by each argument.
    virtual double evaluate(const Problem& problem, const double* arguments,
                            double* slopes) const = 0;
    [[nodiscard]] virtual Shape shape(const Problem& problem) const = 0;
};

/// limits.low <= constant + terms + nonlinear <= limits.high.
struct Row {
    const Constraint* constraint;
    std::size_t owner; ///< In Problem::names, or `whole_system`.
    std::size_t period;
    Interval limits;
    double constant = 0;
    double megawatts = 1;       ///< Roughly what one unit of the row stands for.
    Column defines = no_column; ///< The column that follows from the others by this equation.
    const Nonlinear* nonlinear = nullptr;
    bool firm = false;       ///< Whether it can always be met, and so needs no elastic slack.
    bool idle = false;       ///< Whether its margin is of interest only when it is violated.
    std::size_t member = 0;  ///< Must differ among a period's rows of one constraint and owner.
    std::size_t periods = 1; ///< How many it spans, from `period` on.
    /// With a penalty a linear row may be missed: each unit costs this for each hour of a period.
    double penalty = unlimited;

    [[nodiscard]] RowKey key() const {
        const auto index = [](std::size_t value) { return static_cast<std::uint32_t>(value); };
        return {constraint, index(owner), index(period), index(periods), index(member)};
    }
};

struct Auxiliary {
    Interval limits;                       ///< Finite, and implied by the rows.
    double value = 0;                      ///< In the schedule at hand, unless a row defines it.
    double megawatts = 1;                  ///< Roughly what one unit of it stands for.
    Interval reach{-unlimited, unlimited}; ///< Tighter limits, for the bound alone.
};

/// constant + terms, of which those on `no_column` are left out.
struct Affine {
    double constant = 0;
    std::array<Term, 2> terms{{{no_column, 0}, {no_column, 0}}};
};

/// One of two ways for a plant to run in a period, as limits on some of its columns.
struct Restriction {
    Column column;
    Interval limits;
    bool decisive = true; ///< False where it follows from the others, and only helps the solver.
};

/// Linear rows that are long and seldom bind. A solve takes each up once it is violated.
class LazyRows {
  public:
    virtual ~LazyRows() = default;
    /// A period's k-th row, without its constant. Its member is k, and no other component's rows
    /// have its constraint.
    [[nodiscard]] virtual Row row(std::size_t period, std::size_t k) const = 0;
    /// Writes a row's terms, and returns its constant.
    virtual double expand(const Problem& problem, std::size_t period, std::size_t k,
                          std::vector<Term>& terms) const = 0;
    /// The values of all of a period's rows, sooner than their terms would give them.
    virtual void evaluate(const Problem& problem, const Grid& x, std::size_t period,
                          std::vector<double>& values) const = 0;
};

class Statement {
  public:
    explicit Statement(const Problem& given) : problem(given) {}
    virtual ~Statement() = default;

    /// A column's value in the schedule at hand; 0 where there is none.
    [[nodiscard]] virtual double value(Column /*column*/) const { return 0; }
    virtual Column auxiliary(const Auxiliary& column) = 0;
    void row(const Row& given, Span<Term> terms) {
        given.penalty < unlimited ? soft_row(given, terms) : hard_row(given, terms);
    }
    /// A row that no column enters, because the commitment alone decides it.
    virtual void fact(const Row& given) { row(given, {}); }
    virtual void lazy_rows(const LazyRows& /*rows*/) {}
    /// The columns keep to all of one list of limits, or to all of the other.
    virtual void either(Span<Restriction> /*first*/, Span<Restriction> /*second*/) {}

    /// Adds an hourly cost and emission for each unit of a column.
    virtual void charge(std::size_t /*owner*/, std::size_t /*period*/, Column /*column*/,
                        Weights /*rate*/) {}
    /// Adds a cost and an emission that no column changes.
    virtual void charge_once(std::size_t /*owner*/, std::size_t /*period*/, Weights /*amount*/) {}

    /// The plant holds the least of `pieces` as reserve.
    virtual void hold_reserve(std::size_t /*owner*/, std::size_t /*period*/,
                              Span<Affine> /*pieces*/) {}
    /// A row on all the reserve that plants hold in its period.
    virtual void reserve_row(const Row& /*row*/) {}

    /// Reports a value that follows from the decisions in a table of the schedule.
    virtual void record(Table Schedule::* /*table*/, std::size_t /*row*/, std::size_t /*period*/,
                        double /*value*/) {}
    /// The same for the values of lazy rows, which go to the given rows of the table.
    virtual void record(Table Schedule::* /*table*/, const std::vector<std::size_t>& /*rows*/,
                        const LazyRows& /*values*/, const Constraint& /*mismatch*/) {}
    /// A cell keeps out of its column's zones.
    virtual void avoid_zones(const Row& /*row*/, Column /*cell*/) {}

    /// The limits and zones that the Problem holds for a column of the grid.
    void limit_cell(const Constraint& limits, const Constraint& zones, std::size_t owner,
                    std::size_t period, std::size_t column);

    const Problem& problem;

  protected:
    virtual void hard_row(const Row& row, Span<Term> terms) = 0;
    /// The values that a column can take, for a reader that keeps track of them.
    [[nodiscard]] virtual Interval range_of(Column /*column*/) const { return {}; }
    [[nodiscard]] Interval range(double constant, Span<Term> terms) const;

  private:
    void soft_row(Row given, Span<Term> terms);
};

/// A part of the system. It sets its columns of the Problem when it is made.
class Component {
  public:
    virtual ~Component() = default;
    virtual void state(Statement& statement) const = 0;

    /// Whether repair and the vector kernels account for all that it states. Unless every
    /// component says so, each candidate is checked against the whole statement.
    [[nodiscard]] virtual bool has_fast_path() const { return false; }
    /// Removes from its own columns what rounding has left.
    virtual void tidy(const Problem& /*problem*/, Grid& /*x*/) const {}
    /// Turns its rows' duals into prices. Those of earlier components are there already.
    virtual void price(const Problem& /*problem*/, const Duals& /*duals*/,
                       const Schedule& /*schedule*/, Prices& /*prices*/) const {}
};

} // namespace gdmocde::detail
