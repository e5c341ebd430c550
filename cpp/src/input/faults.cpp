#include "input/faults.hpp"

#include "support/text.hpp"

#include <cmath>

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

void Faults::add(const std::string& field, const std::string& cause, std::size_t period) {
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
    const bool is_limit = range == Range::upper_limit || range == Range::positive_limit;
    const char* rule = nullptr;
    if (is_limit && value == unlimited) return true;
    if (!std::isfinite(value))
        rule = "must be a finite number";
    else if (std::abs(value) > 1e15)
        rule = "must be at most 1e15 in size";
    else if ((range == Range::positive || range == Range::positive_limit) && value <= 0)
        rule = "must be above 0";
    else if (range != Range::any && value < 0)
        rule = "must be at least 0";
    if (rule != nullptr) add(field, rule + (", got " + exact(value)), period);
    return rule == nullptr;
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

bool Faults::series(const std::string& field, const Series& series, std::size_t periods,
                    Range range) {
    if (series.is_constant()) return number(field, series[0], range);
    // Without a load there is no length to hold a series to.
    return values(field, series.values(), periods > 0 ? periods : series.values().size(), range);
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
    std::vector<std::string> hydros, plants;
    for (const Thermal& unit : system.thermal) plants.push_back(unit.name);
    for (const Hydro& plant : system.hydro) hydros.push_back(plants.emplace_back(plant.name));
    for (const Renewable& plant : system.renewable) plants.push_back(plant.name);

    const auto check = [&](const char* name, const Table& table,
                           const std::vector<std::string>& rows) {
        faults.about("");
        if (table.size() != rows.size()) {
            faults.add(prefix + name, "needs a row for each of " + std::to_string(rows.size()) +
                                          " plants, got " + std::to_string(table.size()));
            return;
        }
        const std::size_t first_hydro = system.thermal.size();
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const bool derived =
                &table == &schedule.output && i >= first_hydro && i < first_hydro + hydros.size();
            faults.about(rows[i]);
            if (!derived || !table[i].empty())
                faults.values(prefix + name, table[i], system.load.size());
        }
    };
    check("output", schedule.output, plants);
    check("discharge", schedule.discharge, hydros);
    if (!schedule.spill.empty()) check("spill", schedule.spill, hydros);
    faults.about("");
}

} // namespace detail
} // namespace gdmocde
