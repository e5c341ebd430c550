// The promises of solve().
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "support/stopwatch.hpp"
#include "systems.hpp"

#include <algorithm>
#include <array>
#include <future>

namespace {

using namespace gdmocde;

Options brief(Method method, std::int64_t threads) {
    Options options;
    options.method = method;
    options.threads = threads;
    options.population = 6;
    options.generations = 3;
    return options;
}

bool identical(const Result& a, const Result& b) {
    return !a.schedules.empty() && a.evaluations == b.evaluations &&
           std::equal(a.schedules.begin(), a.schedules.end(), b.schedules.begin(),
                      b.schedules.end(), [](const Schedule& x, const Schedule& y) {
                          return x.output == y.output && x.discharge == y.discharge;
                      });
}

void threads_and_concurrent_solves_change_nothing() {
    const Case system = testing::with_river(testing::fleet(4, 8), 2);
    for (const Method method : {Method::standard, Method::paper, Method::mode}) {
        const Result alone = solve(system, brief(method, 1));
        std::vector<std::future<Result>> together;
        for (const std::int64_t threads : {1, 2, 5})
            together.push_back(std::async(std::launch::async, [&, threads] {
                return solve(system, brief(method, threads));
            }));
        for (auto& result : together) CHECK(identical(alone, result.get()));
        Options reseeded = brief(method, 1);
        reseeded.seed = 1;
        CHECK(!identical(alone, solve(system, reseeded)));
    }
}

void a_stop_keeps_the_front() {
    const Case system = testing::fleet(4, 8);
    std::atomic<bool> cancel{false};
    Options options = brief(Method::standard, 2);
    options.generations = 1000;
    options.progress = [](const Progress& progress) { return progress.generation < 2; };
    for (const bool by_flag : {false, true}) {
        cancel = by_flag;
        options.cancel = &cancel;
        const Result result = solve(system, options);
        CHECK(result.stop_reason == StopReason::cancelled);
        CHECK(result.generations == (by_flag ? 0 : 2));
        CHECK(result.status == Status::feasible);
        CHECK(result.bounds.at(0).lower_bound <= result.schedules[0].cost);
    }
}

void a_stop_outlasts_its_flag() {
    std::atomic<bool> cancel{true};
    Options options;
    options.cancel = &cancel;
    const detail::Stopwatch clock(options);
    CHECK(clock.expired());
    cancel = false;
    CHECK(clock.expired());
}

void a_callback_may_throw() {
    Options options = brief(Method::paper, 2);
    options.progress = [](const Progress&) -> bool { throw std::out_of_range("mine"); };
    bool caught = false;
    try {
        solve(testing::fleet(3, 2), options);
    } catch (const std::out_of_range&) {
        caught = true;
    }
    CHECK(caught);
}

void each_status_keeps_its_promise() {
    std::array<int, 3> seen{};
    for (std::uint64_t seed = 0; seed < 250; ++seed) {
        const Case system = testing::arbitrary(seed);
        const Result result = solve(system, brief(Method::standard, 1));
        ++seen.at(static_cast<std::size_t>(result.status));
        CHECK(result.schedules.empty() == (result.status != Status::feasible));
        CHECK(result.reasons.empty() == (result.status != Status::infeasible));
        CHECK(result.closest.has_value() == (result.status == Status::no_solution_found));
        for (const Schedule& schedule : result.schedules) {
            CHECK(evaluate(system, schedule).violations.empty());
            for (const auto& [weights, bound] : result.bounds)
                CHECK(bound <= weights[0] * schedule.cost + weights[1] * schedule.emission);
        }
        if (result.schedules.empty()) continue;
        CHECK(prices(system, result.schedules[0]).energy.size() == system.load.size());
        Options warm = brief(Method::standard, 1);
        warm.warm_start = result.schedules;
        CHECK(solve(system, warm).schedules.at(0).cost <= result.schedules[0].cost * (1 + 2e-7));
    }
    CHECK(seen[0] > 50);
    CHECK(seen[1] > 50);
}

} // namespace

int main() {
    return testing::run({threads_and_concurrent_solves_change_nothing, a_stop_keeps_the_front,
                         a_stop_outlasts_its_flag, a_callback_may_throw,
                         each_status_keeps_its_promise});
}
