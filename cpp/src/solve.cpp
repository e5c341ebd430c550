#include "gdmocde/solve.hpp"
#include "evolution/evolution.hpp"
#include "model/evaluate.hpp"
#include "model/faults.hpp"
namespace gdmocde {
Result solve(const Case& system, const Options& options) {
    using namespace detail;
    const Stopwatch clock(options);
    Faults(validate(system, options)).raise();
    const Settings settings(options);
    const Problem problem(system);
    Run run(problem, settings, clock);
    Evolution evolution(run);
    while (!run.stop()) { evolution.advance(run.fraction()); run.end_generation(0); }
    Result r;
    r.stop_reason = *run.stop();
    for (std::size_t k = 0; k < run.archive.size(); ++k) {
        auto e = audit(problem, problem.schedule(run.archive[k].x), 1e-6);
        if (e.violations.empty()) r.schedules.push_back(e.schedule);
    }
    if (!r.schedules.empty()) { r.status = Status::feasible; r.compromise = r.schedules.size() / 2; }
    r.evaluations = run.evaluations(); r.seconds = clock.seconds(); r.generations = run.generation();
    return r;
}
Prices prices(const Case&, const Schedule&) { throw std::runtime_error("not built yet"); }
}
