// The non-dominated feasible schedules found so far: the situational knowledge of section 4.2.3.
#pragma once

#include "model/candidate.hpp"

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace gdmocde::detail {

class Archive {
  public:
    /// What decides who leaves a full archive. The two ends always stay.
    enum class Spread { crowding, hypervolume };

    Archive(std::size_t capacity, Spread spread);

    /// Returns whether the candidate was kept.
    bool offer(const Candidate& candidate);
    /// Sets memory aside, so that no offer of a grid of that size allocates.
    void reserve(std::size_t cells);
    /// The member whose cost and emission score least is never crowded out.
    void protect(std::function<double(Weights)> score) { score_ = std::move(score); }
    /// Keeps only the ranks that are marked. From then on a candidate must be a local optimum, or
    /// displace a member.
    void admit_only_tuned(const std::vector<bool>& stays);
    [[nodiscard]] bool admits_only_tuned() const { return only_tuned_; }
    /// Gives up a member's grid. Nothing but its totals may be used afterwards.
    void drop_grid(std::size_t rank) { slots_[order_[rank]].x = Grid(); }

    [[nodiscard]] std::size_t size() const { return order_.size(); }
    [[nodiscard]] bool empty() const { return order_.empty(); }
    /// By rising cost.
    [[nodiscard]] const Candidate& operator[](std::size_t rank) const {
        return slots_[order_[rank]];
    }
    [[nodiscard]] const Candidate& cheapest() const { return slots_[order_.front()]; }
    [[nodiscard]] const Candidate& cleanest() const { return slots_[order_.back()]; }
    /// The member with the least weighted sum.
    [[nodiscard]] std::size_t best_rank(Weights weights) const;
    [[nodiscard]] const Candidate& best(Weights weights) const {
        return (*this)[best_rank(weights)];
    }
    /// The rectangle between a member and the next, as a share of that between the two ends.
    [[nodiscard]] double hole(std::size_t rank) const;
    /// The sum of the holes.
    [[nodiscard]] double uncovered() const;
    /// The least-violating candidate offered while the archive was empty.
    [[nodiscard]] const Candidate& closest() const { return closest_; }

  private:
    [[nodiscard]] std::size_t least_needed() const;

    std::size_t capacity_;
    Spread spread_;
    std::function<double(Weights)> score_;
    std::vector<Candidate> slots_;
    std::vector<std::size_t> order_, free_;
    Candidate closest_;
    bool only_tuned_ = false;
};

} // namespace gdmocde::detail
