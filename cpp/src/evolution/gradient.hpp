// The gradient mutation, equations 14 to 17.
#pragma once

#include "model/objectives.hpp"
#include "model/problem.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// The unit directions in which cost and emission fall fastest at one schedule.
struct Descent {
    explicit Descent(const Problem& problem) : of{Grid(problem.size()), Grid(problem.size())} {}

    std::array<Grid, 2> of;
};

class Gradient {
  public:
    explicit Gradient(const Problem& problem);

    /// Finite differences of both objectives, made to follow the limits and the balances.
    void descend(const Objectives& objectives, const Grid& x, Descent& descent);

    /// Each variable's range; zero for hydro output, which is no decision.
    [[nodiscard]] const Grid& range() const { return range_; }

  private:
    void follow_load(const Grid& x, Grid& direction, std::vector<double>& marginal) const;
    void follow_water(const Grid& x, std::size_t hydro, Descent& descent);

    const Problem& problem_;
    Grid range_, inverse_nudge_, moved_;
    std::array<Grid, 2> value_;
    std::array<std::vector<double>, 2> marginal_; ///< Of each objective in each period.
};

} // namespace gdmocde::detail
