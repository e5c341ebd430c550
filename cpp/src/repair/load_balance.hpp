// Section 4.3.4: closes each period's power balance, in time order, within limits and ramps.
#pragma once

#include "gdmocde/options.hpp"
#include "model/problem.hpp"
#include "simd/kernels.hpp"
#include "support/random.hpp"

#include <vector>

namespace gdmocde::detail {

class LoadBalance {
  public:
    LoadBalance(const Problem& problem, const Options& options, const Kernels& kernels);

    /// Moves thermal and renewable output, and returns the violation that is left.
    double repair(Grid& x, Random& random);

  private:
    /// Returns the imbalance that is left.
    double close(std::size_t period, double* output, Random& random);
    double shift_all(std::size_t period, double* output, double shift);
    std::size_t list_movable(const double* output, double gap);
    void free_reserve(std::size_t period, double* output, double shortfall, Random& random);
    [[nodiscard]] double allowed(std::size_t period, std::size_t plant, double output) const;

    const Problem& problem_;
    const Options& options_;
    const Kernels& kernels_;
    LossTable loss_;
    std::vector<std::size_t> zoned_;
    std::vector<std::size_t> held_;    ///< Plants whose storage has already set their output.
    std::vector<double> low_, high_;   ///< The period's window, equation 24.
    std::vector<double> marginal_;     ///< The loss that one more MW of each plant causes.
    std::vector<double> share_;        ///< By period: one over the number of plants that can move.
    std::vector<std::size_t> movable_; ///< Plants with room in the direction needed.
    bool windows_can_close_ =
        false; ///< Whether limits, ramps or zones can leave a plant no output.
};

} // namespace gdmocde::detail
