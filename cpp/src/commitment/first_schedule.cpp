#include "commitment/first_schedule.hpp"

#include "commitment/lns.hpp"
#include "commitment/merit_order.hpp"
#include "commitment/priority_list.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The dispatch's duals tell which units would relieve the rows that it misses. `factor` times
/// as much is relieved, since a unit's range overstates what it can do.
bool mend(PriorityList& list, const Root& root, int periods, double factor) {
    const Formulation& formulation = *root.formulation;
    std::vector<double> missed(periods);
    for (const Formulation::Slack& slack : formulation.slacks)
        if (const int period = formulation.model.columns[slack.column].period; period >= 0)
            missed[period] += factor * root.x[slack.column] * slack.megawatts;
    const std::vector<UnitPrices> paid = formulation.unit_prices(root.system_duals);
    return list.mend(std::move(missed), [&](int unit, int period) {
        const double energy = paid[unit].energy[period], reserve = paid[unit].reserve[period];
        const double price = energy < -reserve ? energy : std::max(energy, reserve);
        return Interval{-1, 1}.clamp(price / root.penalty);
    });
}

/// The limit's row is the only one that spans no periods.
bool misses_limit(const Root& root) {
    const Formulation& formulation = *root.formulation;
    return std::any_of(
        formulation.slacks.begin(), formulation.slacks.end(),
        [&](const auto& slack) { return slack.row.periods == 0 && root.x[slack.column] > 0; });
}

/// Dives on the zones and modes, if there are any.
std::vector<double> solution_near(const Fleet& fleet, const Scalarisation& goal, Root& root,
                                  Workers workers) {
    Random random(0);
    const Operators use;
    Lns lns(fleet, goal, root, {fleet.tuning.inner.gap, 0}, use, workers, random);
    lns.dive();
    return std::move(lns.incumbent.x);
}

} // namespace

std::optional<FirstSchedule> find_first_schedule(const Fleet& fleet, const Scalarisation& goal,
                                                 const StateTable* wanted, Dispatcher& dispatcher,
                                                 Workers workers) {
    const CommitmentTuning& tuning = fleet.tuning;
    std::optional<PriorityList> list(std::in_place, fleet, goal.weights, wanted, workers);
    list->cover(wanted == nullptr ? tuning.first_margin : 0);
    const DualStart estimate = balance_duals(fleet, list->marginal_prices());
    DualStart start = estimate;
    // With the batteries at rest the periods are nearly apart, and far quicker to solve.
    bool batteries_rest = true, is_for_limit = false;
    for (int mending = 0; mending <= tuning.most_mendings && !workers.clock.expired(); ++mending) {
        Root root(fleet, goal, workers);
        root.dispatch(list->states, start, batteries_rest);
        if (root.is_solved()) start = root.last();
        if (root.is_solved() && !root.formulation->misses(root.x)) {
            const std::vector<double> x = solution_near(fleet, goal, root, workers);
            if (x.empty()) return {};
            dispatcher.limit_price = root.limit_price;
            dispatcher.realise(list->states, root.formulation->grid(x), unlimited);
            if (workers.clock.expired()) return {};
            root.formulation->rest_batteries(false);
            return {{start, {goal.weights, root.bound_at(goal.weights)}}};
        }
        // The lazy rows stay, but prices at the penalty are no guide to the next dispatch.
        start.take_duals(estimate);
        start.basis = {};
        const bool has_rested =
            std::exchange(batteries_rest, false) && !fleet.assembly.system.battery.empty();
        if (root.is_solved() && misses_limit(root) && !std::exchange(is_for_limit, true)) {
            list.emplace(fleet, goal.limit.priced({0, 0}, 1), nullptr, workers);
            list->cover(tuning.first_margin);
        } else if (!(root.is_solved() && mend(*list, root, fleet.periods(), mending + 2)) &&
                   !has_rested) {
            break;
        }
    }
    return {};
}

} // namespace gdmocde::detail
