// Section 4.3.3: closes each reservoir's water balance, upstream first.
#pragma once

#include "gdmocde/options.hpp"
#include "model/problem.hpp"
#include "support/random.hpp"

#include <vector>

namespace gdmocde::detail {

class WaterBalance {
  public:
    WaterBalance(const Problem& problem, const Options& options);

    /// Moves discharge and spill, sets hydro output, and returns the violation that is left.
    double repair(Grid& x, Random& random);

  private:
    /// A plant that can stop is not repaired: this only sets its output.
    void follow_modes(Grid& x, std::size_t hydro) const;
    void meet_final_storage(Grid& x, std::size_t hydro, Random& random);
    void find_corridor(std::size_t hydro);
    double follow_corridor(Grid& x, std::size_t hydro);

    const Problem& problem_;
    const Options& options_;
    std::vector<double> arrival_;
    std::vector<Interval> corridor_; ///< Storages from which every later limit can be met.
};

} // namespace gdmocde::detail
