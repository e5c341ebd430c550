#include "dispatch/zone_dive.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace gdmocde::detail {
namespace {

/// A dive that has not ended by then is unlikely to; another start does better.
constexpr int most_solves = 25;
/// A random dive settles at least this share of the open variables at a time. After a failure any
/// dive settles at most the second.
constexpr double least_share = 0.2, cautious_share = 0.5;
/// A variable within this share of a zone's width from its end counts as out of it.
constexpr double zone_edge = 1e-4;
/// A choice with under this share of the blame stays; one with more stays by the given chance.
constexpr double slight_blame = 0.05, keep_chance = 0.3;
constexpr std::size_t nobody = ~std::size_t{0};

} // namespace

bool ZoneDive::resolve(InteriorPoint& solver, Weights weights, Point& point, bool at_random,
                       Random& random, std::vector<Interval>& boxes) {
    choices_.clear();
    boxes_ = boxes;
    double share = at_random ? random.uniform(least_share, 1) : 1;
    bool feasible = true;
    for (int solves = 0; solves < most_solves && !solver.expired(); ++solves) {
        if (feasible) {
            if (!choose(point, share, at_random, random)) {
                boxes = boxes_;
                return true;
            }
        } else {
            if (!reverse_one(point, random)) return false;
            share = std::min(share, cautious_share);
        }
        apply_choices(boxes);
        feasible = solver.relax(weights, boxes_, point);
    }
    return false;
}

bool ZoneDive::choose(const Point& point, double share, bool at_random, Random& random) {
    const Problem& problem = record_.problem;
    const std::size_t before = choices_.size();
    for (std::size_t v = 0; v < point.x.size() && record_.variables[v].cell != Record::none; ++v) {
        const std::size_t cell = record_.variables[v].cell;
        const Interval* zone = problem.zones[cell % problem.width].around(point.x[v]);
        if (zone == nullptr || zone->excess(point.x[v]) > -zone_edge * zone->width()) continue;
        const double place = (point.x[v] - zone->low) / zone->width();
        choices_.push_back({cell, *zone, at_random ? random.chance(place) : place > 0.5});
        std::swap(choices_.back(), choices_[before + random.below(choices_.size() - before)]);
    }
    const auto inside = static_cast<double>(choices_.size() - before);
    choices_.resize(before + static_cast<std::size_t>(std::ceil(share * inside)));
    return inside > 0;
}

bool ZoneDive::reverse_one(const Point& point, Random& random) {
    const std::vector<double> prices = record_.prices(point);
    std::vector<double> blame(choices_.size());
    double total = 0;
    for (std::size_t v = 0; v < boxes_.size() && record_.variables[v].cell != Record::none; ++v) {
        const std::size_t owner = owner_[record_.variables[v].cell];
        if (owner == nobody) continue;
        const double upwards = prices[v] * record_.variables[v].limits.width();
        const double pressure = std::max(choices_[owner].above ? -upwards : upwards, 0.0);
        blame[owner] += pressure;
        total += pressure;
    }
    if (!(total > 0)) return false;
    std::size_t guilty = 0;
    for (double left = total * random.uniform();
         guilty + 1 < blame.size() && left >= blame[guilty];)
        left -= blame[guilty++];

    // The other choices under pressure may be left open again.
    std::vector<Choice> kept{
        {choices_[guilty].cell, choices_[guilty].zone, !choices_[guilty].above}};
    for (std::size_t k = 0; k < choices_.size(); ++k)
        if (k != guilty && (blame[k] < slight_blame * blame[guilty] || random.chance(keep_chance)))
            kept.push_back(choices_[k]);
    choices_ = std::move(kept);
    return true;
}

void ZoneDive::apply_choices(const std::vector<Interval>& outer) {
    const Problem& problem = record_.problem;
    cells_.resize(problem.size());
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
        const Record::Index variable = record_.of_cell[cell];
        cells_[cell] = variable == Record::none ? problem.limits(cell) : outer[variable];
    }
    owner_.assign(cells_.size(), nobody);
    for (std::size_t k = 0; k < choices_.size(); ++k) {
        if (narrow(k)) continue;
        choices_[k].above = !choices_[k].above;
        narrow(k);
    }
    for (std::size_t v = 0; v < boxes_.size() && record_.variables[v].cell != Record::none; ++v)
        boxes_[v] = cells_[record_.variables[v].cell];
}

bool ZoneDive::narrow(std::size_t choice) {
    // The choice spreads through the plant's ramps to the periods around it.
    const Problem& p = record_.problem;
    const auto& [origin, zone, above] = choices_[choice];
    std::vector<std::pair<std::size_t, Interval>> changes;
    bool possible = true;
    const auto restrict = [&](std::size_t cell, Interval reach) {
        if (p.online[cell] == 0) return false;
        Interval open = p.zones[cell % p.width].trim(cells_[cell].meet(reach));
        possible &= open.width() >= -Zones::slack;
        if (!possible || open.width() >= cells_[cell].width()) return false;
        open.low = std::min(open.low, open.high);
        changes.emplace_back(cell, open);
        return true;
    };
    if (!restrict(origin, above ? Interval{zone.high, unlimited} : Interval{-unlimited, zone.low}))
        return possible;
    const Interval chosen = changes.front().second;
    Interval last = chosen;
    for (std::size_t cell = origin + p.width;
         cell < p.size() && restrict(cell, {last.low - p.fall[cell], last.high + p.rise[cell]});
         cell += p.width)
        last = changes.back().second;
    last = chosen;
    for (std::size_t cell = origin; cell >= p.width; cell -= p.width) {
        if (!restrict(cell - p.width, {last.low - p.rise[cell], last.high + p.fall[cell]})) break;
        last = changes.back().second;
    }
    if (!possible) return false;
    for (const auto& [cell, open] : changes) {
        cells_[cell] = open;
        owner_[cell] = choice;
    }
    return true;
}

} // namespace gdmocde::detail
