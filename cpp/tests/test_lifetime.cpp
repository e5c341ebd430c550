// Life in a long-running process: no leaks, solves side by side, and threads within the quota.
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "support/cores.hpp"
#include "systems.hpp"

#include <atomic>
#include <filesystem>
#include <fstream>
#include <future>
#include <random>
#include <system_error>
#include <thread>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#endif

namespace {

using namespace gdmocde;

Options brief(std::int64_t threads) {
    Options options;
    options.threads = threads;
    options.points = 2;
    options.population = 4;
    options.generations = 1;
    return options;
}

/// A system for each path through the solver.
std::vector<Case> varied_systems() {
    Case committed = testing::fleet(4, 4);
    for (Thermal& unit : committed.thermal) {
        unit.committable = true;
        unit.start_cost = {{0, 50}};
    }
    Case networked = testing::fleet(3, 3);
    networked.buses = {{"north", 0.0, 1}, {"south", 0.0, 1}};
    networked.lines = {{"tie", "north", "south", 0.1, 0, 5000.0, std::nullopt}};
    Battery& battery = networked.battery.emplace_back();
    battery.name = "battery";
    battery.bus = "south";
    battery.charge_max = battery.discharge_max = 10.0;
    battery.energy_max = 20;
    for (Thermal& unit : networked.thermal) unit.bus = "north";
    for (Renewable& plant : networked.renewable) plant.bus = "south";
    return {testing::with_river(testing::fleet(3, 6), 2), committed, networked};
}

/// Under the address sanitizer this is constant, and the leak checker speaks at the exit instead.
std::size_t bytes_in_use() {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
    return mallinfo2().uordblks;
#else
    return 0;
#endif
}

void ten_thousand_solves_leak_nothing() {
    Case small;
    small.load = {100};
    small.thermal.resize(1);
    small.thermal[0].name = "G";
    small.thermal[0].p_max = 200;
    small.thermal[0].cost_linear = 1;
    Case infeasible = small;
    infeasible.load = {300};
    const std::vector<Case> varied = varied_systems();

    const auto solve_many = [&](std::size_t count) {
        constexpr std::size_t rarely = 500;
        for (std::size_t k = 0; k < count; ++k) {
            CHECK(solve(small, brief(1)).status == Status::feasible);
            if (k % rarely != 0) continue;
            CHECK(solve(infeasible, brief(2)).status == Status::infeasible);
            CHECK(solve(varied[k / rarely % varied.size()], brief(2)).status == Status::feasible);
        }
    };
    solve_many(1'500); // The allocator's own caches fill first.
    const std::size_t before = bytes_in_use();
    solve_many(10'000);
    // The smallest block, lost once a solve, would add 320,000 bytes.
    CHECK(bytes_in_use() < before + 64'000);
}

void concurrent_solves_match_a_lone_one() {
    for (const Case& system : varied_systems()) {
        Options options = brief(2);
        options.generations = 3;
        const Result alone = solve(system, options);
        const auto run = [&] { return solve(system, options); };
        std::array<std::future<Result>, 3> runs;
        for (auto& future : runs) future = std::async(std::launch::async, run);
        for (auto& future : runs) {
            const Result result = future.get();
            CHECK(result.schedules.size() == alone.schedules.size());
            CHECK(result.schedules.at(0).output == alone.schedules.at(0).output);
        }
    }
}

void one_flag_cancels_several_solves() {
    std::atomic<bool> cancel{false};
    std::atomic<int> under_way{0};
    const auto run = [&](const Case& system) {
        Options options = brief(2);
        options.generations = 1'000'000;
        options.cancel = &cancel;
        bool counted = false;
        options.progress = [&](const Progress& /*progress*/) {
            if (!std::exchange(counted, true)) ++under_way;
            return true;
        };
        const Result result = solve(system, options);
        if (!counted) ++under_way;
        return result.stop_reason;
    };
    std::vector<std::future<StopReason>> runs;
    for (const Case& system : varied_systems())
        runs.push_back(std::async(std::launch::async, run, system));
    while (under_way < static_cast<int>(runs.size()))
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    cancel = true;
    for (auto& future : runs) CHECK(future.get() == StopReason::cancelled);
}

/// The quota that a made-up /proc and /sys give.
std::optional<double> quota_with(const std::vector<std::array<std::string, 2>>& files) {
    namespace fs = std::filesystem;
    const fs::path root = fs::temp_directory_path() / std::to_string(std::random_device()());
    for (const auto& [path, content] : files) {
        fs::create_directories((root / path).parent_path());
        std::ofstream(root / path, std::ios::binary) << content;
    }
    const std::optional<double> quota = detail::cpu_quota(root.string());
    fs::remove_all(root);
    return quota;
}

void the_quota_is_the_tightest_of_the_groups() {
    CHECK(!quota_with({}));
    CHECK(!quota_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "max 100000\n"}}));
    CHECK(quota_with({{"proc/self/cgroup", "0::/\n"},
                      {"sys/fs/cgroup/cpu.max", "150000 100000\n"}}) == 1.5);
    CHECK(quota_with({{"proc/self/cgroup", "0::/pod/job\n"},
                      {"sys/fs/cgroup/pod/cpu.max", "200000 100000\n"},
                      {"sys/fs/cgroup/pod/job/cpu.max", "400000 100000\n"}}) == 2);
    CHECK(quota_with({{"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n"},
                      {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "25000\n"},
                      {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n"}}) == 0.5);
    CHECK(!quota_with({{"proc/self/cgroup", "4:cpu:/\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}));
}

#ifdef __GLIBC__
void the_default_respects_the_affinity_mask() {
    const auto on_one_core = [] {
        cpu_set_t one;
        CPU_ZERO(&one);
        CPU_SET(sched_getcpu(), &one);
        CHECK(sched_setaffinity(0, sizeof one, &one) == 0);
        Options options = brief(1);
        options.threads.reset();
        return solve(testing::fleet(3, 4), options).threads;
    };
    CHECK(std::async(std::launch::async, on_one_core).get() == 1);
}

void a_thread_that_cannot_start_is_an_error() {
    pthread_attr_t usual;
    pthread_attr_t impossible;
    pthread_getattr_default_np(&usual);
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, std::numeric_limits<std::size_t>::max() / 16);
    CHECK(pthread_setattr_default_np(&impossible) == 0);
    std::string message;
    try {
        solve(testing::fleet(3, 4), brief(2));
    } catch (const std::system_error& error) {
        message = error.what();
    }
    pthread_setattr_default_np(&usual);
    CHECK(message.find("could start only 1 of 2 threads") != std::string::npos);
    CHECK(solve(testing::fleet(3, 4), brief(2)).threads == 2);
}
#endif

} // namespace

int main() {
    return testing::run({
        ten_thousand_solves_leak_nothing,
        concurrent_solves_match_a_lone_one,
        one_flag_cancels_several_solves,
        the_quota_is_the_tightest_of_the_groups,
#ifdef __GLIBC__
        the_default_respects_the_affinity_mask,
        a_thread_that_cannot_start_is_an_error,
#endif
    });
}
