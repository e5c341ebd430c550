#include "input/rules.hpp"
#include "support/text.hpp"

namespace gdmocde::detail {

void FieldChecker::operator()(const char* name, const Series& series, FieldRule rule) {
    const std::vector<double>& values = series.values();
    if (series.is_constant())
        faults.number(prefix + name, values[0], rule.range);
    else // Without a load there is no length to hold a series to.
        faults.values(prefix + name, values, periods > 0 ? periods : values.size(), rule.range);
}

void FieldChecker::operator()(const char* name, const NumberOrList& limit, FieldRule rule) {
    (*this)(name, series_or(limit.list, limit.number), rule);
}

void FieldChecker::operator()(const char* name, const std::vector<double>& list, FieldRule rule) {
    const bool by_period = std::string_view(name) == "load";
    for (std::size_t k = 0; k < list.size(); ++k)
        faults.number(prefix + name, list[k], rule.range, by_period ? k + 1 : 0);
}

void FieldChecker::operator()(const char* name, const Pairs& pairs, FieldRule rule) {
    const std::string field = prefix + name;
    if (pairs.size() > most_corners)
        return faults.add(field, "has " + std::to_string(pairs.size()) + " pairs; the limit is " +
                                     std::to_string(most_corners));
    for (const auto& pair : pairs)
        for (const double value : pair) faults.number(field, value);
    if (!faults.sound({field})) return;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const auto [first, second] = pairs[k];
        if (rule.range == Range::intervals && first > second)
            faults.add(field,
                       "the low end " + exact(first) + " is above the high end " + exact(second));
        if (rule.range == Range::curve && k > 0 && first - pairs[k - 1][0] <= 1e-12)
            return faults.add(field, "outputs must rise, but " + exact(first) + " follows " +
                                         exact(pairs[k - 1][0]));
    }
}

void FieldChecker::operator()(const char* name, const NumberOrSteps& start, FieldRule rule) {
    const std::string field = prefix + name;
    const Pairs& steps = start.steps;
    (*this)(name, steps, rule);
    if (!faults.sound({field})) return;
    for (std::size_t k = 0; k < steps.size(); ++k) {
        if (steps[k][0] < 0)
            faults.add(field, "hours offline must be at least 0, got " + exact(steps[k][0]));
        else if (k > 0 && steps[k][0] < steps[k - 1][0])
            faults.add(field, "hours offline must rise, but " + exact(steps[k][0]) + " follows " +
                                  exact(steps[k - 1][0]));
    }
}

bool check_order(Faults& faults, const std::string& stem, const Series& low, const Series& high,
                 std::size_t periods, double slack) {
    const std::string low_field = stem + "_min", high_field = stem + "_max";
    if (!faults.sound({low_field, high_field})) return false;
    each_period({&low, &high}, periods, [&](std::size_t t, std::size_t shown) {
        if (low[t] > high[t] + slack) faults.ordered(low_field, low[t], high_field, high[t], shown);
    });
    return faults.sound({low_field});
}

} // namespace gdmocde::detail
