// The default method. Each individual of the population has a subproblem: one weighted sum of cost
// and emission, seeded from the relaxation. A generation fills the holes in the front, improves the
// subproblems, and then runs GD-MOCDE on the archive.
#pragma once

#include "evolution/evolution.hpp"
#include "search/local_search.hpp"
#include "search/relaxation.hpp"

#include <vector>

namespace gdmocde::detail {

class Search {
  public:
    Search(Run& run, Relaxation& relaxation, Evolution& evolution);

    /// Runs to a limit, or without one until progress ends.
    StopReason complete();

  private:
    /// Runs work(task, local, offspring, random) in parallel, and merges the offspring in task
    /// order.
    template <class Work>
    void dispatch(const std::vector<std::size_t>& subproblems, const Work& work);
    void merge(Subproblem& subproblem, Offspring& offspring);
    void seed();
    void improve(const std::vector<std::size_t>& subproblems);
    void fill_holes(std::size_t polishes);
    void meet_cap();
    [[nodiscard]] bool is_open(const Subproblem& subproblem) const;
    [[nodiscard]] bool is_resting(std::size_t subproblem) const;
    [[nodiscard]] std::vector<std::size_t> due_for_visit(bool all_open) const;

    Run& run_;
    const Operators& use_;
    Relaxation& relaxation_;
    Evolution& evolution_;
    Breakpoints breakpoints_;
    std::vector<LocalSearch> local_searches_; ///< By thread.
    std::vector<Subproblem> subproblems_;
    bool islands_; ///< With one objective the subproblems share their weights, and keep apart for
                   ///< variety.
    std::vector<Candidate>
        over_cap_; ///< Recent offspring that break the emission cap and nothing else.
    std::unordered_set<std::uint64_t> capped_; ///< Patterns that meet_cap has started from.
    double capped_cost_ = unlimited;           ///< The least cost when it last ran.
};

} // namespace gdmocde::detail
