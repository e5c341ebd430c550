#include "dispatch/splits.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A variable within this share of a bridge from one of its ends stands on the curve.
constexpr double bridge_edge = 1e-4;
/// An envelope within this share of the curve's value is the curve.
constexpr double envelope_rounding = 1e-7;

} // namespace

Splits::Splits(const Record& record) : record_(record), envelopes_(record) {
    const Problem& problem = record.problem;
    for (std::size_t column = 0; column < problem.width; ++column) {
        std::vector<Interval>& gaps = gaps_.emplace_back(problem.zones[column].all());
        if (follows_curve(column))
            for (const Interval gap : problem.curves[column].breaks())
                if (problem.zones[column].around(gap.low) == nullptr) gaps.push_back(gap);
        for (std::size_t t = 0; t < problem.periods && !gaps.empty(); ++t)
            if (const Record::Index v = record.of_cell[problem.at(t, column)]; v != Record::none)
                variables_.push_back(v);
    }
}

bool Splits::take_side(const Split& split, std::size_t side, std::vector<Interval>& boxes) const {
    const Problem& p = record_.problem;
    std::vector<std::pair<Record::Index, Interval>> changes;
    bool possible = true;
    const auto narrow = [&](std::size_t cell, Interval reach) {
        const Record::Index v = record_.of_cell[cell];
        if (v == Record::none) return false;
        const Interval open = p.zones[cell % p.width].trim(boxes[v].meet(reach));
        possible &= open.width() >= -Zones::slack;
        if (!possible || open.width() >= boxes[v].width()) return false;
        changes.push_back({v, {std::min(open.low, open.high), open.high}});
        return true;
    };
    const std::size_t origin = record_.variables[split.variable].cell;
    if (!narrow(origin, side == 0 ? Interval{-unlimited, split.gap.low}
                                  : Interval{split.gap.high, unlimited}))
        return possible;
    Interval last = changes.front().second;
    for (std::size_t cell = origin + p.width;
         cell < p.size() && narrow(cell, {last.low - p.fall[cell], last.high + p.rise[cell]});
         cell += p.width)
        last = changes.back().second;
    last = changes.front().second;
    for (std::size_t cell = origin;
         cell >= p.width &&
         narrow(cell - p.width, {last.low - p.rise[cell], last.high + p.fall[cell]});
         cell -= p.width)
        last = changes.back().second;
    if (!possible) return false;
    for (const auto& [v, open] : changes) boxes[v] = open;
    return true;
}

double Splits::find(Weights weights, const std::vector<Interval>& boxes,
                    const std::vector<double>& x, std::vector<Split>& found) {
    found.clear();
    if (empty()) return 0;
    const Problem& problem = record_.problem;
    if (!problem.has_fast_path) envelopes_.set_envelopes(weights, boxes);
    double understated = 0;
    for (const std::size_t v : variables_) {
        const std::size_t column = record_.variables[v].cell % problem.width;
        if (!follows_curve(column)) {
            const Interval* zone = problem.zones[column].around(x[v]);
            if (zone != nullptr && zone->excess(x[v]) < -bridge_edge * zone->width())
                found.push_back({v, *zone, (x[v] - zone->low) / zone->width()});
            continue;
        }
        Interval bridge{envelopes_.base[v], envelopes_.base[v]};
        for (auto k = envelopes_.starts[v]; k < envelopes_.starts[v + 1] && bridge.high <= x[v];
             ++k)
            bridge = {bridge.high, bridge.high + envelopes_.width[k]};
        const double place = (x[v] - bridge.low) / bridge.width();
        if (!(place > bridge_edge && place < 1 - bridge_edge)) continue;

        const Interval* nearest = nullptr;
        const double spare = bridge_edge * bridge.width();
        for (const Interval& gap : gaps_[column]) {
            const bool is_bridged =
                gap.low >= bridge.low - spare && gap.high <= bridge.high + spare;
            const bool divides = gap.low >= boxes[v].low && gap.high <= boxes[v].high &&
                                 gap.low < boxes[v].high && gap.high > boxes[v].low;
            if (is_bridged && divides &&
                (nearest == nullptr || gap.excess(x[v]) < nearest->excess(x[v])))
                nearest = &gap;
        }
        if (nearest == nullptr) continue;

        // Rounding could put an end of the bridge on the dearer side of a change of fuel.
        const Curve& curve = problem.curves[column];
        const auto lowest_near = [&](double p) {
            const double step = 1e-12 * std::max(std::abs(p), 1.0);
            return std::min(curve.value(weights, p - step), curve.value(weights, p + step));
        };
        const double value = curve.value(weights, x[v]);
        const double excess =
            value - (1 - place) * lowest_near(bridge.low) - place * lowest_near(bridge.high);
        if (nearest->excess(x[v]) >= 0 && excess <= envelope_rounding * std::abs(value)) continue;
        understated += problem.step * excess;
        found.push_back({v, *nearest, place});
    }
    return understated;
}

} // namespace gdmocde::detail
