#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>

namespace gdmocde::detail {

std::string exact(double value) {
    if (std::isnan(value)) return "NaN";
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out << std::setprecision(10) << value;
    return out.str();
}

std::string rounded(double value, double resolution) {
    const double decimals = std::clamp(1 - std::floor(std::log10(std::abs(resolution))), 0.0, 8.0);
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out << std::fixed << std::setprecision(static_cast<int>(decimals)) << std::abs(value);
    std::string text = out.str();
    if (text.find('.') != std::string::npos) {
        text.erase(text.find_last_not_of('0') + 1);
        if (text.back() == '.') text.pop_back();
    }
    for (std::size_t at = std::min(text.find('.'), text.size()); at > 3; at -= 3)
        text.insert(at - 3, ",");
    return (value < 0 && text != "0" ? "-" : "") + text;
}

std::string listed(const std::vector<std::string>& names) {
    const std::size_t shown = names.size() > 6 ? 5 : names.size();
    std::string text;
    for (std::size_t i = 0; i < shown; ++i) {
        if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
        text += names[i];
    }
    if (shown < names.size()) text += " and " + std::to_string(names.size() - shown) + " more";
    return text;
}

} // namespace gdmocde::detail
