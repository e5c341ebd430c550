// The search for the best commitment of one goal. Each move frees some states, fixes the rest, and
// solves what is left by branch and bound.
#pragma once

#include "commitment/root.hpp"
#include "commitment/stretches.hpp"
#include "milp/branch_and_bound.hpp"
#include "support/random.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// A state that differs from 0 or 1 by more than this is a fraction.
inline constexpr double least_fraction = 1e-6;

struct Effort {
    double gap;      ///< The search ends this close to its bound, as a share.
    double patience; ///< Scales how long it goes on without a gain.
    bool crossover = true, mutation = true, windows = true;
    bool inherited = false; ///< Whether the first parent is an earlier run's answer.
    /// Is told the cost and emission of the best solution, after each move.
    const std::function<void(Weights)>* on_move = nullptr;
};

class NeighbourhoodSearch {
  public:
    struct Solution {
        std::vector<double> x;
        double value = unlimited;
        Weights totals{unlimited, unlimited};
        double limit_price = 0;  ///< At its commitment.
        bool is_partial = false; ///< Whether it comes from a window.
        bool misses = true;      ///< Whether it misses a row, at the penalty.
    };

    NeighbourhoodSearch(const Fleet& fleet, const Goal& goal, Root& root, const Effort& effort,
                        const Stopwatch& clock, Random& random);

    /// `parents` are commitments of neighbouring goals, or of an earlier run.
    void run(const std::vector<StateTable>& parents);
    /// The same for a goal without weights, where only the misses count.
    void minimise_misses();
    /// Shows `judge` up to `count` solutions below `cutoff`, each with another commitment.
    void enumerate(double cutoff, int count, const milp::Judge& judge);

    Solution best;
    /// No solution of the programme is lower. Unlimited if it has none that misses no row.
    double tree_bound = -unlimited;
    std::int64_t nodes = 0;

  private:
    using Limits = std::vector<Interval>;
    struct Outcome {
        bool improved = false, complete = true;
        bool grew = false; ///< Whether its solution violated rows, which the programme now has.
        double bound = unlimited;
    };

    const std::vector<double>& costs();
    [[nodiscard]] Limits open_limits() const;
    /// Fixes the states in which a change from the best solution has a regret above `room`.
    void fix_regretted(Limits& limits, double room) const;
    /// Fixes at its value in `base` each state and mode of a unit for which frees(unit, period)
    /// is false. A value that is not a number is left free.
    [[nodiscard]] Limits around(const std::vector<double>& base,
                                const std::function<bool(int, int)>& frees = {}) const;
    [[nodiscard]] std::vector<double> states_of(const StateTable& commitment) const;
    Outcome explore(Limits limits, double work, bool partial = false);
    /// The same with all that lies outside a stretch held as in the best solution.
    Outcome explore_within(Limits limits, Stretch stretch);
    std::optional<Solution> solve(Limits limits, milp::TreeLimits tree, bool partial,
                                  Outcome& outcome);
    std::optional<Solution> settle(Solution found, milp::TreeLimits tree);
    void keep(Solution found);
    void find_first(const std::vector<StateTable>& parents);
    /// By unit and period: where the mates differ from the first, or within `reach` periods of it.
    [[nodiscard]] std::vector<std::vector<bool>>
    differences(const std::vector<std::vector<double>>& mates, int reach) const;
    /// Frees those differences, and fixes the rest as in the first mate.
    [[nodiscard]] Limits between(const std::vector<std::vector<double>>& mates, int reach) const;
    Outcome cross(const std::vector<std::vector<double>>& mates, int reach, Stretch stretch);
    void round_by_stretches();
    Outcome search_window(Stretch stretch, double gap);
    void sweep_windows();
    Outcome mutate(Stretch stretch);
    void search_whole(double work);
    void mend();
    void redispatch();
    void improve();
    /// The middle state of each spell in which a unit differs from the relaxation, the spell that
    /// switches most energy first.
    [[nodiscard]] std::vector<int> doubtful_spells() const;
    void kick(int state);
    void kick_spells();
    [[nodiscard]] std::vector<double> gap_by_period() const;
    [[nodiscard]] bool is_done() const;
    /// With many zones or modes, one dive over the horizon costs more than all the windows.
    [[nodiscard]] bool can_afford_rounding() const;

    const Fleet& fleet_;
    const Goal& goal_;
    Root& root_;
    Formulation& formulation_;
    const milp::Model& model_;
    std::optional<milp::ColumnIndex> index_; ///< Made for the first window.
    Effort effort_;
    const Stopwatch& clock_;
    Random& random_;
    std::vector<int> states_;   ///< The columns of the undecided states.
    std::vector<int> choices_;  ///< Those, and the modes of the units.
    std::vector<double> costs_; ///< Kept until the programme grows or the penalty rises.
    double budget_, work_left_, spare_work_;
    milp::Pseudocosts pseudocosts_;
    double window_width_, mutated_units_; ///< They grow while trees are searched to the end.
    double first_width_;
    double penalty_;
    double scale_ = 0; ///< Of the objective, for gaps.
    double move_work_, rounding_work_ = 0;
    bool proving_ = false; ///< Whether gains count down to rounding.
    bool elastic_ = false;
    bool mending_ = false; ///< Whether the usual dive has found no solution.
};

} // namespace gdmocde::detail
