// Crossover of whole periods: the cheapest schedule that takes each period from one of several
// parents, and changes parent only where the ramps allow.
#pragma once

#include "model/objectives.hpp"
#include "model/problem.hpp"

#include <vector>

namespace gdmocde::detail {

class Splice {
  public:
    explicit Splice(const Problem& problem) : problem_(problem) {}

    /// The parents must be feasible. Those that release other water than the first are passed
    /// over. Returns what the child saves on the first parent.
    double combine(const std::vector<const Grid*>& parents, Weights weights, Objectives& objectives,
                   Grid& child);

  private:
    [[nodiscard]] bool same_water(const Grid& a, const Grid& b) const;
    [[nodiscard]] bool joins(const Grid& before, const Grid& after, std::size_t period) const;

    const Problem& problem_;
    std::vector<const Grid*> usable_;
    std::vector<std::vector<double>>
        value_; ///< By parent and period: of the best path that ends there.
    std::vector<std::size_t> came_from_;
};

} // namespace gdmocde::detail
