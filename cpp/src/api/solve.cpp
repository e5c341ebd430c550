#include "gdmocde/solve.hpp"

#include "api/as_committed.hpp"
#include "commitment/commitment.hpp"
#include "dispatch/front.hpp"
#include "dispatch/relaxation.hpp"
#include "dispatch/search.hpp"
#include "dispatch/tighten.hpp"
#include "evolution/evolution.hpp"
#include "input/faults.hpp"
#include "model/audit.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>

namespace gdmocde {
namespace detail {
namespace {

/// The paper's methods take nothing from the relaxation but these bounds.
constexpr std::size_t paper_bounds = 11;
/// The shares of a time limit after which the relaxation starts no more trade-offs.
constexpr double sweep_share = 0.4, paper_sweep_share = 0.05;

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

StopReason evolve(Run& run, Evolution& evolution) {
    for (;;) {
        if (const auto reason = run.stop()) return *reason;
        evolution.advance(run.fraction());
        run.end_generation(0);
    }
}

/// Fills the archive, and all of the result but its schedules. Returns whether a cap binds.
bool search(Run& run, Result& result) {
    const Settings& settings = run.settings;
    std::optional<Evolution> evolution;
    if (settings.options.method == Method::standard)
        offer_first_schedule(run);
    else
        evolution.emplace(run);
    Relaxation relaxation(run);
    result.reasons = relaxation.disprove();
    if (!result.reasons.empty()) return false;

    if (evolution) {
        relaxation.sweep(paper_bounds, paper_sweep_share);
        result.stop_reason = evolve(run, *evolution);
        tighten_bounds(run, relaxation);
    } else {
        if (settings.wants_one_schedule())
            relaxation.focus();
        else
            relaxation.sweep(settings.population, sweep_share);
        result.stop_reason = search_front(run, relaxation);
    }
    result.bounds = relaxation.bounds();
    result.notes = relaxation.notes();
    return relaxation.cap_binds();
}

void dispatch_plants(Run& run, Result& result) {
    allow_for_audit(run);
    const bool cap_binds = search(run, result);
    if (!result.reasons.empty()) return;
    result.schedules = take_front(run, cap_binds);
    if (result.schedules.empty()) {
        result.closest = audit_closest(run);
    } else {
        result.status = Status::feasible;
        result.compromise = fuzzy_compromise(result.schedules);
    }
}

} // namespace

void solve_as_committed(const Problem& problem, const Settings& settings, Stopwatch& clock,
                        Result& result) {
    result.reasons = find_shortfalls(problem);
    if (!result.reasons.empty()) return;
    Run run(problem, settings, clock);
    dispatch_plants(run, result);
    result.evaluations = run.evaluations();
    result.generations = run.generation();
    result.threads = static_cast<std::int64_t>(run.threads());
}

} // namespace detail

Result solve(const Case& system, const Options& options) {
    using namespace detail;
    Stopwatch clock(options);
    Faults(validate(system, options)).raise();
    const Settings settings(options);

    Result result;
    result.simd = settings.kernels.name;
    if (has_committable_units(system))
        solve_with_commitment(system, settings, clock, solve, result);
    else
        solve_as_committed(Problem(system), settings, clock, result);
    if (!result.reasons.empty()) {
        result.status = Status::infeasible;
        result.stop_reason = StopReason::infeasible;
    }
    assign_gaps(result);
    result.seconds = clock.seconds();
    return result;
}

} // namespace gdmocde
