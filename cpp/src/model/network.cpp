#include "model/network.hpp"

#include "gdmocde/validate.hpp"
#include "input/plants.hpp"
#include "support/constants.hpp"
#include "support/partition.hpp"
#include "support/random.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <unordered_map>
#include <utility>

namespace gdmocde::detail {
namespace {

constexpr double base_power = 100; // MVA
/// Negative reactances can cancel a pivot, and the factorisation does not pivot. So each diagonal
/// grows by this share, and refinement takes out the error.
constexpr double pivot_guard = 1e-11;
constexpr int most_refinements = 8;
/// The imbalance, as a share of the largest injection, at which refinement ends; and the one
/// above which the flows count as undetermined.
constexpr double settled_imbalance = 1e-13, singular_imbalance = 1e-7;

} // namespace

Network::Network(const Case& system)
    : has_buses_(!system.buses.empty()), area_(std::max<std::size_t>(system.buses.size(), 1)),
      shift_injection_(area_.size()) {
    std::unordered_map<std::string, std::size_t> place{{"", 0}};
    for (std::size_t bus = 0; bus < system.buses.size(); ++bus) place[system.buses[bus].name] = bus;
    const auto bus_named = [&](const std::string& name) { return has_buses_ ? place.at(name) : 0; };
    each_plant(system, [&](const auto& plant) { bus_of_.push_back(bus_named(plant.bus)); });
    for (std::size_t k = 0; k < system.lines.size(); ++k) {
        const Line& line = system.lines[k];
        Branch branch{k, bus_named(line.from_bus), bus_named(line.to_bus)};
        if (!line.reactance) {
            links_.push_back(branch);
            continue;
        }
        branch.susceptance = base_power / *line.reactance;
        branch.shift = line.phase_shift * pi / 180;
        shift_injection_[branch.from] += branch.susceptance * branch.shift;
        shift_injection_[branch.to] -= branch.susceptance * branch.shift;
        branches_.push_back(branch);
    }
    shift_factors_.resize(branches_.size());
    find_areas(bus_named(system.loss.bus));
    split_load(system);
    if (!branches_.empty()) factorise();
}

void Network::find_areas(std::size_t loss_bus) {
    Partition joined(buses());
    for (const Branch& branch : branches_) joined.join(branch.from, branch.to);
    references_ = {loss_bus};
    for (std::size_t bus = 0; bus < buses(); ++bus) {
        const std::size_t first = joined.first_of(bus);
        if (first == joined.first_of(loss_bus)) {
            area_[bus] = loss_area;
        } else if (first == bus) {
            area_[bus] = references_.size();
            references_.push_back(bus);
        } else {
            area_[bus] = area_[first];
        }
    }
}

void Network::split_load(const Case& system) {
    const std::vector<Bus> one_bus{{"", 0.0, 1}};
    double shares = 0;
    shared_load_ = system.load;
    for (const Bus& bus : has_buses_ ? system.buses : one_bus) {
        own_load_.push_back(bus.load);
        load_share_.push_back(bus.load_share);
        shares += bus.load_share;
        for (std::size_t t = 0; t < shared_load_.size(); ++t) shared_load_[t] -= bus.load[t];
    }
    for (double& share : load_share_) share = shares > 0 ? share / shares : 0;
    // Without shares only rounding is left, which the loss's bus takes.
    if (shares <= 0) load_share_[references_[loss_area]] = 1;

    area_load_.assign(areas(), std::vector<double>(system.load.size()));
    for (std::size_t bus = 0; bus < buses(); ++bus)
        for (std::size_t t = 0; t < system.load.size(); ++t)
            area_load_[area_[bus]][t] += bus_load(bus, t);
}

void Network::factorise() {
    using Index = LdlPattern::Index;
    std::vector<std::array<Index, 2>> entries;
    std::vector<double> given;
    const auto add = [&](std::size_t a, std::size_t b, double value) {
        entries.push_back({static_cast<Index>(a), static_cast<Index>(b)});
        given.push_back(value);
    };
    for (const std::size_t bus : references_) add(bus, bus, 1);
    for (const Branch& branch : branches_) {
        for (const std::size_t bus : {branch.from, branch.to})
            if (!is_reference(bus))
                add(bus, bus, branch.susceptance + pivot_guard * std::abs(branch.susceptance));
        if (!is_reference(branch.from) && !is_reference(branch.to))
            add(branch.from, branch.to, -branch.susceptance);
    }
    const LdlPattern& pattern = pattern_.emplace(buses(), entries);
    std::vector<double> values(pattern.columns.size());
    for (std::size_t k = 0; k < given.size(); ++k) values[pattern.slots[k]] += given[k];
    factors_.factorise(pattern, values, 0);

    std::vector<double> trial(buses());
    Random random(0);
    for (double& injection : trial) injection = random.uniform();
    if (!(solve(trial) <= singular_imbalance))
        throw InputError({{"", "lines", 0,
                           "the reactances cancel around a loop, so the flows are not defined"}});
}

double Network::solve(std::vector<double>& injection) const {
    for (const std::size_t bus : references_) injection[bus] = 0;
    const auto largest = [](const std::vector<double>& values) {
        double most = 0;
        for (const double value : values) most = std::abs(value) <= most ? most : std::abs(value);
        return most;
    };
    const double size = largest(injection);
    std::vector<double> angle(buses()), left = injection, work(buses());
    double imbalance = size;
    for (int k = 0; k < most_refinements && imbalance > settled_imbalance * size; ++k) {
        factors_.solve(pattern_.value(), left, work);
        for (std::size_t bus = 0; bus < buses(); ++bus) angle[bus] += left[bus];
        left = injection;
        for (const Branch& branch : branches_) {
            const double flow = branch.susceptance * (angle[branch.from] - angle[branch.to]);
            left[branch.from] -= flow;
            left[branch.to] += flow;
        }
        for (const std::size_t bus : references_) left[bus] = 0;
        const double before = std::exchange(imbalance, largest(left));
        if (k > 0 && imbalance > before / 2) break;
    }
    injection = std::move(angle);
    return imbalance;
}

void Network::flows(std::size_t period, const double* output, const double* link_flow,
                    std::vector<double>& flow) const {
    std::vector<double> angle = shift_injection_;
    for (std::size_t bus = 0; bus < buses(); ++bus) angle[bus] -= bus_load(bus, period);
    for (std::size_t i = 0; i < bus_of_.size(); ++i) angle[bus_of_[i]] += output[i];
    for (std::size_t k = 0; k < links_.size(); ++k) {
        angle[links_[k].from] -= link_flow[k];
        angle[links_[k].to] += link_flow[k];
    }
    if (!branches_.empty()) solve(angle);
    flow.clear();
    for (const Branch& branch : branches_)
        flow.push_back(branch.susceptance * (angle[branch.from] - angle[branch.to] - branch.shift));
}

const std::vector<double>& Network::shift_factors(std::size_t branch) const {
    const std::lock_guard lock(mutex_);
    if (shift_factors_[branch].empty()) {
        // The susceptance matrix is symmetric, so a row of its inverse is one solve.
        std::vector<double> factors(buses());
        factors[branches_[branch].from] += branches_[branch].susceptance;
        factors[branches_[branch].to] -= branches_[branch].susceptance;
        solve(factors);
        shift_factors_[branch] = std::move(factors);
    }
    return shift_factors_[branch];
}

double Network::idle_flow(std::size_t branch, std::size_t period) const {
    const std::vector<double>& factors = shift_factors(branch);
    double flow = -branches_[branch].susceptance * branches_[branch].shift;
    for (std::size_t bus = 0; bus < buses(); ++bus)
        flow += factors[bus] * (shift_injection_[bus] - bus_load(bus, period));
    return flow;
}

} // namespace gdmocde::detail
