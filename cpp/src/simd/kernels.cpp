// The scalar reference kernels, and the choice between the paths.
#include "simd/kernels.hpp"

#include "gdmocde/options.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gdmocde {
namespace detail {
namespace {

void curves(const CurveTable& table, const double* x, double* cost, double* emission) {
    for (std::size_t t = 0; t < table.periods; ++t) {
        for (std::size_t i = 0; i < table.blocks * lanes; ++i) {
            const CurveBlock& c = table.block[i / lanes];
            const std::size_t k = i % lanes, cell = t * table.width + i;
            const double p = x[cell], on = table.online[cell];
            const double ripple = c.valve[k] * std::abs(std::sin(c.frequency[k] * (p - c.origin[k])));
            const double rise = c.growth[k] * std::exp(c.rate[k] * p);
            cost[cell] = on * (c.cost[0][k] + p * (c.cost[1][k] + p * c.cost[2][k]) + ripple);
            emission[cell] = on * (c.emission[0][k] + p * (c.emission[1][k] + p * c.emission[2][k]) + rise);
        }
    }
}

double delivered(const LossTable& table, const double* output) {
    double sum = -table.constant;
    for (std::size_t i = 0; i < table.blocks * lanes; ++i) {
        double share = 1 - table.linear[i];
        for (std::size_t k = table.starts[i / lanes]; k < table.starts[i / lanes + 1]; ++k)
            share -= table.values[k * lanes + i % lanes] * output[table.columns[k]];
        sum += share * output[i];
    }
    return sum;
}

void window(std::size_t count, const double* before, const double* rise, const double* fall,
            const double* low, const double* high, double* window_low, double* window_high) {
    for (std::size_t i = 0; i < count; ++i) {
        window_low[i] = std::max(low[i], before[i] - fall[i]);
        window_high[i] = std::min(high[i], before[i] + rise[i]);
    }
}

void shift(std::size_t count, double amount, const double* low, const double* high, double* x) {
    for (std::size_t i = 0; i < count; ++i) x[i] = std::min(std::max(x[i] + amount, low[i]), high[i]);
}

constexpr Kernels scalar_kernels{"scalar", curves, delivered, window, shift};

std::vector<const Kernels*> runnable() {
    std::vector<const Kernels*> paths{&scalar_kernels};
#ifdef GDMOCDE_HAS_BASELINE
    paths.push_back(&baseline_kernels);
#endif
#ifdef GDMOCDE_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) paths.push_back(&avx2_kernels);
#endif
    return paths;
}

} // namespace

const Kernels& kernels_named(const char* name) {
    for (const Kernels* path : runnable())
        if (std::strcmp(path->name, name) == 0) return *path;
    return scalar_kernels;
}

} // namespace detail

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const detail::Kernels* path : detail::runnable()) names.emplace_back(path->name);
    return names;
}

} // namespace gdmocde
