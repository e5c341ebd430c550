// Large-neighbourhood search for the best commitment of one scalarisation. Each heuristic fixes
// most states, and solves the sub-MIP that is left by branch and bound.
#pragma once

#include "commitment/sub_mip.hpp"
#include "input/settings.hpp"
#include "support/random.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail {

class Lns {
  public:
    Lns(const Fleet& fleet, const Scalarisation& goal, Root& root, Effort effort,
        const Operators& use, Workers workers, Random& random);

    /// `parents` are commitments of neighbouring points. With `is_warm`, the first is the answer of
    /// an earlier run, and less is searched.
    void run(const std::vector<StateTable>& parents, bool is_warm = false);
    /// Ends with the first solution that a dive finds near the relaxation's.
    void dive();
    /// For a scalarisation without weights, where only the slacks count.
    void minimise_misses();
    /// Shows `visit` up to `count` solutions below `cutoff`, each with another commitment.
    void enumerate(double cutoff, int count, const milp::IncumbentCallback& visit);

    Solution incumbent;
    /// No solution of the MILP is lower. Unlimited if it has none that misses no row.
    double tree_bound = -unlimited;
    SubMips sub_mips;
    /// Is told a heuristic's name when it ends, and whether it found a new incumbent.
    std::function<void(const char*, bool)> on_heuristic;

  private:
    using Bounds = std::vector<Interval>;
    using Solutions = std::vector<std::vector<double>>;
    using Window = milp::Window;
    using Frees = std::function<bool(int unit, int period)>;

    /// A search of a neighbourhood of whichever solution is the incumbent when its turn comes.
    struct Move {
        enum class Kind : std::uint8_t { rins, window, mutation };

        Kind kind;
        Window window;
        std::uint64_t argument = 0; ///< The reach of RINS, or a mutation's seed.
    };
    struct Neighbourhood {
        Frees frees;
        double room = unlimited; ///< A state whose reduced cost is higher stays as it is.
    };
    struct Attempt {
        bool is_searched = false;
        Trial trial;
        std::optional<milp::Part> part; ///< Unless it searched the whole horizon.
        std::vector<double> before;     ///< The incumbent's values in the part.
        double gain = 0;
    };

    // Sub-MIPs, and the course of the search: lns.cpp.
    [[nodiscard]] Interval open_bounds(int column) const;
    [[nodiscard]] Bounds open_bounds() const;
    /// Reduced-cost fixing: whether a state's change from the incumbent costs above `room`.
    [[nodiscard]] bool is_too_dear(int column, double room) const;
    /// Fixes at its value in `base` each state and mode of a unit for which frees(unit, period)
    /// is false. A value that is not a number is left free.
    [[nodiscard]] Interval around(int column, const std::vector<double>& base,
                                  const Frees& frees) const;
    [[nodiscard]] Bounds around(const std::vector<double>& base, const Frees& frees = {}) const;
    [[nodiscard]] std::vector<double> columns_of(const StateTable& commitment) const;
    /// For a better solution than the incumbent, in a `share` of the horizon. The tree may take
    /// `most_work` after the first dive.
    [[nodiscard]] milp::TreeLimits limits(double most_work, double share = 1) const;
    milp::TreeResult solve_sub_mip(const char* name, Bounds bounds, double most_work);
    Trial booked(Trial trial);
    /// Adds the rows that x violates to the MILP, and returns whether there are any.
    bool separate(const std::vector<double>& x);
    /// Makes it the incumbent if it is still below the cutoff once it keeps the lazy rows.
    void conclude(const char* name, std::optional<Solution> found, milp::TreeLimits tree);
    std::optional<Solution> meet_lazy_rows(Solution found, milp::TreeLimits tree);
    void accept(Solution found);
    void round_relaxation();
    void find_first(const std::vector<StateTable>& parents);
    void search_whole(double most_work);
    void restore_feasibility();
    void improve();
    void redispatch();
    [[nodiscard]] double gap() const { return incumbent.value - std::max(root_.floor, tree_bound); }
    [[nodiscard]] bool is_done() const;
    [[nodiscard]] bool is_worth_proving() const;
    /// With many zones or modes, one dive over the horizon costs more than all the windows.
    [[nodiscard]] bool can_afford_dive() const;

    // Making a list of moves, on all threads: moves.cpp.
    void make(std::vector<Move> moves);
    /// Makes those that do not interfere, and returns the rest.
    std::vector<Move> make_some(const std::vector<Move>& moves);
    [[nodiscard]] Attempt attempt(const Move& move, const Stopwatch& clock) const;
    /// Adds what an attempt changed to `sum`, unless that would break a row.
    bool merge(const Attempt& attempt, std::optional<Solution>& sum) const;

    // The heuristics: heuristics.cpp.
    /// Frees the states in the window where the solutions differ from the first, and those within
    /// `reach` of them.
    [[nodiscard]] Frees differences(const std::vector<const std::vector<double>*>& all, int reach,
                                    Window window) const;
    [[nodiscard]] Window horizon() const { return {0, fleet_.periods() - 1}; }
    [[nodiscard]] Bounds near_relaxation() const;
    void rens_by_blocks();
    void crossover(const Solutions& parents);
    void add_windows(std::vector<Move>& moves);
    /// Nothing if the move is not worth its work.
    [[nodiscard]] std::optional<Neighbourhood> neighbourhood(const Move& move) const;
    [[nodiscard]] Frees mutated(Window window, Random random) const;
    [[nodiscard]] std::vector<double> gap_by_period() const;
    void kick_spells();
    void kick(const std::vector<int>& states);
    [[nodiscard]] std::vector<int> spells_to_kick() const;

    const Fleet& fleet_;
    const CommitmentTuning& tuning_;
    const Scalarisation& goal_;
    Root& root_;
    Formulation& formulation_;
    const milp::Model& model_;
    std::optional<milp::PartCutter> cutter_; ///< Made for the first move.
    Effort effort_;
    const Operators& use_;
    const Stopwatch& clock_;
    ThreadPool& pool_;
    Random& random_;
    std::vector<int> states_;   ///< The columns of the undecided states.
    std::vector<int> binaries_; ///< Those, and the modes of the units.
    std::vector<double> gaps_;  ///< By period, while there are windows to search.
    double budget_, work_left_, spare_work_, sub_mip_work_, dive_work_ = 0;
    double window_width_, first_width_, mutated_units_;
    int windows_searched_ = 0, windows_completed_ = 0; ///< Since the width last changed.
    double penalty_;
    double scale_ = 0; ///< Of the objective, for gaps.
    bool is_warm_ = false;
    bool proving_ = false;   ///< Whether the tree is to give a bound, and gains count to rounding.
    bool elastic_ = false;   ///< Whether the slacks are open.
    bool restoring_ = false; ///< Whether the usual dive has found no solution.
};

} // namespace gdmocde::detail
