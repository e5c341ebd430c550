// Proofs that a case has no feasible schedule, in an operator's words.
#pragma once

#include "gdmocde/result.hpp"
#include "nlp/program.hpp"

#include <vector>

namespace gdmocde::detail {

/// The rows that their columns' ranges cannot meet, such as a battery's final energy, or a minimum
/// time that the given commitment breaks.
std::vector<Reason> find_unreachable_rows(const Problem& problem);

/// What interval arithmetic can prove about one plant, one period or two periods in a row.
std::vector<Reason> find_shortfalls(const Problem& problem);

/// Words for multipliers whose Lagrangian bound at zero weights, `proof`, is positive.
Reason explain_multipliers(const Program& program, const Point& point, double proof);

Reason explain_cap(const Problem& problem, double least_emission);

} // namespace gdmocde::detail
