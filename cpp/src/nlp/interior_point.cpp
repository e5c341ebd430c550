#include "nlp/interior_point.hpp"

#include "model/lazy_set.hpp"
#include "nlp/modes.hpp"
#include "nlp/screening.hpp"

namespace gdmocde::detail {
namespace {

/// Starting barriers, in typical prices and powers: without duals, with those of a nearby
/// relaxation, and at a schedule that is to move only a little.
constexpr double cold_barrier = 0.1, nearby_barrier = 0.01, local_barrier = 0.001;
/// Each round can double the lazy rows in use, so real networks need far fewer.
constexpr int most_lazy_rounds = 40;
/// An output within this share of a typical power from a change of fuel stands at the change.
constexpr double at_fuel_change = 1e-5;

/// The envelope has the cheaper fuel's value at a change, and the solver may end just beside it.
void take_cheaper_fuels(const Record& record, Weights weights, const std::vector<Interval>& boxes,
                        std::vector<double>& x) {
    const Problem& problem = record.problem;
    for (std::size_t unit = 0; unit < problem.thermals; ++unit) {
        const Curve& curve = problem.curves[unit];
        if (!curve.has_fuels()) continue;
        for (const Interval change : curve.breaks()) {
            const bool is_lower =
                curve.value(weights, change.low) <= curve.value(weights, change.high);
            const double cheaper = is_lower ? change.low : change.high;
            for (std::size_t cell = unit; cell < problem.size(); cell += problem.width) {
                const Record::Index v = record.of_cell[cell];
                if (v == Record::none || boxes[v].excess(cheaper) > 0) continue;
                const double beyond = is_lower ? x[v] - cheaper : cheaper - x[v];
                if (beyond > 0 && beyond < at_fuel_change * record.typical_power) x[v] = cheaper;
            }
        }
    }
}

} // namespace

std::vector<Interval> InteriorPoint::limits() const {
    std::vector<Interval> boxes;
    boxes.reserve(record_.variables.size());
    for (const Record::Variable& variable : record_.variables) boxes.push_back(variable.limits);
    return boxes;
}

bool InteriorPoint::relax(Weights weights, const std::vector<Interval>& boxes, Point& point,
                          const Slacks& slacks) {
    const auto envelopes = [&](Segments& segments) {
        segments.set_envelopes(weights, boxes);
        segments.add_slacks(slacks);
    };
    const bool met = solve(envelopes, nearby_barrier, point);
    take_cheaper_fuels(record_, weights, boxes, point.x);
    return met;
}

bool InteriorPoint::polish(Weights weights, Point& point) {
    std::vector<Interval> boxes = limits();
    std::vector<double> start = point.x;
    const auto local = [&](Segments& segments) {
        segments.set_local(weights, boxes, start);
        segments.add_slacks({});
    };
    // A plant that suits both modes, such as an idle battery, may go either way.
    const std::vector<std::size_t> open = fix_clear_modes(record_, start, boxes);
    const bool met = solve(local, local_barrier, point);
    if (!met || !breaks_any(record_, open, point.x)) return met;
    for (const std::size_t choice : open)
        fix_mode(record_, choice, nearest_mode(record_, choice, point.x), boxes);
    return solve(local, local_barrier, point);
}

bool InteriorPoint::solve(const Objective& objective, double warm_barrier, Point& point) {
    const double barrier = point.y.empty() ? cold_barrier : warm_barrier;
    if (!record_.lazy.empty()) return solve_with_lazy_rows(objective, barrier, point);
    objective(plain_.segments());
    return plain_.solve(point, barrier);
}

bool InteriorPoint::solve_with_lazy_rows(const Objective& objective, double barrier, Point& point) {
    if (point.y.empty()) point.lazy.clear();
    LazySet lazy(record_, point.lazy);
    Grid grid;
    const auto as_grid = [&](const std::vector<double>& x) -> const Grid& {
        record_.to_grid(x, grid);
        return grid;
    };
    if (!point.x.empty()) lazy.separate(as_grid(point.x), true);
    Screening screening;
    bool met = false, grown = true;
    for (int round = 0; round < most_lazy_rounds && grown; ++round) {
        const std::vector<RowKey> chosen = lazy.rows();
        auto [record, narrow] = record_.with_lazy(chosen, point);
        Segments segments(record);
        objective(segments);
        if (round == 0) screening = Screening(record, segments, narrow);
        screening.reduce(record, segments, narrow.x);

        grown = false;
        const auto is_final = [&](const Point& found) {
            grown = lazy.separate(as_grid(screening.restored(found.x)), false).violated ||
                    screening.is_contradicted(found.y);
            return !grown;
        };
        PredictorCorrector method(record, std::move(segments), clock_);
        met = method.solve(narrow, barrier, is_final);
        if (!grown) is_final(narrow);
        narrow.x = screening.restored(narrow.x);
        if (grown) screening.release(narrow.y);
        point = record_.without_lazy(chosen, std::move(narrow));
        if (clock_.expired()) break;
    }
    lazy.drop_slack(as_grid(point.x), point.lazy);
    return met && !grown;
}

} // namespace gdmocde::detail
