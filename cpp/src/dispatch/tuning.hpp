// The parameters of the search at one commitment. A share of an objective is of the part that the
// dispatch can change: Front::variable_part.
#pragma once

#include "model/zones.hpp"

#include <array>
#include <cstddef>

namespace gdmocde::detail {

struct DispatchTuning {
    // The course of a run.

    /// The share of a time limit after which the relaxation starts no more trade-offs.
    double sweep_share = 0.4;
    /// Shares of a time limit. The bounds get what lies between the first two, if they can use it
    /// and the search has once come to rest. The points are optimised at the third.
    double bounds_begin = 0.4, bounds_end = 0.85, points_begin = 0.9;

    // The trade-offs at which the relaxation is solved.

    /// The share that an end of the front gives the other objective, to break ties. The solver's
    /// error in that objective grows as the share falls.
    double tie_break = 1e-4;
    /// An end that loses more than the first share by that is solved again, with at least the
    /// second.
    double tie_break_loss = 2e-7, least_tie_break = 1e-12;
    /// Every so many trade-offs are solved first. They are better starts for the rest than the
    /// ends, and a run that is cut short is still spread.
    std::size_t coarse_stride = 5;
    /// Solves for the price of a limit. Where curves are not convex the search will move it anyway.
    int most_price_steps = 24, most_rough_price_steps = 6;
    /// The share of a time limit that the price of a limit may take.
    double price_time_share = 0.5;
    /// Valve points and zones can move the best schedule at a limit to these shares from the
    /// relaxation's, on either side.
    std::array<double, 3> nearby_shares{0.03, 0.08, 0.16};
    /// For the sake of valve points, a front under a cap has one in so many of its trade-offs
    /// beyond it.
    std::size_t beyond_cap_part = 4;
    /// For the weights, the ends count as at least this share apart.
    double least_range = 1e-3;
    /// In steepest slopes: the penalty of a second solve, where the first has missed a row.
    double severe_penalty = 1e6;

    // The subproblems.

    /// A subproblem within this share of its bound has nothing left to find.
    double closed_gap = 5e-5;
    /// Among valve points the search is quick on so few variables, and goes on to a tenth of that.
    std::size_t few_variables = 60;
    double small_closed_gap = 5e-6;
    /// A visit counts as progress if it gains this share of the subproblem's gap, within shares of
    /// the variable part that keep a weak bound from ending the search.
    double least_gain = 0.02;
    Interval least_gain_range{7e-5, 3e-4};
    /// Visits without progress after which a subproblem rests.
    int patience = 2, end_patience = 4, island_patience = 10, rescue_patience = 6;
    /// Under this gap, one visit without progress is enough.
    double narrow_gap = 1e-3;
    /// A front is first judged by its least cost, so that subproblem gets so many tasks.
    std::size_t end_tasks = 3;
    /// A splice takes so many mates, from at most so many subproblems away.
    std::size_t mate_count = 3, mate_reach = 3;
    /// A subproblem forgets the patterns that it has tried when they pass this many.
    std::size_t most_tried = 10'000;
    /// Tasks run in batches of at most so many cells of offspring each, which bounds their memory.
    std::size_t batch_cells = 4'000'000, least_batch = 4;
    /// In a larger case a solved subproblem's point takes more memory than it saves as a start.
    std::size_t most_cells_for_starts = 300'000;

    // A visit to a subproblem.

    /// Beam searches in one visit: more at the least cost, and after a warm start.
    int reallocations = 1, thorough_reallocations = 2;
    /// A trade-off with less than this share for emission stands for the least cost.
    double cheapest_end_share = 1e-3;
    /// How far down a beam search's list to look for a new pattern.
    std::size_t most_proposals = 8;
    /// The variables that one visit may spend on random starts, and what each solve adds to them.
    std::size_t restart_budget = 120, solve_overhead = 8;
    /// The share of visits that dive again from the relaxation, drawing sides at random.
    double dive_chance = 0.25;
    /// The share of rescues that seek a schedule without any objective, so that nothing draws the
    /// solution to the edge of what is feasible.
    double aimless_rescue_chance = 0.5;
    /// The exchanges of a visit touch each plant several times: more often in a small fleet.
    double moves_by_root_of_plants = 14, moves_by_plant = 2.5;
    /// A horizon shorter than this gets more exchanges, which are the cheaper for it.
    double usual_horizon_hours = 24;
    /// The annealing's heat follows the gap, up to this share: a larger gap is the bound's fault.
    double widest_real_gap = 0.04;
    /// Each visit draws its heat from this range, in what an hour could gain.
    Interval heat_range{0.1, 1};
    /// A splice is worth a polish if it saves this share of the gap, or this one of the objective.
    double least_saving_of_gap = 1e-3, least_saving = 1e-5;

    // The dive.

    /// The solves of one search, times the problem's variables: some tens of milliseconds.
    double dive_work = 8'000;
    Interval dive_solves{2, 200};
    /// A search that draws its modes at random is one of many, and gets this share of those solves.
    double random_dive_share = 0.1;
    /// Further solves that may be spent while no feasible point is known.
    int rescue_solves = 30;
    /// A node must promise to gain this share of the best value.
    double least_promise = 1e-7;

    // The exchange.

    /// Outputs tried for each plant, and the combinations of them kept in a period.
    std::size_t pair_choices = 8, triple_choices = 4, most_states = 20;
    /// The share of moves that take three plants, and the share after which the heat is gone.
    double triple_share = 0.3, cooling = 0.7;

    // The reallocation of water.

    /// Paths kept after each period, and the levels of water use that tell them apart.
    std::size_t beam_width = 64, buckets = 256;
    /// Outputs tried for a unit without ramps, and the states kept; the most states listed.
    std::size_t free_choices = 4, free_states = 8, most_combinations = 160;
    /// For how long a path is expected to keep its surplus or debt of water: one cycle of the load.
    double look_ahead_hours = 24;
    /// The chance of stopping at each further ramped unit. Fewer units leave the beam more depth.
    double stop_at_ramped = 0.5;

    // What follows is in steps: the water that a move to the next valve point takes. How far the
    // estimate of a path misses is not known, so each search draws its own values from the ranges.

    struct BeamScale {
        double bucket;         ///  Paths that differ by less water compete for one slot.
        double drift_strength; ///< Of the penalty on storage that strays from its path.
    };
    /// A ramped unit takes several periods to a valve point, so its paths must stray further.
    BeamScale ramped_scale{0.2, 0.025}, free_scale{0.04, 0.25};
    Interval drift_range{0.1, 3};
    /// Noise on each state's value, which lets searches from one schedule end differently.
    Interval noise_range{0.001, 0.01};
    /// The penalty on water left over or owed at the end, over its value.
    Interval miss_rate_range{0.05, 2};
    /// Most searches spend the water that the schedule leaves unused, less a margin, since the
    /// relaxation draws a little more than valve points let a schedule use. The rest keep its use.
    double spend_unused_chance = 0.8;
    Interval unused_margin{-0.01, 0.05}, same_use_margin{-0.015, 0.015};
    /// Owed water that no unit can make up is charged this many times, which ranks the path last.
    double unsettled_debt_rate = 10;
    /// Straight pieces for each plant's power curve: enough for an estimate that a polish follows.
    int steps_per_plant = 16;
    /// Power beyond what the plants can supply costs this many mean prices: dear, yet not
    /// forbidden, since other units can make it up in the polish.
    double beyond_supply_rate = 5;

    // The holes of the front.

    /// A hole is worth a solve above this length, a subproblem of its own above the next (unless
    /// the curves are convex, where that is the same), and a blend above the last.
    double wide_hole = 1.5, gaping_hole = 3.5, narrow_hole = 0.45;
    /// Members closer than this count as one point.
    double no_hole = 0.1;
    /// Carbon prices within this share of each other lead a search to the same schedules.
    double similar_price = 0.03;
    /// A hole that outlasts so many rounds is real. No more rounds than the second are waited for.
    int most_attempts = 3, most_filling_rounds = 16;
    /// Among valve points a hole's halves are holes again, each dearer to fill. A run without a
    /// limit builds one bridge for so many points asked for.
    std::size_t points_a_bridge = 4;
    /// A case of so few cells builds any number of bridges.
    std::size_t cheap_cells = 100;
    /// Blending goes on while each round leaves less than this share of the uncovered area.
    double blending_progress = 0.7;
    /// Where a bridge lies in its hole. Drawing it keeps a second try from repeating the first.
    Interval bridge_ways{0.35, 0.65};
    /// The share of its hole by which a bridge may miss its place.
    double bridge_window = 0.35;
    /// Each point is sought anew from parents up to so many optima away. A round spends so many
    /// cells on it, in at most so many tries: a short horizon has the deepest dents, and the
    /// cheapest tries.
    std::size_t parent_reach = 4, recombination_cells = 600, most_recombinations = 24;
    /// A point may move by this share of the way between its neighbours as it is optimised, in at
    /// most so many solves.
    double point_window = 0.2;
    int point_solves = 3;
    int stray_solves = 6; ///< Spent on bettering a member that lies above a convex front.
    /// Where a blend lies between its parents. It is drawn, so that a second try differs.
    Interval blend_shares{0.3, 0.7};
    /// Beam searches, each with a polish, towards an aim.
    int steering_steps = 3;

    // Meeting a limit.

    /// The schedules kept beyond the limit. The nearest is an end of their front, and always stays.
    std::size_t kept_beyond = 16;
    /// In each round so many schedules are led to the limit, and so many bridges are tried.
    std::size_t leads_a_round = 3, bridges_a_round = 4;
    int solves_a_lead = 8;
    /// With each bridge go crossovers of so many cells in all, and at most so many.
    std::size_t crossover_cells = 2000, most_crossovers = 32;
    /// A bridge may first miss the limit by a share of its span, drawn from this range.
    Interval steering_window{0.1, 1};
    /// A round that gains this share is progress. The same share above the bound ends the search.
    double limit_gain = 2e-6;
    /// Rounds without progress after which the search for the limit rests.
    int limit_patience = 3;
    /// Steps of false position towards a limit. Every few are halvings, for when one end stays put.
    int most_mixes = 14, halving_period = 3;

    // Tighter bounds.

    struct BoundEffort {
        std::size_t most_bounds;
        double least_gap; ///< A bound is tightened if its gap is this share of the widest.
        int first_rounds, other_rounds;
        double grid_loss; ///< As a share of the gap.
    };
    /// The ramp bound about halves a gap, so narrower ones than that cannot become the widest.
    BoundEffort quick_effort{5, 0.55, 50, 15, 0.03};
    BoundEffort full_effort{1000, 0.1, 1000, 200, 0.002};
    /// A gap below this share of the variable part is not worth the time.
    double negligible_gap = 1e-4;
    /// A trade-off this near to an end of the front only breaks ties, and the end's bound serves.
    double near_an_end = 1e-3;
};

inline constexpr DispatchTuning dispatch_tuning{};

} // namespace gdmocde::detail
