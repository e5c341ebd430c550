#pragma once

#include "input/settings.hpp"
#include "model/candidate.hpp"
#include "model/check.hpp"
#include "model/objectives.hpp"
#include "repair/load_balance.hpp"
#include "repair/water_balance.hpp"

#include <cstdint>

namespace gdmocde::detail {

/// Repairs and evaluates candidates. Each thread has its own. Where a component has no fast path,
/// repair is only an attempt, and the whole statement decides.
class alignas(128) Assessor {
  public:
    Assessor(const Problem& problem, const Settings& settings)
        : objectives(problem, settings.kernels), water_(problem, settings.options),
          load_(problem, settings.options, settings.kernels), check_(problem) {}

    void assess(Candidate& candidate, Random& random) {
        const Problem& problem = check_.problem;
        if (!problem.has_fast_path)
            for (const auto& component : problem.components) component->tidy(problem, candidate.x);
        double missed = water_.repair(candidate.x, random);
        missed += load_.repair(candidate.x, random);
        if (problem.has_fast_path)
            candidate.set_totals(objectives.totals(candidate.x), missed, problem.cap);
        else
            check_.run(candidate);
        ++evaluations;
    }

    Objectives objectives;
    std::int64_t evaluations = 0;

  private:
    WaterBalance water_;
    LoadBalance load_;
    Check check_;
};

} // namespace gdmocde::detail
