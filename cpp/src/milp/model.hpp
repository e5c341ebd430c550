// A mixed-integer linear program with two objectives, and the smaller one that is left of it
// when some columns are fixed.
#pragma once

#include "milp/sparse.hpp"
#include "model/curve.hpp"

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <unordered_set>
#include <vector>

namespace gdmocde::detail::milp {

/// The unit of a row or column that belongs to the system, or the period of one that has none.
inline constexpr int shared = -1;

/// A sum of columns and a constant. A column may appear more than once.
struct Linear {
    Linear(double value = 0) : constant(value) {}
    static Linear of(int column) {
        Linear sum;
        sum.terms.push_back({column, 1});
        return sum;
    }

    Linear& add(const Linear& other, double factor = 1) {
        if (factor == 0) return *this;
        for (const Entry& term : other.terms) terms.push_back({term.index, factor * term.value});
        constant += factor * other.constant;
        return *this;
    }
    [[nodiscard]] bool is_constant() const { return terms.empty(); }
    [[nodiscard]] double at(const std::vector<double>& x) const {
        double sum = constant;
        for (const Entry& term : terms) sum += term.value * x[term.index];
        return sum;
    }

    std::vector<Entry> terms;
    double constant;
};

inline Linear operator+(Linear a, const Linear& b) { return std::move(a.add(b)); }
inline Linear operator-(Linear a, const Linear& b) { return std::move(a.add(b, -1)); }
inline Linear operator*(double factor, const Linear& a) {
    return std::move(Linear().add(a, factor));
}

enum class Role : std::uint8_t {
    dispatch,   ///< Continuous.
    transition, ///< Follows from the commitment: a start, or its kind.
    slack,      ///< Lets a row be missed, at a penalty.
    count,      ///< Integer: how many of a class of like units are online.
    online,     ///< Binary: a unit's state.
    mode        ///< Binary: a side of a zone, a fuel, charging, pumping.
};

/// A state this close to 0 or 1 moves even a large unit by less than the audit's tolerance.
inline constexpr double integrality = 1e-9;

inline bool is_integer(Role role) { return role >= Role::count; }

/// Names a column or a row in every model that has it. It is a hash, and serves only for guesses: a
/// basis to start from, or what a branch will cost.
using Key = std::uint64_t;
Key key_of(std::initializer_list<std::uint64_t> parts);

/// What a column and a row have in common: a row's value can be branched on like a column's.
struct Variable {
    Interval bounds;
    Role role = Role::dispatch;
    int unit = shared, period = shared;
    double size = 1; ///< Roughly the MW that an integer switches, or a unit of a row is.
    Key key = 0;     ///< Without one, a model makes it from the position.
};

struct Model {
    int add_column(Variable column);
    /// Bounds that no values of the columns can pass may be infinite.
    int add_row(const Linear& sum, Variable row);
    /// Adds `sum` times {cost, emission} to the objectives. Column 0 carries their constants.
    void charge(const Linear& sum, Weights amounts);
    [[nodiscard]] Interval range(const Linear& sum) const;
    [[nodiscard]] std::vector<Interval> bounds() const;
    /// Whether x keeps a row, but for what rounding leaves in a solution.
    [[nodiscard]] bool keeps(int row, const std::vector<double>& x) const;

    std::vector<Variable> columns, rows;
    std::vector<Weights> charges; ///< By column.
    Matrix matrix;                ///< By row.

  private:
    SparseVector merged_;
};

/// The rows and columns of a model that still matter within narrower bounds.
struct Subproblem {
    std::vector<Variable> variables; ///< The columns in order of period, then the rows.
    std::vector<int> origins;        ///< Each one's index among the model's columns or rows, or -1.
    std::vector<double> costs;       ///< By column.
    std::vector<double> duals;       ///< By row: a guess at an equation's dual, or 0.
    Matrix matrix;
    double offset = 0;
    std::vector<double> fixed; ///< A value for each of the model's columns that is left out.

    [[nodiscard]] int columns() const { return length(costs); }
};

/// A relaxation's solution with whole integers, if its only fractions are modes that can be rounded
/// with no other change, as that of a battery which only charges. Nothing if it misses a row, such
/// as one that was added after it.
std::optional<std::vector<double>> rounded(const Model& model, std::vector<double> x);

/// The columns that are basic, and the rows that are not. So a new column starts at a bound, and a
/// new row with the dual 0.
using Basis = std::unordered_set<Key>;

/// Removes fixed columns and redundant rows. Nothing if the bounds contradict a row. Only rows of
/// units narrow the bounds, so the duals of the system's rows hold for the model too. `duals` are
/// guesses at those; a row that has one becomes an equation, with a column for its value.
std::optional<Subproblem> presolve(const Model& model, const std::vector<double>& costs,
                                   std::vector<Interval> bounds, const std::vector<double>& duals);

} // namespace gdmocde::detail::milp
