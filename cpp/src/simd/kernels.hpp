// The inner loops, built once for each instruction set and chosen at run time.
//
// This header holds plain data only, and vector_kernels.cpp includes nothing else that defines a
// function it calls: the linker could otherwise keep an AVX2 copy for the whole program.
#pragma once

#include <cstddef>

namespace gdmocde::detail {

inline constexpr std::size_t lanes = 4;

constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

/// The closed-form terms of `lanes` thermal units.
struct CurveBlock {
    // NOLINTBEGIN(*-avoid-c-arrays)
    double cost[3][lanes], valve[lanes], frequency[lanes], origin[lanes];
    double emission[3][lanes], growth[lanes], rate[lanes];
    // NOLINTEND(*-avoid-c-arrays)
};

struct CurveTable {
    std::size_t blocks, periods, width;
    const CurveBlock* block;
    const double* online;
};

/// For each `lanes` rows of B, the columns in which any of them is non-zero.
struct LossTable {
    std::size_t blocks;
    const std::size_t *starts, *columns;
    const double *values, *linear;
    double constant;
};

struct Kernels {
    const char* name;
    /// Hourly cost and emission of each thermal cell of the grid x, written to the same cells.
    void (*curves)(const CurveTable& table, const double* x, double* cost, double* emission);
    /// One period's total output less its loss.
    double (*delivered)(const LossTable& table, const double* output);
    /// Equation 24: narrows low and high to what the ramps allow after the row `before`.
    void (*window)(std::size_t count, const double* before, const double* rise, const double* fall,
                   const double* low, const double* high, double* window_low, double* window_high);
    /// Equation 23, after adding `shift` to every value.
    void (*shift)(std::size_t count, double shift, const double* low, const double* high, double* x);
};

/// The name must be one of instruction_sets().
const Kernels& kernels_named(const char* name);

extern const Kernels baseline_kernels, avx2_kernels;

} // namespace gdmocde::detail
