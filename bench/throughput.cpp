// Evaluations a second of `--method paper` without Python, by instruction set and by threads: on a
// case file, or else on three generated systems.
#include "case_file.hpp"
#include "systems.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

namespace {

using namespace gdmocde;

double rate(const Case& system, const std::string& simd, std::int64_t threads) {
    Options options;
    options.method = Method::paper;
    options.generations = 500;
    options.time_limit = 1; // Only a large case reaches it.
    options.simd = simd;
    options.threads = threads;
    std::array<double, 5> rates{};
    for (double& found : rates) {
        const Result result = solve(system, options);
        found = static_cast<double>(result.evaluations) / result.seconds;
        ++options.seed;
    }
    std::sort(rates.begin(), rates.end());
    return rates[rates.size() / 2];
}

void report(const char* name, const Case& system) {
    const double scalar = rate(system, "scalar", 1);
    const auto row = [&](const std::string& simd, int threads, double found) {
        std::printf("| %s | %s | %d | %.0f | %.2f |\n", name, simd.c_str(), threads, found,
                    found / scalar);
    };
    for (const std::string& simd : instruction_sets())
        row(simd, 1, simd == "scalar" ? scalar : rate(system, simd, 1));
    row(instruction_sets().back(), 2, rate(system, instruction_sets().back(), 2));
}

void print_heading() {
    std::puts("| System | Path | Threads | Evaluations a second | Times scalar "
              "|\n|---|---|---|---|---|");
}

void report_case(const Case& system, const Result& /*result*/) {
    Options paper;
    paper.method = Method::paper;
    if (!validate(system, paper).empty()) {
        std::puts("The paper's method does not take this case, so it has no throughput.");
        return;
    }
    print_heading();
    report("the case", system);
}

} // namespace

int main(int count, char** arguments) {
    if (count > 1) return bench::run_case_file(count, arguments, report_case);
    print_heading();
    report("10 units", testing::fleet(10, 24));
    report("30 units", testing::fleet(30, 24));
    report("3 units, 4 reservoirs", testing::with_river(testing::fleet(3, 24), 4));
}
