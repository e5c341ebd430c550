// A search over commitments that is stopped anywhere, and moves that run ahead. A stop comes after
// a count of looks at the clock, so nothing here depends on time.
#include "check.hpp"
#include "commitment/commitment.hpp"
#include "commitment/root.hpp"
#include "commitment/speculation.hpp"
#include "front/front.hpp"

#include <cmath>
#include <numeric>

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

/// Enough units for a core, with ramps that take several rounds of pricing.
Case ramped_day() {
    Random random(3);
    Case system;
    for (int i = 0; i < 30; ++i) {
        Thermal unit;
        unit.name = "G" + std::to_string(i);
        unit.committable = true;
        unit.p_max = random.uniform(50, 150);
        unit.p_min = unit.start_limit = 0.4 * unit.p_max;
        unit.ramp_up = unit.ramp_down = 0.2 * unit.p_max;
        unit.cost_constant = random.uniform(100, 400);
        unit.cost_linear = random.uniform(10, 40);
        unit.start_cost = {{0, random.uniform(500, 3000)}};
        unit.min_up_hours = unit.min_down_hours = 3;
        system.thermal.push_back(unit);
    }
    for (int t = 0; t < 16; ++t) system.load.push_back(1400 + 700 * std::sin(t / 2.0));
    return system;
}

/// Cancels itself at a given look.
struct CountedClock : Stopwatch {
    explicit CountedClock(std::int64_t last) {
        set_heartbeat([this, last] {
            if (++looks == last) cancel();
        });
    }
    std::int64_t looks = 0;
};

void a_later_stop_never_loses_the_schedule_or_a_valid_bound() {
    const Case system = ramped_day();
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    Options options;
    options.threads = 1;
    const Settings settings(options);
    CountedClock endless(-1);
    const double best = commit_units(fleet, settings, endless).schedules.at(0).cost;

    double last = unlimited;
    std::int64_t first_found = 0;
    for (std::int64_t look = 1; look < endless.looks; look += 1 + look / 4) {
        CountedClock clock(look);
        const Result result = commit_units(fleet, settings, clock);
        CHECK(result.stop_reason == StopReason::cancelled && result.status != Status::infeasible);
        for (const Bound& bound : result.bounds) CHECK(bound.lower_bound <= best);
        CHECK(!result.schedules.empty() || last == unlimited);
        if (result.schedules.empty()) continue;
        if (last == unlimited) first_found = look;
        last = result.schedules[0].cost;
    }
    CHECK(first_found > 0 && first_found < endless.looks / 4 && last < 1.01 * best);
}

void a_round_that_is_cut_off_leaves_the_one_before() {
    const Case system = ramped_day();
    const Assembly assembly(system);
    for (const int all_states : {0, 100}) {
        CommitmentTuning tuning;
        tuning.all_states = all_states;
        tuning.held_states = tuning.core_states = 1;
        tuning.price_steps = 1;
        const Fleet fleet(assembly, tuning);
        const Scalarisation goal;
        ThreadPool alone(1);
        int kept = 0;
        for (std::int64_t look = 1;; look += 1 + look / 16) {
            const CountedClock clock(look);
            Root root(fleet, goal, {clock, alone});
            root.relax({}, {}, false);
            if (!clock.cancelled()) break;
            CHECK(root.is_solved() || kept == 0);
            if (!root.is_solved()) continue;
            ++kept;
            const milp::Model& model = root.formulation->model;
            CHECK(root.x.size() == model.columns.size());
            for (int k = 0; k < milp::length(model.rows); ++k) CHECK(model.keeps(k, root.x));
        }
        CHECK(kept > 4);
    }
}

void a_long_silence_repeats_the_progress() {
    const Case system = ramped_day();
    const Assembly assembly(system);
    const Problem problem = assembly.with_free_units();
    Options options;
    options.threads = 1;
    int calls = 0;
    options.progress = [&](const Progress& progress) {
        CHECK(progress.seconds >= 60);
        return ++calls == 0;
    };
    const Settings settings(options);
    Stopwatch clock(options, std::chrono::steady_clock::now() - std::chrono::minutes(1));
    const Front front(problem, settings, clock);
    CHECK(clock.expired() && calls == 1);
}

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

} // namespace

int main() {
    return testing::run({a_later_stop_never_loses_the_schedule_or_a_valid_bound,
                         a_round_that_is_cut_off_leaves_the_one_before,
                         a_long_silence_repeats_the_progress,
                         which_moves_count_does_not_depend_on_when_they_end});
}
