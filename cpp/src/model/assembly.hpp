// Builds the Problem of one case at any commitment.
#pragma once

#include "model/problem.hpp"

#include <memory>
#include <utility>

namespace gdmocde::detail {

class Assembly {
  public:
    /// The case must be valid, and must outlast the assembly.
    explicit Assembly(const Case& given, Problem::Extension extension = {})
        : system(given), network_(std::make_shared<Network>(given)),
          extension_(std::move(extension)) {}

    /// `online` has the rows of Schedule::online. A committable unit without one runs where it may.
    [[nodiscard]] Problem at(const Table& online = {}) const {
        return Problem(system, online, network_, extension_);
    }
    /// A relaxation of every commitment: each thermal unit is free of cost and of rules, and gives
    /// anything from 0 to its limits.
    [[nodiscard]] Problem with_free_units() const;

    const Case& system;

  private:
    std::shared_ptr<const Network> network_;
    Problem::Extension extension_;
};

/// Which units are online, and where the Problem for that comes from.
struct Commitment {
    const Assembly& assembly;
    Table online;

    [[nodiscard]] Problem problem() const { return assembly.at(online); }
};

} // namespace gdmocde::detail
