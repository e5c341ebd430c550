#include "bound.hpp"

#include "commitment/core.hpp"
#include "input/settings.hpp"

#include <algorithm>
#include <utility>

namespace gdmocde::bindings {

double lower_bound(const Case& system, const Schedule& schedule, const Options& options,
                   std::function<void()> poll) {
    using namespace detail;
    Stopwatch clock;
    clock.set_heartbeat(std::move(poll));
    ThreadPool pool(Settings(options).threads);
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    Scalarisation goal{schedule.weights};
    if (goal.weights[of_cost] > 0) goal.limit = fleet.open.cap;

    DualStart start;
    for (const RowKey& key :
         LazySet(fleet.record, {}).separate(fleet.open.grid(schedule), true).added)
        start.duals.push_back({key, 0});
    std::sort(start.duals.begin(), start.duals.end());
    start.add(merit_duals(fleet, goal), 1);
    return ascend_prices(fleet, goal, start, {clock, pool}).bound;
}

} // namespace gdmocde::bindings
