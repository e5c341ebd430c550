#include "bound.hpp"

#include "commitment/merit_order.hpp"
#include "commitment/price_ascent.hpp"
#include "commitment/root.hpp"
#include "input/settings.hpp"
#include "nlp/interior_point.hpp"
#include "proof/lagrangian.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gdmocde::bindings {
namespace {

using namespace detail;

/// A wider gap means that the ascent has missed the value of large stores, or that the planes of
/// rivers and loss are too few. The root relaxation has neither fault, but its time grows faster.
constexpr double wide_gap = 0.01;
constexpr int most_relaxed_periods = 1000;

double dispatch_bound(const Problem& problem, Weights weights, const Stopwatch& clock) {
    const Record record(problem);
    InteriorPoint solver(record, clock);
    Point point;
    solver.relax(weights, solver.limits(), point);
    return lagrangian_bound(record, weights, point);
}

/// The merit order's prices, and the lazy rows that a schedule nearly reaches.
DualStart rough_start(const Fleet& fleet, const Scalarisation& goal, const Schedule& schedule) {
    LazySet near(fleet.record, {});
    near.separate(fleet.open.grid(schedule), true);
    DualStart start;
    for (const RowKey& key : near.rows()) start.duals.push_back({key, 0});
    start.add(merit_duals(fleet, goal), 1);
    return start;
}

} // namespace

double lower_bound(const Case& system, const Schedule& schedule, const Options& options,
                   std::function<void()> poll) {
    Stopwatch clock;
    clock.set_heartbeat(std::move(poll));
    ThreadPool pool(Settings(options).threads);
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    const Commitment commitment{assembly, commitment_of(system, schedule)};
    if (!fleet.has_open_states && !fleet.open.cap.is_set())
        return dispatch_bound(commitment.problem(), schedule.weights, clock);

    Scalarisation goal{schedule.weights};
    if (goal.weights[of_cost] > 0) goal.limit = fleet.open.cap;
    const Workers workers{clock, pool};
    const Ascent ascent = ascend_prices(fleet, goal, rough_start(fleet, goal, schedule), workers);
    const double value = weighted(goal.weights, {schedule.cost, schedule.emission});
    if (value - ascent.bound <= wide_gap * std::abs(value) ||
        fleet.periods() > most_relaxed_periods)
        return ascent.bound;

    goal.limit.value = goal.limit.accepted();
    Root root(fleet, goal, workers);
    root.relax({}, {fleet.states_of(commitment)}, false);
    return std::max(ascent.bound, root.proven);
}

} // namespace gdmocde::bindings
