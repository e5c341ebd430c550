#include "commitment/dispatch.hpp"

#include "model/audit.hpp"
#include "model/statement.hpp"
#include "nlp/interior_point.hpp"
#include "repair/assessor.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A schedule within this share of the programme's value needs no polish.
constexpr double as_expected = 2e-7;
/// An output that rounding has carried this far past the end of a fuel still burns that fuel.
constexpr double fuel_rounding = 1e-7;
/// A limit holds up to this share, which is within what the audit allows an emission cap.
constexpr double limit_slack = 4e-10;
/// Polishes that seek the price at which a limit is just met, and mixes of the two nearest.
constexpr int most_polishes = 10, most_limit_mixes = 6;
/// A limit that only spreads the front gets this many of each.
constexpr int rough_rounds = 2;
constexpr double first_price_change = 1.1;
/// The search for that price ends when the room left under the limit is worth this share.
constexpr double unused_room = 2e-6;

struct Polished {
    double price;
    Candidate candidate;
    double excess; ///< Over the limit.
};

} // namespace

double Dispatcher::offer(Schedule schedule) {
    const Weights totals{schedule.cost, schedule.emission};
    const double excess = weighted(goal_.limited, totals) - goal_.limit;
    if (goal_.firm && excess > limit_slack * std::abs(goal_.limit) + 1e-9) return unlimited;
    double score = weighted(goal_.weights, totals);
    if (!goal_.firm) {
        // A limit that only spreads the front is priced: fairly within the leeway, and dearly
        // above.
        const double beyond = std::max(excess - goal_.leeway, 0.0);
        score += limit_price * (std::max(excess, -goal_.leeway) + beyond);
    }
    if (score < value) {
        value = score;
        best = std::move(schedule);
    }
    return score;
}

double Dispatcher::offer(const Problem& problem, const Grid& x, double price) {
    Schedule schedule = problem.schedule(x);
    schedule.weights = goal_.weights_at(price);
    for (std::size_t j = 0; j < problem.hydros; ++j) schedule.output[problem.thermals + j].clear();
    Evaluation checked = audit(problem, schedule, closure);
    if (checked.violations.empty()) return offer(std::move(checked.schedule));
    closest = std::move(checked);
    return unlimited;
}

double Dispatcher::realise(const StateTable& commitment, Grid x, double expected) {
    const Problem problem(fleet_.system, fleet_.online_table(commitment), fleet_.open.network);
    for (std::size_t cell = 0; cell < x.size(); ++cell) {
        if (problem.limits(cell).width() < 0) return unlimited;
        x[cell] = problem.limits(cell).clamp(x[cell]);
        if (cell % problem.width >= problem.thermals) continue;
        for (const Fuel& fuel : fleet_.system.thermal[cell % problem.width].fuels)
            if (Interval{0, fuel_rounding}.excess(x[cell] - fuel.up_to) <= 0) x[cell] = fuel.up_to;
    }
    for (const auto& component : problem.components) component->tidy(problem, x);
    const double direct = offer(problem, x, limit_price);
    if (direct <= expected + as_expected * std::abs(expected)) return direct;
    if (clock_.expired() && best) return direct;
    return std::min(direct, polish(problem, x));
}

double Dispatcher::polish(const Problem& problem, const Grid& x) {
    Assessor assessor(problem, settings_);
    double least = unlimited;
    const auto assessed = [&](Grid cells, double price) {
        Polished found{price, Candidate(problem), 0};
        Candidate& candidate = found.candidate;
        candidate.x = std::move(cells);
        assessor.assess(candidate, random_);
        if (candidate.feasible()) least = std::min(least, offer(problem, candidate.x, price));
        found.excess = weighted(goal_.limited, {candidate.cost, candidate.emission}) - goal_.limit;
        return found;
    };
    assessed(x, limit_price);

    const Program program(problem);
    InteriorPoint solver(program, clock_);
    std::optional<Polished> within, beyond;
    Point point;
    const double unit_price =
        fleet_.steepest_price(goal_.weights) / fleet_.steepest_price(goal_.limited);
    double price = limit_price, change = first_price_change;
    for (int round = 0; round < (goal_.firm ? most_polishes : rough_rounds) && !clock_.expired();
         ++round) {
        Grid cells;
        program.from_grid(x, point.x);
        solver.polish(goal_.weights_at(price), point);
        program.to_grid(point.x, cells);
        Polished found = assessed(std::move(cells), price);
        if (!found.candidate.operable() || goal_.limit == unlimited) break;
        const bool holds = found.excess <= 0;
        if (holds && -found.excess * price <= unused_room * std::abs(least)) return least;
        if (!goal_.firm && std::abs(found.excess) <= goal_.leeway) {
            // It is the best at its own emission, which is all that a point of the front needs.
            return least;
        }
        (holds ? within : beyond) = std::move(found);
        change *= change;
        if (within && beyond)
            price = (within->price + beyond->price) / 2;
        else
            price = holds ? price / change : std::max(price * change, 1e-3 * unit_price * change);
    }
    for (int round = 0; round < (goal_.firm ? most_limit_mixes : rough_rounds) && within && beyond;
         ++round) {
        const double share = (1 - 1e-9) * within->excess / (within->excess - beyond->excess);
        Grid cells = within->candidate.x;
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
            cells[cell] += share * (beyond->candidate.x[cell] - cells[cell]);
        Polished found = assessed(std::move(cells), price);
        if (!found.candidate.operable()) break;
        if (found.excess <= 0 && -found.excess * price <= unused_room * std::abs(least)) break;
        (found.excess <= 0 ? within : beyond) = std::move(found);
    }
    return least;
}

double Dispatcher::search_at(const StateTable& commitment, std::int64_t generations) {
    if (clock_.expired()) return unlimited;
    const Table online = fleet_.online_table(commitment);
    Case given = fleet_.system;
    for (std::size_t i = 0; i < online.size(); ++i) {
        if (!given.thermal[i].committable) continue;
        given.thermal[i].committable = false;
        given.thermal[i].online = online[i];
    }
    const Options& outer = settings_.options;
    Options options;
    options.seed = random_.bits();
    options.threads = 1;
    options.population = 4;
    options.generations = generations;
    options.simd = outer.simd;
    options.cancel = outer.cancel;
    if (outer.time_limit) options.time_limit = std::max(*outer.time_limit - clock_.seconds(), 1e-3);
    if (goal_.firm && goal_.limit < unlimited)
        (goal_.limited[1] > 0 ? options.max_emission : options.max_cost) = goal_.limit;
    else
        options.carbon_price = goal_.weights_at(limit_price)[1] / goal_.weights[0];

    const Problem problem(fleet_.system, online, fleet_.open.network);
    double least = unlimited;
    for (const Schedule& schedule : search_(given, options).schedules)
        least = std::min(least, offer(problem, problem.grid(schedule), limit_price));
    return least;
}

} // namespace gdmocde::detail
