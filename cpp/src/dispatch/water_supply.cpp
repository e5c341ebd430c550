#include "dispatch/water_supply.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <numeric>

namespace gdmocde::detail {

double free_power(const Problem& problem, const Grid& x, std::size_t period) {
    const double* row = &x[problem.at(period, 0)];
    return std::accumulate(row + problem.thermals, row + problem.plants, 0.0);
}

WaterSupply::WaterSupply(const Record& record, const Point& relaxed)
    : curves_(record.problem.periods) {
    const Problem& p = record.problem;
    Grid x, head(p.size()), water_value(p.size());
    record.to_grid(relaxed.x, x);
    for (std::size_t j = 0; j < p.hydros; ++j) {
        p.each_storage(x, j, [&](std::size_t t, double storage, double /*end*/) {
            const double value = relaxed.y[record.water_row(j, t)];
            head[p.at(t, p.discharge(j))] = storage;
            water_value[p.at(t, p.discharge(j))] += value;
            for (const Tributary& from : p.reservoirs[j].tributaries)
                if (from.lag <= t)
                    water_value[p.at(t - from.lag, p.discharge(from.source))] -= from.share * value;
        });
    }

    Pairs steps; // {cost of a MW, MW}, taken in order of merit.
    for (std::size_t t = 0; t < p.periods; ++t) {
        price_ += std::max(relaxed.y[record.balance_row(t)], 0.0) / static_cast<double>(p.periods);
        steps.clear();
        double least = 0;
        for (std::size_t i = p.thermals + p.hydros; i < p.plants; ++i) {
            least += p.low[p.at(t, i)];
            steps.push_back({0, p.limits(p.at(t, i)).width()});
        }
        for (std::size_t j = 0; j < p.hydros; ++j) {
            const Reservoir& r = p.reservoirs[j];
            const std::size_t cell = p.at(t, p.discharge(j));
            const double stride = p.limits(cell).width() / dispatch_tuning.steps_per_plant;
            const auto power = [&](int k) {
                return r.power.value(head[cell], p.low[cell] + k * stride);
            };
            // Water that is worth more downstream than here is best released past the peak of
            // power.
            const int direction =
                power(dispatch_tuning.steps_per_plant) < power(0) && water_value[cell] < 0 ? -1 : 1;
            int k = direction > 0 ? 0 : dispatch_tuning.steps_per_plant;
            least += r.output.clamp(power(k));
            for (; k + direction >= 0 && k + direction <= dispatch_tuning.steps_per_plant;
                 k += direction) {
                const double gain = r.output.clamp(power(k + direction)) - r.output.clamp(power(k));
                if (gain > 0)
                    steps.push_back(
                        {water_value[cell] * direction * stride / (power(k + direction) - power(k)),
                         gain});
            }
        }
        std::sort(steps.begin(), steps.end());
        Pairs& curve = curves_[t];
        curve.push_back({least, 0});
        for (const auto& [rate, power] : steps)
            if (const auto [reached, spent] = curve.back(); reached + power > reached)
                curve.push_back({reached + power, spent + rate * power});
        budget_ += cost(t, free_power(p, x, t));
    }
}

double WaterSupply::power_at(std::size_t period, double cost) const {
    const Pairs& curve = curves_[period];
    const auto above = std::partition_point(curve.begin(), curve.end(), [&](const auto& point) {
        return point[1] <= std::max(cost, 0.0);
    });
    if (cost <= 0 || above == curve.end()) return unlimited;
    const auto [power, spent] = *(above - 1);
    return power + ((*above)[0] - power) * (cost - spent) / ((*above)[1] - spent);
}

double WaterSupply::cost(std::size_t period, double power) const {
    const Pairs& curve = curves_[period];
    const double beyond = Interval{curve.front()[0], curve.back()[0]}.excess(power);
    return interpolate(curve, power) +
           dispatch_tuning.beyond_supply_rate * price_ * std::max(beyond, 0.0);
}

} // namespace gdmocde::detail
