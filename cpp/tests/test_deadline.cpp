// A search over commitments that is stopped anywhere. A stop comes after a count of looks at the
// clock, so nothing here depends on time.
#include "check.hpp"
#include "commitment/commitment.hpp"
#include "commitment/root.hpp"
#include "front/front.hpp"
#include "systems.hpp"

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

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
    const Case system = testing::ramped_day();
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
    const Case system = testing::ramped_day();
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
    const Case system = testing::ramped_day();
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

} // namespace

int main() {
    return testing::run({a_later_stop_never_loses_the_schedule_or_a_valid_bound,
                         a_round_that_is_cut_off_leaves_the_one_before,
                         a_long_silence_repeats_the_progress});
}
