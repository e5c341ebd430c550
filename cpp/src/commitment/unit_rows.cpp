// In period t a unit is online (u), starts (v), stops (w), gives p above its minimum, and holds the
// reserve r. P is its range; SU and SD are its start and stop limits above the minimum; RU and RD
// its ramps; UT and DT its minimum times. The families of rows are attributed as in Egret and
// UnitCommitment.jl, and docs/commitment.md lists the papers.
#include "commitment/unit_rows.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

using milp::Linear;
using milp::Role;

class UnitRows {
  public:
    UnitRows(milp::Model& model, const Unit& unit, int index, const std::vector<States>& states)
        : model_(model), unit_(unit), states_(states), index_(index), periods_(unit.periods()),
          p_min_(unit.p_min()), start_limit_(std::max(unit.thermal->start_limit - p_min_, 0.0)),
          stop_limit_(std::max(unit.thermal->stop_limit - p_min_, 0.0)),
          is_convex_(are_convex(unit.vertices)) {}

    UnitTerms build(const Series& reserve, const HeldOutputs& held) {
        const std::vector<Linear> zeros(periods_);
        const auto rests = [](States states) { return states == may_rest; };
        if (!unit_.was_online.value_or(false) && std::all_of(states_.begin(), states_.end(), rests))
            return {zeros, zeros, zeros};
        for (int t = 0; t < periods_; ++t) {
            begin(Group::state, t);
            add_state(t);
        }
        stops_.emplace_back();
        UnitTerms terms{online_, zeros, zeros};
        above_.resize(periods_);
        for (int t = 0; t < periods_; ++t) {
            begin(Group::switching, t);
            add_minimum_times(t);
            charge_start(t);
            model_.charge(stops_[t], {unit_.thermal->stop_cost, 0});
            if (states_[t] == may_rest) continue;
            begin(Group::output, t);
            const bool holds = reserve[t] > 0 && unit_.reserve_cap > 0;
            const std::optional<Held> constant = held.empty() ? std::nullopt : held[t];
            Linear top;
            if (constant) {
                hold_output(t, constant->output);
                top = above_[t] + (holds ? constant->reserve : 0);
            } else {
                add_output(t);
                top = holds ? add_reserve(t) : above_[t];
                add_output_limits(t, holds);
            }
            if (!(constant && t > 0 && held[t - 1]))
                add_ramps(t, unit_.reserve_needs_ramp ? top : above_[t]);
            if (holds) terms.reserve[t] = top - above_[t];
            terms.output[t] = above_[t] + p_min_ * online_[t];
            model_.charge(terms.output[t], unit_.energy_charge(t));
        }
        return terms;
    }

  private:
    enum class Group : std::uint8_t { state, switching, output };

    /// The keys count on within a group. What it holds depends on the states around its period, so
    /// the keys do too.
    void begin(Group group, int t) {
        const auto part = [](auto number) { return static_cast<std::uint64_t>(number); };
        key_ = milp::key_of({part(index_), part(t), part(group), states_[std::max(t - 1, 0)],
                             states_[t], states_[std::min(t + 1, periods_ - 1)]});
    }

    Linear column(int t, double high, Role role = Role::dispatch) {
        const double size = std::max(std::abs(p_min_), unit_.vertices.back().p);
        return Linear::of(model_.add_column({{0, high}, role, index_, t, size, ++key_}));
    }

    void at_most(int t, const Linear& left, const Linear& right) {
        const Linear excess = left - right;
        ++key_;
        if (model_.range(excess).high > 0)
            model_.add_row(excess, {{-unlimited, 0}, Role::dispatch, index_, t, 1, key_});
    }

    [[nodiscard]] Linear online_before(int t) const {
        if (t > 0) return online_[t - 1];
        return unit_.was_online ? Linear(*unit_.was_online ? 1 : 0) : online_[0];
    }

    // Status logic (Garver, 1962), with w eliminated:  u[t] - u[t-1] = v[t] - w[t],  w[t] >= 0.
    void add_state(int t) {
        online_.push_back(states_[t] == undecided ? column(t, 1, Role::online)
                                                  : Linear(states_[t] == may_run ? 1 : 0));
        if (t == 0 && !unit_.was_online) {
            starts_.emplace_back();
            stops_.emplace_back();
            return;
        }
        const Linear &now = online_[t], before = online_before(t);
        if (now.is_constant()) {
            starts_.push_back(now.constant * (1 - before));
            stops_.push_back((1 - now.constant) * before);
        } else if (before.is_constant()) {
            starts_.push_back((1 - before.constant) * now);
            stops_.push_back(before.constant * (1 - now));
        } else {
            starts_.push_back(column(t, 1, Role::transition));
            stops_.push_back(before - now + starts_[t]);
            at_most(t, 0, stops_[t]);
        }
        if (!unit_.may_start(t)) at_most(t, starts_[t], 0);
        if (!unit_.may_stop(t)) at_most(t, stops_[t], 0);
    }

    // Minimum up and down times (Rajan and Takriti, 2005):
    //     v[t-UT+1] + ... + v[t] <= u[t],    w[t-DT+1] + ... + w[t] <= 1 - u[t].
    void add_minimum_times(int t) {
        Linear started, stopped;
        if (states_[t] != may_run)
            for (int k = std::max(t - unit_.min_up + 1, 0); k <= t; ++k) started.add(starts_[k]);
        if (states_[t] != may_rest)
            for (int k = std::max(t - unit_.min_down + 1, 0); k <= t; ++k) stopped.add(stops_[k]);
        at_most(t, started, online_[t]);
        at_most(t, stopped, 1 - online_[t]);
    }

    // Start-up categories (Morales-Espana, Latorre and Ramos, 2013). A start pays the coldest
    // charge, less a rebate for the share d[k] that follows a stop within category k's lag:
    //     d[k] <= sum of w within that lag,    sum of d <= v[t].
    // Where a warmer start is the dearer, also  v[t] + w[s] - 1 <= sum of d  for each such stop s.
    void charge_start(int t) {
        const Linear& start = starts_[t];
        if (start.is_constant() && start.constant == 0) return;
        const auto& kinds = unit_.start_kinds;
        const int coldest = milp::length(kinds) - 1;
        const Weights cold = kinds.back().charge;
        model_.charge(start, cold);

        std::vector<std::vector<Linear>> causes(coldest);
        for (int stop = t - unit_.min_down; stop >= 0; --stop) {
            const int kind = unit_.start_kind((t - stop) * unit_.step);
            if (kind == coldest) break;
            causes[kind].push_back(stops_[stop]);
        }
        const int first = unit_.start_kind(unit_.hours_before + t * unit_.step);
        if (!unit_.was_online.value_or(true) && first < coldest) causes[first].emplace_back(1);
        bool colder_is_dearer = true;
        for (int k = 0; k < coldest; ++k)
            colder_is_dearer &= kinds[k].charge[0] <= kinds[k + 1].charge[0] &&
                                kinds[k].charge[1] <= kinds[k + 1].charge[1];

        Linear warm;
        for (int k = 0; k < coldest; ++k) {
            Linear stopped;
            for (const Linear& cause : causes[k]) stopped.add(cause);
            if (stopped.is_constant() && stopped.constant == 0) continue;
            const Linear share = column(t, 1, Role::transition);
            model_.charge(share, {kinds[k].charge[0] - cold[0], kinds[k].charge[1] - cold[1]});
            at_most(t, share, stopped);
            warm.add(share);
            if (colder_is_dearer) continue;
            for (const Linear& cause : causes[k]) at_most(t, start + cause - 1, warm);
        }
        if (!warm.is_constant()) at_most(t, warm, start);
    }

    void hold_output(int t, double output) {
        const std::vector<Vertex>& vertices = unit_.vertices;
        above_[t] = output - p_min_;
        model_.charge(unit_.step, vertices.front().value);
        for (std::size_t k = 1; k < vertices.size() && vertices[k - 1].p < output; ++k) {
            const Vertex &from = vertices[k - 1], &to = vertices[k];
            model_.charge(unit_.step * std::min((output - from.p) / (to.p - from.p), 1.0),
                          {to.value[0] - from.value[0], to.value[1] - from.value[1]});
        }
    }

    // Piecewise-linear production (Garver, 1962). Where the state is open, p is a combination of
    // the vertices with weights l, and a start or stop at the minimum takes none of them:
    //     sum of l <= u[t] - (v[t] if SU = 0) - (w[t+1] if SD = 0).
    // Each further piece has a binary, equal to its weights. A fixed state on convex curves
    // has segments.
    void add_output(int t) {
        const std::vector<Vertex>& vertices = unit_.vertices;
        const Linear &start = starts_[t], &stop = stops_[t + 1];
        const Vertex& first = vertices.front();
        model_.charge(online_[t], {unit_.step * first.value[0], unit_.step * first.value[1]});
        by_segments_ =
            online_[t].is_constant() && start.is_constant() && stop.is_constant() && is_convex_;
        std::vector<Linear> pieces(vertices.back().piece + 1);
        Linear weights;
        for (std::size_t k = 1; k < vertices.size(); ++k) {
            const Vertex &vertex = vertices[k], &from = by_segments_ ? vertices[k - 1] : first;
            const double width = vertex.p - from.p, scale = by_segments_ ? width : 1;
            const Linear amount = column(t, scale);
            model_.charge(amount, {unit_.step * (vertex.value[0] - from.value[0]) / scale,
                                   unit_.step * (vertex.value[1] - from.value[1]) / scale});
            above_[t].add(amount, width / scale);
            weights.add(amount);
            if (vertex.piece > 0) pieces[vertex.piece].add(amount);
        }
        if (by_segments_ || weights.is_constant()) return;
        const Linear starting = (start_limit_ == 0 ? 1 : 0) * start;
        const Linear stopping = (stop_limit_ == 0 ? 1 : 0) * stop;
        if (unit_.min_up > 1 || start_limit_ > 0 || stop_limit_ > 0) {
            at_most(t, weights, online_[t] - starting - stopping);
        } else {
            at_most(t, weights, online_[t] - starting);
            at_most(t, weights, online_[t] - stopping);
        }
        const double size = (vertices.back().p - p_min_) / (10.0 * milp::length(pieces));
        for (std::size_t k = 1; k < pieces.size(); ++k) {
            const int chosen = model_.add_column({{0, 1}, Role::mode, index_, t, size, ++key_});
            model_.add_row(pieces[k] - Linear::of(chosen),
                           {{0, 0}, Role::dispatch, index_, t, 1, ++key_});
        }
    }

    // Start-up and shut-down limits (Gentile, Morales-Espana and Ramos, 2017). It returns the right
    // sides of
    //     p + r <= P u[t] - (P - SU) v[t] - (P - SD) w[t+1],
    // or with UT = 1, of
    //     p + r <= P u[t] - (P - SU) v[t] - max(SU - SD, 0) w[t+1]  and its mirror image.
    [[nodiscard]] std::vector<Linear> caps(int t, double range) const {
        const double up = std::min(start_limit_, range), down = std::min(stop_limit_, range);
        const Linear &start = starts_[t], &stop = stops_[t + 1];
        const Linear starting = range * online_[t] - (range - up) * start;
        if (unit_.min_up > 1 || up == range || down == range)
            return {starting - (range - down) * stop};
        return {starting - std::max(up - down, 0.0) * stop,
                range * online_[t] - (range - down) * stop - std::max(down - up, 0.0) * start};
    }

    // The start-up trajectory (Pan and Guan, 2016) takes from those right sides
    //     sum over i from 1 to UT - 2 of  max(P - SU - i RU, 0) v[t-i].
    // `reach` returns the last i.
    Linear after_start(int t, double range, int& reach) const {
        Linear lost;
        for (reach = 0; reach + 2 < unit_.min_up && reach < t; ++reach) {
            const double short_by = range - start_limit_ - (reach + 1) * unit_.rise;
            if (!(short_by > 0)) break;
            lost.add(starts_[t - reach - 1], short_by);
        }
        return lost;
    }

    /// Whether the rows of the vertices' weights already keep the output within `caps`.
    [[nodiscard]] bool weights_keep(double range) const {
        const auto is_plain = [&](double limit) { return limit == 0 || limit >= range; };
        return !by_segments_ && range >= unit_.vertices.back().p - p_min_ &&
               is_plain(start_limit_) && is_plain(stop_limit_);
    }

    // Available power (Carrion and Arroyo, 2006). It returns p + r: the cap above, less a column
    // for the room that is out of reach.
    //     0 <= r <= reserve_cap u[t].
    Linear add_reserve(int t) {
        const double range = unit_.ceiling[t] - p_min_;
        const std::vector<Linear> limits = caps(t, range);
        const bool ramped = unit_.reserve_needs_ramp && unit_.rise < range;
        const bool capped = unit_.reserve_cap < range;
        Linear top = limits.front();
        int reach = 0;
        if (ramped) top.add(after_start(t, range, reach), -1);
        const bool has_slack = ramped || capped || limits.size() > 1;
        if (has_slack) top.add(column(t, range), -1);
        if (has_slack || !weights_keep(range)) at_most(t, above_[t], top);
        if (limits.size() > 1) at_most(t, top, limits.back());
        if (capped) at_most(t, top - above_[t], unit_.reserve_cap * online_[t]);
        return top;
    }

    // Generation limits, with the shut-down trajectory (Knueven, Ostrowski and Watson, 2020):
    //     least[t] u[t] <= p <= cap - start-up trajectory - sum of max(P - SD - i RD, 0) w[t+1+i].
    void add_output_limits(int t, bool holds_reserve) {
        const Interval output = unit_.output[t];
        if (output.low > p_min_) at_most(t, (output.low - p_min_) * online_[t], above_[t]);
        const double range = output.high - p_min_;
        int reach = 0;
        Linear lost = after_start(t, range, reach);
        const bool counted = holds_reserve && unit_.reserve_needs_ramp;
        bool adds = !counted && (!lost.is_constant() || lost.constant > 0);
        for (int ahead = 1; ahead + reach + 1 < unit_.min_up && t + ahead + 1 < periods_; ++ahead) {
            const double short_by = range - stop_limit_ - ahead * unit_.fall;
            if (!(short_by > 0)) break;
            lost.add(stops_[t + ahead + 1], short_by);
            adds |= !stops_[t + ahead + 1].is_constant();
        }
        const bool kept = weights_keep(range) || (holds_reserve && output.high >= unit_.ceiling[t]);
        if (kept && !adds) return;
        for (const Linear& cap : caps(t, range)) at_most(t, above_[t], cap - lost);
    }

    // Two-period ramping (Damci-Kurt, Kucukyavuz, Rajan and Atamturk, 2016). `top` is p, or p + r
    // where reserve needs ramp:
    //     top[t] - p[t-1] <= RU (u[t] - v[t]) + SU v[t],
    //     p[t-1] - p[t]   <= RD (u[t] - v[t]) + SD w[t].
    void add_ramps(int t, const Linear& top) {
        if (t == 0 || states_[t - 1] == may_rest) return;
        const Linear stays = online_[t] - starts_[t];
        const double range = unit_.ceiling[t] - p_min_, before = unit_.output[t - 1].high - p_min_;
        if (unit_.rise < range)
            at_most(t, top - above_[t - 1],
                    unit_.rise * stays + std::min(start_limit_, range) * starts_[t]);
        if (unit_.fall < before)
            at_most(t, above_[t - 1] - above_[t],
                    unit_.fall * stays + std::min(stop_limit_, before) * stops_[t]);
    }

    milp::Model& model_;
    const Unit& unit_;
    const std::vector<States>& states_;
    int index_, periods_;
    double p_min_, start_limit_, stop_limit_;
    bool is_convex_;
    milp::Key key_ = 0;
    bool by_segments_ = false; ///< Of the period being built.
    std::vector<Linear> online_, starts_, stops_, above_;
};

} // namespace

UnitTerms add_unit(milp::Model& model, const Unit& unit, int index,
                   const std::vector<States>& states, const Series& reserve,
                   const HeldOutputs& held) {
    return UnitRows(model, unit, index, states).build(reserve, held);
}

} // namespace gdmocde::detail
