// Historical knowledge, section 4.2.1: random steps of shrinking size around an elite schedule.
#pragma once

#include "evolution/variation.hpp"
#include "gdmocde/options.hpp"
#include "repair/assessor.hpp"

#include <cmath>
#include <utility>

namespace gdmocde::detail {

/// One search, advanced a step each generation. A run keeps as many as a search has steps, each
/// at another step, so a generation does the work of one whole search in parallel tasks.
class alignas(128) LocalRandomSearch {
  public:
    LocalRandomSearch(const Options& options, std::int64_t first_step)
        : options_(options), step_(first_step) {}

    /// Starts again from `elite` when the last search has ended.
    void advance(const Candidate& elite, Variation& variation, Assessor& assessor, Random& random) {
        if (step_ == 0 || best_.violation == unlimited) best_ = elite;
        trial_.x.resize(best_.x.size());
        // Equations 20 and 21.
        const double scale = options_.lrs_scale * std::pow(1 - options_.lrs_shrink, step_);
        for (std::int64_t point = 0; point < options_.lrs_points; ++point) {
            variation.random_step(best_.x, scale, random, trial_.x);
            assessor.assess(trial_, random);
            if (best_.feasible() ? trial_.feasible() && trial_.dominates(best_)
                                 : trial_.total_violation() < best_.total_violation()) {
                std::swap(best_, trial_);
                improved_ = true;
            }
        }
        step_ = (step_ + 1) % options_.lrs_steps;
    }

    /// The best schedule, if it has changed since the last call.
    const Candidate* news() { return std::exchange(improved_, false) ? &best_ : nullptr; }

  private:
    const Options& options_;
    Candidate best_, trial_;
    std::int64_t step_;
    bool improved_ = false;
};

} // namespace gdmocde::detail
