// Branch and bound over a subproblem: dives from the open node with the least bound.
#pragma once

#include "milp/dual_simplex.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

namespace gdmocde::detail::milp {

/// What branching on each of a model's integers has cost so far. Its subproblems share it.
class Pseudocosts {
  public:
    struct History {
        std::array<double, 2> sum{}, count{}; ///< Down, up.
    };

    History& of(const Subproblem& problem, int variable);
    void note(History& history, double size, bool up, double rise_per_unit);
    [[nodiscard]] double estimate(const History& history, double size, bool up) const;

  private:
    std::vector<History> columns_, rows_;
    History per_size_;
};

struct TreeLimits {
    double cutoff = unlimited; ///< Only solutions below it are wanted.
    double tolerance = 0;      ///< A solution must gain this much on the last.
    std::int64_t work = 0;     ///< Beyond the first dive.
    /// Branches on the earliest period first. That gives worse solutions, but meets a conflict
    /// soon after its cause, where backtracking can undo it.
    bool in_order_of_time = false;
    bool prove = false; ///< Whether to find the bound, at one pass over the matrix for each node.
};

struct TreeResult {
    /// With `prove`: no solution is lower. It rests on a checked certificate at every leaf.
    double bound = -unlimited;
    bool complete = false;
    std::int64_t nodes = 0;
};

/// Takes a solution, in the model's columns, and its objective. Returns its true value. If that
/// is higher than the objective, other commitments of the same node are tried too.
using IncumbentCallback = std::function<double(const std::vector<double>&, double)>;

TreeResult branch_and_bound(const Subproblem& problem, DualSimplex& simplex, Pseudocosts& costs,
                            TreeLimits limits, const IncumbentCallback& on_incumbent);

/// The simplex method's values in the model's columns.
std::vector<double> model_solution(const Subproblem& problem, const DualSimplex& simplex);

} // namespace gdmocde::detail::milp
