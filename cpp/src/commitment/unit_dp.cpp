#include "commitment/unit_dp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gdmocde::detail {
namespace {

/// Ranges of output that miss each other by less than this meet, as they do in the audit.
constexpr double touching = 1e-6;

/// The sum where both are defined; empty if that is nowhere.
void add_polylines(const Polyline& a, const Polyline& b, Polyline& sum) {
    sum.clear();
    const Interval both = Interval{a.front().x, a.back().x}.meet({b.front().x, b.back().x});
    if (both.width() < -touching) return;
    PolylineReader first(a), second(b);
    for (double x = both.low;; x = std::min({first.next(), second.next(), both.high})) {
        sum.push_back({x, first.value(x) + second.value(x)});
        if (x >= both.high) return;
    }
}

const Knot* lowest_knot(const Polyline& line) {
    const Knot* knot = line.data();
    for (const Knot& other : line)
        if (other.y < knot->y) knot = &other;
    return knot;
}

/// Whether the convex `a` is defined, and no higher, wherever `b` is.
bool lies_below(const Polyline& a, const Polyline& b) {
    if (a.front().x > b.front().x || a.back().x < b.back().x) return false;
    PolylineReader reader(a);
    return std::all_of(b.begin(), b.end(),
                       [&](const Knot& knot) { return reader.value(knot.x) <= knot.y; });
}

} // namespace

// With `by_ramp` the reserve is what the output of the period before allows, less this output;
// `extend` adds the first part.
void UnitDp::period_curve(int t, double limit, bool by_ramp, Polyline& curve) const {
    const Unit& unit = *unit_;
    const Interval range{unit.output[t].low, std::min(unit.output[t].high, limit)};
    const double top = std::min(unit.ceiling[t], limit), reserve = prices_->reserve[t];
    const double slope = weighted(weights_, unit.energy_charge(t)) - prices_->energy[t];
    const double knee = by_ramp || reserve == 0 ? -unlimited : top - unit.reserve_cap;
    const double premium = prices_->premium(t);
    curve.clear();
    PolylineReader reader(hull_);
    for (double p = range.low;;) {
        const double held = by_ramp ? -p : std::min(top - p, unit.reserve_cap);
        curve.push_back({p, reader.value(p) + slope * p - reserve * held - premium});
        if (p >= range.high) return;
        p = std::min({reader.next(), p < knee ? knee : unlimited, range.high});
    }
}

// Over the whole hull, and with all the room as reserve, which can only be lower.
double UnitDp::least_in_period(int t) const {
    const Unit& unit = *unit_;
    const double reserve = prices_->reserve[t];
    const double slope = weighted(weights_, unit.energy_charge(t)) - prices_->energy[t];
    double by_room = unlimited, by_cap = unlimited;
    for (const auto [p, value] : hull_) {
        by_room = std::min(by_room, value + (slope + reserve) * p);
        by_cap = std::min(by_cap, value + slope * p);
    }
    const double most_held = std::min(unit.reserve_cap, unit.ceiling[t] - hull_.front().x);
    return std::max(by_room - reserve * unit.ceiling[t], by_cap - reserve * most_held) -
           prices_->premium(t);
}

double UnitDp::extend(const Polyline* before, int t, double limit, Polyline& after) {
    const Unit& unit = *unit_;
    const double reserve = prices_->reserve[t];
    if (before == nullptr) {
        period_curve(t, limit, false, after);
        return 0;
    }
    const bool by_ramp = reserve_by_ramp_ && reserve > 0, limited = limit < unit.ceiling[t];
    if (limited)
        period_curve(t, limit, by_ramp, curve_);
    else if (std::exchange(curve_period_, t) != t)
        period_curve(t, limit, by_ramp, plain_curve_);
    const Polyline& curve = limited ? curve_ : plain_curve_;
    if (!ramped_) {
        const Knot earlier = *lowest_knot(*before), now = *lowest_knot(curve);
        after.assign(1, {now.x, now.y + earlier.y});
        return earlier.x;
    }
    const double span = hull_.back().x - hull_.front().x;
    const double rise = std::min(unit.rise, span), fall = std::min(unit.fall, span);
    if (by_ramp) {
        const double top = std::min(unit.ceiling[t], limit), knee = top - unit.rise;
        const double left = std::min(before->front().x, knee) - 1;
        kink_ = {{left, -reserve * (left + unit.rise)},
                 {knee, -reserve * top},
                 {std::max(before->back().x, knee) + 1, -reserve * top}};
        add_polylines(*before, kink_, summed_);
        before = &summed_;
    }
    const Knot* best = lowest_knot(*before);
    reached_.clear();
    for (const Knot& knot : *before) {
        if (&knot <= best) reached_.push_back({knot.x - fall, knot.y});
        if (&knot >= best) reached_.push_back({knot.x + rise, knot.y});
    }
    add_polylines(reached_, curve, after);
    return best->x;
}

void UnitDp::prepare(const std::vector<Vertex>& vertices) {
    const Unit& unit = *unit_;
    const int periods = unit.periods();
    curve_.clear();
    for (const Vertex& vertex : vertices)
        curve_.push_back({vertex.p, unit.step * weighted(weights_, vertex.value)});
    hull_ = lower_hull(curve_);
    const double span = std::max(unit.thermal->p_max, hull_.back().x) - hull_.front().x;
    ramped_ = std::min(unit.rise, unit.fall) < span;
    // Under both a cap and the ramp, the reserve is held to the tighter alone: a relaxation.
    reserve_by_ramp_ = unit.reserve_needs_ramp && unit.rise < std::min(span, unit.reserve_cap);

    double cheapest_start = 0;
    for (const Unit::StartKind& kind : unit.start_kinds)
        cheapest_start = std::min(cheapest_start, weighted(weights_, kind.charge));
    const double by_switching =
        cheapest_start + std::min(weights_[0] * unit.thermal->stop_cost, 0.0);
    gain_after_.assign(periods + 1, by_switching);
    last_forced_ = -1;
    for (int t = periods - 1; t >= 0; --t) {
        gain_after_[t] = gain_after_[t + 1] + std::min(least_in_period(t), 0.0) + by_switching;
        if ((unit.states[t] & may_rest) == 0) last_forced_ = std::max(last_forced_, t);
    }
    starts_.assign(periods, {});
    stops_.assign(periods + 1, {});
    never_ran_ = !unit.was_online.value_or(false);
    if (!never_ran_ && unit.may_stop(0)) stops_[0].value = weights_[0] * unit.thermal->stop_cost;
    cold_ = rested_ = {};
    if (never_ran_) rested_.value = 0;
    open_runs_ = 0;
    earliest_stop_ = cold_stops_ = 0;
    curve_period_ = -1;
}

UnitDp::Arrival UnitDp::best_start(int t) {
    const Unit& unit = *unit_;
    const int coldest = static_cast<int>(unit.start_kinds.size()) - 1;
    const auto charge = [&](int kind) { return weighted(weights_, unit.start_kinds[kind].charge); };
    Arrival best;
    if (never_ran_ && (t > 0 || unit.was_online))
        best.value = charge(unit.start_kind(unit.hours_before + t * unit.step));
    for (int stop = std::max(cold_stops_, earliest_stop_); stop <= t - unit.min_down; ++stop) {
        const int kind = unit.start_kind((t - stop) * unit.step);
        if (kind == coldest) {
            if (stops_[stop].value < cold_.value) cold_ = {stops_[stop].value, stop};
            cold_stops_ = stop + 1;
        } else if (stops_[stop].value + charge(kind) < best.value) {
            best = {stops_[stop].value + charge(kind), stop};
        }
    }
    if (cold_.value + charge(coldest) < best.value)
        best = {cold_.value + charge(coldest), cold_.from};
    return best;
}

void UnitDp::continue_runs(int t) {
    const Unit& unit = *unit_;
    const double limit = unit.thermal->stop_limit;
    const bool may_end = t + 1 < unit.periods() && unit.may_stop(t + 1);
    for (std::size_t k = 0; k < open_runs_; ++k) {
        OpenRun& run = runs_[k];
        const bool ends = may_end && run.mature <= t, limited = limit < unit.ceiling[t];
        double last = unlimited;
        if (ends && limited) {
            extend(&run.values, t, limit, next_);
            if (!next_.empty()) last = lowest_knot(next_)->y;
        }
        extend(&run.values, t, unlimited, next_);
        run.values.swap(next_);
        run.least = run.values.empty() ? Knot{0, unlimited} : *lowest_knot(run.values);
        if (ends && !limited) last = run.least.y;
        if (last < stops_[t + 1].value) stops_[t + 1] = {last, run.start};
    }
}

void UnitDp::open_run(int t, int start, double value) {
    const Unit& unit = *unit_;
    const double limit = start < 0 ? unlimited : unit.thermal->start_limit;
    if (open_runs_ == runs_.size()) runs_.emplace_back();
    OpenRun& run = runs_[open_runs_++];
    run.start = start;
    run.mature = start < 0 ? 0 : std::min(t + unit.min_up, unit.periods()) - 1;
    extend(nullptr, t, limit, run.values);
    for (Knot& knot : run.values) knot.y += value;
    run.least = *lowest_knot(run.values);
    if (run.mature > t || t + 1 == unit.periods() || !unit.may_stop(t + 1)) return;
    extend(nullptr, t, std::min(limit, unit.thermal->stop_limit), next_);
    const double last = value + lowest_knot(next_)->y;
    if (last < stops_[t + 1].value) stops_[t + 1] = {last, start};
}

void UnitDp::drop_dominated(int t) {
    const double resting = t > last_forced_ ? rested_.value : unlimited;
    for (std::size_t k = open_runs_; k-- > 0;) {
        const OpenRun& run = runs_[k];
        bool drop = run.least.y + gain_after_[t + 1] >= resting;
        for (std::size_t j = 0; j < open_runs_ && !drop; ++j) {
            const OpenRun& other = runs_[j];
            drop = j != k && other.least.y <= run.least.y &&
                   other.mature <= std::max(run.mature, t + 1) &&
                   (!ramped_ || lies_below(other.values, run.values));
        }
        if (drop) std::swap(runs_[k], runs_[--open_runs_]);
    }
}

void UnitDp::trace(int start, int last) {
    const Unit& unit = *unit_;
    const int first = std::max(start, 0);
    const auto limit = [&](int t) {
        const bool stops = t == last && t + 1 < unit.periods();
        return std::min(t == start ? unit.thermal->start_limit : unlimited,
                        stops ? unit.thermal->stop_limit : unlimited);
    };
    best_before_.resize(unit.periods());
    Polyline& values = runs_.front().values;
    for (int t = first; t <= last; ++t) {
        best_before_[t] = extend(t == first ? nullptr : &values, t, limit(t), next_);
        values.swap(next_);
    }
    double p = lowest_knot(values)->x;
    for (int t = last; t >= first; --t) {
        const double before = Interval{p - unit.rise, p + unit.fall}.clamp(best_before_[t]);
        double top = std::min(unit.ceiling[t], limit(t));
        if (unit.reserve_needs_ramp && t > first) top = std::min(top, before + unit.rise);
        plan_.states[t] = may_run;
        plan_.output[t] = p;
        plan_.reserve[t] = std::min(top - p, unit.reserve_cap);
        p = before;
    }
}

Weights UnitDp::totals() const {
    const Unit& unit = *unit_;
    Weights sum{0, 0};
    const auto add = [&](Weights amounts, double factor) {
        sum = {sum[0] + factor * amounts[0], sum[1] + factor * amounts[1]};
    };
    std::array<Polyline, 2> curves; // Through the vertices that make up the hull.
    for (const Knot& knot : hull_) {
        const auto rank = [&](const Vertex& own) {
            return std::pair(std::abs(own.p - knot.x), weighted(weights_, own.value));
        };
        const auto vertex =
            std::min_element(unit.vertices.begin(), unit.vertices.end(),
                             [&](const Vertex& a, const Vertex& b) { return rank(a) < rank(b); });
        for (const std::size_t k : {0U, 1U}) curves[k].push_back({knot.x, vertex->value[k]});
    }
    bool ran = unit.was_online.value_or(plan_.states.front() == may_run);
    double hours = ran ? 0 : unit.hours_before;
    for (int t = 0; t < unit.periods(); ++t) {
        const bool runs = plan_.states[t] == may_run;
        const double p = plan_.output[t];
        if (runs)
            add({PolylineReader(curves[0]).value(p), PolylineReader(curves[1]).value(p)},
                unit.step);
        add(unit.energy_charge(t), p);
        if (runs && !ran) add(unit.start_kinds[unit.start_kind(hours)].charge, 1);
        if (ran && !runs) add({unit.thermal->stop_cost, 0}, 1);
        hours = runs ? 0 : hours + unit.step;
        ran = runs;
    }
    return sum;
}

std::vector<std::array<double, 2>> UnitDp::reduced_costs() {
    // A shortest path over three states, from both ends.
    enum : std::uint8_t { never_ran, rests, runs };
    using Values = std::array<double, 3>;
    const Unit& unit = *unit_;
    const int periods = unit.periods();
    double restart = unlimited;
    for (const Unit::StartKind& kind : unit.start_kinds)
        restart = std::min(restart, weighted(weights_, kind.charge));
    std::vector<std::array<Values, 3>> steps(periods); // From each state to each.
    for (int t = 0; t < periods; ++t) {
        const auto online = [&](double limit) {
            period_curve(t, limit, false, curve_);
            return (unit.states[t] & may_run) != 0 ? lowest_knot(curve_)->y : unlimited;
        };
        const double offline = (unit.states[t] & may_rest) != 0 ? 0 : unlimited;
        const double starting = online(unit.thermal->start_limit);
        const Weights first =
            unit.start_kinds[unit.start_kind(unit.hours_before + t * unit.step)].charge;
        steps[t] = {
            Values{offline, unlimited, starting + weighted(weights_, first)},
            Values{unlimited, offline, starting + restart},
            Values{unlimited, offline + weights_[0] * unit.thermal->stop_cost, online(unlimited)}};
    }
    std::vector<Values> to_end(periods + 1, {unlimited, unlimited, unlimited});
    to_end[periods] = {0, 0, 0};
    for (int t = periods - 1; t > 0; --t)
        for (const int from : {never_ran, rests, runs})
            for (const int to : {never_ran, rests, runs})
                to_end[t][from] = std::min(to_end[t][from], steps[t][from][to] + to_end[t + 1][to]);

    Values reached{unit.was_online.value_or(false) ? unlimited : 0, unlimited,
                   unit.was_online.value_or(true) ? 0 : unlimited};
    std::vector<std::array<double, 2>> found;
    for (int t = 0; t < periods; ++t) {
        const Values before = std::exchange(reached, {unlimited, unlimited, unlimited});
        for (const int from : {never_ran, rests, runs})
            for (const int to : {never_ran, rests, runs})
                reached[to] = std::min(reached[to], before[from] + steps[t][from][to]);
        const auto through = [&](int state) {
            return reached[state] + to_end[t + 1][state] - plan_.value;
        };
        found.push_back({std::min(through(never_ran), through(rests)), through(runs)});
    }
    return found;
}

const UnitPlan& UnitDp::solve(const Unit& unit, Weights weights, const UnitPrices& prices,
                              bool finely) {
    unit_ = &unit;
    weights_ = weights;
    prices_ = &prices;
    prepare(finely && !unit.fine_vertices.empty() ? unit.fine_vertices : unit.vertices);
    const int periods = unit.periods();
    // In a large fleet many units can gain in no period, and stay off.
    const bool stays_off = never_ran_ && last_forced_ < 0 && gain_after_[0] >= 0;
    for (int t = 0; t < periods && !stays_off; ++t) {
        if ((unit.states[t] & may_run) == 0) {
            open_runs_ = 0;
        } else {
            continue_runs(t);
            if (t == 0 && unit.was_online.value_or(true)) open_run(0, -1, 0);
            if (unit.may_start(t)) starts_[t] = best_start(t);
            if (starts_[t].value < unlimited) open_run(t, t, starts_[t].value);
            stops_[t + 1].value += weights[0] * unit.thermal->stop_cost;
        }
        if (stops_[t].value < rested_.value) rested_ = {stops_[t].value, t};
        if ((unit.states[t] & may_rest) == 0) {
            never_ran_ = false;
            cold_ = rested_ = {};
            earliest_stop_ = t + 1;
        }
        drop_dominated(t);
    }

    stops_[periods] = {};
    for (std::size_t k = 0; k < open_runs_; ++k)
        if (runs_[k].least.y < stops_[periods].value)
            stops_[periods] = {runs_[k].least.y, runs_[k].start};
    int stop = stops_[periods].value < rested_.value ? periods : rested_.from;
    plan_.value = std::min(stops_[periods].value, rested_.value);
    plan_.states.assign(periods, may_rest);
    plan_.output.assign(periods, 0);
    plan_.reserve.assign(periods, 0);
    while (stop > 0) {
        const int start = stops_[stop].from;
        trace(start, stop - 1);
        stop = start < 0 ? -1 : starts_[start].from;
    }
    return plan_;
}

} // namespace gdmocde::detail
