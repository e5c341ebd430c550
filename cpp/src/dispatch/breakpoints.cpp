#include "dispatch/breakpoints.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Outputs within this share of a plant's range count as one choice.
constexpr double same_output = 1e-4;

} // namespace

Breakpoints::Breakpoints(const Problem& problem)
    : problem_(problem), by_plant_(problem.plants), ramped_(problem.plants) {
    for (std::size_t i = 0; i < problem.plants; ++i) {
        if (problem.has_storage[i]) continue;
        std::vector<double>& points = by_plant_[i];
        for (const double corner : problem.curves[i].corners())
            if (problem.zones[i].around(corner) == nullptr) points.push_back(corner);
        for (const Interval& zone : problem.zones[i].all())
            points.insert(points.end(), {zone.low, zone.high});
        std::sort(points.begin(), points.end());

        bool moves = false;
        for (std::size_t cell = i; cell < problem.size(); cell += problem.width) {
            moves |= problem.limits(cell).width() > 0;
            if (cell < problem.width) continue;
            const Interval now = problem.limits(cell),
                           before = problem.limits(cell - problem.width);
            if (!ramp_allows(problem, cell, before.low, now.high) ||
                !ramp_allows(problem, cell, before.high, now.low))
                ramped_[i] = true;
        }
        if (moves) movable_.push_back(i);
    }
}

void Breakpoints::fill(Choices& choices, const Grid& x, const QuickCurves& curves,
                       std::size_t period, std::size_t plant, std::size_t size,
                       Random& random) const {
    const Problem& p = problem_;
    const std::size_t cell = p.at(period, plant), next = cell + p.width;
    const Interval limits = p.limits(cell);
    const double now = x[cell], same = same_output * limits.width();
    choices.output[0] = now;
    choices.size = 1;
    const auto add = [&](double output) {
        output = limits.clamp(output);
        for (std::size_t k = 0; k < choices.size; ++k)
            if (std::abs(output - choices.output[k]) <= same) return;
        if (p.zones[plant].around(output) == nullptr) choices.output[choices.size++] = output;
    };

    if (limits.width() > 0) {
        const std::vector<double>& points = by_plant_[plant];
        const auto first_above = std::upper_bound(points.begin(), points.end(), now + same);
        const auto past_below = std::lower_bound(points.begin(), first_above, now - same);
        const auto above = [&](std::ptrdiff_t k) {
            return points.end() - first_above > k ? first_above[k] : limits.high;
        };
        const auto below = [&](std::ptrdiff_t k) {
            return past_below - points.begin() > k ? past_below[-1 - k] : limits.low;
        };
        add(above(0));
        add(below(0));

        std::array<double, 16> others{above(1), below(1)};
        std::size_t count = 2;
        const auto offer = [&](std::initializer_list<double> outputs) {
            for (const double output : outputs)
                if (limits.excess(output) <= 0) others[count++] = output;
        };
        if (ramped_[plant] && period > 0) {
            const double before = x[cell - p.width], rise = p.rise[cell], fall = p.fall[cell];
            offer({before + rise, before - fall, before, now + rise, now - fall,
                   limits.clamp(below(0)) + rise, limits.clamp(above(0)) - fall});
        }
        if (ramped_[plant] && next < x.size()) {
            const double after = x[next], rise = p.rise[next], fall = p.fall[next];
            offer({after - rise, after + fall, after, limits.clamp(above(0)) - rise,
                   limits.clamp(below(0)) + fall});
        }
        while (count > 0 && choices.size < size) {
            const std::size_t pick = random.below(count);
            add(others[pick]);
            others[pick] = others[--count];
        }
    }
    for (std::size_t k = 0; k < choices.size; ++k)
        choices.value[k] = curves.hourly(period, plant, choices.output[k]);
}

std::uint64_t Breakpoints::pattern(const Grid& x) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < problem_.thermals; ++i) {
        const std::vector<double>& points = by_plant_[i];
        for (std::size_t cell = i; cell < x.size(); cell += problem_.width) {
            const auto next = std::upper_bound(points.begin(), points.end(), x[cell]);
            const double low = next == points.begin() ? problem_.low[cell] : next[-1];
            const double high = next == points.end() ? problem_.high[cell] : *next;
            const auto nearest = (next - points.begin()) + (2 * x[cell] > low + high ? 2 : 1);
            hash = Random::mix(hash + static_cast<std::uint64_t>(nearest));
        }
    }
    return hash;
}

} // namespace gdmocde::detail
