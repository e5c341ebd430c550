#include "nlp/pricing.hpp"

#include "nlp/interior_point.hpp"

namespace gdmocde::detail {

Duals duals_at(const Problem& problem, const Schedule& schedule) {
    const Record record(problem);
    const Stopwatch clock;
    InteriorPoint solver(record, clock);
    Point point;
    record.from_grid(problem.grid(schedule), point.x);
    solver.polish(schedule.weights, point);
    return record.duals(point);
}

Prices prices_at(const Problem& problem, const Schedule& schedule) {
    const Duals duals = duals_at(problem, schedule);
    Prices prices;
    for (const auto& component : problem.components)
        component->price(problem, duals, schedule, prices);
    return prices;
}

} // namespace gdmocde::detail
