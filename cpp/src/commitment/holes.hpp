// The scalarisations that fill the holes between the front's members, each started from the duals
// and commitments of its neighbours. A hole is first tried with the weights of its chord, which are
// quick to solve and give a tight bound. Where that does not divide it, the epsilon-constraint
// method does.
#pragma once

#include "commitment/point_search.hpp"

#include <cstddef>
#include <map>
#include <vector>

namespace gdmocde::detail {

class HolePlanner {
  public:
    HolePlanner(const Fleet& fleet, Front& front) : fleet_(fleet), front_(front) {}

    /// Offers what a task has found to the front, and remembers where it found nothing new.
    void merge(const PointTask& task, PointOutcome& outcome);
    /// One task for each hole that should get some of the points that the front lacks.
    [[nodiscard]] std::vector<PointTask> fill();
    /// The task of bettering the k-th of the chosen members at its own emission.
    [[nodiscard]] PointTask revisit(const std::vector<std::size_t>& ranks, std::size_t k);
    /// Whether it is proven that nothing betters a member.
    [[nodiscard]] bool is_closed(std::size_t rank) { return origin(rank).closed; }

  private:
    /// How a member was found.
    struct Origin {
        Weights weights{1, 0};
        DualStart duals{};
        bool closed = false;
        /// A search up to this emission found nothing between it and the next dirtier member.
        double searched = -unlimited;
        bool is_straight = false; ///< Whether the hole above it needs a limit.
        bool missed = false;      ///< Whether a search above it has led back to it.
    };

    Origin& origin(std::size_t rank) { return origins_[front_.archive[rank].totals()]; }
    bool offer(PointOutcome& outcome);
    void note_straight(Interval hole, double emission);
    DualStart start_between(std::size_t cheaper, std::size_t cleaner);
    PointTask along_chord(std::size_t cheaper, std::size_t cleaner);
    PointTask between(std::size_t cheaper, std::size_t cleaner, double emission);

    const Fleet& fleet_;
    Front& front_;
    std::map<Weights, Origin> origins_; ///< By the member's cost and emission.
};

} // namespace gdmocde::detail
