// A vector of doubles for the instruction set in hand, with its sine and exponential. Eigen 3.4 has
// no vectorised double-precision sine, and its templates must not be compiled under two sets of
// flags. For the same reason everything here is private to the one file that includes it.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace gdmocde::detail {
namespace {

#if defined(GDMOCDE_KERNELS_AVX2)
using Vector = double __attribute__((vector_size(32)));
#elif defined(GDMOCDE_KERNELS_BASELINE)
using Vector = double __attribute__((vector_size(16)));
#else
using Vector = double;
#endif

constexpr std::size_t step = sizeof(Vector) / sizeof(double); // NOLINT(bugprone-sizeof-expression)

inline Vector load(const double* from) {
    Vector v;
    std::memcpy(&v, from, sizeof v);
    return v;
}

inline void store(double* to, Vector v) { std::memcpy(to, &v, sizeof v); }
inline Vector all(double value) { return value - Vector{}; }
inline Vector larger(Vector a, Vector b) { return a > b ? a : b; }
inline Vector smaller(Vector a, Vector b) { return a < b ? a : b; }

#ifdef GDMOCDE_KERNELS_SCALAR

inline double total(Vector v) { return v; }
inline Vector abs_sin(Vector x) { return std::fabs(std::sin(x)); }
inline Vector exponential(Vector x) { return std::exp(x); }

#else

using Bits = std::uint64_t __attribute__((vector_size(sizeof(Vector))));

inline double total(Vector v) {
    double sum = v[0] + v[1];
    for (std::size_t k = 2; k < step; k += 2) sum += v[k] + v[k + 1];
    return sum;
}

constexpr double inverse_factorial(int n) { return n < 2 ? 1 : inverse_factorial(n - 1) / n; }

/// The sum of x^k / (First + Stride k)! for k below Terms.
template <int First, int Stride, int Terms>
Vector series(Vector x) {
    constexpr double coefficient = inverse_factorial(First);
    if constexpr (Terms == 1)
        return all(coefficient);
    else
        return coefficient + x * series<First + Stride, Stride, Terms - 1>(x);
}

/// Adding this rounds to a whole number, and leaves that number in the low bits.
constexpr double rounder = 0x1.8p52;

/// |sin x| has period pi, and ten terms reach double precision within pi / 2 of zero.
inline Vector abs_sin(Vector x) {
    const Vector turns = (x * 0.3183098861837907 + rounder) - rounder;
    const Vector r = (x - turns * 3.1415926534682512) - turns * 1.2154201013012384e-10;
    const Vector square = -r * r, fourth = square * square;
    const Vector sine = r * (series<1, 4, 5>(fourth) + square * series<3, 4, 5>(fourth));
    return larger(sine, -sine);
}

/// exp x = 2^k exp r, with |r| at most ln(2) / 2.
inline Vector exponential(Vector x) {
    x = smaller(larger(x, all(-700)), all(700));
    const Vector shifted = x * 1.4426950408889634 + rounder, k = shifted - rounder;
    const Vector r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10, square = r * r;
    const Bits power = (reinterpret_cast<Bits>(shifted) + 1023U) << 52U;
    return (series<0, 2, 7>(square) + r * series<1, 2, 7>(square)) *
           reinterpret_cast<Vector>(power);
}

#endif

} // namespace
} // namespace gdmocde::detail
