#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <set>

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

} // namespace

Reason explain_multipliers(const Program& program, const Point& point, double proof) {
    using Kind = Program::Kind;
    const Problem& problem = program.problem;
    const auto weight = [&](std::size_t k) { return std::abs(point.y[k]) / program.rows[k].worth; };
    double heaviest = 0;
    for (std::size_t k = 0; k < program.rows.size(); ++k) heaviest = std::max(heaviest, weight(k));

    // The rows with large multipliers are those that contradict each other.
    std::set<std::size_t> load_periods, all_periods, ramped, watered;
    bool reserve = false;
    double load_weight = 0, water_weight = 0;
    for (std::size_t k = 0; k < program.rows.size(); ++k) {
        const Program::Row& row = program.rows[k];
        if (weight(k) < 0.01 * heaviest) continue;
        all_periods.insert(row.period);
        if (row.kind == Kind::balance || row.kind == Kind::reserve) {
            load_periods.insert(row.period);
            load_weight = std::max(load_weight, std::abs(point.y[k]));
        }
        if (row.kind == Kind::water) water_weight = std::max(water_weight, std::abs(point.y[k]));
        if (row.kind == Kind::ramp) ramped.insert(row.plant);
        if (row.kind == Kind::water || row.kind == Kind::power) watered.insert(row.plant);
        reserve |= row.kind == Kind::reserve;
    }

    Reason reason;
    std::vector<std::string> limits;
    for (const auto& [plants, words] :
         {std::pair{&ramped, "the ramps of "}, std::pair{&watered, "the water of "}}) {
        std::vector<std::string> names;
        for (const std::size_t i : *plants) names.push_back(problem.names[i]);
        if (!names.empty()) limits.push_back(words + listed(names));
        reason.plants.insert(reason.plants.end(), names.begin(), names.end());
    }
    if (reserve) limits.emplace_back("the reserve");
    const std::set<std::size_t>& periods = load_periods.empty() ? all_periods : load_periods;
    reason.kind = limits.size() != 1 ? "combined"
                  : reserve          ? "reserve"
                  : ramped.empty()   ? "water"
                                     : "ramp";
    reason.period = periods.empty() ? 0 : *periods.begin() + 1;
    reason.message = describe_periods(periods) + ": ";
    if (load_periods.empty()) {
        reason.shortfall = proof / (water_weight > 0 ? water_weight : heaviest);
        reason.message += "the limits on " + listed(limits) +
                          " cannot all hold; they miss by at least " +
                          rounded(reason.shortfall, reason.shortfall) +
                          (water_weight > 0 ? " units of water" : " MWh");
    } else {
        reason.shortfall = proof / load_weight;
        reason.message += "given " + (limits.empty() ? "the plants' limits" : listed(limits)) +
                          ", the supply misses the load by at least " +
                          rounded(reason.shortfall, reason.shortfall) + " MWh";
    }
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
