// In JSON a table is an object with a member for each row. These are the members' names.
#pragma once

#include "input/plants.hpp"

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace gdmocde::detail {

template <class Part>
std::vector<std::string> names_of_parts(const std::vector<Part>& parts) {
    std::vector<std::string> names;
    names.reserve(parts.size());
    for (const Part& part : parts) names.push_back(part.name);
    return names;
}

/// The rows of a table of result_fields.hpp.
inline std::vector<std::string> row_names(const Case& system, std::string_view table) {
    if (table == "output" || table == "plant_cost" || table == "plant_emission") {
        std::vector<std::string> names;
        each_plant(system, [&](const auto& plant) { names.push_back(plant.name); });
        return names;
    }
    if (table == "online" || table == "start_cost") return names_of_parts(system.thermal);
    if (table == "discharge" || table == "spill" || table == "storage" || table == "water")
        return names_of_parts(system.hydro);
    if (table == "energy") return names_of_parts(system.battery);
    if (table == "bus") return names_of_parts(system.buses);
    if (table == "flow" || table == "congestion_rent") return names_of_parts(system.lines);
    throw std::logic_error("no rows are named for the table " + std::string(table));
}

/// A table's key in a file. An audit keeps `cost` and `emission` for its totals.
inline std::string table_key(const std::string& member) {
    return member == "cost" || member == "emission" ? "plant_" + member : member;
}

} // namespace gdmocde::detail
