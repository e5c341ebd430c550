// Seeks the best schedule that just meets a limit: the case's emission cap, or the options' limit
// or budget. It lies next to one of the better schedules that break the limit.
#pragma once

#include "dispatch/population.hpp"

#include <cstdint>
#include <unordered_set>

namespace gdmocde::detail {

class LimitSearch {
  public:
    LimitSearch(Run& run, const Relaxation& relaxation, Limit limit);

    void observe(const Candidate& candidate);
    /// One round. Returns whether another is worth its time.
    bool advance(Population& population);

  private:
    [[nodiscard]] double value_of(const Candidate& candidate) const {
        return candidate.totals()[limit_.other()];
    }
    /// The schedules beyond the limit that could lead to a better one, the most promising first.
    [[nodiscard]] std::vector<const Candidate*> leads() const;
    [[nodiscard]] Weights weights_for(const Candidate& start) const;
    [[nodiscard]] bool is_proven(const Population& population) const;
    void join_nearest(Population& population);

    Run& run_;
    const Relaxation& relaxation_;
    Limit limit_;
    Candidate best_;                            ///< Within the limit.
    Archive beyond_;                            ///< Those that break the limit and nothing else.
    std::unordered_set<std::uint64_t> started_; ///< Patterns that have been led to the limit.
    double last_value_ = unlimited;
    int idle_rounds_ = 0;
};

} // namespace gdmocde::detail
