// Branch and bound on what is left of a root's MILP within narrower bounds. A search changes
// nothing here, so several can run at once; each is booked afterwards.
#pragma once

#include "commitment/root.hpp"
#include "milp/branch_and_bound.hpp"
#include "milp/part.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace gdmocde::detail {

struct Solution {
    std::vector<double> x;
    double value = unlimited;
    Weights totals{unlimited, unlimited};
    double limit_price = 0;  ///< At its commitment.
    bool is_partial = false; ///< Whether the dispatch outside a window was held fixed.
    bool misses = true;      ///< Whether it misses a row, at the penalty.
};

struct Trial {
    milp::TreeResult tree{unlimited, true}; ///< As it is if presolve finds a contradiction.
    double work = 0;
    std::optional<Solution> found{}; ///< The tree's last.
};

class SubMips {
  public:
    SubMips(const Root& root, Weights weights, const CommitmentTuning& tuning);

    /// Call this after the MILP has grown, or with another penalty on its slacks.
    void update_costs(double penalty);
    [[nodiscard]] const std::vector<double>& costs() const { return costs_; }
    [[nodiscard]] Solution solution_at(std::vector<double> x) const;

    [[nodiscard]] Trial solve(std::vector<Interval> bounds, milp::TreeLimits limits,
                              const Stopwatch& clock,
                              const milp::IncumbentCallback& visit = {}) const;
    /// The cutoff, the solution and its value are those of the part's columns alone.
    [[nodiscard]] Trial solve(const milp::Part& part, milp::TreeLimits limits,
                              const Stopwatch& clock) const;
    void book(const Trial& trial);

    std::int64_t nodes = 0;
    double work = 0;

  private:
    Trial search(const milp::Subproblem& problem, const milp::Basis* start, milp::TreeLimits limits,
                 const Stopwatch& clock, const milp::IncumbentCallback& visit) const;

    const Root& root_;
    const Formulation& formulation_;
    const CommitmentTuning& tuning_;
    Weights weights_;
    std::vector<double> costs_;
    milp::Pseudocosts pseudocosts_;
};

} // namespace gdmocde::detail
