#include "model/river.hpp"

#include "input/plants.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

double parabola_minimum(double a, double b, double c, Interval x) {
    const auto at = [&](double z) { return z * (a * z + b) + c; };
    return a > 0 ? at(x.clamp(-b / (2 * a))) : std::min(at(x.low), at(x.high));
}

void connect(const Hydro& plant, std::size_t source, double step, Reservoir& below) {
    // Rounding keeps a delay of 0.3 h at three steps of 0.1 h.
    const double delay = std::round(plant.delay_hours / step * 1e9) / 1e9;
    const double whole = std::floor(delay);
    const std::vector<double>& prior = plant.prior_release;
    const std::size_t periods = below.inflow.size();
    if (whole > static_cast<double>(periods + prior.size())) return;
    const auto lag = static_cast<std::size_t>(whole);
    for (const Tributary from :
         {Tributary{source, lag, 1 - (delay - whole)}, Tributary{source, lag + 1, delay - whole}}) {
        if (from.share == 0) continue;
        below.tributaries.push_back(from);
        for (std::size_t t = 0; t < std::min(from.lag, periods); ++t)
            if (from.lag - t <= prior.size())
                below.inflow[t] += from.share * prior[prior.size() - (from.lag - t)];
    }
}

Reservoir::Limits limits_at(const Hydro& plant, std::size_t t) {
    const HydroSeries& series = plant.by_period;
    return {{limit_at(series.p_min, plant.p_min, t), limit_at(series.p_max, plant.p_max, t)},
            {limit_at(series.discharge_min, plant.discharge_min, t),
             limit_at(series.discharge_max, plant.discharge_max, t)},
            {limit_at(series.storage_min, plant.storage_min, t),
             limit_at(series.storage_max, plant.storage_max, t)},
            {plant.spill_min[t], limit_at(series.spill_max, plant.spill_max, t)},
            plant.pump_max ? (*plant.pump_max)[t] : 0};
}

} // namespace

double Surface::minimum(Interval storage, Interval discharge) const {
    double least = unlimited;
    for (const double s : {storage.low, storage.high})
        least = std::min(least, parabola_minimum(qq, q + vq * s, value(s, 0), discharge));
    for (const double d : {discharge.low, discharge.high})
        least = std::min(least, parabola_minimum(vv, v + vq * d, value(0, d), storage));
    if (const double determinant = 4 * vv * qq - vq * vq; vv > 0 && determinant > 0)
        least = std::min(least, value(storage.clamp((vq * q - 2 * qq * v) / determinant),
                                      discharge.clamp((vq * v - 2 * vv * q) / determinant)));
    return least;
}

std::vector<Reservoir> build_reservoirs(const Case& system) {
    std::vector<Reservoir> reservoirs;
    for (const Hydro& plant : system.hydro) {
        Reservoir& r = reservoirs.emplace_back();
        r.power = {plant.power_vv, plant.power_qq, plant.power_vq,
                   plant.power_v,  plant.power_q,  plant.power_constant};
        r.output = r.discharge = r.storage = {unlimited, -unlimited};
        for (std::size_t t = 0; t < system.load.size(); ++t) {
            const Reservoir::Limits& now = r.limits.emplace_back(limits_at(plant, t));
            r.output = r.output.hull(now.output);
            r.discharge = r.discharge.hull(now.discharge);
            r.storage = r.storage.hull(now.storage);
            r.inflow.push_back(plant.inflow[t]);
        }
        r.final_storage = r.limits.back().storage.meet(
            {plant.storage_final.value_or(plant.storage_final_min.value_or(-unlimited)),
             plant.storage_final.value_or(unlimited)});
        r.storage_initial = plant.storage_initial;
        r.can_stop = plant.can_stop || plant.pump_max.has_value();
        r.pump_power = plant.pump_power;
        r.zones = Zones(plant.prohibited_discharge);
    }
    const auto downstream = downstream_of(system.hydro);
    for (std::size_t j = 0; j < reservoirs.size(); ++j)
        if (const auto below = downstream[j])
            connect(system.hydro[j], j, system.step_hours, reservoirs[*below]);
    return reservoirs;
}

} // namespace gdmocde::detail
