// What it costs in water, at the relaxation's water values, for the hydro and renewable plants
// together to supply a given power in one period.
#pragma once

#include "model/record.hpp"

#include <vector>

namespace gdmocde::detail {

/// The output of the hydro and renewable plants.
double free_power(const Problem& problem, const Grid& x, std::size_t period);

class WaterSupply {
  public:
    WaterSupply() = default;
    WaterSupply(const Record& record, const Point& relaxed);

    /// Per hour, in the objective's units. Steep beyond what the plants can supply.
    [[nodiscard]] double cost(std::size_t period, double power) const;
    /// Its inverse; infinite where no power costs that.
    [[nodiscard]] double power_at(std::size_t period, double cost) const;
    /// The mean price of a MW; zero where water is free.
    [[nodiscard]] double price() const { return price_; }
    /// The sum of the costs of what the relaxation draws: about all that there is.
    [[nodiscard]] double budget() const { return budget_; }

  private:
    std::vector<Pairs> curves_;
    double price_ = 0, budget_ = 0;
};

} // namespace gdmocde::detail
