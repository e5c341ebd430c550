#pragma once

#include "model/candidate.hpp"
#include "model/objectives.hpp"
#include "repair/load_balance.hpp"
#include "repair/water_balance.hpp"
#include "input/settings.hpp"

#include <cmath>
#include <cstdint>

namespace gdmocde::detail {

/// Repairs and evaluates candidates. Each thread has its own.
class alignas(128) Assessor {
  public:
    Assessor(const Problem& problem, const Settings& settings)
        : objectives(problem, settings.kernels), cap_(problem.emission_cap),
          water_(problem, settings.options), load_(problem, settings.options, settings.kernels) {}

    void assess(Candidate& candidate, Random& random) {
        candidate.violation = water_.repair(candidate.x, random);
        candidate.violation += load_.repair(candidate.x, random);
        const auto [cost, emission] = objectives.totals(candidate.x);
        candidate.cost = cost;
        candidate.emission = emission;
        candidate.over_cap =
            emission <= cap_ ? 0 : violation_of(1e3 * (emission - cap_) / (cap_ + 1e-6));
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
};

} // namespace gdmocde::detail
