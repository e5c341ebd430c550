#include "gdmocde/validate.hpp"
#include "input/plants.hpp"
#include "input/rules.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace gdmocde {
namespace detail {
namespace {

constexpr std::size_t most_plants = 10'000, most_periods = 8784, most_plant_periods = 2'000'000;
constexpr std::size_t most_buses = 20'000, most_lines = 40'000, most_network_periods = 4'000'000;

using Names = std::unordered_set<std::string>;

template <class Part>
void check_named(Faults& faults, const std::string& kind, const std::vector<Part>& parts,
                 std::size_t periods, Names& names) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const std::string& name = parts[i].name;
        faults.about(name.empty() ? kind + " " + std::to_string(i + 1) : name);
        if (name.empty())
            faults.add("name", "must not be empty");
        else if (!names.insert(name).second)
            faults.add("name", "is used by more than one " + kind.substr(kind.find(' ') + 1));
        FieldChecker{faults, periods}.check_all(parts[i]);
        check_part(faults, parts[i], periods);
    }
}

void check_loss(Faults& faults, const Loss& loss, const Names& names) {
    Names seen;
    for (const std::string& name : loss.plants) {
        if (names.count(name) == 0)
            faults.add("loss.plants", "no plant is named '" + name + "'");
        else if (!seen.insert(name).second)
            faults.add("loss.plants", "'" + name + "' is listed twice");
    }
    const std::size_t count = loss.plants.size();
    const auto check_row = [&](const char* field, const std::string& what,
                               const std::vector<double>& row) {
        if (row.size() != count)
            faults.add(field, what + "needs a value for each of the " + std::to_string(count) +
                                  " plants, got " + std::to_string(row.size()));
        const auto bad =
            std::find_if(row.begin(), row.end(), [](double b) { return !(std::abs(b) <= 1e15); });
        if (bad != row.end())
            faults.add(field, what + "must hold finite numbers, got " + exact(*bad) +
                                  " in column " + std::to_string(bad - row.begin() + 1));
    };
    if (!loss.B.empty() && loss.B.size() != count)
        faults.add("loss.B", "needs a row for each of the " + std::to_string(count) +
                                 " plants, got " + std::to_string(loss.B.size()));
    for (std::size_t a = 0; a < loss.B.size(); ++a)
        check_row("loss.B", "row " + std::to_string(a + 1) + " ", loss.B[a]);
    if (!loss.B0.empty()) check_row("loss.B0", "", loss.B0);
    faults.number("loss.B00", loss.B00);
}

bool check_size(Faults& faults, const Case& system) {
    const std::size_t plants = count_plants(system), periods = system.load.size();
    const std::size_t buses = system.buses.size(), lines = system.lines.size();
    const auto within = [&](const char* field, std::size_t count, std::size_t most,
                            const char* what) {
        if (count > most)
            faults.add(field, "the case has " + std::to_string(count) + " " + what +
                                  "; the limit is " + std::to_string(most));
        return count <= most;
    };
    if (periods == 0) faults.add("load", "needs at least one period");
    if (plants == 0) faults.add("thermal", "the case needs a thermal, hydro or renewable plant");
    return within("load", periods, most_periods, "periods") &&
           within("thermal", plants, most_plants, "plants") &&
           within("load", plants * periods, most_plant_periods, "plant-periods") &&
           within("buses", buses, most_buses, "buses") &&
           within("lines", lines, most_lines, "lines") &&
           within("lines", (buses + lines) * periods, most_network_periods,
                  "bus-periods and line-periods");
}

} // namespace
} // namespace detail

std::vector<Fault> validate(const Case& system) {
    using namespace detail;
    Faults faults;
    const std::size_t periods = system.load.size();
    if (!check_size(faults, system)) return faults.take();
    FieldChecker{faults, periods}.check_all(system);
    if (faults.sound({"step_hours"}) && system.step_hours < 1e-6)
        faults.add("step_hours", "must be at least 1e-6, got " + exact(system.step_hours));

    Names names, bus_names, line_names;
    each_kind(system, [&](const std::string& kind, const auto& plants) {
        check_named(faults, kind + " plant", plants, periods, names);
    });
    check_named(faults, "bus", system.buses, periods, bus_names);
    check_named(faults, "line", system.lines, periods, line_names);
    check_river(faults, system.hydro);
    check_network(faults, system);
    faults.about("");
    check_loss(faults, system.loss, names);
    return faults.take();
}

} // namespace gdmocde
