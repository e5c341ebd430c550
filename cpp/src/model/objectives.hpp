// Cost and emission of whole schedules, on the vector kernels. They leave out what
// components charge in their statements, which only a Check adds.
#pragma once

#include "model/problem.hpp"
#include "simd/kernels.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

class Objectives {
  public:
    Objectives(const Problem& problem, const Kernels& kernels);

    /// Hourly cost and emission of each output. Cells without any are zero or left as they are.
    void cells(const Grid& x, Grid& cost, Grid& emission) const;
    /// {cost, emission} over the horizon.
    std::array<double, 2> totals(const Grid& x);
    /// The weighted sum of each period.
    void by_period(const Grid& x, Weights weights, std::vector<double>& sums);

  private:
    const Problem& problem_;
    const Kernels& kernels_;
    std::vector<CurveBlock> blocks_;
    std::vector<std::size_t> piecewise_;
    Grid cost_, emission_;
};

} // namespace gdmocde::detail
