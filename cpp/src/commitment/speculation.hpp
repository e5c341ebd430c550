// Lets threads work ahead on a list of moves, with the outcome of one thread that takes them in
// order. All moves start from the same incumbent. One counts unless an earlier one that counts has
// improved a period within its reach, or those before it have used up the work or closed the gap.
// That depends on no clock, so only how much is done in vain depends on the threads.
#pragma once

#include "milp/part.hpp"
#include "support/stopwatch.hpp"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <vector>

namespace gdmocde::detail {

class Speculation {
  public:
    Speculation(int periods, double work_left, double gain_left)
        : is_improved_(periods), work_left_(work_left), gain_left_(gain_left) {}

    /// Call this for every move before any begins.
    void add(milp::Window reach, const Stopwatch& clock) { moves_.emplace_back(reach, clock); }

    /// The move's clock, which is cancelled as soon as it cannot count. Null if that is known now.
    const Stopwatch* begin(std::size_t move);
    /// `gain` is 0 if it found nothing.
    void end(std::size_t move, double work, double gain);
    /// After all have ended.
    [[nodiscard]] bool counts(std::size_t move) const {
        return moves_[move].state == State::counted;
    }

  private:
    enum class State : std::uint8_t { waiting, running, ended, counted, dropped };
    struct Move {
        Move(milp::Window periods, const Stopwatch& parent) : reach(periods), clock(parent, 1) {}

        milp::Window reach;
        Stopwatch clock;
        State state = State::waiting;
        double work = 0, gain = 0;
    };

    [[nodiscard]] bool is_in_vain(const Move& move) const;
    void settle();

    std::mutex mutex_;
    std::deque<Move> moves_;
    std::size_t settled_ = 0, begun_ = 0; ///< The moves before each.
    std::vector<bool> is_improved_;       ///< By period.
    double work_left_, gain_left_;
};

} // namespace gdmocde::detail
