// How to search. docs/python.md describes every option.
#pragma once

#include "gdmocde/schedule.hpp"

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace gdmocde {

enum class Method { standard, paper, mode }; ///< `standard` is the command line's `default`.
enum class Mutation { gradient, secant };    ///< Equations 16-17, or 18-19 as printed.

struct Progress {
    std::int64_t generation = 0, evaluations = 0;
    double seconds = 0;
    double fraction = 0; ///< Share of the run done; an estimate when the run stops by itself.
    std::int64_t points = 0;
    double min_cost = unlimited, min_emission = unlimited;
};

struct Options {
    Method method = Method::standard;
    std::uint64_t seed = 0;
    std::optional<std::int64_t> threads; ///< All cores when unset.
    std::int64_t points = 30;            ///< The most schedules returned.
    std::optional<std::int64_t> population, generations;
    std::optional<double> time_limit; ///< Seconds.
    std::vector<Schedule> warm_start; ///< They need the case's shape, but need not be feasible.

    Mutation mutation = Mutation::gradient;
    double eta0 = 0.8, eta_power = 1; ///< Step size of equation 19.
    double differential_weight = 0.5; ///< F of equation 10.
    double crossover_rate = 0.9;
    double priority = 0.9;                     ///< Renewables' starting share, equation 32.
    double lrs_scale = 0.05, lrs_shrink = 0.4; ///< Theta and rho of equations 20-21.
    std::int64_t lrs_steps = 10, lrs_points = 5;
    std::int64_t coarse_steps = 15, fine_steps = 10;
    double tolerance = 0.01; ///< Violation that selection accepts. Never applies to results.

    /// Parts of the default method to leave out, for ablation studies; see docs/method.md.
    std::vector<std::string> without;
    /// One of instruction_sets(). When empty, GDMOCDE_SIMD decides, else the fastest is used.
    std::string simd;

    /// Called on the caller's thread after each generation, and about twice a second within a long
    /// one. Return false to stop.
    std::function<bool(const Progress&)> progress;
    /// Set it from any thread to stop and keep the front so far.
    const std::atomic<bool>* cancel = nullptr;

    /// At most one of these asks for a single schedule in place of a front: the best at a carbon
    /// price, the cheapest within an emission limit, or the cleanest within a budget.
    std::optional<double> carbon_price{}, max_emission{}, max_cost{};

    /// Is given one line of text at a time, without its line break, on the caller's thread: the
    /// phases of the run, with their bounds, work and time. The wording may change between
    /// releases.
    std::function<void(const std::string&)> log{};
};

/// The code paths that this processor can run, slowest first.
GDMOCDE_API std::vector<std::string> instruction_sets();

} // namespace gdmocde
