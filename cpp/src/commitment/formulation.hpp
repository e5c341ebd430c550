// The case as a mixed-integer linear programme. The thermal units come from unit_rows.hpp, and all
// else from the components' own statement. Every feasible schedule with the allowed states is a
// solution of no higher cost or emission: curves are replaced by their outlines, and the loss and
// hydro power by planes on either side. Those planes and the lines' limits are added as needed.
#pragma once

#include "commitment/fleet.hpp"
#include "commitment/unit_programme.hpp"
#include "milp/model.hpp"
#include "model/statement.hpp"

#include <map>
#include <set>
#include <vector>

namespace gdmocde::detail {

/// A row that is added once it is needed.
struct Cut {
    enum class Kind { lazy, above, below, tangent };

    Kind kind;
    int index;                   ///< Of a family of lazy rows, or of a nonlinear row.
    int period = 0, member = 0;  ///< Of a lazy row.
    std::vector<double> point{}; ///< Where a plane touches.
    double price = 0;
};

/// What one solve tells the next: the multipliers of the system's rows, and its cuts.
struct Hints {
    std::vector<double> prices;
    std::vector<Cut> cuts;
    std::vector<UnitPrices> unit_prices{};
};

class Formulation final : private Statement {
  public:
    /// A column that lets a row be missed.
    struct Shortfall {
        int column;
        Row row;
        bool lacking; ///< Whether it stands for too little, and not for too much.
    };

    Formulation(const Fleet& fleet, const StateTable& states, const Goal& goal,
                const std::vector<Cut>& cuts);

    /// Adds the rows that x violates, and returns whether there are any. With `closely`, it also
    /// adds lines that are nearly full, and planes that cut off little.
    bool separate(const std::vector<double>& x, bool closely);
    /// Cuts that replace each nonlinear row by its tangent at x. With them the
    /// programme is no longer a relaxation, but it can no longer waste power either.
    [[nodiscard]] std::vector<Cut> tangents(const std::vector<double>& x) const;
    /// Whether x strays from the loss or hydro power by more than the planes' own error.
    [[nodiscard]] bool wastes(const std::vector<double>& x) const;

    /// The objective, with `penalty` on each MW by which a row is missed.
    [[nodiscard]] std::vector<double> costs(Weights weights, double penalty) const;
    /// Whether x misses a row, at the penalty.
    [[nodiscard]] bool misses(const std::vector<double>& x) const;
    /// No solution has a higher weighted sum.
    [[nodiscard]] double most(Weights weights) const;
    [[nodiscard]] Grid grid(const std::vector<double>& x) const;
    [[nodiscard]] StateTable commitment(const std::vector<double>& x) const;

    /// Multipliers by row from hints, and back.
    [[nodiscard]] std::vector<double> prices(const Hints& hints) const;
    [[nodiscard]] Hints hints(const std::vector<double>& prices) const;
    /// Multipliers by row from one price of energy and one of reserve for each period.
    [[nodiscard]] std::vector<double> prices(const UnitPrices& uniform) const;
    /// What the multipliers of the system's rows pay each unit. The goal's limit is left out.
    [[nodiscard]] std::vector<UnitPrices> unit_prices(const std::vector<double>& prices) const;

    milp::Model model;
    int first_system_row = 0, limit_row = -1;
    std::vector<Shortfall> shortfalls;
    std::vector<std::pair<int, Row>> elastic_rows; ///< With their numbers.

  private:
    struct Coupling {
        int row, unit, period;
        double factor;
    };
    /// A nonlinear function, and the column that stands for its value.
    struct Curved {
        const Nonlinear* function;
        const Nonlinear::Shape* shape;
        std::vector<Column> arguments;
        Column value;
        Row row;
    };
    /// constant + terms.
    struct Plane {
        double constant;
        std::vector<Term> terms;
    };

    [[nodiscard]] double value(Column /*column*/) const override { return 0; }
    Column auxiliary(const Auxiliary& column) override;
    void row(const Row& row, Span<Term> terms) override;
    void lazy_rows(const LazyRows& rows) override { lazy_.push_back(&rows); }
    void either(Span<Restriction> first, Span<Restriction> second) override;
    void charge(std::size_t owner, std::size_t period, Column column, Weights rate) override;
    void charge_once(std::size_t owner, std::size_t period, Weights amount) override;
    void limit_emission(const Row& /*row*/) override {}
    void hold_reserve(std::size_t owner, std::size_t period, Span<Affine> pieces) override;
    void reserve_row(const Row& row) override;
    void avoid_zones(const Row& row, Column cell) override;

    void add_units();
    void add_limit(const Goal& goal);
    milp::Linear sum_of(Span<Term> terms, std::size_t period);
    int add_row(const Row& row, Span<Term> terms, bool elastic);
    int add_row(const Row& row, milp::Linear sum, bool elastic);
    Column add_curved(const Row& row, Span<Term> terms);
    [[nodiscard]] Plane plane(const Curved& curved, const Cut& cut) const;
    [[nodiscard]] std::vector<double> arguments(const Curved& curved,
                                                const std::vector<double>& x) const;
    void add_cut(const Cut& cut);
    bool separate_lazy(const std::vector<double>& x, double margin);

    const Fleet& fleet_;
    StateTable states_;
    std::vector<milp::Linear> columns_; ///< By the statement's column.
    std::vector<Interval> ranges_;      ///< The same, whatever the states.
    std::vector<milp::Linear> reserve_; ///< By period.
    std::vector<Coupling> couplings_;
    std::vector<int> reserve_rows_, stated_rows_, cut_rows_;
    std::vector<std::pair<int, int>> balance_rows_; ///< With their periods.
    std::vector<const LazyRows*> lazy_;
    std::set<std::array<int, 3>> taken_;
    std::vector<Curved> curved_;
    std::map<const Nonlinear*, Nonlinear::Shape> shapes_;
    std::vector<Cut> cuts_;
    /// Whether tangents stand in for the planes, which would hold a solution at their point.
    bool is_linearised_ = false;
};

} // namespace gdmocde::detail
