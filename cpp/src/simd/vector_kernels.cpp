// The kernels on the compiler's vector types. Built twice: for the platform's baseline (SSE2 or
// NEON), and with AVX2 and FMA. Eigen 3.4 has no vectorised double-precision sine, and its
// templates must not be compiled under two sets of flags, so the two functions are written here.
#include "simd/kernels.hpp"

#include <cstdint>

namespace gdmocde::detail {
namespace {

#ifdef GDMOCDE_KERNELS_AVX2
constexpr std::size_t step = 4;
#else
constexpr std::size_t step = 2;
#endif

using Vector = double __attribute__((vector_size(8 * step)));
using Bits = std::uint64_t __attribute__((vector_size(8 * step)));

Vector load(const double* from) {
    Vector v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

void store(double* to, Vector v) { __builtin_memcpy(to, &v, sizeof v); }
Vector all(double value) { return Vector{} + value; }
Vector larger(Vector a, Vector b) { return a < b ? b : a; }
Vector smaller(Vector a, Vector b) { return b < a ? b : a; }

constexpr double inverse_factorial(int n) { return n < 2 ? 1 : inverse_factorial(n - 1) / n; }

/// The sum of x^k / (First + Stride k)! for k below Terms.
template <int First, int Stride, int Terms> Vector series(Vector x) {
    constexpr double coefficient = inverse_factorial(First);
    if constexpr (Terms == 1) return all(coefficient);
    else return coefficient + x * series<First + Stride, Stride, Terms - 1>(x);
}

/// Adding this rounds to a whole number, and leaves that number in the low bits.
constexpr double rounder = 0x1.8p52;

/// |sin x| has period pi, and ten terms reach double precision within pi / 2 of zero.
Vector abs_sin(Vector x) {
    const Vector turns = (x * 0.3183098861837907 + rounder) - rounder;
    const Vector r = (x - turns * 3.1415926534682512) - turns * 1.2154201013012384e-10;
    const Vector square = -r * r, fourth = square * square;
    const Vector sine = r * (series<1, 4, 5>(fourth) + square * series<3, 4, 5>(fourth));
    return larger(sine, -sine);
}

/// exp x = 2^k exp r, with |r| at most ln(2) / 2.
Vector exp(Vector x) {
    x = smaller(larger(x, all(-700)), all(700));
    const Vector shifted = x * 1.4426950408889634 + rounder, k = shifted - rounder;
    const Vector r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10, square = r * r;
    const Bits power = (reinterpret_cast<Bits>(shifted) + 1023U) << 52U;
    return (series<0, 2, 7>(square) + r * series<1, 2, 7>(square)) * reinterpret_cast<Vector>(power);
}

void curves(const CurveTable& table, const double* x, double* cost, double* emission) {
    for (std::size_t i = 0; i < table.blocks * lanes; i += step) {
        const CurveBlock& c = table.block[i / lanes];
        const auto of = [k = i % lanes](const double* field) { return load(field + k); };
        for (std::size_t cell = i; cell < table.periods * table.width; cell += table.width) {
            const Vector p = load(x + cell), on = load(table.online + cell);
            const Vector ripple = of(c.valve) * abs_sin(of(c.frequency) * (p - of(c.origin)));
            const Vector rise = of(c.growth) * exp(of(c.rate) * p);
            store(cost + cell, on * (of(c.cost[0]) + p * (of(c.cost[1]) + p * of(c.cost[2])) + ripple));
            store(emission + cell,
                  on * (of(c.emission[0]) + p * (of(c.emission[1]) + p * of(c.emission[2])) + rise));
        }
    }
}

double delivered(const LossTable& table, const double* output) {
    Vector sums{};
    for (std::size_t i = 0; i < table.blocks * lanes; i += step) {
        Vector share = 1 - load(table.linear + i);
        for (std::size_t k = table.starts[i / lanes]; k < table.starts[i / lanes + 1]; ++k)
            share -= load(table.values + k * lanes + i % lanes) * output[table.columns[k]];
        sums += share * load(output + i);
    }
    double sum = -table.constant;
    for (std::size_t k = 0; k < step; ++k) sum += sums[k];
    return sum;
}

void window(std::size_t count, const double* before, const double* rise, const double* fall,
            const double* low, const double* high, double* window_low, double* window_high) {
    for (std::size_t i = 0; i < count; i += step) {
        store(window_low + i, larger(load(low + i), load(before + i) - load(fall + i)));
        store(window_high + i, smaller(load(high + i), load(before + i) + load(rise + i)));
    }
}

void shift(std::size_t count, double amount, const double* low, const double* high, double* x) {
    for (std::size_t i = 0; i < count; i += step)
        store(x + i, smaller(larger(load(x + i) + amount, load(low + i)), load(high + i)));
}

} // namespace

#ifdef GDMOCDE_KERNELS_AVX2
const Kernels avx2_kernels{"avx2", curves, delivered, window, shift};
#else
const Kernels baseline_kernels{"baseline", curves, delivered, window, shift};
#endif

} // namespace gdmocde::detail
