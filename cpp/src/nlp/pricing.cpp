#include "nlp/pricing.hpp"

#include "nlp/interior_point.hpp"

namespace gdmocde::detail {

std::vector<Multiplier> multipliers_at(const Problem& problem, const Schedule& schedule) {
    const Program program(problem);
    const Stopwatch clock;
    InteriorPoint solver(program, clock);
    Point point;
    program.from_grid(problem.grid(schedule), point.x);
    solver.polish(schedule.weights, point);
    return program.multipliers(point);
}

Prices prices_at(const Problem& problem, const Schedule& schedule) {
    const std::vector<Multiplier> multipliers = multipliers_at(problem, schedule);
    Prices prices;
    for (const auto& component : problem.components)
        component->price(problem, multipliers, schedule, prices);
    return prices;
}

} // namespace gdmocde::detail
