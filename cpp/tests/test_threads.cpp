// One schedule on several threads.
#include "check.hpp"
#include "commitment/speculation.hpp"
#include "gdmocde/solve.hpp"
#include "systems.hpp"

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

void which_moves_count_does_not_depend_on_when_they_end() {
    constexpr int count = 12, periods = 30;
    const Stopwatch clock;
    Random random(0);
    int dropped = 0;
    for (int trial = 0; trial < 300; ++trial) {
        std::vector<milp::Window> reaches;
        std::vector<double> gains;
        std::vector<bool> expected;
        std::vector<bool> is_improved(periods);
        double work_left = 8, gain_left = 3;
        Speculation speculation(periods, work_left, gain_left);
        for (int k = 0; k < count; ++k) {
            const int first = static_cast<int>(random.below(periods - 5));
            speculation.add(reaches.emplace_back(milp::Window{first, first + 5}), clock);
            gains.push_back(random.chance(0.3) ? 1 : 0);
            const auto begin = is_improved.begin() + first;
            expected.push_back(work_left > 0 && gain_left > 0 &&
                               std::count(begin, begin + 6, true) == 0);
            if (!expected.back()) continue;
            work_left -= 1;
            gain_left -= gains.back();
            if (gains.back() > 0) std::fill_n(begin, 6, true);
        }
        // Up to four threads take the moves in order, and end them in any order.
        std::vector<std::pair<int, const Stopwatch*>> running;
        for (int next = 0; next < count || !running.empty();) {
            if (next < count && milp::length(running) <= trial % 4) {
                running.emplace_back(next, speculation.begin(next));
                ++next;
                continue;
            }
            std::swap(running[random.below(running.size())], running.back());
            const auto [move, own] = running.back();
            running.pop_back();
            const bool is_made = own != nullptr && !own->expired();
            CHECK(is_made || !expected[move]);
            dropped += static_cast<int>(!is_made);
            speculation.end(move, is_made ? 1 : 0, is_made ? gains[move] : 0);
        }
        for (int k = 0; k < count; ++k) CHECK(speculation.counts(k) == expected[k]);
    }
    CHECK(dropped > 0);
}

void threads_change_neither_the_schedule_nor_the_work() {
    const Case system = testing::ramped_day();
    Options options;
    options.threads = 1;
    const Result alone = solve(system, options);
    options.threads = 3;
    options.progress = [](const Progress& /*progress*/) { return true; };
    const Result shared = solve(system, options);
    CHECK(alone.evaluations > 0 && shared.evaluations == alone.evaluations);
    CHECK(shared.schedules.at(0).output == alone.schedules.at(0).output);
}

} // namespace

int main() {
    return testing::run({which_moves_count_does_not_depend_on_when_they_end,
                         threads_change_neither_the_schedule_nor_the_work});
}
