#pragma once

#include "input/settings.hpp"
#include "model/candidate.hpp"
#include "model/check.hpp"
#include "model/objectives.hpp"
#include "repair/load_balance.hpp"
#include "repair/water_balance.hpp"

#include <cmath>
#include <cstdint>

namespace gdmocde::detail {

/// Repairs and evaluates candidates. Each thread has its own. Where a component has no fast path,
/// repair is only an attempt, and the whole statement decides.
class alignas(128) Assessor {
  public:
    Assessor(const Problem& problem, const Settings& settings)
        : objectives(problem, settings.kernels), cap_(problem.emission_cap),
          water_(problem, settings.options), load_(problem, settings.options, settings.kernels),
          check_(problem) {}

    void assess(Candidate& candidate, Random& random) {
        const Problem& problem = check_.problem;
        if (!problem.has_fast_path)
            for (const auto& component : problem.components) component->tidy(problem, candidate.x);
        candidate.violation = water_.repair(candidate.x, random);
        candidate.violation += load_.repair(candidate.x, random);
        if (!problem.has_fast_path) {
            check_.run(candidate.x);
            candidate.violation = check_.violation();
        }
        const auto [cost, emission] =
            problem.has_fast_path ? objectives.totals(candidate.x) : check_.totals();
        candidate.cost = cost;
        candidate.emission = emission;
        candidate.over_cap =
            emission <= cap_ ? 0 : violation_of(1e3 * (emission - cap_) / (std::abs(cap_) + 1e-6));
        if (!std::isfinite(cost + emission + candidate.violation)) candidate.violation = unlimited;
        candidate.tuned_for = {0, 0};
        ++evaluations;
    }

    Objectives objectives;
    std::int64_t evaluations = 0;

  private:
    double cap_;
    WaterBalance water_;
    LoadBalance load_;
    Check check_;
};

} // namespace gdmocde::detail
