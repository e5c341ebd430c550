// The options with every default filled in.
#pragma once

#include "gdmocde/case.hpp"
#include "gdmocde/options.hpp"
#include "simd/kernels.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>

namespace gdmocde::detail {

/// The parts of the method that `Options::without` can switch off.
struct Operators {
    bool seeding = true, polish = true, exchange = true, reallocation = true, splice = true;
    bool blend = true, gradient = true, lrs = true, evolution = true;
    bool commitment_crossover = true, commitment_mutation = true, commitment_windows = true;
};

struct Settings {
    /// The options must have passed validation, and must outlive the settings.
    explicit Settings(const Options& given);

    /// Whether a carbon price or a limit asks for one schedule in place of a front.
    [[nodiscard]] bool wants_one_schedule() const {
        return options.carbon_price || options.max_emission || options.max_cost;
    }

    /// Whether generations or time end the run, which then does not stop by itself.
    [[nodiscard]] bool has_run_limit() const { return generations || options.time_limit; }

    const Options& options;
    std::size_t population, points, threads;
    std::optional<std::int64_t> generations;
    Operators use;
    bool wants_bounds = true; ///< False where the dispatch serves a search that has its own.
    /// The carbon prices between which such a search wants its front.
    double least_price = 0, most_price = unlimited;
    const Kernels& kernels;
};

} // namespace gdmocde::detail
