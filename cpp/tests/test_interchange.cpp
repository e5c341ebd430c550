// The JSON and C interfaces. tests/packaging holds them against Python's reader and writer.
#include "check.hpp"
#include "gdmocde/gdmocde.h"
#include "gdmocde/json.hpp"
#include "systems.hpp"

#include <atomic>
#include <cstdlib>
#include <future>
#include <new>
#include <thread>

namespace {

using namespace gdmocde;

std::atomic<long> allocations{0}, live_blocks{0};
std::atomic<long> failing_allocation{-1};

constexpr const char* small_case = R"({
  "load": [150, 220], "reserve": 5,
  "buses": [{"name": "north", "load_share": 1}, {"name": "south", "load_share": 1}],
  "lines": [{"name": "tie", "from_bus": "north", "to_bus": "south", "reactance": 0.1, "limit": 90}],
  "battery": [{"name": "store", "bus": "south", "charge_max": 5, "discharge_max": 5,
               "energy_max": 10, "energy_initial": 5}],
  "thermal": [
    {"name": "coal", "bus": "north", "p_min": 20, "p_max": 200, "cost_linear": 20,
     "emission_linear": 0.9, "valve_amplitude": 10, "valve_frequency": 0.1},
    {"name": "gas \"Süd\"", "bus": "south", "p_min": 10, "p_max": 150, "cost_linear": 40,
     "emission_linear": 0.4, "committable": true, "start_cost": 100}]})";
constexpr const char* quick = R"({"threads": 2, "generations": 1, "population": 4, "points": 2})";

bool holds(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}

struct Answer {
    Answer() = default;
    Answer(const Answer&) = delete;
    Answer& operator=(const Answer&) = delete;
    ~Answer() { gdmocde_free(text); }

    char* text = nullptr;
};

void a_written_case_reads_back_the_same() {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        const Case system = testing::arbitrary(seed);
        if (!validate(system).empty()) continue;
        const std::string text = case_to_json(system);
        const Case again = case_from_json(text);
        CHECK(again.load == system.load);
        CHECK(again.loss.B == system.loss.B);
        CHECK(case_to_json(again) == text);
    }
}

void no_limit_is_written_only_where_it_is_not_the_default() {
    Case system = testing::with_river(testing::fleet(1, 2), 1);
    system.thermal[0].ramp_up = unlimited;
    system.hydro[0].spill_max = unlimited;
    const Case again = case_from_json(case_to_json(system));
    CHECK(again.thermal[0].ramp_up == unlimited);
    CHECK(again.hydro[0].spill_max == 1e15);
}

void a_written_result_reads_back_exactly() {
    const Case system = case_from_json(small_case);
    const Options options = options_from_json(quick);
    const Result result = solve(system, options);
    const std::string text = result_to_json(system, result, options);
    const Result again = result_from_json(system, text);
    CHECK(again.schedules.at(0).output == result.schedules.at(0).output);
    CHECK(again.schedules.at(0).online == result.schedules.at(0).online);
    CHECK(result_to_json(system, again, options) == text);
    CHECK(evaluate(system, schedule_from_json(system, text)).violations.empty());
    CHECK(options_from_json(R"({"seed": 18446744073709551615})").seed == UINT64_MAX);
}

void text_cut_short_anywhere_is_bad_input() {
    const std::string whole = small_case;
    for (std::size_t size = 0; size < whole.size(); ++size) {
        Answer answer;
        CHECK(gdmocde_evaluate(whole.substr(0, size).c_str(), "{}", 1e-6, &answer.text) ==
              GDMOCDE_BAD_INPUT);
        CHECK(holds(answer.text, size == 0 ? "is empty" : "is not valid JSON"));
    }
}

void no_exception_crosses_the_c_interface() {
    const auto throwing = [](const gdmocde_progress* /*progress*/, void* /*data*/) -> int {
        throw 1; // NOLINT(bugprone-std-exception-baseclass): a host may throw anything.
    };
    Answer thrown;
    CHECK(gdmocde_solve(small_case, quick, nullptr, throwing, nullptr, nullptr, &thrown.text) ==
          GDMOCDE_FAILED);
    Answer missing;
    CHECK(gdmocde_prices(nullptr, nullptr, &missing.text) == GDMOCDE_BAD_INPUT);
    CHECK(gdmocde_prices(small_case, "{}", nullptr) == GDMOCDE_BAD_INPUT);
}

void the_log_comes_in_lines_on_the_callers_thread() {
    struct Heard {
        std::thread::id caller = std::this_thread::get_id();
        int lines = 0;
    } heard;
    const auto log = [](const char* line, void* data) {
        Heard& so_far = *static_cast<Heard*>(data);
        CHECK(std::this_thread::get_id() == so_far.caller);
        CHECK(!holds(line, "\n"));
        ++so_far.lines;
    };
    Answer logged, silent;
    CHECK(gdmocde_solve_with_log(small_case, quick, nullptr, nullptr, log, &heard, nullptr,
                                 &logged.text) == GDMOCDE_OK);
    CHECK(heard.lines >= 2);
    CHECK(gdmocde_solve_with_log(small_case, quick, nullptr, nullptr, nullptr, nullptr, nullptr,
                                 &silent.text) == GDMOCDE_OK);
    const Case system = case_from_json(small_case);
    CHECK(schedule_from_json(system, logged.text).output ==
          schedule_from_json(system, silent.text).output);
}

void another_thread_cancels_a_solve() {
    gdmocde_cancel* cancel = gdmocde_cancel_new();
    const auto report = [](const gdmocde_progress* /*progress*/, void* reported) {
        *static_cast<std::atomic<bool>*>(reported) = true;
        return 1;
    };
    std::atomic<bool> reported{false};
    Answer answer;
    auto run = std::async(std::launch::async, [&] {
        return gdmocde_solve(small_case, R"({"generations": 1000000})", nullptr, report, &reported,
                             cancel, &answer.text);
    });
    while (!reported && run.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
    }
    gdmocde_cancel_set(cancel);
    const int status = run.get();
    gdmocde_cancel_free(cancel);
    CHECK(status == GDMOCDE_OK);
    CHECK(holds(answer.text, R"("stop_reason":"cancelled")"));
}

void any_allocation_may_fail() {
    const auto attempt = [](long failing) {
        Answer answer;
        allocations = 0;
        failing_allocation = failing;
        const int status =
            gdmocde_solve(small_case, quick, nullptr, nullptr, nullptr, nullptr, &answer.text);
        failing_allocation = -1;
        return status;
    };
    CHECK(attempt(-1) == GDMOCDE_OK);
    const long total = allocations;
    const long blocks = live_blocks;
    constexpr long samples = 200;
    long failures = 0;
    for (long failing = 0; failing < total; failing += total / samples + 1) {
        const int status = attempt(failing);
        // The standard library does without some buffers, such as that of a stable sort.
        CHECK(status == GDMOCDE_OUT_OF_MEMORY || status == GDMOCDE_OK);
        CHECK(live_blocks == blocks);
        failures += status == GDMOCDE_OUT_OF_MEMORY ? 1 : 0;
    }
    CHECK(failures > samples / 2);
}

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    if (allocations++ == failing_allocation) return nullptr;
    ++live_blocks;
    return std::malloc(size + 1);
}
void* operator new(std::size_t size) {
    if (void* memory = operator new(size, std::nothrow)) return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    if (memory != nullptr) --live_blocks;
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    operator delete(memory);
}

int main() {
    return testing::run(
        {a_written_case_reads_back_the_same, no_limit_is_written_only_where_it_is_not_the_default,
         a_written_result_reads_back_exactly, text_cut_short_anywhere_is_bad_input,
         no_exception_crosses_the_c_interface, the_log_comes_in_lines_on_the_callers_thread,
         another_thread_cancels_a_solve, any_allocation_may_fail});
}
