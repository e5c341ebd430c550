#include "dispatch/exchange.hpp"

#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Rounding in MW that a move may leave in the reserve and the balance: far under the audit's.
constexpr double reserve_rounding = 1e-9, balance_rounding = 1e-8;

} // namespace

void Exchange::anneal(Grid& x, Weights weights, std::size_t moves, double heat, Random& random) {
    const std::vector<std::size_t>& movable = breakpoints_.movable();
    if (movable.size() < 2) return;
    curves_.set_weights(weights);
    for (std::size_t k = 0; k < moves && !clock_.expired(); ++k) {
        count_ = movable.size() > 2 && random.chance(dispatch_tuning.triple_share) ? 3 : 2;
        for (std::size_t a = 0; a < count_;) {
            plants_[a] = movable[random.below(movable.size())];
            if (std::count(plants_.data(), plants_.data() + a, plants_[a]) == 0) ++a;
        }
        for (std::size_t a = 0; a < count_; ++a)
            for (std::size_t b = 0; b < count_; ++b)
                loss_[a][b] = problem_.loss.entry(plants_[a], plants_[b]);
        const double done = static_cast<double>(k) / static_cast<double>(moves);
        move(x, heat * std::max(1 - done / dispatch_tuning.cooling, 0.0), random);
    }
}

void Exchange::move(Grid& x, double heat, Random& random) {
    states_.clear();
    layers_.assign(1, 0);
    for (std::size_t t = 0; t < problem_.periods; ++t) {
        list_states(x, t, heat, random);
        link_states(t);
        if (states_.size() == layers_.back()) return;
        layers_.push_back(states_.size());
    }
    std::size_t state = layers_[problem_.periods - 1];
    for (std::size_t t = problem_.periods; t-- > 0; state = states_[state].parent)
        for (std::size_t a = 0; a < count_; ++a)
            x[problem_.at(t, plants_[a])] = states_[state].output[a];
}

void Exchange::list_states(const Grid& x, std::size_t period, double heat, Random& random) {
    const Problem& p = problem_;
    const std::size_t row = p.at(period, 0), first = states_.size();
    Outputs now{}, marginal{};
    for (std::size_t a = 0; a < count_; ++a) {
        breakpoints_.fill(
            choices_[a], x, curves_, period, plants_[a],
            count_ == 2 ? dispatch_tuning.pair_choices : dispatch_tuning.triple_choices, random);
        now[a] = x[row + plants_[a]];
        marginal[a] = p.loss.marginal(plants_[a], &x[row]);
    }
    const double spare = p.reserve[period] > 0
                             ? std::max(p.headroom(x, period) - p.reserve[period], 0.0)
                             : unlimited;
    const auto keeps_reserve = [&](const Outputs& output) {
        double left = spare;
        for (std::size_t a = 0; a < count_ && spare < unlimited; ++a)
            if (plants_[a] < p.thermals)
                left += p.headroom(period, plants_[a], output[a]) -
                        p.headroom(period, plants_[a], now[a]);
        return left >= -reserve_rounding;
    };
    const auto noise = [&] { return heat > 0 ? heat * std::log(1 - random.uniform()) : 0; };

    states_.push_back({now, noise(), 0});
    for (std::size_t slack = 0; slack < count_; ++slack) {
        const std::size_t a = (slack + 1) % count_, b = (slack + 2) % most_plants,
                          closer = plants_[slack];
        if (p.limits(row + closer).width() <= 0) continue;
        for (std::size_t i = 0; i < choices_[a].size; ++i) {
            for (std::size_t j = i == 0 ? 1 : 0; j < (count_ == 3 ? choices_[b].size : 1); ++j) {
                State state{now, choices_[a].value[i] - choices_[a].value[0], 0};
                state.output[a] = choices_[a].output[i];
                const double da = state.output[a] - now[a];
                double gap = -da * (1 - marginal[a] - loss_[a][a] * da);
                double slope = marginal[slack] + 2 * loss_[slack][a] * da;
                if (j > 0) {
                    state.output[b] = choices_[b].output[j];
                    const double db = state.output[b] - now[b];
                    gap -= db * (1 - marginal[b] - loss_[b][b] * db - 2 * loss_[a][b] * da);
                    slope += 2 * loss_[slack][b] * db;
                    state.value += choices_[b].value[j] - choices_[b].value[0];
                }
                const double change = output_change(gap, slope, loss_[slack][slack]);
                state.output[slack] += change;
                if (!breakpoints_.allows(row + closer, closer, state.output[slack]) ||
                    !keeps_reserve(state.output) ||
                    std::abs(change * (1 - slope - loss_[slack][slack] * change) - gap) >
                        balance_rounding)
                    continue;
                state.value += curves_.hourly(period, closer, state.output[slack]) -
                               choices_[slack].value[0] + noise();
                states_.push_back(state);
            }
        }
    }
    if (states_.size() > first + dispatch_tuning.most_states) {
        // The present dispatch stays, so that a path always exists.
        State* rest = states_.data() + first + 1;
        std::nth_element(rest, rest + dispatch_tuning.most_states - 1,
                         states_.data() + states_.size(),
                         [](const State& u, const State& v) { return u.value < v.value; });
        states_.resize(first + dispatch_tuning.most_states);
    }
}

void Exchange::link_states(std::size_t period) {
    // The period before is sorted by value, so the first state within ramps is the best parent.
    const std::size_t first = layers_[period], row = problem_.at(period, 0);
    if (period > 0) {
        std::size_t kept = first;
        for (std::size_t k = first; k < states_.size(); ++k) {
            State state = states_[k];
            for (std::size_t parent = layers_[period - 1]; parent < first; ++parent) {
                bool reachable = true;
                for (std::size_t a = 0; a < count_; ++a)
                    reachable &= ramp_allows(problem_, row + plants_[a], states_[parent].output[a],
                                             state.output[a]);
                if (!reachable) continue;
                state.value += states_[parent].value;
                state.parent = static_cast<std::uint32_t>(parent);
                states_[kept++] = state;
                break;
            }
        }
        states_.resize(kept);
    }
    std::sort(states_.data() + first, states_.data() + states_.size(),
              [](const State& u, const State& v) { return u.value < v.value; });
}

} // namespace gdmocde::detail
