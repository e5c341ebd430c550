#include "input/faults.hpp"

#include "input/plants.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace gdmocde {
namespace {

std::string describe(const std::vector<Fault>& faults) {
    std::string text =
        std::to_string(faults.size()) + (faults.size() == 1 ? " fault:" : " faults:");
    for (const Fault& fault : faults) {
        text += "\n  " + (fault.plant.empty() ? "" : fault.plant + ", ") + fault.field;
        if (fault.period > 0) text += ", period " + std::to_string(fault.period);
        text += ": " + fault.cause;
    }
    return text;
}

} // namespace

InputError::InputError(std::vector<Fault> faults)
    : std::invalid_argument(describe(faults)), faults_(std::move(faults)) {}

namespace detail {

void Faults::about(const std::string& plant) {
    plant_ = plant;
    unsound_.clear();
}

bool Faults::sound(std::initializer_list<std::string> fields) const {
    return std::none_of(fields.begin(), fields.end(),
                        [this](const std::string& field) { return unsound_.count(field) > 0; });
}

void Faults::add(const std::string& field, const std::string& cause, std::size_t period) {
    unsound_.insert(field);
    // A series that is wrong throughout is listed for a day's worth of periods, then counted.
    constexpr std::size_t most_listed = 24;
    const bool repeat =
        !found_.empty() && found_.back().plant == plant_ && found_.back().field == field;
    repeats_ = repeat ? repeats_ + 1 : 0;
    if (repeats_ < most_listed) {
        found_.push_back({plant_, field, period, cause});
        return;
    }
    if (repeats_ > most_listed) found_.pop_back();
    found_.push_back({plant_, field, 0,
                      "and " + std::to_string(repeats_ + 1 - most_listed) + " more like these"});
}

bool Faults::number(const std::string& field, double value, Range range, std::size_t period) {
    const auto is = [range](auto... ranges) { return ((range == ranges) || ...); };
    const auto refuse = [&](const char* rule, const char* hint = "") {
        add(field, rule + (", got " + exact(value)) + hint, period);
        return false;
    };
    if (value == unlimited && is(Range::any_limit, Range::upper_limit, Range::positive_limit))
        return true;
    if (!std::isfinite(value)) return refuse("must be a finite number");
    if (value != 0 && value != 1 && is(Range::state)) return refuse("must be 0 or 1");
    if (std::abs(value) > 1e15) return refuse("must be at most 1e15 in size");
    if (value <= 0 && is(Range::positive, Range::positive_limit, Range::positive_share))
        return refuse("must be above 0");
    if (value < 0 && is(Range::non_negative, Range::upper_limit, Range::share))
        return refuse("must be at least 0");
    if (value > 1 && is(Range::share, Range::positive_share))
        return refuse("must be at most 1", "; it is a share, not a percentage");
    return true;
}

bool Faults::values(const std::string& field, const std::vector<double>& list, std::size_t periods,
                    Range range) {
    bool good = list.size() == periods;
    if (!good)
        add(field, "needs one value for each of the " + std::to_string(periods) + " periods, got " +
                       std::to_string(list.size()));
    for (std::size_t t = 0; t < list.size(); ++t) good &= number(field, list[t], range, t + 1);
    return good;
}

bool Faults::ordered(const std::string& low_field, double low, const std::string& high_field,
                     double high, std::size_t period) {
    if (low <= high) return true;
    add(low_field, exact(low) + " is above " + high_field + ", " + exact(high), period);
    return false;
}

void Faults::raise() {
    if (!found_.empty()) throw InputError(take());
}

void check_schedule(Faults& faults, const Case& system, const Schedule& schedule,
                    const std::string& prefix) {
    struct Owner {
        std::string name;
        bool derived; ///< Whether its row may be empty.
    };
    std::vector<Owner> plants, hydros, units, lines;
    each_plant(system, [&](const auto& plant) {
        plants.push_back({plant.name, std::is_same_v<decltype(plant), const Hydro&>});
    });
    for (const Hydro& plant : system.hydro) hydros.push_back({plant.name, false});
    for (const Thermal& unit : system.thermal) units.push_back({unit.name, true});
    for (const Line& line : system.lines) lines.push_back({line.name, line.reactance.has_value()});

    const auto check = [&](const char* name, const Table& table, const std::vector<Owner>& rows,
                           const char* of, Range range = Range::any) {
        faults.about("");
        if (table.size() != rows.size()) {
            faults.add(prefix + name, "needs a row for each of " + std::to_string(rows.size()) +
                                          " " + of + ", got " + std::to_string(table.size()));
            return;
        }
        for (std::size_t i = 0; i < rows.size(); ++i) {
            faults.about(rows[i].name);
            if (!rows[i].derived || !table[i].empty())
                faults.values(prefix + name, table[i], system.load.size(), range);
        }
    };
    check("output", schedule.output, plants, "plants");
    check("discharge", schedule.discharge, hydros, "plants");
    if (!schedule.spill.empty()) check("spill", schedule.spill, hydros, "plants");
    check("flow", schedule.flow.empty() ? Table(lines.size()) : schedule.flow, lines, "lines");
    if (!schedule.online.empty())
        check("online", schedule.online, units, "thermal units", Range::state);
    faults.about("");
}

} // namespace detail
} // namespace gdmocde
