// The DC power flow. A case without buses is one bus.
#pragma once

#include "gdmocde/case.hpp"
#include "support/sparse_ldl.hpp"

#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// Lines with a reactance join the buses into synchronous areas. Each area has a reference bus,
/// which takes what its balance leaves. Threads may share a network.
class Network {
  public:
    /// Its reference is the bus where the loss is drawn, so that the loss moves no flow.
    static constexpr std::size_t loss_area = 0;

    struct Branch {
        std::size_t line, from, to;
        double susceptance = 0; ///< MW for each radian.
        double shift = 0;       ///< Radians.
    };

    /// The case must be valid. Throws InputError if its reactances leave the flows undetermined.
    explicit Network(const Case& system);

    [[nodiscard]] bool has_buses() const { return has_buses_; }
    [[nodiscard]] std::size_t buses() const { return area_.size(); }
    [[nodiscard]] std::size_t areas() const { return references_.size(); }
    [[nodiscard]] std::size_t area_of(std::size_t bus) const { return area_[bus]; }
    [[nodiscard]] std::size_t reference_bus(std::size_t area) const { return references_[area]; }
    /// Plants are in the order of Schedule::output.
    [[nodiscard]] std::size_t bus_of(std::size_t plant) const { return bus_of_[plant]; }
    /// The lines with a reactance, and those without.
    [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }
    [[nodiscard]] const std::vector<Branch>& links() const { return links_; }

    [[nodiscard]] double bus_load(std::size_t bus, std::size_t period) const {
        return own_load_[bus][period] + load_share_[bus] * shared_load_[period];
    }
    [[nodiscard]] double area_load(std::size_t area, std::size_t period) const {
        return area_load_[area][period];
    }

    /// The flow on each branch, given each plant's output and each link's flow.
    void flows(std::size_t period, const double* output, const double* link_flow,
               std::vector<double>& flow) const;
    /// The flow on a branch for each MW that a bus sends to its reference.
    [[nodiscard]] const std::vector<double>& shift_factors(std::size_t branch) const;
    /// The flow on a branch from the loads and the phase shifts alone.
    [[nodiscard]] double idle_flow(std::size_t branch, std::size_t period) const;

  private:
    void find_areas(std::size_t loss_bus);
    void split_load(const Case& system);
    void factorise();
    /// Replaces the injections by the angles. Returns the largest imbalance that they leave.
    double solve(std::vector<double>& injection) const;
    [[nodiscard]] bool is_reference(std::size_t bus) const {
        return references_[area_[bus]] == bus;
    }

    bool has_buses_;
    std::vector<std::size_t> bus_of_, area_, references_;
    std::vector<Branch> branches_, links_;
    std::vector<Series> own_load_;
    std::vector<double> load_share_, shared_load_;
    std::vector<double> shift_injection_; ///< By bus: what stands for the phase shifts.
    std::vector<std::vector<double>> area_load_;
    std::optional<LdlPattern> pattern_;
    SparseLdl factors_;

    mutable std::mutex mutex_;
    mutable std::vector<std::vector<double>> shift_factors_; ///< By branch, once asked for.
};

} // namespace gdmocde::detail
