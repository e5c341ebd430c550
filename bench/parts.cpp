// The time that each part of the solver takes on ten units over 24 hours, by instruction set.
#include "evolution/variation.hpp"
#include "numeric/interior_point.hpp"
#include "proof/lagrangian.hpp"
#include "repair/assessor.hpp"
#include "search/exchange.hpp"
#include "systems.hpp"

#include <cstdio>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

template <class Part>
void measure(const char* part, const char* path, const Part& call) {
    const Stopwatch clock;
    int calls = 0;
    for (; clock.seconds() < 0.3; calls += 20)
        for (int k = 0; k < 20; ++k) call();
    std::printf("| %s | %s | %.2f |\n", part, path, 1e6 * clock.seconds() / calls);
}

} // namespace

int main() {
    const Problem problem(testing::fleet(10, 24));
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
            variation.gradient_mutation(base.x, descent, 0.4, random, trial);
            variation.crossover(base.x, 0.9, random, trial);
        });
        measure("random step and load repair", path, [&] {
            variation.random_step(base.x, 0.02, random, trial);
            balance.repair(trial, random);
        });
    }

    const Stopwatch clock;
    const Program program(problem);
    const Breakpoints breakpoints(problem);
    InteriorPoint solver(program, clock);
    Exchange exchange(problem, breakpoints, clock);
    Point point;
    measure("one relaxation", "", [&] { solver.relax({1, 0}, solver.limits(), point = {}); });
    measure("one bound", "", [&] { lagrangian_bound(program, {1, 0}, point); });
    measure("one exchange", "", [&] { exchange.anneal(base.x, {1, 0}, 1, 0, random); });
}
