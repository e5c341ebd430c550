// The root relaxation of one scalarisation. It is solved over the core, which begins with the plans
// of a price ascent or of neighbours, and grows by those that the units make at its duals until
// none is missing. Those duals also give a Lagrangian bound over all commitments, and each state's
// reduced cost.
#pragma once

#include "commitment/formulation.hpp"
#include "commitment/workers.hpp"
#include "gdmocde/result.hpp"
#include "milp/dual_simplex.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gdmocde::detail {

class Root {
  public:
    using Status = milp::DualSimplex::Outcome;

    Root(const Fleet& fleet, const Scalarisation& goal, Workers workers);

    /// The MILP allows every commitment in `known`. With `all_states`, or for a fleet that is not
    /// large, it allows every other too. With `is_paced`, the rounds leave some of the time for a
    /// search. If one is cut off, the root is that of the round before.
    void relax(const DualStart& start, const std::vector<StateTable>& known, bool all_states,
               bool is_paced = false);
    /// Finds only the dispatch of one commitment, and no bound.
    void dispatch(const StateTable& commitment, const DualStart& start, bool batteries_rest);

    [[nodiscard]] bool is_solved() const { return status == Status::optimal; }
    /// The Lagrangian bound at `system_duals`, on curves close to the true ones. It holds for any
    /// weights.
    [[nodiscard]] double bound_at(Weights weights) const;
    /// What the next relaxation can start from.
    [[nodiscard]] DualStart last() const;

    std::unique_ptr<Formulation> formulation;
    /// `infeasible` means that the rows without slacks contradict each other, within the core.
    Status status = Status::interrupted;
    bool is_cut_off = false;     ///< Whether the clock has ended the rounds.
    bool has_all_states = false; ///< Whether the MILP allows every commitment.
    bool is_divided = false;     ///< Whether it is solved by blocks, the whole being too slow.
    double penalty;              ///< On each MW of slack.
    double value = -unlimited;
    double limit_price;
    std::int64_t work = 0;
    std::vector<double> x;     ///< By column.
    std::vector<double> duals; ///< By row.
    /// The same, with 0 for the units' rows; in the end, those with the best bound.
    std::vector<double> system_duals;
    std::shared_ptr<const milp::Basis> basis; ///< None if it was solved by blocks.

    /// Over all commitments, without the limit. The limit's price is in the weights.
    Bound bound{{1, 0}, -unlimited};
    double proven = -unlimited; ///< What that bound proves of the scalarisation.
    double floor = -unlimited;  ///< The higher of `value` and `proven`.
    /// By unit and period: what being offline, and online, adds to `proven` at least.
    std::vector<std::vector<std::array<double, 2>>> reduced_costs;

  private:
    void start_from(const DualStart& start);
    void formulate(const StateTable& states, const DualStart& start,
                   const std::vector<HeldOutputs>& held = {});
    /// Solves the relaxation and admits the plans that it lacks, round after round.
    void price_out(StateTable core, DualStart centre, bool is_paced);
    /// The units' best plans at `system_duals`. Keeps their bound, if it is the best so far.
    StateTable price_units();
    /// Returns whether any plan was missing from the core.
    bool admit_plans(StateTable plans, std::vector<double> centre, StateTable& core);
    /// Returns whether it solved any relaxation.
    bool solve_and_separate(const StateTable& core);
    void take_system_duals();
    void take_best_duals();
    void take_limit_price();
    /// These set `x`, `value` and `duals`, if they end at an optimum.
    Status solve(const std::vector<double>& costs, const std::vector<Interval>& bounds);
    Status solve_whole(const std::vector<double>& costs, const std::vector<Interval>& bounds,
                       std::int64_t most_work);
    bool solve_blocks(const std::vector<double>& costs, const std::vector<Interval>& bounds);
    [[nodiscard]] const Stopwatch& clock() const { return paced_ ? *paced_ : workers_.clock; }

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    const Scalarisation& goal_;
    Workers workers_;
    std::optional<Stopwatch> paced_;
    std::vector<double> best_duals_; ///< Those of `bound`, if they are of this formulation's rows.
};

} // namespace gdmocde::detail
