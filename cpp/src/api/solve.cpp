// Chooses the method by the structure of a case.
#include "api/solve.hpp"

#include "commitment/commitment.hpp"
#include "commitment/unit_dp.hpp"
#include "dispatch/dispatch.hpp"
#include "dispatch/tighten.hpp"
#include "evolution/evolution.hpp"
#include "gdmocde/solve.hpp"
#include "input/faults.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>
#include <optional>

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

/// The states of the committable units, unless any is left to choose or their rules conflict.
std::optional<Table> forced_commitment(const Case& system) {
    Table online;
    for (const Thermal& given : system.thermal) {
        online.emplace_back();
        if (!given.committable) continue;
        const Unit unit(system, given);
        const std::vector<double> zeros(unit.states.size());
        for (const States states : unit.states) {
            if (states == undecided) return {};
            online.back().push_back(states == may_run ? 1 : 0);
        }
        if (const UnitPrices none{zeros, zeros};
            UnitDp().solve(unit, {1, 0}, none).value == unlimited)
            return {};
    }
    return online;
}

/// Where plants choose between modes or the sides of zones and all else is linear, branching on the
/// simplex method is exact.
bool suits_simplex(const Problem& problem, const Case& system, const Settings& settings) {
    const auto is_linear = [](const Curve& curve) { return curve.is_piecewise_linear(); };
    return settings.options.method == Method::standard && problem.needs_dive() &&
           std::all_of(problem.curves.begin(), problem.curves.end(), is_linear) &&
           !problem.has_curved_hydro() && system.loss.plants.empty();
}

} // namespace

Result solve(const Assembly& assembly, const Settings& settings, Stopwatch& clock) {
    const std::optional<Table> online = forced_commitment(assembly.system);
    if (!online) return commit_units(Fleet(assembly), settings, clock);
    const Problem problem = assembly.at(*online);
    if (suits_simplex(problem, assembly.system, settings))
        return commit_units(Fleet(assembly), settings, clock);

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
