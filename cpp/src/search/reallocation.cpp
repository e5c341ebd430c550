#include "search/reallocation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// Paths kept after each period, and the levels of water use that tell them apart.
constexpr std::size_t beam_width = 64, buckets = 256;
/// Without ramps a unit needs no steps between landmarks, and only a period's best states matter.
constexpr std::size_t free_menu = 4, free_states = 8;
constexpr std::size_t most_combinations = 160;
/// The periods for which a path is expected to keep its surplus or debt of water.
constexpr double look_ahead = 24;

} // namespace

void Reallocation::choose_units(Random& random) {
    units_.clear();
    for (const std::size_t i : landmarks_.movable())
        if (i < problem_.thermals) units_.push_back(i);
    std::size_t count = 0, states = 1;
    ramped_ = false;
    for (; count < std::min(units_.size(), most_units); ++count) {
        std::swap(units_[count], units_[count + random.below(units_.size() - count)]);
        const bool ramped = landmarks_.is_ramped(units_[count]);
        states *= ramped ? Menu::capacity : free_menu;
        const bool too_many =
            states > (ramped_ || ramped ? most_combinations : 2 * most_combinations);
        if (too_many || (count > 0 && ramped && random.chance(0.5))) break;
        ramped_ |= ramped;
    }
    units_.resize(count);
}

std::size_t Reallocation::search(const Grid& x, Weights weights, const WaterSupply& supply,
                                 Random& random) {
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
    water_step_ = scale * (ramped_ ? 0.2 : 0.04);
    // How far the estimate misses is not known, so each search draws other penalties: on storage
    // that strays from its path, and on water left over or owed at the end.
    drift_ = random.log_uniform(0.1, 3) / (scale * static_cast<double>(problem_.periods)) *
             (ramped_ ? 0.025 : 0.25);
    noise_ = scale * random.log_uniform(0.001, 0.01);
    const double miss_rate = random.log_uniform(0.05, 2);

    // The relaxation's draw is a little more than valve points let a schedule use.
    double unused = supply.budget();
    for (std::size_t t = 0; t < problem_.periods; ++t)
        unused -= supply.cost(t, free_power(problem_, x, t));
    const double surplus = random.chance(0.8) ? unused - scale * random.uniform(-0.01, 0.05)
                                              : scale * random.uniform(-0.015, 0.015);
    refill_ = surplus / static_cast<double>(problem_.periods);

    states_.assign(1, {});
    labels_.assign(1, {});
    layer_ = 0;
    for (std::size_t t = 0; t < problem_.periods && layer_ < labels_.size(); ++t) {
        const std::size_t first_state = states_.size();
        list_states(x, weights, supply, t, random);
        extend(t, first_state);
    }
    endings_.clear();
    for (std::size_t k = layer_; k < labels_.size(); ++k) {
        const double rank = labels_[k].value + miss_rate * std::abs(labels_[k].water);
        endings_.push_back(ramped_ ? Ending{k, rank} : settle_water(k, weights, supply));
    }
    std::sort(endings_.begin(), endings_.end(),
              [](const Ending& a, const Ending& b) { return a.rank < b.rank; });
    return endings_.size();
}

Reallocation::Ending Reallocation::settle_water(std::size_t last, Weights weights,
                                                const WaterSupply& supply) const {
    // One unit leaves its landmark in one period to make up what the water lacks. Water that is
    // left over may also be wasted.
    const double water = labels_[last].water;
    Ending ending{last, water < 0 ? 0 : 10 * water};
    std::size_t label = last;
    for (std::size_t t = problem_.periods; t-- > 0; label = labels_[label].parent) {
        const State& state = states_[labels_[label].state];
        const double change =
            state.needed - supply.power_at(t, supply.cost(t, state.needed) - water);
        if (!std::isfinite(change)) continue;
        for (std::size_t a = 0; a < units_.size(); ++a) {
            const std::size_t cell = problem_.at(t, units_[a]);
            const double output = state.output[a] + change;
            if (!landmarks_.allows(cell, units_[a], output)) continue;
            const double dearer = problem_.curves[units_[a]].value(weights, output) - state.cost[a];
            if (dearer < ending.rank) ending = {last, dearer, cell, output};
        }
    }
    ending.rank += labels_[last].value - water;
    return ending;
}

void Reallocation::list_states(const Grid& x, Weights weights, const WaterSupply& supply,
                               std::size_t period, Random& random) {
    const Problem& p = problem_;
    const double* now = &x[p.at(period, 0)];
    std::array<double, most_units> gain{};
    std::size_t combinations = 1;
    for (std::size_t a = 0; a < units_.size(); ++a) {
        const std::size_t i = units_[a];
        landmarks_.fill(menus_[a], x, weights, period, i,
                        landmarks_.is_ramped(i) ? Menu::capacity : free_menu, random);
        gain[a] = 1 - p.loss.marginal(i, now);
        combinations *= menus_[a].size;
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
        for (std::size_t a = 0, rest = combination; a < units_.size(); rest /= menus_[a++].size) {
            const std::size_t i = units_[a], pick = rest % menus_[a].size;
            const double change = (state.output[a] = menus_[a].output[pick]) - now[i];
            state.cost[a] = menus_[a].value[pick];
            state.value += state.cost[a] - menus_[a].value[0];
            needed -= change * (gain[a] - p.loss.diagonal(i) * change);
            reserve += p.headroom(period, i, state.output[a]) - p.headroom(period, i, now[i]);
        }
        if (reserve < -1e-9) continue;
        state.needed = needed;
        state.water = supply.cost(period, needed) - water;
        state.value += state.water + noise_ * random.uniform(-1, 1);
        states_.push_back(state);
    }
    if (!ramped_ && states_.size() > first + free_states) {
        State* rest = states_.data() + first + 1;
        std::nth_element(rest, rest + free_states - 1, states_.data() + states_.size(),
                         [](const State& a, const State& b) { return a.value < b.value; });
        states_.resize(first + free_states);
    }
}

void Reallocation::extend(std::size_t period, std::size_t first_state) {
    // Paths that have used about the same water, and that ramps treat alike, compete for one slot.
    const std::size_t first = labels_.size(), row = problem_.at(period, 0);
    for (std::size_t s = first_state; s < states_.size(); ++s) {
        if (ramped_ || s == first_state) table_.assign(buckets, 0);
        const State& state = states_[s];
        for (std::size_t parent = layer_; parent < first; ++parent) {
            const Label& from = labels_[parent];
            bool reachable = true;
            for (std::size_t a = 0; ramped_ && period > 0 && reachable && a < units_.size(); ++a)
                reachable = ramp_allows(problem_, row + units_[a], states_[from.state].output[a],
                                        state.output[a]);
            if (!reachable) continue;
            Label label{from.value + state.value, from.water + state.water - refill_, 0,
                        static_cast<std::uint32_t>(s), static_cast<std::uint32_t>(parent)};
            label.value += drift_ * label.water * label.water;
            label.rank = label.value + look_ahead * drift_ * label.water * label.water;
            const double bucket =
                std::clamp(label.water / water_step_ + buckets / 2.0 + 0.5, 0.0, buckets - 1.0);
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
    if (labels_.size() <= first + beam_width) return;
    std::nth_element(labels_.data() + first, labels_.data() + first + beam_width,
                     labels_.data() + labels_.size(),
                     [](const Label& a, const Label& b) { return a.rank < b.rank; });
    labels_.resize(first + beam_width);
}

std::uint64_t Reallocation::propose(std::size_t rank, Grid& x) const {
    const Ending& ending = endings_[rank];
    std::size_t label = ending.label;
    for (std::size_t t = problem_.periods; t-- > 0; label = labels_[label].parent)
        for (std::size_t a = 0; a < units_.size(); ++a)
            x[problem_.at(t, units_[a])] = states_[labels_[label].state].output[a];
    if (ending.cell < x.size()) x[ending.cell] = ending.output;
    return landmarks_.pattern(x);
}

} // namespace gdmocde::detail
