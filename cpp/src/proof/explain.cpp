#include "model/components/components.hpp"
#include "proof/infeasibility.hpp"
#include "proof/lagrangian.hpp"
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

void add_periods(const RowKey& row, std::set<std::size_t>& periods) {
    for (std::size_t k = 0; k < row.periods; ++k) periods.insert(row.period + k);
}

/// A row with under this share of the largest dual is no part of the contradiction.
constexpr double least_blame = 0.01;

/// The blamed rows that a message names in the same words.
struct Culprits {
    const Constraint* constraint;
    std::set<std::size_t> owners{};
    double dual = 0; ///< The largest.
};

/// The rows with large duals, which are those that contradict each other.
struct Contradiction {
    std::vector<Culprits> limits;
    Culprits load{&power_balance};
    std::set<std::size_t> load_periods, all_periods;

    void add(const Record::Row& row, double dual) {
        const Constraint& constraint = *row.constraint;
        add_periods(row, all_periods);
        const bool is_demand = &constraint == &power_balance || &constraint == &spinning_reserve;
        if (is_demand) {
            load_periods.insert(row.period);
            load.dual = std::max(load.dual, dual);
        }
        if (&constraint == &power_balance && row.owner != whole_system)
            load.owners.insert(row.owner);
        if (constraint.words == nullptr) return;
        auto same = std::find_if(limits.begin(), limits.end(), [&](const Culprits& other) {
            return std::string_view(other.constraint->words) == constraint.words;
        });
        if (same == limits.end()) same = limits.insert(same, {&constraint});
        if (row.owner != whole_system) same->owners.insert(row.owner);
        // The shortfall is given in the unit of a kind's own balance, where it has one.
        if (constraint.priced && !same->constraint->priced) *same = {&constraint, same->owners};
        if (constraint.priced == same->constraint->priced) same->dual = std::max(same->dual, dual);
    }
};

Contradiction find_contradiction(const Record& own_rows, const Point& duals) {
    std::pair<Record, Point> both = own_rows.with_lazy(duals);
    const Record& record = both.first;
    std::vector<double>& y = both.second.y;
    // A link's row only repeats its variable's bounds, so it takes their dual too.
    const std::vector<double> paid = record.prices(both.second);
    for (std::size_t k = 0; k < y.size(); ++k)
        if (record.starts[k + 1] == record.starts[k] + 1 &&
            record.rows[k].constraint == &link_limits)
            y[k] -= paid[record.terms[record.starts[k]].variable];
    const auto weight = [&](std::size_t k) { return std::abs(y[k]) / record.rows[k].megawatts; };
    double heaviest = 0;
    for (std::size_t k = 0; k < record.rows.size(); ++k) heaviest = std::max(heaviest, weight(k));
    Contradiction found;
    for (std::size_t k = 0; k < record.rows.size(); ++k)
        if (weight(k) >= least_blame * heaviest) found.add(record.rows[k], std::abs(y[k]));
    return found;
}

/// Their words, if any, and their owners. It adds the owners to the reason's plants too.
std::string name(const Problem& problem, const Culprits& culprits, Reason& reason) {
    std::vector<std::string> names;
    names.reserve(culprits.owners.size());
    for (const std::size_t owner : culprits.owners) names.push_back(problem.names[owner]);
    reason.plants.insert(reason.plants.end(), names.begin(), names.end());
    const char* words = culprits.constraint->words;
    return (words != nullptr ? words : "") + (names.empty() ? "" : " " + listed(names));
}

/// The unit of a row's miss, summed over hours.
std::string summed_unit(const Constraint& constraint) {
    const std::string unit = constraint.unit;
    if (unit.rfind("water", 0) == 0) return "units of water";
    return unit == "MW" ? "MWh" : unit;
}

Reason explain_duals(const Record& record, const Point& point, double proof) {
    const Problem& problem = record.problem;
    const Contradiction found = find_contradiction(record, point);

    Reason reason;
    std::vector<std::string> limits;
    std::set<std::string> kinds;
    const Culprits* heaviest = nullptr;
    for (const Culprits& culprits : found.limits) {
        limits.push_back(name(problem, culprits, reason));
        kinds.insert(culprits.constraint->kind);
        if (heaviest == nullptr || culprits.dual > heaviest->dual) heaviest = &culprits;
    }
    const std::string buses = name(problem, found.load, reason);
    reason.kind = kinds.size() == 1 ? *kinds.begin() : kinds.empty() ? "capacity" : "combined";

    const bool about_load = !found.load_periods.empty() || heaviest == nullptr;
    const std::set<std::size_t>& periods = about_load ? found.load_periods : found.all_periods;
    reason.period = periods.empty() ? 0 : *periods.begin() + 1;
    reason.message = describe_periods(periods) + ": ";
    const double dual = (about_load ? found.load : *heaviest).dual;
    reason.shortfall = dual > 0 ? proof / dual : 0;
    const std::string amount = rounded(reason.shortfall, reason.shortfall);
    if (about_load)
        reason.message += "given " + (limits.empty() ? "the plants' limits" : listed(limits)) +
                          ", the supply misses the load" +
                          (buses.empty() ? "" : " in the area of bus" + buses) + " by at least " +
                          amount + " MWh";
    else
        reason.message += listed(limits) + " cannot be kept; the miss is at least " + amount + " " +
                          summed_unit(*heaviest->constraint);
    return reason;
}

} // namespace

std::vector<Reason> disprove_relaxation(const Record& record, InteriorPoint& solver) {
    Point point;
    solver.relax({0, 0}, solver.limits(), point);
    const double proof = lagrangian_bound(record, {0, 0}, point);
    if (!(proof > 0)) return {};
    return {explain_duals(record, point, proof)};
}

Reason explain_miss(const Record& open, const std::vector<Unit>& units, const Point& certificate,
                    const Miss& miss) {
    const Constraint& constraint = *miss.row.constraint;
    const bool is_balance = &constraint == &power_balance;
    Reason reason{constraint.kind, miss.row.period + std::size_t{1}, {}, miss.amount, ""};
    std::vector<std::string> limits;
    if (!certificate.y.empty())
        for (const Culprits& culprits : find_contradiction(open, certificate).limits)
            if (!culprits.owners.empty()) limits.push_back(name(open.problem, culprits, reason));
    limits.emplace_back("the units' limits, ramps and minimum times");
    if (is_balance || &constraint == &spinning_reserve)
        name_unit_rules(units, static_cast<int>(miss.row.period), miss.lacking, reason);

    std::string what = is_balance ? "the load" : constraint.words;
    if (miss.row.owner != whole_system) {
        const std::string& owner = open.problem.names[miss.row.owner];
        what += (is_balance ? " around " : " ") + owner;
        if (std::find(reason.plants.begin(), reason.plants.end(), owner) == reason.plants.end())
            reason.plants.push_back(owner);
    }
    std::set<std::size_t> periods;
    add_periods(miss.row, periods);
    reason.message += "no commitment is feasible, given " + listed(limits) +
                      "; the nearest found misses " + what + " in " + describe_periods(periods) +
                      " by " + rounded(miss.amount, miss.amount) + " " + constraint.unit;
    if (is_balance) reason.message += miss.lacking ? " (too little power)" : " (too much power)";
    return reason;
}

std::vector<Reason> find_unreachable_limit(const Problem& problem, const Options& options,
                                           Weights least) {
    const auto check = [&](const std::string& title, Limit limit,
                           std::vector<std::string> plants) -> std::vector<Reason> {
        if (!(least[limit.objective] > limit.accepted())) return {};
        const bool is_budget = limit.objective == of_cost;
        const double miss = limit.excess(least);
        return {{is_budget ? "budget" : "emission_cap", 0, std::move(plants), miss,
                 title + " is " + rounded(limit.value, miss) + ", but every schedule " +
                     (is_budget ? "costs" : "emits") + " at least " +
                     rounded(least[limit.objective], miss)}};
    };
    const std::string* names = problem.names.data();
    auto capped = check("the emission cap", problem.cap, {names, names + problem.thermals});
    if (!capped.empty()) return capped;
    if (options.max_cost) return check("max_cost", {of_cost, *options.max_cost}, {});
    return check("max_emission", {of_emission, options.max_emission.value_or(unlimited)}, {});
}

} // namespace gdmocde::detail
