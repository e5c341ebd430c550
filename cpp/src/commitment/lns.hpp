// Large-neighbourhood search for the best commitment of one scalarisation. Each heuristic fixes
// most states, and solves the sub-MIP that is left by branch and bound.
#pragma once

#include "commitment/blocks.hpp"
#include "commitment/root.hpp"
#include "input/settings.hpp"
#include "milp/branch_and_bound.hpp"
#include "support/random.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail {

class Lns {
  public:
    struct Solution {
        std::vector<double> x;
        double value = unlimited;
        Weights totals{unlimited, unlimited};
        double limit_price = 0;  ///< At its commitment.
        bool is_partial = false; ///< Whether the dispatch outside a window was held fixed.
        bool misses = true;      ///< Whether it misses a row, at the penalty.
    };

    Lns(const Fleet& fleet, const Scalarisation& goal, Root& root, Effort effort,
        const Operators& use, const Stopwatch& clock, Random& random);

    /// `parents` are commitments of neighbouring points. With `is_warm`, the first is the answer of
    /// an earlier run, and less is searched.
    void run(const std::vector<StateTable>& parents, bool is_warm = false);
    /// The same for a scalarisation without weights, where only the slacks count.
    void minimise_misses();
    /// Shows `visit` up to `count` solutions below `cutoff`, each with another commitment.
    void enumerate(double cutoff, int count, const milp::IncumbentCallback& visit);

    Solution incumbent;
    /// No solution of the MILP is lower. Unlimited if it has none that misses no row.
    double tree_bound = -unlimited;
    std::int64_t nodes = 0;
    double work = 0;
    /// Is told each heuristic's name when it ends, and whether it found a new incumbent.
    std::function<void(const char*, bool)> on_heuristic;

  private:
    using Bounds = std::vector<Interval>;
    using Solutions = std::vector<std::vector<double>>;
    struct Outcome {
        milp::TreeResult tree{unlimited, true}; ///< As it is if presolve finds a contradiction.
        bool improved = false;
        bool grew = false; ///< Whether its solution violated rows, which the MILP now has.
    };

    // Sub-MIPs, and the course of the search: lns.cpp.
    const std::vector<double>& costs();
    [[nodiscard]] Bounds open_bounds() const;
    /// Reduced-cost fixing: holds each state whose change from the incumbent costs above `room`.
    void fix_by_reduced_cost(Bounds& bounds, double room) const;
    /// Fixes at its value in `base` each state and mode of a unit for which frees(unit, period)
    /// is false. A value that is not a number is left free.
    [[nodiscard]] Bounds around(const std::vector<double>& base,
                                const std::function<bool(int, int)>& frees = {}) const;
    [[nodiscard]] std::vector<double> columns_of(const StateTable& commitment) const;
    /// Its tree may take `most_work` after the first dive. A better solution becomes the incumbent.
    Outcome solve_sub_mip(const char* name, Bounds bounds, double most_work, bool partial = false);
    /// The same with all that lies outside a window held as in the incumbent.
    Outcome solve_sub_mip(const char* name, Bounds bounds, Window window);
    std::optional<Solution> branch(Bounds bounds, milp::TreeLimits tree, bool partial,
                                   Outcome& outcome);
    std::optional<Solution> meet_lazy_rows(Solution found, milp::TreeLimits tree);
    /// It leaves the tree's last solution in `last_found_`.
    milp::TreeResult search_tree(const milp::Subproblem& problem, milp::TreeLimits tree,
                                 const milp::IncumbentCallback& visit = {},
                                 const Bounds* within = nullptr);
    void accept(Solution found);
    void find_first(const std::vector<StateTable>& parents);
    void search_whole(double most_work);
    void restore_feasibility();
    void improve();
    void redispatch();
    [[nodiscard]] double gap() const { return incumbent.value - std::max(root_.floor, tree_bound); }
    [[nodiscard]] bool is_done() const;
    /// With many zones or modes, one dive over the horizon costs more than all the windows.
    [[nodiscard]] bool can_afford_dive() const;

    // The heuristics: heuristics.cpp.
    /// By unit and period: where the solutions differ from the first, or within `reach` of it.
    [[nodiscard]] std::vector<std::vector<bool>> differences(const Solutions& all, int reach) const;
    /// Frees those differences, and fixes the rest as in the first solution.
    [[nodiscard]] Bounds between(const Solutions& all, int reach) const;
    void rens();
    void rens_by_blocks();
    void rins(int reach, Window window);
    void crossover(const Solutions& parents);
    void sweep_windows();
    void mutate(Window window);
    void kick_spells();
    void kick(int state);
    [[nodiscard]] std::vector<int> spells_to_kick() const;
    [[nodiscard]] std::vector<double> gap_by_period() const;

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    const Scalarisation& goal_;
    Root& root_;
    Formulation& formulation_;
    const milp::Model& model_;
    std::optional<milp::ColumnIndex> index_; ///< Made for the first window.
    Effort effort_;
    const Operators& use_;
    const Stopwatch& clock_;
    Random& random_;
    std::vector<int> states_;   ///< The columns of the undecided states.
    std::vector<int> binaries_; ///< Those, and the modes of the units.
    std::vector<double> costs_; ///< Kept until the MILP grows or the penalty rises.
    double budget_, work_left_, spare_work_, sub_mip_work_, dive_work_ = 0;
    milp::Pseudocosts pseudocosts_;
    std::optional<Solution> last_found_;
    double window_width_, first_width_, mutated_units_;
    double penalty_;
    double scale_ = 0; ///< Of the objective, for gaps.
    bool is_warm_ = false;
    bool proving_ = false;   ///< Whether the tree is to give a bound, and gains count to rounding.
    bool elastic_ = false;   ///< Whether the slacks are open.
    bool restoring_ = false; ///< Whether the usual dive has found no solution.
};

} // namespace gdmocde::detail
