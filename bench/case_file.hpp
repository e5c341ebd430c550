// What the native benchmarks do when they are given a case:
//
//     bench_NAME [CASE.json [RESULT.json [OPTIONS]]]
//
// OPTIONS is JSON, such as '{"threads": 1, "time_limit": 10}'.
#pragma once

#include "gdmocde/json.hpp"

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace bench {

inline std::string read_text(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot open " + path);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

inline void print_quality(const gdmocde::Result& result, double processor_seconds) {
    for (const gdmocde::Reason& reason : result.reasons) std::puts(reason.message.c_str());
    if (result.schedules.empty()) {
        std::printf("No schedule after %.3f s.\n", result.seconds);
        return;
    }
    double widest = 0;
    for (const gdmocde::Schedule& schedule : result.schedules)
        widest = std::max(widest, schedule.gap.value_or(gdmocde::unlimited));
    std::puts(
        "| Points | Least cost | Least emission | Widest gap, % | Seconds | Processor seconds "
        "| Threads |\n|---|---|---|---|---|---|---|");
    std::printf("| %d | %.2f | %.2f | %.3g | %.3f | %.3f | %d |\n\n",
                static_cast<int>(result.schedules.size()), result.schedules.front().cost,
                result.schedules.back().emission, 100 * widest, result.seconds, processor_seconds,
                static_cast<int>(result.threads));
}

/// Solves the case that the arguments name, prints its quality and time, and writes its result.
/// Then passes the case and result to `measure`. Returns the exit code of `gdmocde solve`.
template <class Measure>
int run_case_file(int count, char** arguments, const Measure& measure) {
    using namespace gdmocde;
    try {
        const std::string text = read_text(arguments[1]);
        const Case system = case_from_json(text);
        const Options options = count > 3 ? options_from_json(arguments[3]) : Options();
        const std::clock_t start = std::clock();
        const Result result = solve(system, options);
        print_quality(result, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        if (count > 2) {
            std::ofstream file(arguments[2], std::ios::binary);
            if (!(file << result_to_json(text, result, options)).flush())
                throw std::runtime_error(std::string("cannot write ") + arguments[2]);
        }
        if (result.status != Status::feasible) return 3;
        measure(system, result);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}

} // namespace bench
