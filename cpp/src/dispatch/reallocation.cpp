#include "dispatch/reallocation.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// Rounding that a sum of reserves may show, in MW.
constexpr double beam_reserve_slack = 1e-9;

double drawn(Interval range, Random& random) { return random.uniform(range.low, range.high); }
double log_drawn(Interval range, Random& random) {
    return random.log_uniform(range.low, range.high);
}

} // namespace

void Reallocation::choose_units(Random& random) {
    units_.clear();
    for (const std::size_t i : breakpoints_.movable())
        if (i < problem_.thermals) units_.push_back(i);
    std::size_t count = 0, states = 1;
    ramped_ = false;
    for (; count < std::min(units_.size(), most_units); ++count) {
        std::swap(units_[count], units_[count + random.below(units_.size() - count)]);
        const bool ramped = breakpoints_.is_ramped(units_[count]);
        states *= ramped ? Choices::capacity : dispatch_tuning.free_choices;
        const bool too_many = states > (ramped_ || ramped ? dispatch_tuning.most_combinations
                                                          : 2 * dispatch_tuning.most_combinations);
        if (too_many || (count > 0 && ramped && random.chance(dispatch_tuning.stop_at_ramped)))
            break;
        ramped_ |= ramped;
    }
    units_.resize(count);
}

std::size_t Reallocation::search(const Grid& x, Weights weights, const WaterSupply& supply,
                                 Random& random, Aim aim) {
    curves_.set_weights(weights);
    aim_ = {aim.change / problem_.step, aim.stiffness * problem_.step};
    choose_units(random);
    if (units_.empty() || supply.price() <= 0) return 0;
    // The scale of all that follows: the water that a step to the next valve point takes.
    double stride = 0;
    for (const std::size_t i : units_) {
        double range = 0;
        for (std::size_t cell = i; cell < x.size(); cell += problem_.width)
            range = std::max(range, problem_.limits(cell).width());
        stride +=
            range / static_cast<double>((problem_.curves[i].corners().size() + 1) * units_.size());
    }
    const double scale = stride * supply.price();
    const DispatchTuning::BeamScale beam =
        ramped_ ? dispatch_tuning.ramped_scale : dispatch_tuning.free_scale;
    const auto periods = static_cast<double>(problem_.periods);
    water_step_ = scale * beam.bucket;
    drift_ =
        log_drawn(dispatch_tuning.drift_range, random) / (scale * periods) * beam.drift_strength;
    noise_ = scale * log_drawn(dispatch_tuning.noise_range, random);
    const double miss_rate = log_drawn(dispatch_tuning.miss_rate_range, random);

    double unused = supply.budget();
    for (std::size_t t = 0; t < problem_.periods; ++t)
        unused -= supply.cost(t, free_power(problem_, x, t));
    const double surplus = random.chance(dispatch_tuning.spend_unused_chance)
                               ? unused - scale * drawn(dispatch_tuning.unused_margin, random)
                               : scale * drawn(dispatch_tuning.same_use_margin, random);
    refill_ = surplus / periods;

    states_.assign(1, {});
    labels_.assign(1, {});
    layer_ = 0;
    for (std::size_t t = 0; t < problem_.periods && layer_ < labels_.size(); ++t) {
        const std::size_t first_state = states_.size();
        list_states(x, supply, t, random);
        extend(t, first_state);
    }
    endings_.clear();
    for (std::size_t k = layer_; k < labels_.size(); ++k) {
        const double rank = labels_[k].value + miss_rate * std::abs(labels_[k].water);
        endings_.push_back(ramped_ ? Ending{k, rank} : settle_water(k, supply));
        const double miss = labels_[k].emission;
        endings_.back().rank += aim_.stiffness * miss * miss;
    }
    std::sort(endings_.begin(), endings_.end(),
              [](const Ending& a, const Ending& b) { return a.rank < b.rank; });
    return endings_.size();
}

Reallocation::Ending Reallocation::settle_water(std::size_t last, const WaterSupply& supply) const {
    // One unit leaves its breakpoint in one period to make up what the water lacks. Water that is
    // left over may also be wasted.
    const double water = labels_[last].water;
    Ending ending{last, water < 0 ? 0 : dispatch_tuning.unsettled_debt_rate * water};
    std::size_t label = last;
    for (std::size_t t = problem_.periods; t-- > 0; label = labels_[label].parent) {
        const State& state = states_[labels_[label].state];
        const double change =
            state.needed - supply.power_at(t, supply.cost(t, state.needed) - water);
        if (!std::isfinite(change)) continue;
        for (std::size_t a = 0; a < units_.size(); ++a) {
            const std::size_t cell = problem_.at(t, units_[a]);
            const double output = state.output[a] + change;
            if (!breakpoints_.allows(cell, units_[a], output)) continue;
            const double dearer = curves_.hourly(t, units_[a], output) - state.cost[a];
            if (dearer < ending.rank) ending = {last, dearer, cell, output};
        }
    }
    ending.rank += labels_[last].value - water;
    return ending;
}

void Reallocation::list_states(const Grid& x, const WaterSupply& supply, std::size_t period,
                               Random& random) {
    const Problem& p = problem_;
    const double* now = &x[p.at(period, 0)];
    std::array<double, most_units> gain{};
    std::array<std::array<double, Choices::capacity>, most_units> emitted{};
    std::size_t combinations = 1;
    for (std::size_t a = 0; a < units_.size(); ++a) {
        const std::size_t i = units_[a];
        breakpoints_.fill(
            choices_[a], x, curves_, period, i,
            breakpoints_.is_ramped(i) ? Choices::capacity : dispatch_tuning.free_choices, random);
        gain[a] = 1 - p.loss.marginal(i, now);
        combinations *= choices_[a].size;
        for (std::size_t k = 0; aim_.stiffness > 0 && k < choices_[a].size; ++k)
            emitted[a][k] = p.hourly({0, 1}, period, i, choices_[a].output[k]);
    }
    const double supplied = free_power(p, x, period);
    const double water = supply.cost(period, supplied);
    const double unmet =
        p.load[period] + p.loss.value(now) - std::accumulate(now, now + p.plants, 0.0);
    const double spare = p.reserve[period] > 0
                             ? std::max(p.headroom(x, period) - p.reserve[period], 0.0)
                             : unlimited;

    const std::size_t first = states_.size();
    for (std::size_t combination = 0; combination < combinations; ++combination) {
        State state{};
        double needed = supplied + unmet, reserve = spare;
        for (std::size_t a = 0, rest = combination; a < units_.size(); rest /= choices_[a++].size) {
            const std::size_t i = units_[a], pick = rest % choices_[a].size;
            state.output[a] = choices_[a].output[pick];
            const double change = state.output[a] - now[i];
            state.cost[a] = choices_[a].value[pick];
            state.value += state.cost[a] - choices_[a].value[0];
            state.emission += emitted[a][pick] - emitted[a][0];
            needed -= change * (gain[a] - p.loss.diagonal(i) * change);
            reserve += p.headroom(period, i, state.output[a]) - p.headroom(period, i, now[i]);
        }
        if (reserve < -beam_reserve_slack) continue;
        state.needed = needed;
        state.water = supply.cost(period, needed) - water;
        state.value += state.water + noise_ * random.uniform(-1, 1);
        states_.push_back(state);
    }
    if (!ramped_ && states_.size() > first + dispatch_tuning.free_states) {
        State* rest = states_.data() + first + 1;
        std::nth_element(rest, rest + dispatch_tuning.free_states - 1,
                         states_.data() + states_.size(),
                         [](const State& a, const State& b) { return a.value < b.value; });
        states_.resize(first + dispatch_tuning.free_states);
    }
}

void Reallocation::extend(std::size_t period, std::size_t first_state) {
    // Paths that have used about the same water, and that ramps treat alike, compete for one slot.
    const std::size_t first = labels_.size(), row = problem_.at(period, 0);
    const double look_ahead = dispatch_tuning.look_ahead_hours / problem_.step;
    // A label's emission is what it is off the straight way to the aim. That counts for more as
    // fewer periods are left to make it up.
    const auto periods = static_cast<double>(problem_.periods);
    const double aimed_step = aim_.change / periods;
    const double urgency = aim_.stiffness * static_cast<double>(period + 1) / periods;
    for (std::size_t s = first_state; s < states_.size(); ++s) {
        if (ramped_ || s == first_state) table_.assign(dispatch_tuning.buckets, 0);
        const State& state = states_[s];
        for (std::size_t parent = layer_; parent < first; ++parent) {
            const Label& from = labels_[parent];
            bool reachable = true;
            for (std::size_t a = 0; ramped_ && period > 0 && reachable && a < units_.size(); ++a)
                reachable = ramp_allows(problem_, row + units_[a], states_[from.state].output[a],
                                        state.output[a]);
            if (!reachable) continue;
            Label label{from.value + state.value,
                        from.water + state.water - refill_,
                        from.emission + state.emission - aimed_step,
                        0,
                        static_cast<std::uint32_t>(s),
                        static_cast<std::uint32_t>(parent)};
            label.value += drift_ * label.water * label.water;
            label.rank = label.value + look_ahead * drift_ * label.water * label.water;
            label.rank += urgency * label.emission * label.emission;
            const double bucket =
                std::clamp(label.water / water_step_ + dispatch_tuning.buckets / 2.0 + 0.5, 0.0,
                           dispatch_tuning.buckets - 1.0);
            std::uint32_t& slot = table_[static_cast<std::size_t>(bucket)];
            if (slot == 0) {
                slot = static_cast<std::uint32_t>(labels_.size());
                labels_.push_back(label);
            } else if (label.rank < labels_[slot].rank) {
                labels_[slot] = label;
            }
        }
    }
    layer_ = first;
    if (labels_.size() <= first + dispatch_tuning.beam_width) return;
    std::nth_element(labels_.data() + first, labels_.data() + first + dispatch_tuning.beam_width,
                     labels_.data() + labels_.size(),
                     [](const Label& a, const Label& b) { return a.rank < b.rank; });
    labels_.resize(first + dispatch_tuning.beam_width);
}

std::uint64_t Reallocation::propose(std::size_t rank, Grid& x) const {
    const Ending& ending = endings_[rank];
    std::size_t label = ending.label;
    for (std::size_t t = problem_.periods; t-- > 0; label = labels_[label].parent)
        for (std::size_t a = 0; a < units_.size(); ++a)
            x[problem_.at(t, units_[a])] = states_[labels_[label].state].output[a];
    if (ending.cell < x.size()) x[ending.cell] = ending.output;
    return breakpoints_.pattern(x);
}

} // namespace gdmocde::detail
