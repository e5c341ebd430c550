// Every instruction set computes what the plain formulas do.
#include "check.hpp"
#include "evolution/variation.hpp"
#include "gdmocde/options.hpp"
#include "model/objectives.hpp"
#include "systems.hpp"

#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

bool close(double a, double b) { return std::abs(a - b) <= 1e-12 * (1 + std::abs(b)); }

Grid random_grid(const Problem& problem, std::uint64_t seed) {
    Random random(seed);
    Grid x(problem.size());
    initial_priority(problem, 0.5, random, x);
    return x;
}

void curves_match_the_standard_library() {
    Case system = testing::fleet(13, 200);
    system.thermal[0].valve_frequency = -3;
    system.thermal[1].emission_exp_rate = -4;
    system.thermal[2].emission_exp_rate = 49 / system.thermal[2].p_max;
    const Problem problem(system);
    const Grid x = random_grid(problem, 1);
    for (const std::string& name : instruction_sets()) {
        const Kernels& kernels = kernels_named(name.c_str());
        CHECK(kernels.name == name);
        Grid cost(x.size()), emission(x.size());
        Objectives(problem, kernels).cells(x, cost, emission);
        for (std::size_t cell = 0; cell < x.size(); ++cell) {
            if (cell % problem.width >= problem.thermals) continue;
            const Curve& curve = problem.curves[cell % problem.width];
            CHECK(close(cost[cell], curve.value({1, 0}, x[cell])));
            CHECK(close(emission[cell], curve.value({0, 1}, x[cell])));
        }
    }
}

void loss_matches_the_dense_formula() {
    Case system = testing::fleet(23, 1);
    system.loss.B[0][21] = 3e-5;
    system.loss.B0.assign(23, 0.002);
    system.loss.B00 = 0.7;
    const Problem problem(system);
    const Grid x = random_grid(problem, 2);
    double expected = -0.7;
    for (std::size_t i = 0; i < 23; ++i) {
        expected += 0.998 * x[i];
        for (std::size_t k = 0; k < 23; ++k) expected -= x[i] * system.loss.B[i][k] * x[k];
    }
    for (const std::string& name : instruction_sets()) {
        Grid marginal(x.size());
        CHECK(close(
            kernels_named(name.c_str()).delivered(problem.loss.table(), x.data(), marginal.data()),
            expected));
        for (std::size_t i = 0; i < 23; ++i)
            CHECK(close(marginal[i], problem.loss.marginal(i, x.data())));
    }
}

void variation_is_the_same_on_every_path() {
    const Problem problem(testing::with_river(testing::fleet(5, 12), 2));
    const Grid base = random_grid(problem, 3);
    Grid expected;
    for (const std::string& name : instruction_sets()) {
        const Kernels& kernels = kernels_named(name.c_str());
        Variation variation(problem, kernels);
        Descent descent;
        Random random(4);
        Grid mutant(base.size()), trial(base.size());
        variation.gradient.descend(Objectives(problem, kernels), base, descent);
        variation.gradient_mutation(base, descent, 0.8, 0.3, random, mutant);
        variation.random_step(mutant, 0.05, random, trial);
        variation.crossover(base, 0.5, random, trial);
        if (expected.empty()) expected = trial;
        CHECK(trial != base);
        for (std::size_t cell = 0; cell < base.size(); ++cell)
            CHECK(std::abs(trial[cell] - expected[cell]) < 1e-7);
    }
}

} // namespace

int main() {
    return testing::run({curves_match_the_standard_library, loss_matches_the_dense_formula,
                         variation_is_the_same_on_every_path});
}
