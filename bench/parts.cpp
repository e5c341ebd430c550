// The time that each part of the solver takes, by instruction set: on a case file, or else on ten
// units over 24 hours.
#include "case_file.hpp"
#include "dispatch/exchange.hpp"
#include "evolution/variation.hpp"
#include "nlp/interior_point.hpp"
#include "proof/lagrangian.hpp"
#include "repair/assessor.hpp"
#include "systems.hpp"

#include <cstdio>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

constexpr double seconds_a_part = 0.3;

template <class Part>
void measure(const char* part, const char* path, const Part& call) {
    const Stopwatch clock;
    int calls = 0;
    while (clock.seconds() < seconds_a_part) {
        const int batch = calls / 4 + 1; // The clock is read seldom, yet a slow part runs once.
        for (int k = 0; k < batch; ++k) call();
        calls += batch;
    }
    std::printf("| %s | %s | %.2f |\n", part, path, 1e6 * clock.seconds() / calls);
}

void measure_parts(const Problem& problem) {
    Random random(0);
    Candidate base(problem);
    initial_priority(problem, 0.9, random, base.x);
    Grid trial = base.x;
    std::puts("| Part | Path | Microseconds |\n|---|---|---|");

    for (const std::string& name : instruction_sets()) {
        Options options;
        options.simd = name;
        const Settings settings(options);
        Assessor assessor(problem, settings);
        LoadBalance balance(problem, options, settings.kernels);
        Variation variation(problem, settings.kernels);
        Descent descent;
        assessor.assess(base, random);
        const char* path = name.c_str();
        measure("cost and emission", path, [&] { assessor.objectives.totals(base.x); });
        measure("both gradients", path,
                [&] { variation.gradient.descend(assessor.objectives, base.x, descent); });
        measure("mutation and crossover", path, [&] {
            variation.gradient_mutation(base.x, descent, 0.4, 0.5, random, trial);
            variation.crossover(base.x, 0.9, random, trial);
        });
        measure("random step and load repair", path, [&] {
            variation.random_step(base.x, 0.02, random, trial);
            balance.repair(trial, random);
        });
    }

    const Stopwatch clock;
    const Record record(problem);
    const Breakpoints breakpoints(problem);
    InteriorPoint solver(record, clock);
    Exchange exchange(problem, breakpoints, clock);
    Point point;
    measure("one relaxation", "", [&] { solver.relax({1, 0}, solver.limits(), point = {}); });
    measure("one bound", "", [&] { lagrangian_bound(record, {1, 0}, point); });
    measure("one exchange", "", [&] { exchange.anneal(base.x, {1, 0}, 1, 0, random); });
}

} // namespace

int main(int count, char** arguments) {
    if (count > 1)
        return bench::run_case_file(count, arguments, [](const Case& system, const Result& result) {
            measure_parts(Problem(system, result.schedules.front().online));
        });
    measure_parts(Problem(testing::fleet(10, 24)));
}
