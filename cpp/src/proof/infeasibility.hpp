// Proofs that a case has no feasible schedule, in an operator's words.
#pragma once

#include "gdmocde/options.hpp"
#include "gdmocde/result.hpp"
#include "model/unit.hpp"
#include "nlp/interior_point.hpp"

#include <vector>

namespace gdmocde::detail {

/// The rows that their columns' ranges cannot meet, such as a battery's final energy, or a minimum
/// time that the given commitment breaks.
std::vector<Reason> find_unreachable_rows(const Problem& problem);

/// What interval arithmetic can prove about one plant, one period or two periods in a row.
std::vector<Reason> find_shortfalls(const Problem& problem);

/// The same for a case with committable units: what each unit's own rules prove about itself, or
/// about one period when all are summed. `open` is the case with free units.
std::vector<Reason> find_unit_shortfalls(const Problem& open, const std::vector<Unit>& units);

/// Adds to a reason the rules of the units that hold a period's supply back most, or else up.
void name_unit_rules(const std::vector<Unit>& units, int period, bool lacking, Reason& reason);

/// Minimises the misses of the convex relaxation. If the Lagrangian bound of its duals is then
/// above 0, they are a certificate, and the reason names their rows.
std::vector<Reason> disprove_relaxation(const Record& record, InteriorPoint& solver);

/// The row that the nearest schedule found misses most.
struct Miss {
    RowKey row;
    double amount;
    bool lacking; ///< Whether there is too little, and not too much.
};

/// Words for a proof that every commitment misses some row. `certificate` has the duals that prove
/// it, or none where it took branching.
Reason explain_miss(const Record& open, const std::vector<Unit>& units, const Point& certificate,
                    const Miss& miss);

/// The cap, emission limit or budget that `least`, the bounds on cost and on emission, rules out.
std::vector<Reason> find_unreachable_limit(const Problem& problem, const Options& options,
                                           Weights least);

} // namespace gdmocde::detail
