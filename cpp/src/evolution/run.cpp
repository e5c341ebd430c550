#include "evolution/run.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// The default method keeps so many more for each subproblem, and chooses among them at the end.
constexpr std::size_t spare_members = 3;

Archive archive_for(const Settings& settings) {
    if (settings.options.method != Method::standard)
        return {settings.points, Archive::Spread::crowding};
    return {settings.points + spare_members * settings.population, Archive::Spread::hypervolume};
}

} // namespace

Run::Run(const Problem& given, const Settings& chosen, Stopwatch& started)
    : problem(given), settings(chosen), clock(started), archive(archive_for(chosen)),
      pool_(chosen.threads) {
    assessors.reserve(threads());
    while (assessors.size() < threads()) assessors.emplace_back(problem, settings);
    Grid idle(problem.size());
    for (std::size_t cell = 0; cell < idle.size(); ++cell)
        idle[cell] = problem.limits(cell).clamp(0);
    idle_totals_ = assessors[0].objectives.totals(idle);
    if (settings.options.method != Method::standard) archive.reserve(problem.size());
}

void Run::end_generation(double estimate) {
    ++generation_;
    if (!settings.options.progress) return;
    Progress progress{generation_, evaluations(), clock.seconds()};
    progress.fraction = std::clamp(std::max(estimate, fraction()), 0.0, 1.0);
    progress.points = static_cast<std::int64_t>(std::min(archive.size(), settings.points));
    if (!archive.empty()) {
        progress.min_cost = archive.cheapest().cost;
        progress.min_emission = archive.cleanest().emission;
    }
    if (!settings.options.progress(progress)) clock.cancel();
}

double Run::fraction() const {
    // The clock must not steer a run that generations end, or it would not repeat.
    if (!settings.generations) return std::min(clock.fraction(), 1.0);
    return static_cast<double>(generation_) /
           std::max(static_cast<double>(*settings.generations), 1.0);
}

std::optional<StopReason> Run::stop() const {
    if (clock.cancelled()) return StopReason::cancelled;
    if (clock.expired()) return StopReason::time_limit;
    if (settings.generations && generation_ >= *settings.generations)
        return StopReason::generations;
    return std::nullopt;
}

std::int64_t Run::evaluations() const {
    std::int64_t count = 0;
    for (const Assessor& assessor : assessors) count += assessor.evaluations;
    return count;
}

} // namespace gdmocde::detail
