// Repair never passes off an infeasible schedule, on systems that often have no feasible one.
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "model/audit.hpp"
#include "repair/assessor.hpp"
#include "systems.hpp"

#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;

void what_repair_calls_feasible_passes_the_audit() {
    int feasible = 0, infeasible = 0;
    for (std::uint64_t seed = 0; seed < 1500; ++seed) {
        const Case system = testing::arbitrary(seed);
        CHECK(validate(system).empty());
        Options options;
        options.simd = instruction_sets()[seed % instruction_sets().size()];
        const Problem problem(system);
        Assessor assessor(problem, Settings(options));
        Random random(seed);
        for (int trial = 0; trial < 6; ++trial) {
            Candidate candidate(problem);
            for (std::size_t cell = 0; cell < problem.size(); ++cell)
                candidate.x[cell] =
                    problem.low[cell] + random.uniform(-0.5, 1.5) * problem.limits(cell).width();
            assessor.assess(candidate, random);
            const Evaluation audited = audit(problem, problem.schedule(candidate.x), 1e-6);
            CHECK(candidate.feasible() == audited.violations.empty());
            CHECK(std::abs(candidate.cost - audited.schedule.cost) <=
                  1e-11 * std::abs(candidate.cost));
            ++(candidate.feasible() ? feasible : infeasible);
            if (!candidate.feasible()) continue;

            Candidate again = candidate;
            assessor.assess(again, random);
            for (std::size_t cell = 0; cell < problem.size(); ++cell)
                CHECK(std::abs(again.x[cell] - candidate.x[cell]) < 1e-5);
        }
    }
    CHECK(feasible > 1000);
    CHECK(infeasible > 1000);
}

} // namespace

int main() { return testing::run({what_repair_calls_feasible_passes_the_audit}); }
