// Chooses the method for a case.
#include "api/solve.hpp"

#include "commitment/commitment.hpp"
#include "dispatch/dispatch.hpp"
#include "dispatch/tighten.hpp"
#include "evolution/evolution.hpp"
#include "gdmocde/solve.hpp"
#include "input/faults.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>

namespace gdmocde {
namespace detail {
namespace {

/// The paper's methods take nothing from the relaxation but so many bounds, which may use this
/// share of a time limit.
constexpr std::size_t paper_bounds = 11;
constexpr double paper_bounds_share = 0.05;

/// GD-MOCDE, or its baseline MODE.
std::vector<Reason> evolve(Run& run) {
    Evolution evolution(run);
    Relaxation relaxation(run);
    if (std::vector<Reason> reasons = relaxation.disprove(); !reasons.empty()) return reasons;
    relaxation.sweep(paper_bounds, paper_bounds_share);
    relaxation.report("relaxation");
    while (!run.stop()) {
        evolution.advance(run.fraction());
        run.end_generation(0);
    }
    tighten_bounds(run, relaxation);
    return {};
}

} // namespace

Result solve(const Assembly& assembly, const Settings& settings, Stopwatch& clock) {
    const std::vector<Thermal>& units = assembly.system.thermal;
    if (std::any_of(units.begin(), units.end(), [](const Thermal& u) { return u.committable; }))
        return commit_units(Fleet(assembly), settings, clock);

    const Problem problem = assembly.at();
    Run run(problem, settings, clock);
    run.log_start();
    std::vector<Reason> reasons = find_shortfalls(problem);
    if (reasons.empty()) {
        run.allow_for_audits(Candidate(problem), settings.points);
        reasons = settings.options.method == Method::standard ? dispatch(run) : evolve(run);
    }
    return run.finish(std::move(reasons));
}

} // namespace detail

Result solve(const Case& system, const Options& options) {
    detail::Stopwatch clock(options);
    detail::Faults(validate(system, options)).raise();
    return detail::solve(detail::Assembly(system), detail::Settings(options), clock);
}

} // namespace gdmocde
