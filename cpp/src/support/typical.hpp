#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace gdmocde::detail {

/// A weighted mean of positive numbers that a few huge ones do not move.
class Typical {
  public:
    /// A value that is not above 0 is passed over.
    void add(double value, double weight) {
        if (!(value > 0)) return;
        const int place = std::clamp(std::ilogb(value), -half_range, half_range - 1) + half_range;
        Octave& octave = octaves_[static_cast<std::size_t>(place)];
        octave.count += 1;
        octave.weight += weight;
        octave.sum += weight * value;
        ++count_;
    }

    /// Of the values up to `reach` octaves above the median; 1 if there are none.
    [[nodiscard]] double mean() const {
        std::size_t seen = 0, beyond = 0;
        double weight = 0, sum = 0;
        for (const Octave& octave : octaves_) {
            if (2 * seen >= count_ && ++beyond > reach) break;
            seen += octave.count;
            weight += octave.weight;
            sum += octave.sum;
        }
        return weight > 0 && sum > 0 ? sum / weight : 1;
    }

  private:
    static constexpr int half_range = 80;
    /// Real plants and prices lie within some 60 times their median.
    static constexpr std::size_t reach = 6;

    struct Octave {
        std::size_t count = 0;
        double weight = 0, sum = 0;
    };

    std::array<Octave, 2 * half_range> octaves_{};
    std::size_t count_ = 0;
};

} // namespace gdmocde::detail
