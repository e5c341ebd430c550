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
    // Where the fast paths know every row, exchange searches these choices better.
    if (problem.has_fast_path) return;
    for (std::size_t unit = 0; unit < problem.thermals; ++unit) {
        std::vector<Interval>& gaps = gaps_.emplace_back(problem.curves[unit].breaks());
        const std::vector<Interval>& zones = problem.zones[unit].all();
        const auto is_in_zone = [&](Interval gap) {
            return problem.zones[unit].around(gap.low) != nullptr;
        };
        gaps.erase(std::remove_if(gaps.begin(), gaps.end(), is_in_zone), gaps.end());
        gaps.insert(gaps.end(), zones.begin(), zones.end());
        for (std::size_t t = 0; t < problem.periods && !gaps.empty(); ++t)
            if (const Record::Index v = record.of_cell[problem.at(t, unit)]; v != Record::none)
                variables_.push_back(v);
    }
}

double Splits::find(Weights weights, const std::vector<Interval>& boxes,
                    const std::vector<double>& x, std::vector<Split>& found) {
    found.clear();
    if (empty()) return 0;
    const Problem& problem = record_.problem;
    envelopes_.set_envelopes(weights, boxes);
    double understated = 0;
    for (const std::size_t v : variables_) {
        Interval bridge{envelopes_.base[v], envelopes_.base[v]};
        for (auto k = envelopes_.starts[v]; k < envelopes_.starts[v + 1] && bridge.high <= x[v];
             ++k)
            bridge = {bridge.high, bridge.high + envelopes_.width[k]};
        const double place = (x[v] - bridge.low) / bridge.width();
        if (!(place > bridge_edge && place < 1 - bridge_edge)) continue;

        const std::size_t unit = record_.variables[v].cell % problem.width;
        const Interval* nearest = nullptr;
        const double spare = bridge_edge * bridge.width();
        for (const Interval& gap : gaps_[unit]) {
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
        const Curve& curve = problem.curves[unit];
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
