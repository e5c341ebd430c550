#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace gdmocde::detail {

/// SplitMix64. Every task seeds its own stream from its place in the run, so results depend
/// neither on the thread that runs it nor on the standard library's distributions.
class Random {
  public:
    explicit Random(std::uint64_t seed, std::uint64_t round = 0, std::uint64_t task = 0)
        : state_(mix(mix(mix(seed + golden) + round) + task)) {}

    std::uint64_t bits() { return mix(state_ += golden); }
    /// In [0, 1).
    double uniform() {
        return static_cast<double>(static_cast<std::int64_t>(bits() >> 11U)) * 0x1p-53;
    }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }
    /// In [0, count), for a count below 2^32.
    std::size_t below(std::size_t count) { return ((bits() >> 32U) * count) >> 32U; }
    bool chance(double probability) { return uniform() < probability; }

    static std::uint64_t mix(std::uint64_t z) {
        z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
        z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
        return z ^ (z >> 31U);
    }

  private:
    static constexpr std::uint64_t golden = 0x9e3779b97f4a7c15ULL;
    std::uint64_t state_;
};

} // namespace gdmocde::detail
