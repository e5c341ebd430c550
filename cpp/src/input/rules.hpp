// The checks of a case: each field by its line in fields.hpp, then the rules that relate several.
#pragma once

#include "input/fields.hpp"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string>

namespace gdmocde::detail {

/// Visits a record's fields, and holds each to its own rule.
struct FieldChecker {
    template <class Record>
    void check_all(const Record& record) {
        // The list of fields also serves the readers; nothing here changes the record.
        fields(const_cast<Record&>(record), *this);
    }

    template <class Value>
    void operator()(const char* name, const Value& value, FieldRule rule = {}) {
        if constexpr (is_optional<Value>) {
            if (value) (*this)(name, *value, rule);
        } else if constexpr (std::is_floating_point_v<Value>) {
            faults.number(prefix + name, value, rule.range);
        }
    }
    void operator()(const char* name, const Series& series, FieldRule rule = {});
    void operator()(const char* name, const NumberOrList& limit, FieldRule rule = {});
    void operator()(const char* name, const std::vector<double>& list, FieldRule rule = {});
    void operator()(const char* name, const Pairs& pairs, FieldRule rule = {});
    void operator()(const char* name, const NumberOrSteps& start, FieldRule rule = {});
    static void skip(std::initializer_list<const char*> /*names*/) {}

    Faults& faults;
    std::size_t periods;
    std::string prefix{}; ///< Goes before each field's name.
};

/// These follow the FieldChecker, and pass over what depends on a field that it found at fault.
void check_part(Faults& faults, const Thermal& unit, std::size_t periods);
void check_part(Faults& faults, const Renewable& plant, std::size_t periods);
void check_part(Faults& faults, const Hydro& plant, std::size_t periods);
void check_part(Faults& faults, const Battery& battery, std::size_t periods);
void check_part(Faults& faults, const Line& line, std::size_t periods);
inline void check_part(Faults& /*faults*/, const Bus& /*bus*/, std::size_t /*periods*/) {}
void check_river(Faults& faults, const std::vector<Hydro>& plants);
void check_network(Faults& faults, const Case& system);
/// The paper's methods refuse what their repair cannot do.
void check_method(Faults& faults, const Case& system, Method method);

/// Of one curve or one list of zones.
inline constexpr std::size_t most_corners = 1000;
/// A limit derived from others may miss a stated one by this much.
inline constexpr double limit_rounding = 1e-8;

/// Returns whether the fields `stem`_min and `stem`_max are sound and in order.
bool check_order(Faults& faults, const std::string& stem, const Series& low, const Series& high,
                 std::size_t periods, double slack = 0);

inline Series series_or(const std::vector<double>& series, double number) {
    return series.empty() ? Series(number) : Series(series);
}

/// Calls visit(period, the period that a fault names): once, with none, if no series varies.
template <class Visit>
void each_period(std::initializer_list<const Series*> series, std::size_t periods,
                 const Visit& visit) {
    const auto is_constant = [](const Series* one) { return one->is_constant(); };
    if (std::all_of(series.begin(), series.end(), is_constant)) {
        visit(std::size_t{0}, std::size_t{0});
        return;
    }
    for (std::size_t t = 0; t < periods; ++t) visit(t, t + 1);
}

} // namespace gdmocde::detail
