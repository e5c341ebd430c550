// The non-dominated schedules found so far, and the goals that would fill the holes between them.
#pragma once

#include "commitment/goal.hpp"

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

class Frontier {
  public:
    struct Member {
        Schedule schedule;
        Weights weights; ///< At which `hints` were found.
        Hints hints;
        bool closed = false;
        /// A search up to this emission found nothing between it and the next dirtier member.
        double searched = -unlimited;
        bool missed = false; ///< Whether a goal above it has led back to it.
    };

    explicit Frontier(const Fleet& fleet) : fleet_(fleet) {}

    /// Returns whether it is kept.
    bool offer(Member member);
    /// Notes that a goal within the front found nothing new.
    void note_empty(const GoalTask& task);
    /// One goal for each hole that should get some of `count` more points.
    [[nodiscard]] std::vector<GoalTask> fill(std::size_t count, const Effort& effort) const;
    /// The goal of bettering a member at its own emission.
    [[nodiscard]] GoalTask revisit(std::size_t rank, const Effort& effort) const;
    /// Drops the members that add least, until `count` are left.
    void thin(std::size_t count);

    std::vector<Member> members; ///< By rising cost.

  private:
    [[nodiscard]] GoalTask between(std::size_t cheaper, std::size_t cleaner, double emission,
                                   const Effort& effort) const;
    [[nodiscard]] GoalTask along_chord(std::size_t cheaper, const Effort& effort) const;

    const Fleet& fleet_;
};

} // namespace gdmocde::detail
