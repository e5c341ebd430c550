#pragma once

namespace gdmocde::detail {

inline constexpr double pi = 3.14159265358979323846;

} // namespace gdmocde::detail
