// Branch and bound over a subproblem: dives from the open node with the least bound.
#pragma once

#include "milp/dual_simplex.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

namespace gdmocde::detail::milp {

/// What branching on each integer has cost so far. The subproblems of a model share it.
class Pseudocosts {
  public:
    struct Observation {
        Key key;
        double size; ///< The integer's.
        bool up;
        double rise_per_unit;
    };
    struct History {
        std::array<double, 2> sum{}, count{}; ///< Down, up.

        void add(const Observation& seen, double weight);
    };

    void learn(const std::vector<Observation>& observations);
    [[nodiscard]] History of(Key key) const;

    History per_size; ///< Of all integers, each counted by its size.

  private:
    std::unordered_map<Key, History> histories_;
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
    std::vector<Pseudocosts::Observation> observations{};
};

/// Takes a solution, in the model's columns, and its objective. Returns its true value. If that
/// is higher than the objective, other commitments of the same node are tried too.
using IncumbentCallback = std::function<double(const std::vector<double>&, double)>;

TreeResult branch_and_bound(const Subproblem& problem, DualSimplex& simplex,
                            const Pseudocosts& costs, TreeLimits limits,
                            const IncumbentCallback& on_incumbent);

/// The simplex method's values in the model's columns.
std::vector<double> model_solution(const Subproblem& problem, const DualSimplex& simplex);

} // namespace gdmocde::detail::milp
