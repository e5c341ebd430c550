// The rules for each part of a case, and the checks that several of them share.
#pragma once

#include "input/faults.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
#include <utility>

namespace gdmocde::detail {

void check_part(Faults& faults, const Thermal& unit, std::size_t periods);
void check_part(Faults& faults, const Renewable& plant, std::size_t periods);
void check_part(Faults& faults, const Hydro& plant, std::size_t periods);
void check_part(Faults& faults, const Battery& battery, std::size_t periods);
void check_part(Faults& faults, const Bus& bus, std::size_t periods);
void check_part(Faults& faults, const Line& line, std::size_t periods);
void check_river(Faults& faults, const std::vector<Hydro>& plants);
void check_network(Faults& faults, const Case& system);
/// The paper's methods refuse what their repair cannot do.
void check_method(Faults& faults, const Case& system, Method method);

/// Of one curve or one list of zones.
inline constexpr std::size_t most_corners = 1000;
/// A limit derived from others may miss a stated one by this much.
inline constexpr double limit_rounding = 1e-8;

/// Those that return a flag return whether they found no fault.
bool check_numbers(Faults& faults, std::initializer_list<std::pair<const char*, double>> fields,
                   Range range = Range::any);
bool check_pairs(Faults& faults, const char* field, const Pairs& pairs);
void check_zones(Faults& faults, const char* field, const Pairs& zones);
void check_ramps(Faults& faults, double up, double down, std::optional<double> initial_output,
                 Range initial_range);
/// The series must have passed their own checks.
bool check_order(Faults& faults, const char* low_field, const Series& low, const char* high_field,
                 const Series& high, std::size_t periods, double slack = 0);
/// The final level of a `store`, "storage" or "energy", against its limits if they are sound.
void check_final(Faults& faults, const std::string& store, std::optional<double> exactly,
                 std::optional<double> at_least, std::optional<std::array<double, 2>> limits);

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
