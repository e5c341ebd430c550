#include "commitment/dispatcher.hpp"

#include "dispatch/dispatch.hpp"
#include "dispatch/polisher.hpp"
#include "proof/infeasibility.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A schedule within this share of the MILP's value needs no polish.
constexpr double as_expected = 2e-7;
/// An output that rounding has carried this far past the end of a fuel still burns that fuel.
constexpr double fuel_rounding = 1e-7;
/// The search for a limit's price starts from at least this share of the steepest trade-off.
constexpr double least_price_share = 1e-3;

} // namespace

Options dispatch_options(const Front& front, Random& random) {
    Options options;
    options.seed = random.bits();
    options.threads = 1;
    options.simd = front.settings.options.simd;
    options.without = front.settings.options.without;
    return options;
}

double Dispatcher::offer(Candidate candidate, const std::shared_ptr<const Commitment>& commitment) {
    candidate.commitment = commitment;
    if (!candidate.is_tuned()) candidate.tuned_for = goal_.weights_at(limit_price);
    const double excess = goal_.limit.excess(candidate.totals());
    if (!candidate.feasible() || (goal_.firm && !goal_.limit.holds(candidate.totals()))) {
        const auto miss = [&](const Candidate& one) {
            return std::pair(one.total_violation(), goal_.limit.excess(one.totals()));
        };
        if (!has_schedule() && (best.x.empty() || miss(candidate) < miss(best)))
            best = std::move(candidate);
        return unlimited;
    }
    double score = candidate.score(goal_.weights);
    // A limit that only spreads the front is priced: fairly within the leeway, and dearly above.
    if (!goal_.firm)
        score +=
            limit_price * (std::max(excess, -goal_.leeway) + std::max(excess - goal_.leeway, 0.0));
    if (score < value) {
        value = score;
        best = std::move(candidate);
    }
    return score;
}

double Dispatcher::realise(const StateTable& states, Grid x, double expected) {
    const auto commitment = fleet_.commitment(states);
    const Problem problem = commitment->problem();
    for (std::size_t cell = 0; cell < x.size(); ++cell) {
        if (problem.limits(cell).width() < 0) return unlimited;
        x[cell] = problem.limits(cell).clamp(x[cell]);
        if (cell % problem.width >= problem.thermals) continue;
        for (const Fuel& fuel : fleet_.units[cell % problem.width].thermal->fuels)
            if (Interval{0, fuel_rounding}.excess(x[cell] - fuel.up_to) <= 0) x[cell] = fuel.up_to;
    }
    for (const auto& component : problem.components) component->tidy(problem, x);
    Candidate direct;
    direct.x = x;
    Check(problem).run(direct);
    double least = offer(std::move(direct), commitment);
    if (least < unlimited && least <= expected + as_expected * std::abs(expected)) return least;
    if (front_.clock.expired() && has_schedule()) return least;
    for (Candidate& made : polish(problem, x))
        least = std::min(least, offer(std::move(made), commitment));
    return least;
}

std::vector<Candidate> Dispatcher::polish(const Problem& problem, const Grid& x) {
    const Record record(problem);
    InteriorPoint solver(record, front_.clock);
    Assessor assessor(problem, front_.settings);
    Polisher polisher(front_, record, solver, assessor,
                      [](Weights /*weights*/) { return Point(); });
    Offspring made;
    polisher.begin_task(made, random_);
    polisher.keep(x);
    const Candidate polished = polisher.polish(x, goal_.weights_at(limit_price));

    const Limit& limit = goal_.limit;
    if (!polished.operable() || !limit.is_set() ||
        (limit_price == 0 && limit.holds(polished.totals())))
        return std::move(made.schedules);
    const double least_price = least_price_share * fleet_.steepest_price(goal_.weights) /
                               fleet_.steepest_price(limit.priced({0, 0}, 1));
    const CommitmentTuning& tuning = fleet_.tuning;
    polisher.meet_limit(limit, polished, goal_.weights_at(std::max(limit_price, least_price)),
                        {goal_.firm ? 0 : goal_.leeway, unlimited,
                         goal_.firm ? tuning.firm_polishes : tuning.rough_polishes});
    return std::move(made.schedules);
}

double Dispatcher::search_at(const StateTable& states, std::int64_t generations) {
    const auto commitment = fleet_.commitment(states);
    const Problem problem = commitment->problem();
    if (front_.clock.expired() || !find_shortfalls(problem).empty()) return unlimited;
    Options options = dispatch_options(front_, random_);
    options.population = 4;
    options.generations = generations;
    if (goal_.firm && goal_.limit.is_set())
        (goal_.limit.objective == of_cost ? options.max_cost : options.max_emission) =
            goal_.limit.value;
    else
        options.carbon_price = goal_.weights_at(limit_price)[1] / goal_.weights[0];
    Settings settings(options);
    settings.wants_bounds = false;

    Run run(problem, settings, front_.clock);
    dispatch(run);
    double least = unlimited;
    for (const std::size_t rank : run.chosen_ranks())
        least = std::min(least, offer(run.archive[rank], commitment));
    return least;
}

} // namespace gdmocde::detail
