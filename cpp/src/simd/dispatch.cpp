// The choice between the builds of the kernels.
#include "simd/kernels.hpp"

#include "gdmocde/options.hpp"

#include <cstring>

namespace gdmocde {
namespace detail {
namespace {

std::vector<const Kernels*> runnable() {
    std::vector<const Kernels*> paths{&scalar_kernels};
#ifdef GDMOCDE_HAS_BASELINE
    paths.push_back(&baseline_kernels);
#endif
#ifdef GDMOCDE_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        paths.push_back(&avx2_kernels);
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
