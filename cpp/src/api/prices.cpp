#include "numeric/interior_point.hpp"
#include "gdmocde/schedule.hpp"
#include "model/evaluate.hpp"
#include "input/faults.hpp"

namespace gdmocde {

Prices prices(const Case& system, const Schedule& schedule) {
    using namespace detail;
    Faults faults(validate(system));
    for (const double weight : schedule.weights)
        faults.number("weights", weight, Range::non_negative);
    check_schedule(faults, system, schedule, "");
    faults.raise();

    const Problem problem(system);
    const Program program(problem);
    const Stopwatch clock;
    InteriorPoint solver(program, clock);
    Point point;
    program.from_grid(problem.grid(audit(problem, schedule, unlimited).schedule), point.x);
    solver.polish(schedule.weights, point);

    Prices found{{}, Table(problem.hydros)};
    for (std::size_t t = 0; t < problem.periods; ++t) {
        found.energy.push_back(point.y[program.balance_row(t)]);
        for (std::size_t j = 0; j < problem.hydros; ++j)
            found.water[j].push_back(point.y[program.water_row(j, t)]);
    }
    return found;
}

} // namespace gdmocde
