// The inner loops, built once for each instruction set and chosen at run time.
//
// This header holds plain data only, and kernels.cpp calls no inline function that other files
// share: the linker could otherwise keep an AVX2 copy for the whole program.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gdmocde::detail {

inline constexpr std::size_t block_size = 4;

constexpr std::size_t padded(std::size_t count) {
    return (count + block_size - 1) / block_size * block_size;
}

/// The closed-form terms of `block_size` thermal units.
struct CurveBlock {
    // NOLINTBEGIN(*-avoid-c-arrays)
    double cost[3][block_size], valve[block_size], frequency[block_size], origin[block_size];
    double emission[3][block_size], growth[block_size], rate[block_size];
    // NOLINTEND(*-avoid-c-arrays)
    bool has_valve, has_growth;
};

struct CurveTable {
    std::size_t blocks, periods, width;
    const CurveBlock* block;
    const double* online;
};

/// For each `block_size` rows of B, the columns in which any of them is non-zero: an even number.
struct LossTable {
    std::size_t blocks;
    const std::size_t *starts, *columns;
    const double *values, *linear;
    double constant;
};

/// A uniform random number. Sixteen bits are plenty for a step or a coin.
using Draw = std::uint16_t;

struct Kernels {
    const char* name;
    /// Hourly cost and emission of each thermal cell of the grid x, written to the same cells.
    void (*curves)(const CurveTable& table, const double* x, double* cost, double* emission);
    /// One period's total output less its loss. Writes each plant's marginal loss.
    double (*delivered)(const LossTable& table, const double* output, double* marginal);
    /// Equation 24: narrows low and high to what the ramps allow after the row `before`.
    void (*window)(std::size_t count, const double* before, const double* rise, const double* fall,
                   const double* low, const double* high, double* window_low, double* window_high);
    /// Equation 23, after adding `shift` to every value.
    void (*shift)(std::size_t count, double shift, const double* low, const double* high,
                  double* x);
    /// Turns one period's slopes into a direction that keeps the load: the mean slope of the
    /// `units` that are off their limits less each one's own, and nothing into a limit. Returns the
    /// mean.
    double (*descend)(std::size_t units, std::size_t count, const double* x, const double* low,
                      const double* high, double* slope);
    /// Equation 16: a step along two directions, scaled by each variable's range and draw.
    void (*slide)(std::size_t count, const double* base, const double* range, const double* first,
                  const double* second, double first_step, double second_step, const Draw* draws,
                  double* trial);
    /// Equation 22: a uniform step of up to `scale` times each variable's range.
    void (*jitter)(std::size_t count, const double* base, const double* range, double scale,
                   const Draw* draws, double* trial);
    /// Each variable of the trial stays with probability `rate`, or else takes the target's value.
    void (*cross)(std::size_t count, const double* target, double rate, const Draw* draws,
                  double* trial);
};

/// The name must be one of instruction_sets().
const Kernels& kernels_named(const char* name);

extern const Kernels scalar_kernels, baseline_kernels, avx2_kernels;

} // namespace gdmocde::detail
