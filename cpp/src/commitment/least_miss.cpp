// The proof that no commitment is feasible.
#include "commitment/lns.hpp"
#include "commitment/point_search.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// A miss is a proof only beyond the MW that the tolerances of many rows could add up to.
constexpr double least_proven_miss = 1e-5;
/// A fleet with more states is searched only in its core, and proven by its duals alone.
constexpr int most_states_for_proof = 5000;

} // namespace

std::vector<Reason> prove_least_miss(const Fleet& fleet, const Stopwatch& clock) {
    InteriorPoint solver(fleet.record, clock);
    if (auto reasons = disprove_relaxation(fleet.record, solver); !reasons.empty()) return reasons;

    const Scalarisation goal{{0, 0}};
    const bool all_states = fleet.size() * fleet.periods() <= most_states_for_proof;
    ThreadPool alone(1);
    Root root(fleet, goal, {clock, alone});
    root.relax({}, {}, all_states);
    const char* contradiction =
        "the plants' own limits, ramps and minimum times contradict each other";
    if (root.status == Root::Status::infeasible && all_states)
        return {{"combined", 0, {}, 0, contradiction}};
    if (!root.is_solved()) return {};
    Random random(0);
    const Operators use;
    Lns lns(fleet, goal, root, {0, 1}, use, {clock, alone}, random);
    lns.minimise_misses();
    const double least = least_proven_miss * root.penalty;
    const bool by_duals = root.bound.lower_bound > least;
    const bool by_branching = root.has_all_states && lns.tree_bound > least;
    const std::vector<double>& x = lns.incumbent.x;
    if (x.empty() || !(by_duals || by_branching)) return {};

    const Formulation::Slack* worst = nullptr;
    const auto megawatts = [&](const Formulation::Slack& slack) {
        return x[slack.column] * slack.megawatts;
    };
    for (const Formulation::Slack& slack : root.formulation->slacks)
        if (worst == nullptr || megawatts(slack) > megawatts(*worst) + least_proven_miss)
            worst = &slack;
    if (worst == nullptr) return {};
    Point certificate{std::vector<double>(fleet.record.variables.size()), {}};
    if (by_duals)
        fleet.record.set_duals(root.formulation->by_key(root.system_duals).duals, certificate);
    return {explain_miss(fleet.record, fleet.units, certificate,
                         {worst->row, x[worst->column], worst->lacking})};
}

} // namespace gdmocde::detail
