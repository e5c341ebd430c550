#include "model/assembly.hpp"

#include "input/plants.hpp"
#include "model/components/components.hpp"
#include "model/tightening.hpp"

#include <utility>

namespace gdmocde::detail {

Problem::Problem(const Case& system, const Table& commitment, std::shared_ptr<const Network> built,
                 const Extension& extension)
    : network(built ? std::move(built) : std::make_shared<Network>(system)),
      periods(system.load.size()), thermals(system.thermal.size()), hydros(system.hydro.size()),
      plants(count_plants(system)),
      width(padded(plants) + padded(2 * hydros + network->links().size())), step(system.step_hours),
      head_at_start(system.hydro_head == HydroHead::start), load(system.load), curves(plants),
      has_storage(plants), zones(width), reservoirs(build_reservoirs(system)),
      river_order(upstream_first(system.hydro)), online(size(), 1), p_min(size()), p_max(size()),
      low(size()), high(size()), rise(size(), unlimited), fall(size(), unlimited), initial(width) {
    add_thermal_units(*this, system, commitment);
    add_reservoirs(*this, system);
    add_renewables(*this, system);
    add_batteries(*this, system);
    add_balance(*this, system);
    add_lines(*this, system);
    add_reserve(*this, system);
    cap.value = system.emission_cap.value_or(unlimited);
    if (extension) extension(*this);
    for (const Zones& column : zones) has_zones |= !column.empty();
    if (!has_fast_path)
        for (const Curve& curve : curves) has_modes |= !curve.breaks().empty();
    tighten_limits(*this);
}

void Problem::add(std::shared_ptr<const Component> component) {
    has_fast_path &= component->has_fast_path();
    components.push_back(std::move(component));
}

Problem Assembly::with_free_units() const {
    Case relaxed = system;
    for (Thermal& unit : relaxed.thermal) {
        Thermal free;
        free.name = unit.name;
        free.bus = unit.bus;
        free.p_min = std::min(unit.p_min, 0.0);
        free.p_max = std::max(unit.p_max, 0.0);
        unit = std::move(free);
    }
    return Problem(relaxed, {}, network_, extension_);
}

} // namespace gdmocde::detail
