// The default method's population: a subproblem for each of the relaxation's trade-offs. Whatever
// one finds is offered to the others and to the archive.
#pragma once

#include "dispatch/local_search.hpp"

#include <functional>
#include <vector>

namespace gdmocde::detail {

class Population {
  public:
    using Work = std::function<void(std::size_t task, LocalSearch& local, Random& random)>;
    using Observer = std::function<void(const Candidate&)>;

    /// `observer` sees every schedule that is made.
    Population(Run& run, Relaxation& relaxation, Observer observer);

    /// Gives each subproblem its first schedule, from the warm start or the relaxation.
    void seed();
    /// Adds and seeds subproblems.
    void add(const std::vector<Weights>& weights);
    /// The subproblems to visit, in order and some several times. Those that have stopped gaining
    /// rest, unless they are woken.
    [[nodiscard]] std::vector<std::size_t> due(bool wake) const;
    void improve(const std::vector<std::size_t>& visits);
    /// Runs tasks that belong to no subproblem in parallel, and merges their offspring in order.
    void spawn(std::size_t tasks, const Work& work);

    [[nodiscard]] const std::vector<Subproblem>& subproblems() const { return subproblems_; }
    [[nodiscard]] const Breakpoints& breakpoints() const { return breakpoints_; }
    /// The subproblem whose trade-off is nearest to the given one.
    [[nodiscard]] const Subproblem& nearest(Weights weights) const;
    /// The cost by which a point lies above the front that the subproblems' best schedules span.
    [[nodiscard]] double excess(Weights totals) const;

  private:
    /// `owners` has each task's subproblem, or a number beyond them.
    void dispatch(const std::vector<std::size_t>& owners, const Work& work);
    void merge(std::size_t owner, const Offspring& offspring);
    void offer(const Candidate& candidate);
    void seed_some(const std::vector<std::size_t>& chosen);
    void prepare(Subproblem& subproblem) const;
    [[nodiscard]] std::vector<const Grid*> mates_of(std::size_t k, Random& random) const;
    [[nodiscard]] bool is_open(const Subproblem& subproblem) const;
    [[nodiscard]] bool is_resting(std::size_t k) const;

    Run& run_;
    Relaxation& relaxation_;
    Observer observer_;
    Breakpoints breakpoints_;
    std::vector<LocalSearch> local_searches_; ///< By thread.
    std::vector<Subproblem> subproblems_;     ///< From the cheapest to the cleanest.
    /// With one trade-off the subproblems share their weights, and keep apart for variety.
    bool islands_;
};

} // namespace gdmocde::detail
