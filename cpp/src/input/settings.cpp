#include "input/settings.hpp"

#include "gdmocde/validate.hpp"
#include "input/rules.hpp"
#include "support/cores.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>

namespace gdmocde {
namespace detail {
namespace {

constexpr std::int64_t paper_population = 50, default_population = 20, paper_generations = 1000;
/// A warm start brings the front's shape with it, so fewer trade-offs need to be searched.
constexpr std::int64_t warm_population = 11;
constexpr double most_stored_values = 2e8;

constexpr std::array<std::pair<const char*, bool Operators::*>, 12> operator_names{{
    {"seeding", &Operators::seeding},
    {"polish", &Operators::polish},
    {"exchange", &Operators::exchange},
    {"reallocation", &Operators::reallocation},
    {"splice", &Operators::splice},
    {"blend", &Operators::blend},
    {"gradient", &Operators::gradient},
    {"lrs", &Operators::lrs},
    {"evolution", &Operators::evolution},
    {"commitment_crossover", &Operators::commitment_crossover},
    {"commitment_mutation", &Operators::commitment_mutation},
    {"commitment_windows", &Operators::commitment_windows},
}};

std::string requested_simd(const Options& options) {
    if (!options.simd.empty()) return options.simd;
    const char* chosen = std::getenv("GDMOCDE_SIMD");
    return chosen != nullptr && *chosen != 0 ? chosen : instruction_sets().back();
}

std::int64_t population_of(const Options& options) {
    if (options.method != Method::standard) return options.population.value_or(paper_population);
    return options.population.value_or(options.warm_start.empty() ? default_population
                                                                  : warm_population);
}

void check_choice(Faults& faults, const char* field, const std::string& given,
                  const std::vector<std::string>& allowed) {
    if (std::find(allowed.begin(), allowed.end(), given) != allowed.end()) return;
    std::string cause = "must be one of ";
    for (const std::string& name : allowed) cause += name + ", ";
    faults.add(field, cause + "got '" + given + "'");
}

void check_ranges(Faults& faults, const Options& options) {
    const auto within = [&](const char* field, auto given, double low, double high) {
        const auto value = static_cast<double>(given);
        if (value >= low && value <= high) return;
        faults.add(field,
                   "must be from " + exact(low) + " to " + exact(high) + ", got " + exact(value));
    };
    within("threads", options.threads.value_or(1), 1, 1024);
    within("points", options.points, 1, 1000);
    within("population", population_of(options), 4, 10'000);
    within("generations", options.generations.value_or(0), 0, 1e9);
    faults.number("time_limit", options.time_limit.value_or(1), Range::positive);
    within("eta0", options.eta0, 0, 100);
    within("eta_power", options.eta_power, 0, 100);
    within("differential_weight", options.differential_weight, 0, 2);
    within("crossover_rate", options.crossover_rate, 0, 1);
    within("priority", options.priority, 0, 1);
    within("lrs_scale", options.lrs_scale, 0, 1);
    within("lrs_shrink", options.lrs_shrink, 0, 1);
    within("lrs_steps", options.lrs_steps, 0, 100);
    within("lrs_points", options.lrs_points, 0, 100);
    within("coarse_steps", options.coarse_steps, 1, 1000);
    within("fine_steps", options.fine_steps, 1, 1000);
    faults.number("tolerance", options.tolerance, Range::non_negative);
}

void check_single_goal(Faults& faults, const Options& options) {
    const char* chosen = nullptr;
    const auto check = [&](const char* field, const std::optional<double>& value, Range range) {
        if (!value) return;
        faults.number(field, *value, range);
        if (chosen != nullptr)
            faults.add(field, std::string("cannot be given together with ") + chosen);
        else if (options.method != Method::standard)
            faults.add(field, "applies to the default method alone");
        chosen = field;
    };
    check("carbon_price", options.carbon_price, Range::non_negative);
    check("max_emission", options.max_emission, Range::any);
    check("max_cost", options.max_cost, Range::any);
}

} // namespace

Settings::Settings(const Options& given)
    : options(given), population(static_cast<std::size_t>(population_of(given))),
      points(static_cast<std::size_t>(given.points)),
      threads(given.threads ? static_cast<std::size_t>(*given.threads) : usable_cores()),
      generations(given.generations), kernels(kernels_named(requested_simd(given).c_str())) {
    threads = std::min(threads, population);
    if (given.method != Method::standard && !generations && !given.time_limit)
        generations = paper_generations;
    for (const auto& [name, flag] : operator_names)
        use.*flag =
            std::find(given.without.begin(), given.without.end(), name) == given.without.end();
}

} // namespace detail

std::vector<Fault> validate(const Case& system, const Options& options) {
    using namespace detail;
    Faults faults(validate(system));
    check_ranges(faults, options);
    check_single_goal(faults, options);
    check_method(faults, system, options.method);
    check_choice(faults, options.simd.empty() ? "GDMOCDE_SIMD" : "simd", requested_simd(options),
                 instruction_sets());
    std::vector<std::string> parts;
    parts.reserve(operator_names.size());
    for (const auto& entry : operator_names) parts.emplace_back(entry.first);
    for (const std::string& part : options.without) check_choice(faults, "without", part, parts);
    if (!options.without.empty() && options.method != Method::standard)
        faults.add("without", "applies to the default method alone");

    const std::size_t variables =
        system.load.size() *
        (system.thermal.size() + 3 * system.hydro.size() + system.renewable.size());
    for (const auto& [field, count] :
         {std::pair{"population", population_of(options)}, std::pair{"points", options.points}})
        if (count <= 10'000 &&
            static_cast<double>(count) * static_cast<double>(variables) > most_stored_values)
            faults.add(field, std::to_string(count) + " times the case's " +
                                  std::to_string(variables) + " variables is above the limit of " +
                                  exact(most_stored_values));
    for (std::size_t k = 0; k < options.warm_start.size(); ++k)
        check_schedule(faults, system, options.warm_start[k],
                       "warm_start[" + std::to_string(k) + "].");
    return faults.take();
}

} // namespace gdmocde
