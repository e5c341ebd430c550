// The root relaxation of one scalarisation. It is solved over the core, which grows by the plans
// that the units make at its duals until none is missing. Those duals also give a Lagrangian bound
// over all commitments, and each state's reduced cost.
#pragma once

#include "commitment/formulation.hpp"
#include "gdmocde/result.hpp"
#include "milp/dual_simplex.hpp"

#include <cstdint>
#include <memory>
#include <vector>

namespace gdmocde::detail {

class Root {
  public:
    using Status = milp::DualSimplex::Outcome;

    /// The MILP allows every commitment in `known`. With `all_states`, or for a fleet that is not
    /// large, it allows every other too.
    Root(const Fleet& fleet, const Scalarisation& goal, const DualStart& start,
         const std::vector<StateTable>& known, bool all_states, const Stopwatch& clock);

    [[nodiscard]] bool is_solved() const { return status == Status::optimal; }
    /// The Lagrangian bound at `system_duals`. It holds for any weights, and follows the true
    /// curves closely. With `plans`, it keeps to the MILP's curves instead, gives the units' own
    /// best plans, and sets `reduced_costs`.
    double bound_at(Weights weights, StateTable* plans = nullptr);

    std::unique_ptr<Formulation> formulation;
    /// `infeasible` means that the rows without slacks contradict each other, within the core.
    Status status = Status::interrupted;
    bool has_all_states;     ///< Whether the MILP allows every commitment.
    bool is_divided = false; ///< Whether it is solved by blocks, the whole being too slow.
    double penalty;          ///< On each MW of slack.
    double value = -unlimited;
    double limit_price;
    std::int64_t work = 0;
    std::vector<double> x;            ///< By column.
    std::vector<double> duals;        ///< By row.
    milp::Basis basis;                ///< None if it was solved by blocks.
    std::vector<double> system_duals; ///< The same, with 0 for the units' rows.

    /// Over all commitments, without the limit. The limit's price is in the weights.
    Bound bound{{1, 0}, -unlimited};
    double proven = -unlimited; ///< What that bound proves of the scalarisation.
    double floor = -unlimited;  ///< The higher of `value` and `proven`.
    /// By unit and period: what being offline, and online, adds to `proven` at least.
    std::vector<std::vector<std::array<double, 2>>> reduced_costs;

  private:
    /// Returns whether any plan was missing from the core.
    bool admit_plans(StateTable plans, std::vector<double> centre, StateTable& core);
    void solve_and_separate(Weights weights, const StateTable& core);
    /// These set `x`, `value` and `duals`.
    Status relax(const std::vector<double>& costs, const std::vector<Interval>& bounds);
    Status relax_whole(const std::vector<double>& costs, const std::vector<Interval>& bounds,
                       std::int64_t most_work);
    bool relax_by_blocks(const std::vector<double>& costs, const std::vector<Interval>& bounds);

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    const Stopwatch& clock_;
};

} // namespace gdmocde::detail
