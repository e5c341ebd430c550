// The linear relaxation of one goal, over the states in doubt, and the bound that it leads to.
#pragma once

#include "commitment/formulation.hpp"
#include "gdmocde/result.hpp"
#include "support/stopwatch.hpp"

#include <cstdint>
#include <memory>
#include <vector>

namespace gdmocde::detail {

struct Root {
    /// The programme allows every commitment in `known`. With `all_states`, or for a fleet that is
    /// not large, it allows every other too.
    Root(const Fleet& fleet, const Goal& goal, const Hints& hints,
         const std::vector<StateTable>& known, bool all_states, const Stopwatch& clock);

    std::unique_ptr<Formulation> formulation;
    bool solved = false;
    bool contradictory = false; ///< Whether the rows that cannot be missed contradict each other.
    bool whole = false;         ///< Whether the programme allows every commitment.
    bool is_entangled = false;  ///< Whether it is solved by stretches, the whole being too slow.
    double penalty;             ///< On each MW by which a row is missed.
    double value = -unlimited;
    double floor = -unlimited; ///< The higher of `value` and `proven`.
    double limit_price = 0;
    std::vector<double> x;           ///< By column.
    std::vector<double> multipliers; ///< By row.
    std::vector<double> prices;      ///< The same, for the system's rows alone.
    /// Over all commitments, without the goal's limit. The limit's price is in the weights.
    Bound bound{{1, 0}, -unlimited};

    double proven = -unlimited; ///< What that bound proves of the goal.
    /// By unit and period: what being offline, and online, adds to `proven` at least.
    std::vector<std::vector<std::array<double, 2>>> regrets;

    /// The Lagrangian bound at `prices`. It holds for any weights. With `plans`, it also gives the
    /// units' own best plans, and sets `regrets`.
    double bound_at(Weights weights, StateTable* plans = nullptr);

  private:
    /// Returns whether any plan was missing.
    bool admit_plans(const StateTable& plans, StateTable& doubted) const;
    void admit_cheap_plans(std::vector<double> before, double share, StateTable& doubted);
    void solve_programme(const Goal& goal, const StateTable& doubted, const Stopwatch& clock);
    /// These set `x`, `value` and `multipliers`, and return whether they could.
    bool relax(const std::vector<double>& costs, const std::vector<Interval>& limits,
               const Stopwatch& clock);
    bool solve_whole(const std::vector<double>& costs, const std::vector<Interval>& limits,
                     std::int64_t work, const Stopwatch& clock);
    bool solve_stretches(const std::vector<double>& costs, const std::vector<Interval>& limits,
                         const Stopwatch& clock);

    const Fleet& fleet_;
};

} // namespace gdmocde::detail
