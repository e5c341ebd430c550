#pragma once

#include "gdmocde/schedule.hpp"

#include <string_view>
#include <vector>

namespace gdmocde::detail {

/// All the schedules of a result, or the one schedule that the text holds.
std::vector<Schedule> warm_start_from_json(const Case& system, std::string_view text);

} // namespace gdmocde::detail
