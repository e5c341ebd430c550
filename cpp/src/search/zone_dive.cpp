#include "search/zone_dive.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace gdmocde::detail {
namespace {

constexpr int most_solves = 25;
constexpr std::size_t nobody = ~std::size_t{0};

} // namespace

bool ZoneDive::resolve(InteriorPoint& solver, Weights weights, Point& point, bool daring,
                       Random& random) {
    choices_.clear();
    boxes_ = solver.limits();
    double share = daring ? random.uniform(0.2, 1) : 1;
    bool feasible = true;
    for (int solves = 0; solves < most_solves && !solver.expired(); ++solves) {
        if (feasible) {
            if (!choose(point, share, daring, random)) return true;
        } else {
            if (!reverse_one(solver, random)) return false;
            share = std::min(share, 0.5);
        }
        apply_choices();
        feasible = solver.relax(weights, boxes_, point);
    }
    return false;
}

bool ZoneDive::choose(const Point& point, double share, bool daring, Random& random) {
    const Problem& problem = program_.problem;
    const std::size_t before = choices_.size();
    for (std::size_t v = 0; v < point.x.size() && program_.variables[v].cell != Program::none;
         ++v) {
        const std::size_t cell = program_.variables[v].cell;
        const Interval* zone = problem.zones[cell % problem.width].around(point.x[v]);
        if (zone == nullptr || zone->excess(point.x[v]) > -1e-4 * zone->width()) continue;
        const double place = (point.x[v] - zone->low) / zone->width();
        choices_.push_back({cell, *zone, daring ? random.chance(place) : place > 0.5});
        std::swap(choices_.back(), choices_[before + random.below(choices_.size() - before)]);
    }
    const auto inside = static_cast<double>(choices_.size() - before);
    choices_.resize(before + static_cast<std::size_t>(std::ceil(share * inside)));
    return inside > 0;
}

bool ZoneDive::reverse_one(const InteriorPoint& solver, Random& random) {
    std::vector<double> blame(choices_.size());
    double total = 0;
    for (std::size_t v = 0; v < boxes_.size() && program_.variables[v].cell != Program::none; ++v) {
        const std::size_t owner = owner_[program_.variables[v].cell];
        if (owner == nobody) continue;
        const double pressure =
            std::max(choices_[owner].above ? -solver.pressure(v) : solver.pressure(v), 0.0);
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
        if (k != guilty && (blame[k] < 0.05 * blame[guilty] || random.chance(0.3)))
            kept.push_back(choices_[k]);
    choices_ = std::move(kept);
    return true;
}

void ZoneDive::apply_choices() {
    const Problem& problem = program_.problem;
    cells_.resize(problem.size());
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) cells_[cell] = problem.limits(cell);
    owner_.assign(cells_.size(), nobody);
    for (std::size_t k = 0; k < choices_.size(); ++k) {
        if (narrow(k)) continue;
        choices_[k].above = !choices_[k].above;
        narrow(k);
    }
    for (std::size_t v = 0; v < boxes_.size() && program_.variables[v].cell != Program::none; ++v)
        boxes_[v] = cells_[program_.variables[v].cell];
}

bool ZoneDive::narrow(std::size_t choice) {
    // The choice spreads through the plant's ramps to the periods around it.
    const Problem& p = program_.problem;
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
    for (std::size_t cell = origin;
         cell >=
         p.width&& restrict(cell - p.width, {last.low - p.rise[cell], last.high + p.fall[cell]});
         cell -= p.width)
        last = changes.back().second;
    if (!possible) return false;
    for (const auto& [cell, open] : changes) {
        cells_[cell] = open;
        owner_[cell] = choice;
    }
    return true;
}

} // namespace gdmocde::detail
