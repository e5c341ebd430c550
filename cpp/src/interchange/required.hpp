// The fields that a file must give. The tests hold these against Python's.
#pragma once

#include "gdmocde/result.hpp"

#include <string>
#include <vector>

namespace gdmocde::detail {

using Words = std::vector<std::string>;

inline Words required(const Case& /*system*/) { return {"load"}; }
inline Words required(const Thermal& /*unit*/) { return {"name", "p_min", "p_max"}; }
inline Words required(const Fuel& /*fuel*/) { return {"up_to"}; }
inline Words required(const Hydro& /*plant*/) {
    return {"name",        "discharge_min", "discharge_max",
            "storage_min", "storage_max",   "storage_initial"};
}
inline Words required(const Renewable& /*plant*/) { return {"name"}; }
inline Words required(const Battery& /*battery*/) {
    return {"name", "charge_max", "discharge_max", "energy_max", "energy_initial"};
}
inline Words required(const Bus& /*bus*/) { return {"name"}; }
inline Words required(const Line& /*line*/) { return {"name", "from_bus", "to_bus"}; }
inline Words required(const Schedule& /*schedule*/) { return {"output"}; }
inline Words required(const Result& /*result*/) { return {"status", "schedules"}; }

template <class Record>
Words required(const Record& /*record*/) {
    return {};
}

} // namespace gdmocde::detail
