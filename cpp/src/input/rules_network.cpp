// The rules for buses and lines.
#include "input/plants.hpp"
#include "input/rules.hpp"
#include "support/partition.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace gdmocde::detail {
namespace {

/// Load that no bus takes must be well within the tolerance of a bus's balance.
double load_rounding(double load) { return 4e-7 + 1e-13 * std::abs(load); }

class NetworkRules {
  public:
    NetworkRules(Faults& faults, const Case& system)
        : faults_(faults), system_(system), islands_(system.buses.size()),
          has_plant_(system.buses.size()) {
        for (std::size_t bus = 0; bus < system.buses.size(); ++bus)
            place_.emplace(system.buses[bus].name, bus);
    }

    void check() {
        each_plant(system_, [&](const auto& plant) {
            faults_.about(plant.name);
            if (plant.bus.empty() && system_.buses.empty()) return;
            if (const auto bus = find("bus", plant.bus)) has_plant_[*bus] = true;
        });
        for (const Line& line : system_.lines) {
            faults_.about(line.name);
            const auto from = find("from_bus", line.from_bus), to = find("to_bus", line.to_bus);
            if (from && to) islands_.join(*from, *to);
        }
        faults_.about("");
        if (!system_.loss.bus.empty()) find("loss.bus", system_.loss.bus);
        if (faults_.empty() && !system_.buses.empty()) check_loads();
    }

  private:
    std::optional<std::size_t> find(const char* field, const std::string& name) {
        if (const auto found = place_.find(name); found != place_.end()) return found->second;
        if (name.empty())
            faults_.add(field, "must name a bus");
        else
            faults_.add(field, "no bus is named '" + name + "'" +
                                   (place_.empty() ? "; the case has no buses" : ""));
        return std::nullopt;
    }

    void check_loads() {
        const std::size_t periods = system_.load.size();
        std::vector<double> left = system_.load;
        double shares = 0;
        for (const Bus& bus : system_.buses) {
            shares += bus.load_share;
            for (std::size_t t = 0; t < periods; ++t) left[t] -= bus.load[t];
        }
        for (std::size_t t = 0; t < periods && shares == 0; ++t)
            if (std::abs(left[t]) > load_rounding(system_.load[t]))
                faults_.add("load",
                            "differs by " + exact(left[t]) +
                                " MW from the sum of the buses' loads; make them agree, or give "
                                "a bus a load_share",
                            t + 1);

        std::vector<std::vector<std::size_t>> members(system_.buses.size());
        for (std::size_t bus = 0; bus < members.size(); ++bus)
            members[islands_.first_of(bus)].push_back(bus);
        for (double& rest : left) rest = shares > 0 ? rest / shares : 0;
        for (const std::vector<std::size_t>& island : members)
            if (!island.empty()) check_island(island, left);
    }

    void check_island(const std::vector<std::size_t>& island,
                      const std::vector<double>& load_per_share) {
        std::vector<std::string> names;
        for (const std::size_t bus : island) {
            if (has_plant_[bus]) return;
            names.push_back(system_.buses[bus].name);
        }
        for (std::size_t t = 0; t < load_per_share.size(); ++t) {
            double load = 0;
            for (const std::size_t bus : island)
                load +=
                    system_.buses[bus].load[t] + system_.buses[bus].load_share * load_per_share[t];
            if (std::abs(load) <= load_rounding(0)) continue;
            faults_.about(names.front());
            faults_.add("load",
                        "the island of bus " + listed(names) + " has " + exact(load) +
                            " MW of load, but no plant and no line to one",
                        t + 1);
            return;
        }
    }

    Faults& faults_;
    const Case& system_;
    std::unordered_map<std::string, std::size_t> place_;
    Partition islands_; ///< Joined by lines of either kind.
    std::vector<bool> has_plant_;
};

} // namespace

void check_part(Faults& faults, const Line& line, std::size_t periods) {
    constexpr double least_reactance = 1e-9;
    if (line.from_bus == line.to_bus && !line.to_bus.empty())
        faults.add("to_bus", "is the same bus as from_bus, '" + line.to_bus + "'");
    if (line.reactance && std::abs(*line.reactance) < least_reactance)
        faults.add("reactance", "must not be 0, or under 1e-9 in size; merge the two buses, or "
                                "leave it out for a link whose flow is a decision");
    if (faults.sound({"phase_shift"}) && line.phase_shift != 0 && !line.reactance)
        faults.add("phase_shift", "needs a reactance");

    const Series& reverse = line.limit_reverse ? *line.limit_reverse : line.limit;
    if (!faults.sound({"limit", "limit_reverse"})) return;
    each_period({&line.limit, &reverse}, periods, [&](std::size_t t, std::size_t shown) {
        if (line.limit[t] + reverse[t] < 0)
            faults.add("limit",
                       "no flow is at most " + exact(line.limit[t]) + " MW and at least " +
                           exact(-reverse[t]),
                       shown);
    });
}

void check_network(Faults& faults, const Case& system) { NetworkRules(faults, system).check(); }

} // namespace gdmocde::detail
