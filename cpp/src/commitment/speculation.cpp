#include "commitment/speculation.hpp"

#include <algorithm>

namespace gdmocde::detail {

bool Speculation::is_in_vain(const Move& move) const {
    const auto first = is_improved_.begin() + move.reach.first;
    const auto last = is_improved_.begin() + move.reach.last + 1;
    return work_left_ <= 0 || gain_left_ <= 0 || std::find(first, last, true) != last;
}

const Stopwatch* Speculation::begin(std::size_t move) {
    const std::lock_guard lock(mutex_);
    Move& own = moves_[move];
    begun_ = std::max(begun_, move + 1);
    if (own.state == State::dropped || is_in_vain(own)) return nullptr;
    own.state = State::running;
    return &own.clock;
}

void Speculation::end(std::size_t move, double work, double gain) {
    const std::lock_guard lock(mutex_);
    Move& own = moves_[move];
    if (own.state == State::dropped) return;
    own.state = State::ended;
    own.work = work;
    own.gain = gain;
    settle();
}

// A move that is in vain stays so, whatever the unsettled ones before it find.
void Speculation::settle() {
    for (; settled_ < moves_.size(); ++settled_) {
        Move& move = moves_[settled_];
        if (is_in_vain(move)) {
            move.state = State::dropped;
            move.clock.cancel();
            continue;
        }
        if (move.state != State::ended) break;
        move.state = State::counted;
        work_left_ -= move.work;
        gain_left_ -= move.gain;
        if (move.gain > 0)
            std::fill(is_improved_.begin() + move.reach.first,
                      is_improved_.begin() + move.reach.last + 1, true);
    }
    for (std::size_t k = settled_; k < begun_; ++k)
        if (is_in_vain(moves_[k])) moves_[k].clock.cancel();
}

} // namespace gdmocde::detail
