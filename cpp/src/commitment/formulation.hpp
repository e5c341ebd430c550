// The case as a MILP. The thermal units come from unit_rows.hpp, and all else from the record.
// Every feasible schedule with the allowed states is a solution of no higher cost or emission:
// curves are replaced by under-estimators, and the loss and hydro power by planes on either side.
// Those planes and the lazy rows are added once they are violated.
#pragma once

#include "commitment/fleet.hpp"
#include "commitment/unit_dp.hpp"
#include "commitment/unit_rows.hpp"
#include "milp/model.hpp"
#include "model/lazy_set.hpp"

#include <memory>
#include <vector>

namespace gdmocde::detail {

/// A linear bound on one of the record's nonlinear functions, or its tangent.
struct Plane {
    enum class Kind : std::uint8_t { above, below, tangent };

    Kind kind;
    std::size_t function;      ///< In Record::curved.
    std::vector<double> point; ///< The arguments at which it touches.
    double dual = 0;
};

/// What one relaxation tells the next.
struct DualStart {
    Duals duals; ///< Of the system's rows. Each lazy row in use is listed, even at 0.
    std::vector<Plane> planes{};
    std::vector<UnitPrices> unit_prices{}; ///< What all those pay each unit.
    std::shared_ptr<const milp::Basis> basis{};

    /// Leaves the basis as it is.
    void add(const DualStart& other, double factor);
    /// Keeps its rows and planes, with the duals of an earlier start that had no more of them.
    void take_duals(const DualStart& earlier);
};

class Formulation {
  public:
    /// A column that lets a row be missed, at a penalty.
    struct Slack {
        int column;
        RowKey row;
        double megawatts;
        bool lacking; ///< Whether it stands for too little, and not for too much.
    };

    /// A coefficient of a system row on a unit's output or reserve.
    struct Coupling {
        int row, unit, period;
        bool is_reserve;
        double factor;
    };

    /// It holds the lazy rows and the planes of `start`. Without `states` the units are left out,
    /// but for their couplings.
    Formulation(const Fleet& fleet, const StateTable& states, const Limit& limit,
                const DualStart& start, const std::vector<HeldOutputs>& held = {});

    /// Adds the rows that x violates, and returns whether there are any. With `closely`, it also
    /// adds lazy rows that nearly bind, and planes that cut off little.
    bool separate(const std::vector<double>& x, bool closely);
    void drop_slack(const std::vector<double>& x, Duals& duals) const {
        if (!record_.lazy.empty()) lazy_.drop_slack(grid(x), duals, true);
    }
    /// Holds each battery at rest wherever its limits allow that, or frees it again. While they
    /// rest, the MILP is no relaxation and gives no bound.
    void rest_batteries(bool rest);
    [[nodiscard]] const StateTable& allowed() const { return states_; }
    [[nodiscard]] std::size_t lazy_rows() const { return lazy_.rows().size(); }
    /// The tangent of each nonlinear function at x. With them in place of the planes the MILP is
    /// no longer a relaxation, but it can no longer waste power either.
    [[nodiscard]] std::vector<Plane> tangents(const std::vector<double>& x) const;
    /// Whether x strays from the loss or hydro power by more than the planes' own error.
    [[nodiscard]] bool wastes(const std::vector<double>& x) const;

    /// The objective, with `penalty` on each MW of slack.
    [[nodiscard]] std::vector<double> costs(Weights weights, double penalty) const;
    /// Whether x uses a slack.
    [[nodiscard]] bool misses(const std::vector<double>& x) const;
    /// No solution has a higher weighted sum.
    [[nodiscard]] double most(Weights weights) const;
    [[nodiscard]] Grid grid(const std::vector<double>& x) const;
    [[nodiscard]] StateTable states(const std::vector<double>& x) const;

    /// From duals by key to duals by row, and back. The limit's row is left out.
    [[nodiscard]] std::vector<double> by_row(const DualStart& start) const;
    [[nodiscard]] DualStart by_key(const std::vector<double>& duals) const;
    [[nodiscard]] std::vector<UnitPrices> unit_prices(const std::vector<double>& duals) const;
    /// The bound at the duals of the system's rows, given the values of the units' best plans
    /// there. The limit's dual counts only through the weights.
    [[nodiscard]] double lagrangian(Weights weights, std::vector<double> y,
                                    const std::vector<double>& plan_values) const;

    milp::Model model;
    int first_system_row = 0, limit_row = -1;
    std::vector<Slack> slacks;
    std::vector<Coupling> couplings;

  private:
    using Terms = std::vector<Record::Term>;
    /// constant + terms.
    struct LinearForm {
        double constant;
        Terms terms;
    };

    void add_units(const std::vector<HeldOutputs>& held);
    [[nodiscard]] bool is_of_unit(std::size_t variable) const {
        return owners_[variable].unit != milp::shared;
    }
    void add_record_row(std::size_t number);
    void add_choice(std::size_t number);
    void add_lazy_row(const RowKey& key);
    void add_limit(const Limit& limit);
    /// Adds a column of the system. `owner` and `number` tell it from the others of its kind.
    enum class Kind : std::uint8_t { variable, choice, function, count };
    int add_column(milp::Variable column, Kind kind, std::size_t owner, std::size_t number = 0);
    /// Adds the row `sum` + terms, and returns its number. `variant` tells apart rows of one key.
    int add_row(const Record::Row& row, Span<Record::Term> terms, milp::Linear sum = {},
                milp::Key variant = 0);

    /// The value of a nonlinear function is `rest` less `bend` times the square of its last
    /// argument's distance from its lower limit. Planes above it have only the rest to follow.
    struct Function {
        milp::Linear value;
        int rest;
        double bend = 0;
        double width = 0; ///< Of the values that it can take.

        /// What a plane must cut off in order to be added.
        [[nodiscard]] double tolerance(bool closely) const;
    };

    milp::Linear add_function(std::size_t function);
    [[nodiscard]] double separable_bend(std::size_t function) const;
    /// What a plane bounds.
    [[nodiscard]] milp::Linear subject_of(const Plane& plane) const;
    bool separate_planes(const std::vector<double>& x, bool closely);
    void add_plane(const Plane& plane);
    [[nodiscard]] LinearForm form_of(const Plane& plane) const;
    /// Each argument of a function: its record variable or `none`, and its range.
    [[nodiscard]] std::pair<Record::Index, Interval> argument(std::size_t function,
                                                              std::size_t k) const;
    /// Their values at x, or without one the middles of their ranges.
    [[nodiscard]] std::vector<double> arguments(std::size_t function,
                                                const std::vector<double>& x) const;

    const Fleet& fleet_;
    const Record& record_;
    StateTable states_;
    std::vector<milp::Linear> variables_; ///< The record's, in the model's columns.
    std::vector<Coupling> owners_;        ///< By the record's variable: whose it is, if a unit's.
    std::vector<std::pair<RowKey, int>> keyed_rows_;
    LazySet lazy_;
    std::vector<Function> functions_;
    std::vector<std::pair<Plane, int>> planes_; ///< With their rows.
    /// Whether tangents stand in for the planes, which would hold a solution at their point.
    bool is_linearised_;
};

} // namespace gdmocde::detail
