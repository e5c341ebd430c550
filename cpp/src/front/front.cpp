// A front during the run: its limit, bounds, notes, stopping and progress.
#include "front/front.hpp"

#include "support/text.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// The default method keeps so many more for each subproblem, and chooses among them at the end.
constexpr std::size_t spare_members = 3;
/// Within a long phase, the last progress is sent again after so many seconds.
constexpr double longest_silence = 0.5;

Archive archive_for(const Settings& settings) {
    if (settings.options.method != Method::standard)
        return {settings.points, Archive::Spread::crowding};
    return {settings.points + spare_members * settings.population, Archive::Spread::hypervolume};
}

/// 1 to 10, then 20 to 100, and so on.
bool is_round_number(std::int64_t number) {
    while (number % 10 == 0) number /= 10;
    return number < 10;
}

} // namespace

Front::Front(const Problem& given, const Settings& chosen, Stopwatch& started)
    : problem(given), settings(chosen), clock(started), archive(archive_for(chosen)),
      pool_(chosen.threads) {
    // The search for one schedule leaves many close beside it, and the archive would thin them.
    if (const std::optional<double> price = settings.options.carbon_price)
        archive.protect([=](Weights totals) { return weighted({1, *price}, totals); });
    else if (settings.wants_one_schedule())
        archive.protect([kept = limit()](Weights totals) {
            return kept.holds(totals) ? totals[kept.other()] : unlimited;
        });
    if (settings.options.progress)
        clock.set_heartbeat([this] {
            if (clock.seconds() > progress_.seconds + longest_silence) send_progress();
        });
}

Front::~Front() {
    if (settings.options.progress) clock.set_heartbeat({});
}

Limit Front::limit() const {
    const Options& options = settings.options;
    if (options.max_cost) return {of_cost, *options.max_cost};
    return {of_emission, std::min(problem.cap.value, options.max_emission.value_or(unlimited))};
}

void Front::add_bound(Bound bound) {
    const double scale = bound.weights[0] > 0 ? bound.weights[0] : bound.weights[1];
    bound = {{bound.weights[0] / scale, bound.weights[1] / scale}, bound.lower_bound / scale};
    if (!std::isfinite(bound.lower_bound)) return;
    const auto is_cheaper = [](const Bound& a, const Bound& b) {
        return a.weights[1] * b.weights[0] < b.weights[1] * a.weights[0];
    };
    const auto place = std::lower_bound(bounds_.begin(), bounds_.end(), bound, is_cheaper);
    if (place != bounds_.end() && place->weights == bound.weights)
        place->lower_bound = std::max(place->lower_bound, bound.lower_bound);
    else
        bounds_.insert(place, bound);
    // The cap's dual is a carbon price, so under a cap the bound at any price bounds the cost.
    const Limit accepted{of_emission, problem.cap.accepted()};
    if (accepted.is_set() && bound.weights[0] > 0 && bound.weights[1] > 0)
        add_bound({{1, 0}, accepted.on_line(bound.weights, bound.lower_bound)});
}

Weights Front::least_totals() const {
    Weights least{-unlimited, -unlimited};
    for (const Bound& bound : bounds_)
        for (const std::size_t objective : {of_cost, of_emission})
            if (bound.weights[1 - objective] == 0) least[objective] = bound.lower_bound;
    return least;
}

void Front::note_weak_bounds(const Record& record, bool is_solved, bool has_negative_prices) {
    notes_.clear();
    const auto note = [&](const std::string& cause) {
        notes_.push_back(cause + ", so the bounds are valid but may be weak");
    };
    if (!record.loss_is_convex) note("the loss matrix is not positive semidefinite");
    std::vector<std::string> plants;
    for (std::size_t j = 0; j < problem.hydros; ++j)
        if (!problem.reservoirs[j].power.is_concave())
            plants.push_back(problem.names[problem.thermals + j]);
    if (!plants.empty()) note("hydro power is not concave at " + listed(plants));
    if (!is_solved)
        note("the relaxation was not solved to the end");
    else if (has_negative_prices)
        note("some prices are negative: wasting power would pay");
}

std::optional<StopReason> Front::stop() const {
    if (clock.cancelled()) return StopReason::cancelled;
    if (clock.expired()) return StopReason::time_limit;
    if (settings.generations && generation_ >= *settings.generations)
        return StopReason::generations;
    return std::nullopt;
}

double Front::fraction() const {
    if (!settings.generations) return std::min(pace(), 1.0);
    return static_cast<double>(generation_) /
           std::max(static_cast<double>(*settings.generations), 1.0);
}

void Front::end_generation(double estimate) {
    ++generation_;
    if (settings.options.log && is_round_number(generation_))
        log_phase("generation " + std::to_string(generation_));
    report(estimate);
}

void Front::report(double estimate, Weights latest) {
    if (!settings.options.progress) return;
    progress_ = {generation_, evaluations()};
    progress_.fraction = estimate;
    progress_.points = static_cast<std::int64_t>(std::min(archive.size(), settings.points));
    if (!archive.empty()) latest = {archive.cheapest().cost, archive.cleanest().emission};
    progress_.min_cost = latest[of_cost];
    progress_.min_emission = latest[of_emission];
    send_progress();
}

void Front::send_progress() {
    progress_.seconds = clock.seconds();
    progress_.fraction = std::clamp(std::max(progress_.fraction, fraction()), 0.0, 1.0);
    if (!settings.options.progress(progress_)) clock.cancel();
}

} // namespace gdmocde::detail
