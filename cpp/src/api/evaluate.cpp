// What can be computed from one given schedule.
#include "gdmocde/schedule.hpp"
#include "input/faults.hpp"
#include "model/audit.hpp"
#include "nlp/pricing.hpp"

namespace gdmocde {

Evaluation evaluate(const Case& system, const Schedule& schedule, double tolerance) {
    using namespace detail;
    Faults faults(validate(system));
    faults.number("tolerance", tolerance, Range::non_negative);
    check_schedule(faults, system, schedule, "");
    faults.raise();
    return audit(Problem(system, commitment_of(system, schedule)), schedule, tolerance, true);
}

Prices prices(const Case& system, const Schedule& schedule) {
    using namespace detail;
    Faults faults(validate(system));
    for (const double weight : schedule.weights)
        faults.number("weights", weight, Range::non_negative);
    check_schedule(faults, system, schedule, "");
    faults.raise();
    const Problem problem(system, commitment_of(system, schedule));
    return prices_at(problem, audit(problem, schedule, unlimited).schedule);
}

} // namespace gdmocde
