#pragma once

#include "nlp/program.hpp"

namespace gdmocde::detail {

/// The multipliers of the local optimum at an audited schedule, for its weights.
std::vector<Multiplier> multipliers_at(const Problem& problem, const Schedule& schedule);

/// What the components make of them.
Prices prices_at(const Problem& problem, const Schedule& schedule);

} // namespace gdmocde::detail
