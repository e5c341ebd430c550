// Numbers and names as messages show them.
#pragma once

#include <array>
#include <cstdio>
#include <string>
#include <vector>

namespace gdmocde::detail {

/// Up to ten significant digits, for echoing input.
std::string exact(double value);
/// Thousands separated, with enough decimals to show a difference of `resolution`.
std::string rounded(double value, double resolution);
/// "A, B and C", cut short after a few names.
std::string listed(const std::vector<std::string>& names);

/// As printf, for a short line.
template <class... Values>
std::string formatted(const char* format, Values... values) {
    std::array<char, 256> text{};
    std::snprintf(text.data(), text.size(), format, values...);
    return text.data();
}

} // namespace gdmocde::detail
