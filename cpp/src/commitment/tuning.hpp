// The parameters of the search over commitments. Work is the simplex method's count of entries
// visited, of which 1e7 take about a tenth of a second. Shares are of the objective, unless a
// comment says otherwise.
#pragma once

#include <cstdint>

namespace gdmocde::detail {

/// How hard one point is searched for.
struct Effort {
    double gap;      ///< The search ends this close to its bound.
    double patience; ///< Scales its work, and how long it goes on without a gain.
    /// A small MILP is searched whole at the end, with this many times the work of a sub-MIP.
    double closing = 0;
};

struct CommitmentTuning {
    // The front.

    /// A single schedule gets the most effort. The points within a front start from their
    /// neighbours, and need the least.
    Effort single{2e-4, 2, 20}, end{5e-4, 1}, inner{1e-3, 0.3};
    /// Where the largest unit is less than this share of the load, a single schedule's gap shrinks
    /// with that share, but by no more than the factor.
    double lumpy_share = 0.04, least_gap_factor = 0.25;
    /// The cheapest end is the point that users compare, and a small share of a front's work.
    Effort cheapest_end{2e-4, 3};
    /// A small linear case can afford more. Its tree closes at given weights, but not under a
    /// limit.
    Effort small_end{2e-4, 1, 20}, small_weighted{2e-4, 0.5, 6}, small_limited{3e-4, 1};
    /// With rivers a node is dear, so a search that only proposes a commitment ends after RINS.
    Effort proposing{1e-3, 0};
    /// Without a limit its tree gives a bound, so that is searched a little.
    Effort proposing_weighted{1e-3, 0, 4};
    /// Each pass that a limit allows narrows the gap, and lengthens the patience, by this factor.
    double pass_factor = 3;
    /// An end of the front gives the other objective this weight, to break ties.
    double tie_weight = 1e-5;
    /// Searches that find nothing new may add this many for each point wanted.
    double spare_searches = 1.5;
    /// A search in a hole rewards emission below its limit at this share of the cheaper neighbour's
    /// carbon price. It then prefers points on the front's convex hull, yet stays near the limit.
    double reward_share = 0.8;
    /// A hole is left once less than the first share of it is unsearched. A schedule may miss the
    /// emission aimed at by the second.
    double least_open_share = 0.2, leeway_share = 0.15;
    /// A hole counts as straight if its chord leads within this share of it from a neighbour.
    double straight_share = 0.25;
    /// With valve points and rivers, the chord is tried in a hole that is to have so many parts.
    int wide_parts = 4;

    // The first schedule.

    /// A search for a single schedule that has none yet may pass its time limit by this share.
    double grace_share = 0.08;
    /// The units first plan at this share below the merit order's prices. That leaves those near
    /// the margin to the priority list, which adds only as many as are needed.
    double first_discount = 0.15;
    /// Its commitment covers this share more than the load and reserve, for what ramps, loss and
    /// lines may take. It is mended so often while its dispatch misses rows.
    double first_margin = 0.015;
    int most_mendings = 4;
    /// A unit is changed only where each of its MW relieves a missed row by this much.
    double least_relief = 0.05;
    /// For a shortage, at least so many units make offers, with this many times the MW needed.
    int least_asked = 200;
    double asked_surplus = 2;
    /// A unit keeps its turn in the priority list while its price rises by less than this share.
    double offer_rise = 0.2;

    // The core: the states that the relaxation may change.

    /// The price ascent takes at most so many steps, and ends when two in a row promise less than
    /// the share.
    int price_steps = 60;
    double least_promise = 1e-5;
    /// A price first moves by this many typical prices for a shortage of all that its row can get.
    double first_stride = 5;
    /// The core is widened by the plans at shifted prices. A shift starts at this share of its
    /// price, times the share of the units that is wanted, and grows by at most the factor.
    double first_shift = 0.25, shift_growth = 4;
    /// A price counts there as at least this share of the mean.
    double least_shifted_price = 0.3;
    /// It ends after so many shifts, or with this share of the open states that are wanted.
    int most_shifts = 5;
    double wide_enough = 0.95;
    /// Open states a period: up to the first, the MILP holds them all; of more, it holds the
    /// second; and a MILP that holds all starts its relaxation from the third.
    int all_states = 100, held_states = 15, core_states = 3;
    /// The simplex method's time grows as the square of the units that run. Beyond so many, the
    /// outputs that no plan of the core changes are held, in a random share of the units.
    double free_outputs = 500;
    /// With no more open states than this in all, the core is everything.
    int few_states = 300;

    // The root relaxation.

    /// A missed MW costs this many times the steepest price.
    double slack_penalty = 100;
    int most_separation_rounds = 30, most_pricing_rounds = 30, most_smoothings = 20;
    /// A round may open half as many states as are open, or so many.
    int least_admitted = 2400;
    /// Pricing ends when the Lagrangian bound is within this share of the relaxation's value.
    double priced_out = 5e-5;
    /// A round starts from the last one's basis if it opens no more states a period than this.
    /// Otherwise it is quicker to solve each unit alone at the best duals first.
    int warm_states = 2;
    /// Under a time limit, the rounds after the first may take this share of the time that is left.
    double rounds_share = 0.5;
    /// Scales the number of pivots after which its simplex method counts as stalled.
    double pivot_allowance = 1;
    /// A long horizon is solved by blocks once a relaxation takes this much work.
    std::int64_t most_undivided_work = 500'000'000;
    /// With more blocks and open states than these it is so at once, if only its units join them.
    int most_whole_blocks = 2, most_whole_states = 10'000;
    /// Pricing by blocks ends when less than this share is gained, or left to gain.
    double least_block_gain = 1e-3;

    // The large-neighbourhood search. Work is for each unit of patience.

    double sub_mip_work = 5e6;
    /// A state that differs from 0 or 1 by more than this is a fraction.
    double least_fraction = 1e-6;
    /// Where presolve leaves this share of the rows, the root's basis is worth more than it.
    double warm_share = 0.8;
    /// The budget of a search is the first, and the second for each entry of the matrix.
    double least_work = 4e7, work_per_entry = 1500;
    /// A search may take so many budgets more, while heuristics gain this share of its gap.
    double spare_budgets = 2, good_gain = 0.05;
    /// However dear the first incumbent was, this share of the budget is left to improve it.
    double kept_budget = 0.5;
    /// A search with less patience than this works as if it had this much.
    double least_patience = 0.2;
    /// A MILP with no more binaries is first searched whole, for a proof. With the patience, as
    /// under a time limit, any MILP is searched whole at the end.
    int provable_binaries = 120;
    double proving_patience = 3;
    /// A MILP with no more is small. It gets a closing search if its gap is still wider than this.
    int small_binaries = 600;
    double wide_gap = 1e-3;
    /// As shares of the gap that ends a search: what an incumbent must gain on the last, and what a
    /// round of heuristics must gain in order not to count as idle.
    double least_gain_share = 0.1, idle_share = 0.25;
    double most_idle_rounds = 4;
    /// How often a solution is dispatched again after it has violated lazy rows.
    int most_lazy_rounds = 8;
    /// While the incumbent misses rows, their penalty is raised so often, by this factor.
    int most_penalty_rises = 3;
    double penalty_growth = 30;
    /// The periods of a window and the units of a mutation: at first, and at least. They grow while
    /// their trees are searched to the end, and shrink otherwise.
    double first_window = 10, least_window = 3, first_mutated = 10, least_mutated = 2;
    double growth = 1.25, shrink = 0.87;
    int mutations_per_round = 2;
    /// The dispatch is free for this many periods around a window, so that ramps can follow.
    int window_margin = 2;
    /// A window fixes the states whose reduced cost is above this many times its part of the gap.
    double window_fixing = 1.5;
    /// What each open state adds to a unit's chance of being mutated, beside its distance from the
    /// relaxation.
    double open_state_weight = 0.01;
    /// A search with this much patience ends with kicks if its gap is wider than this; a narrower
    /// one is mostly the bound's own. The kicks get so many budgets.
    double kicking_patience = 2, kicking_gap = 4.5e-3, kick_budgets = 1.5;
    int most_kicks = 8, kicks_at_once = 2;

    // Dispatch on the true curves, where the MILP only approximates the case.

    /// Other commitments are dispatched too: at most so many, and so many plant-periods in all.
    int most_dispatches = 40;
    double dispatched_cells = 2500;
    /// Rounds of sequential linear programming on the loss and hydro power.
    int most_tangent_rounds = 6;
    /// More than a polish is tried if a schedule lies above its MILP solution by this share of
    /// that solution's own gap.
    double far_share = 0.5;
    /// For each unit of patience: the generations of a full dispatch search, and the commitments
    /// that get one beside the best.
    double generations = 2, searches = 1;
    /// Polishes that seek the price of a limit: a firm one, and one that only spreads the front.
    int firm_polishes = 10, rough_polishes = 2;

    // Sharing commitments along the front.

    /// A commitment's relaxation is solved at so many trade-offs, and each step between two is
    /// compared with the front at so many places.
    int curve_points = 12, curve_samples = 4;
    /// So many commitments are searched against the same front, in parallel.
    int shared_at_once = 2;
    /// A relaxation must lie this far below the front, and at most this far above the lowest one.
    double least_ripple = 2e-3, most_lag = 4e-3;
    /// The subproblems and points of a commitment that could better the whole front, for each of
    /// the options'. One that could better a part gets that part, and at least so many.
    double shared_population = 0.7, shared_points = 1.2, least_shared = 4;
    /// The searches that propose commitments, for each point wanted.
    double proposals = 1;
};

} // namespace gdmocde::detail
