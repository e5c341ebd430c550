// Kron's loss formula, stored so that zeros cost nothing.
#pragma once

#include "gdmocde/case.hpp"
#include "simd/kernels.hpp"

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace gdmocde::detail {

class LossModel {
  public:
    struct Entry {
        std::size_t plant;
        double value;
    };

    LossModel() = default;
    LossModel(const Loss& loss, const std::vector<std::string>& names);

    /// The non-zero entries of a row of B, made symmetric.
    [[nodiscard]] const std::vector<Entry>& row(std::size_t plant) const { return rows_[plant]; }
    [[nodiscard]] double entry(std::size_t plant, std::size_t other) const;
    [[nodiscard]] double diagonal(std::size_t plant) const { return diagonal_[plant]; }
    [[nodiscard]] double linear(std::size_t plant) const { return linear_[plant]; }
    [[nodiscard]] double constant() const { return constant_; }

    [[nodiscard]] bool is_zero() const { return is_zero_; }
    [[nodiscard]] double value(const double* output) const;
    /// The derivative of the loss by one plant's output.
    [[nodiscard]] double marginal(std::size_t plant, const double* output) const {
        double sum = 0;
        for (const Entry& entry : rows_[plant]) sum += entry.value * output[entry.plant];
        return 2 * sum + linear_[plant];
    }

    [[nodiscard]] LossTable table() const {
        return {linear_.size() / block_size,
                starts_.data(),
                columns_.data(),
                blocks_.data(),
                linear_.data(),
                constant_};
    }

  private:
    std::vector<std::vector<Entry>> rows_;
    std::vector<double> diagonal_, linear_;
    double constant_ = 0;
    bool is_zero_ = true;
    std::vector<std::size_t> starts_, columns_;
    std::vector<double> blocks_;
};

/// The change d of one output that delivers `gap` more MW net of loss, which is the small root of
/// (1 - marginal) d - diagonal d^2 = gap. Where there is no root, the change that comes closest.
inline double output_change(double gap, double marginal, double diagonal) {
    const double gain = 1 - marginal, square = gain * gain - 4 * diagonal * gap;
    if (square < 0) return gain / (2 * diagonal);
    const double divisor = gain + std::copysign(std::sqrt(square), gain);
    return divisor != 0 ? 2 * gap / divisor : 0;
}

} // namespace gdmocde::detail
