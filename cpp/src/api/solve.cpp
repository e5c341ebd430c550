#include "gdmocde/solve.hpp"

#include "evolution/evolution.hpp"
#include "input/faults.hpp"
#include "model/audit.hpp"
#include "proof/infeasibility.hpp"
#include "search/front.hpp"
#include "search/relaxation.hpp"
#include "search/search.hpp"

#include <algorithm>

namespace gdmocde {
namespace detail {
namespace {

/// The paper's methods take nothing from the relaxation but these bounds.
constexpr std::size_t paper_bounds = 11;

StopReason evolve(Run& run, Evolution& evolution) {
    for (;;) {
        if (const auto reason = run.stop()) return *reason;
        evolution.advance(run.fraction());
        run.end_generation(0);
    }
}

/// Keeps back from the time limit what auditing the front will take.
void allow_for_audit(Run& run) {
    if (!run.settings.options.time_limit) return;
    const double before = run.clock.seconds();
    audit(run.problem, run.problem.schedule(run.problem.low), unlimited);
    const double audits = (run.clock.seconds() - before) *
                          static_cast<double>(run.settings.points) /
                          static_cast<double>(run.threads());
    run.clock.set_aside(std::min(audits, *run.settings.options.time_limit / 2));
}

void search(Run& run, Result& result) {
    const Problem& problem = run.problem;
    allow_for_audit(run);
    Evolution evolution(run);
    Relaxation relaxation(run);
    if (run.archive.empty()) result.reasons = relaxation.disprove();
    if (!result.reasons.empty()) return;

    if (run.settings.options.method == Method::standard) {
        relaxation.sweep(run.settings.population, 0.4);
        result.stop_reason = Search(run, relaxation, evolution).complete();
    } else {
        relaxation.sweep(paper_bounds, 0.05);
        result.stop_reason = evolve(run, evolution);
    }
    result.bounds = relaxation.bounds();
    result.notes = relaxation.notes();
    result.schedules = choose_front(run, relaxation.cap_binds());
    if (result.schedules.empty()) {
        const Candidate& closest =
            run.archive.empty() ? run.archive.closest() : run.archive.cheapest();
        result.closest = audit(problem, problem.schedule(closest.x), 1e-6);
    } else {
        result.status = Status::feasible;
        result.compromise = fuzzy_compromise(result.schedules);
    }
}

} // namespace
} // namespace detail

Result solve(const Case& system, const Options& options) {
    using namespace detail;
    Stopwatch clock(options);
    Faults(validate(system, options)).raise();
    const Settings settings(options);
    const Problem problem(system);

    Result result;
    result.simd = settings.kernels.name;
    result.reasons = find_shortfalls(problem);
    if (result.reasons.empty()) {
        Run run(problem, settings, clock);
        search(run, result);
        result.evaluations = run.evaluations();
        result.generations = run.generation();
        result.threads = static_cast<std::int64_t>(run.threads());
    }
    if (!result.reasons.empty()) {
        result.status = Status::infeasible;
        result.stop_reason = StopReason::infeasible;
    }
    assign_gaps(result);
    result.seconds = clock.seconds();
    return result;
}

} // namespace gdmocde
