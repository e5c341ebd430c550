#pragma once

#include "front/front.hpp"
#include "repair/assessor.hpp"

#include <cstdint>
#include <vector>

namespace gdmocde::detail {

/// The front of one commitment, with each thread's means to repair and evaluate a schedule.
class Run final : public Front {
  public:
    Run(const Problem& given, const Settings& chosen, Stopwatch& started)
        : Front(given, chosen, started) {
        assessors.reserve(threads());
        while (assessors.size() < threads()) assessors.emplace_back(problem, settings);
        Grid idle(problem.size());
        for (std::size_t cell = 0; cell < idle.size(); ++cell)
            idle[cell] = problem.limits(cell).clamp(0);
        idle_totals_ = assessors[0].objectives.totals(idle);
        if (settings.options.method != Method::standard) archive.reserve(problem.size());
    }

    [[nodiscard]] std::int64_t evaluations() const override {
        std::int64_t count = 0;
        for (const Assessor& assessor : assessors) count += assessor.evaluations;
        return count;
    }

    std::vector<Assessor> assessors; ///< By thread.
};

} // namespace gdmocde::detail
