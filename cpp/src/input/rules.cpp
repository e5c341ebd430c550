#include "input/rules.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {

bool check_numbers(Faults& faults, std::initializer_list<std::pair<const char*, double>> fields,
                   Range range) {
    bool good = true;
    for (const auto& [field, value] : fields) good &= faults.number(field, value, range);
    return good;
}

bool check_pairs(Faults& faults, const char* field, const Pairs& pairs) {
    if (pairs.size() > most_corners) {
        faults.add(field, "has " + std::to_string(pairs.size()) + " pairs; the limit is " +
                              std::to_string(most_corners));
        return false;
    }
    bool good = true;
    for (const auto& [first, second] : pairs)
        good &= check_numbers(faults, {{field, first}, {field, second}});
    return good;
}

void check_zones(Faults& faults, const char* field, const Pairs& zones) {
    if (!check_pairs(faults, field, zones)) return;
    for (const auto& [low, high] : zones)
        if (low > high)
            faults.add(field,
                       "the low end " + exact(low) + " is above the high end " + exact(high));
}

void check_ramps(Faults& faults, double up, double down, std::optional<double> initial_output,
                 Range initial_range) {
    check_numbers(faults, {{"ramp_up", up}, {"ramp_down", down}}, Range::positive_limit);
    faults.number("initial_output", initial_output.value_or(0), initial_range);
}

bool check_order(Faults& faults, const char* low_field, const Series& low, const char* high_field,
                 const Series& high, std::size_t periods, double slack) {
    bool good = true;
    each_period({&low, &high}, periods, [&](std::size_t t, std::size_t shown) {
        if (low[t] > high[t] + slack)
            good = faults.ordered(low_field, low[t], high_field, high[t], shown);
    });
    return good;
}

void check_final(Faults& faults, const std::string& store, std::optional<double> exactly,
                 std::optional<double> at_least, std::optional<std::array<double, 2>> limits) {
    const std::string exact_field = store + "_final", least_field = store + "_final_min";
    if (exactly && faults.number(exact_field, *exactly) && limits &&
        (*exactly < (*limits)[0] || *exactly > (*limits)[1]))
        faults.add(exact_field, exact(*exactly) + " is outside the " + store + " limits, " +
                                    exact((*limits)[0]) + " to " + exact((*limits)[1]));
    if (!at_least) return;
    if (faults.number(least_field, *at_least) && limits)
        faults.ordered(least_field, *at_least, store + "_max", (*limits)[1]);
    if (exactly) faults.add(least_field, "cannot be given with " + exact_field);
}

} // namespace gdmocde::detail
