// Numbers and names as messages show them.
#pragma once

#include <string>
#include <vector>

namespace gdmocde::detail {

/// Up to ten significant digits, for echoing input.
std::string exact(double value);
/// Thousands separated, with enough decimals to show a difference of `resolution`.
std::string rounded(double value, double resolution);
/// "A, B and C", cut short after a few names.
std::string listed(const std::vector<std::string>& names);

} // namespace gdmocde::detail
