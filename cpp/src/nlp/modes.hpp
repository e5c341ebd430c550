// The choices between two modes that components state, such as charging or discharging.
#pragma once

#include "model/record.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// How far x is from each mode of a choice, in typical powers.
std::array<double, 2> mode_distances(const Record& record, std::size_t choice,
                                     const std::vector<double>& x);
/// A point nearer than this to a mode is in it, but for the interior-point method's margin.
inline constexpr double in_mode = 1e-5;

std::size_t nearest_mode(const Record& record, std::size_t choice, const std::vector<double>& x);
void fix_mode(const Record& record, std::size_t choice, std::size_t mode,
              std::vector<Interval>& boxes);
/// Fixes the nearest mode of each choice, unless x is in both. Returns those left open.
std::vector<std::size_t> fix_clear_modes(const Record& record, const std::vector<double>& x,
                                         std::vector<Interval>& boxes);
/// Whether x is out of both modes of one of the choices by more than an audit allows.
bool breaks_any(const Record& record, const std::vector<std::size_t>& choices,
                const std::vector<double>& x);

} // namespace gdmocde::detail
