// Takes schedules of one commitment to local optima of the true curves, at given weights or at a
// limit. Each operator adds what it makes, repaired and evaluated, to the offspring of the task.
#pragma once

#include "front/front.hpp"
#include "nlp/interior_point.hpp"
#include "repair/assessor.hpp"

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace gdmocde::detail {

/// What one task found, for the search to merge.
struct Offspring {
    std::vector<Candidate> schedules;
    std::vector<std::uint64_t> tried;
    bool is_optimal = false; ///< Whether the last schedule solves the task's subproblem.
};

class Polisher {
  public:
    /// Gives the duals that a solve at some weights starts from.
    using StartDuals = std::function<Point(Weights)>;

    Polisher(const Front& front, const Record& record, InteriorPoint& solver, Assessor& assessor,
             StartDuals start_duals)
        : front_(front), problem_(record.problem), record_(record), use_(front.settings.use),
          assessor_(assessor), solver_(solver), trial_(problem_.size()), child_(problem_.size()),
          start_duals_(std::move(start_duals)) {}

    /// Both must outlast the task.
    void begin_task(Offspring& offspring, Random& random) {
        offspring_ = &offspring;
        random_ = &random;
    }

    /// The references that these return last until the next schedule is added.
    Candidate& keep(const Grid& x);
    const Candidate& polish(const Grid& x, Weights weights, Point duals);
    const Candidate& polish(const Grid& x, Weights weights) {
        return polish(x, weights, start_duals_(weights));
    }

    /// How far meet_limit goes.
    struct Patience {
        double window;  ///< It stops at a local optimum this near to the limit, on either side.
        double to_beat; ///< It stops when the other objective cannot fall below this.
        int solves;
    };
    /// The local optimum near `start` that just meets a limit. Its price starts from `weights`.
    void meet_limit(const Limit& limit, Candidate start, Weights weights, Patience patience);
    /// The mix of two schedules that just meets a limit.
    void join(const Limit& limit, Candidate within, Candidate beyond, Weights tuned_for);

  protected:
    const Grid& mix(const Grid& a, const Grid& b, double share);

    const Front& front_;
    const Problem& problem_;
    const Record& record_;
    const Operators& use_;
    Assessor& assessor_;
    InteriorPoint& solver_;
    Point point_;
    Grid trial_, child_;
    Offspring* offspring_ = nullptr;
    Random* random_ = nullptr;

  private:
    StartDuals start_duals_;
};

} // namespace gdmocde::detail
