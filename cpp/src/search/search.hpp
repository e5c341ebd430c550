// The default method. Each individual of the population has a lane: one weighted sum of cost and
// emission, seeded from the relaxation. A generation fills the holes in the front, improves
// the lanes, and then runs GD-MOCDE on the archive.
#pragma once

#include "search/relaxation.hpp"
#include "evolution/evolution.hpp"
#include "search/workshop.hpp"

#include <vector>

namespace gdmocde::detail {

class Search {
  public:
    Search(Run& run, Relaxation& relaxation, Evolution& evolution);

    /// Runs to a limit, or without one until progress ends.
    StopReason complete();

  private:
    /// Runs work(task, workshop, finds, random) in parallel, and merges the finds in task order.
    template <class Work>
    void dispatch(const std::vector<std::size_t>& lanes, const Work& work);
    void merge(Lane& lane, Finds& finds);
    void seed();
    void improve(const std::vector<std::size_t>& lanes);
    void fill_holes(std::size_t polishes);
    void meet_cap();
    [[nodiscard]] bool is_open(const Lane& lane) const;
    [[nodiscard]] bool is_resting(std::size_t lane) const;
    [[nodiscard]] std::vector<std::size_t> lanes_to_visit(bool all_open) const;

    Run& run_;
    const Operators& use_;
    Relaxation& relaxation_;
    Evolution& evolution_;
    Landmarks landmarks_;
    std::vector<Workshop> workshops_; ///< By thread.
    std::vector<Lane> lanes_;
    bool
        islands_; ///< With one objective the lanes share their weights, and keep apart for variety.
    std::vector<Candidate>
        over_cap_; ///< Recent finds that break the emission cap and nothing else.
    std::unordered_set<std::uint64_t> capped_; ///< Patterns that meet_cap has started from.
    double capped_cost_ = unlimited;           ///< The least cost when it last ran.
};

} // namespace gdmocde::detail
