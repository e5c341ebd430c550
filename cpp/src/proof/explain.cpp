#include "model/components/components.hpp"
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>

namespace gdmocde::detail {
namespace {

/// "period 3", or "periods 3 to 5 and 9".
std::string describe_periods(const std::set<std::size_t>& periods) {
    std::vector<std::string> runs;
    for (auto next = periods.begin(); next != periods.end();) {
        const std::size_t first = *next;
        std::size_t last = first;
        for (++next; next != periods.end() && *next == last + 1; ++next) ++last;
        runs.push_back(std::to_string(first + 1) +
                       (last > first ? " to " + std::to_string(last + 1) : ""));
    }
    return (periods.size() == 1 ? "period " : "periods ") + listed(runs);
}

/// A row with under this share of the largest multiplier is no part of the contradiction.
constexpr double least_blame = 0.01;

/// The blamed rows that a message names in the same words.
struct Culprits {
    const Constraint* constraint;
    std::set<std::size_t> owners{};
    double multiplier = 0; ///< The largest.
};

/// The rows with large multipliers, which are those that contradict each other.
struct Contradiction {
    std::vector<Culprits> limits;
    Culprits load{&power_balance};
    std::set<std::size_t> load_periods, all_periods;

    void add(const Program::Row& row, double multiplier) {
        const Constraint& constraint = *row.constraint;
        all_periods.insert(row.period);
        const bool is_demand = &constraint == &power_balance || &constraint == &spinning_reserve;
        if (is_demand) {
            load_periods.insert(row.period);
            load.multiplier = std::max(load.multiplier, multiplier);
        }
        if (&constraint == &power_balance && row.owner != Program::none)
            load.owners.insert(row.owner);
        if (constraint.words == nullptr) return;
        auto same = std::find_if(limits.begin(), limits.end(), [&](const Culprits& other) {
            return std::string_view(other.constraint->words) == constraint.words;
        });
        if (same == limits.end()) same = limits.insert(same, {&constraint});
        if (row.owner != Program::none) same->owners.insert(row.owner);
        // The shortfall is given in the unit of a kind's own balance, where it has one.
        if (constraint.priced && !same->constraint->priced) *same = {&constraint, same->owners};
        if (constraint.priced == same->constraint->priced)
            same->multiplier = std::max(same->multiplier, multiplier);
    }
};

Contradiction find_contradiction(const Program& program, const Point& point) {
    const auto weight = [&](std::size_t k) {
        return std::abs(point.y[k]) / program.rows[k].megawatts;
    };
    double heaviest = 0;
    for (std::size_t k = 0; k < program.rows.size(); ++k) heaviest = std::max(heaviest, weight(k));
    Contradiction found;
    for (std::size_t k = 0; k < program.rows.size(); ++k)
        if (weight(k) >= least_blame * heaviest) found.add(program.rows[k], std::abs(point.y[k]));
    return found;
}

std::vector<std::string> names_of(const Problem& problem, const Culprits& culprits) {
    std::vector<std::string> names;
    names.reserve(culprits.owners.size());
    for (const std::size_t owner : culprits.owners) names.push_back(problem.names[owner]);
    return names;
}

/// The unit of a row's miss, summed over hours.
std::string summed_unit(const Constraint& constraint) {
    const std::string unit = constraint.unit;
    if (unit.rfind("water", 0) == 0) return "units of water";
    return unit == "MW" ? "MWh" : unit;
}

} // namespace

Reason explain_multipliers(const Program& program, const Point& point, double proof) {
    const Problem& problem = program.problem;
    const std::vector<Program::Index> lazy = program.lazy_in_use(point);
    const Contradiction found =
        find_contradiction(program.with_lazy(lazy), program.restricted(point, lazy));

    Reason reason;
    std::vector<std::string> limits;
    std::set<std::string> kinds;
    const Culprits* heaviest = nullptr;
    for (const Culprits& culprits : found.limits) {
        const std::vector<std::string> names = names_of(problem, culprits);
        limits.push_back(culprits.constraint->words + (names.empty() ? "" : " " + listed(names)));
        kinds.insert(culprits.constraint->kind);
        reason.plants.insert(reason.plants.end(), names.begin(), names.end());
        if (heaviest == nullptr || culprits.multiplier > heaviest->multiplier) heaviest = &culprits;
    }
    const std::vector<std::string> buses = names_of(problem, found.load);
    reason.plants.insert(reason.plants.end(), buses.begin(), buses.end());
    reason.kind = kinds.size() == 1 ? *kinds.begin() : kinds.empty() ? "capacity" : "combined";

    const bool about_load = !found.load_periods.empty() || heaviest == nullptr;
    const std::set<std::size_t>& periods = about_load ? found.load_periods : found.all_periods;
    reason.period = periods.empty() ? 0 : *periods.begin() + 1;
    reason.message = describe_periods(periods) + ": ";
    const double multiplier = (about_load ? found.load : *heaviest).multiplier;
    reason.shortfall = multiplier > 0 ? proof / multiplier : 0;
    const std::string amount = rounded(reason.shortfall, reason.shortfall);
    if (about_load)
        reason.message += "given " + (limits.empty() ? "the plants' limits" : listed(limits)) +
                          ", the supply misses the load" +
                          (buses.empty() ? "" : " in the area of bus " + listed(buses)) +
                          " by at least " + amount + " MWh";
    else
        reason.message += listed(limits) + " cannot be kept; the miss is at least " + amount + " " +
                          summed_unit(*heaviest->constraint);
    return reason;
}

Reason explain_cap(const Problem& problem, double least_emission) {
    const double miss = least_emission - problem.emission_cap;
    const auto first = problem.names.begin();
    return {"emission_cap",
            0,
            {first, first + static_cast<std::ptrdiff_t>(problem.thermals)},
            miss,
            "the emission cap is " + rounded(problem.emission_cap, miss) +
                ", but every schedule emits at least " + rounded(least_emission, miss)};
}

} // namespace gdmocde::detail
