#include "input/rules.hpp"
#include "support/text.hpp"

namespace gdmocde::detail {

void check_method(Faults& faults, const Case& system, Method method) {
    if (method == Method::standard) return;
    const auto refuse = [&](const char* feature, const auto& parts, const auto& has_it) {
        std::vector<std::string> names;
        for (const auto& part : parts)
            if (has_it(part)) names.push_back(part.name);
        if (names.empty()) return;
        faults.add("method", std::string(method == Method::paper ? "paper" : "mode") +
                                 " cannot schedule " + feature + " (" + listed(names) +
                                 "); use the default method");
    };
    const auto any = [](const auto& /*part*/) { return true; };
    faults.about("");
    refuse("committable units", system.thermal,
           [](const Thermal& unit) { return unit.committable; });
    refuse("hydro plants with can_stop or pump_max", system.hydro,
           [](const Hydro& plant) { return plant.can_stop || plant.pump_max; });
    refuse("a battery", system.battery, any);
    refuse("lines", system.lines, any);
    if (system.lines.empty() && system.buses.size() > 1)
        refuse("buses that are islands", system.buses, any);
}

} // namespace gdmocde::detail
