// Which trade-offs the relaxation is solved at: along the whole front, or around one limit.
#include "dispatch/relaxation.hpp"
#include "dispatch/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The price is final when the mix at the limit is within this share of its variable part of the
/// bound.
constexpr double price_accuracy = 1e-6;

double off_the_ends(double share) {
    return std::clamp(share, dispatch_tuning.tie_break, 1 - dispatch_tuning.tie_break);
}

} // namespace

void Relaxation::sort_trade_offs() {
    if (trade_offs_.empty()) {
        const auto [has_cost, has_emission] = record.has_objective;
        trade_offs_ = {has_emission && !has_cost ? cleanest_ : cheapest_};
    }
    std::stable_sort(trade_offs_.begin(), trade_offs_.end(), [&](const auto& a, const auto& b) {
        return share_of(a.weights) < share_of(b.weights);
    });
}

Weights Relaxation::totals_of(const Relaxed& relaxed) const {
    const auto [u, v] = relaxed.weights;
    const double emission = relaxed.totals[of_emission];
    return is_smooth || u == 0 ? relaxed.totals
                               : Weights{(relaxed.bound - v * emission) / u, emission};
}

void Relaxation::close_in(Limit limit) {
    limit_ = limit;
    const Relaxed* within = limit.objective == of_emission ? &cleanest_ : &cheapest_;
    const Relaxed* beyond = limit.objective == of_emission ? &cheapest_ : &cleanest_;
    const bool is_slack = limit.holds(totals_of(*beyond));
    if (is_slack || !limit.holds(totals_of(*within))) {
        const Relaxed& end = is_slack ? *beyond : *within;
        limit_weights_ = weights_at(off_the_ends(share_of(end.weights)));
        add({limit_weights_});
        trade_offs_.push_back(end);
        return;
    }

    PriceBracket bracket(limit);
    bracket.record(0, totals_of(*beyond));
    bracket.record(unlimited, totals_of(*within));
    double floor = beyond->bound;
    const int steps =
        is_smooth ? dispatch_tuning.most_price_steps : dispatch_tuning.most_rough_price_steps;
    for (int step = 0; step < steps; ++step) {
        const std::optional<double> price = bracket.next();
        if (!price) break;
        const std::vector<Relaxed*> added =
            add({limit.weights(*price)}, dispatch_tuning.price_time_share);
        if (added.empty()) break;
        const Relaxed& relaxed = *added.front();
        limit_weights_ = relaxed.weights;
        const Weights totals = totals_of(relaxed);
        bracket.record(*price, totals);
        if (limit.holds(totals))
            within = &relaxed;
        else
            beyond = &relaxed;
        floor = std::max(floor, limit.on_line(relaxed.weights, relaxed.bound));
        const double variable =
            std::min(run_.variable_part(limit.other(), totals), std::abs(bracket.on_chord()));
        if (bracket.on_chord() - floor <= price_accuracy * variable) break;
    }
    std::deque<Relaxed> nearest{*beyond, *within};
    trade_offs_ = std::move(nearest);
}

void Relaxation::watch_cap() {
    const Limit& cap = run_.problem.cap;
    limit_weights_ = weights_at(0.5);
    if (cap.is_set()) limit_ = cap;
    run_.cap_binds = limit_ && !cap.holds(cheapest_.totals);
}

void Relaxation::keep_ends_exact() {
    std::vector<Weights> again;
    for (const std::size_t objective : {of_cost, of_emission}) {
        if (objective == of_cost && run_.cap_binds) continue;
        const Relaxed& pure = objective == of_cost ? cheapest_ : cleanest_;
        const Relaxed& tied = objective == of_cost ? trade_offs_.front() : trade_offs_.back();
        const double allowed =
            dispatch_tuning.tie_break_loss * run_.variable_part(objective, pure.totals);
        // True curves can rank two relaxed points either way, unless they are convex.
        const std::size_t other = 1 - objective;
        const double loss = is_smooth ? tied.totals[objective] - pure.totals[objective]
                                      : tied.weights[other] / tied.weights[objective] *
                                            (pure.totals[other] - tied.totals[other]);
        if (loss <= allowed) continue;
        // At a share s the loss is at most s times the range between the ends.
        const double range =
            std::abs(cheapest_.totals[objective] - cleanest_.totals[objective]) + loss;
        const double share = std::max(allowed / range, dispatch_tuning.least_tie_break);
        if (share < dispatch_tuning.tie_break)
            again.push_back(weights_at(objective == of_cost ? share : 1 - share));
    }
    add(again);
}

void Relaxation::sweep(std::size_t count, double until) {
    if (!has_trade_off()) {
        sort_trade_offs();
        return;
    }
    watch_cap();
    std::vector<double> shares;
    const Interval prices{run_.settings.least_price, run_.settings.most_price};
    const double last = prices.high < unlimited ? share_of({1, prices.high}) : 1;
    double first = share_of({1, prices.low});
    if (run_.cap_binds) {
        close_in(run_.problem.cap);
        sort_trade_offs();
        least_reported_share_ = share_of(trade_offs_.front().weights);
        first = share_of(trade_offs_.back().weights);
        const std::size_t cheaper = is_smooth ? 0 : count / dispatch_tuning.beyond_cap_part;
        for (std::size_t k = 0; k < cheaper; ++k)
            shares.push_back(least_reported_share_ * static_cast<double>(k) /
                             static_cast<double>(cheaper));
    }
    const std::size_t steps = std::max<std::size_t>(count - shares.size(), 2) - 1;
    for (std::size_t k = run_.cap_binds ? 1 : 0; k <= steps; ++k)
        shares.push_back(first + (std::max(last, first) - first) * static_cast<double>(k) /
                                     static_cast<double>(steps));
    shares.erase(std::unique(shares.begin(), shares.end()), shares.end());

    std::array<std::vector<Weights>, 3> batches; // The two ends, the coarse ones, and the rest.
    for (std::size_t k = 0; k < shares.size(); ++k) {
        const bool is_end = k == 0 || k + 1 == shares.size();
        const std::size_t inner_batch = k % dispatch_tuning.coarse_stride == 0 ? 1 : 2;
        batches[is_end ? 0 : inner_batch].push_back(weights_at(off_the_ends(shares[k])));
    }
    add(batches[0]);
    sort_trade_offs();
    if (prices.high == unlimited) keep_ends_exact();
    add(batches[1], until);
    add(batches[2], until);
    sort_trade_offs();
}

void Relaxation::focus() {
    const Options& options = run_.settings.options;
    if (!has_trade_off()) {
        sort_trade_offs();
        return;
    }
    watch_cap();
    const Limit& cap = run_.problem.cap;
    if (options.carbon_price) {
        add({{1, *options.carbon_price}});
        sort_trade_offs();
        run_.cap_binds = limit_ && !cap.holds(trade_offs_.front().totals);
        if (!run_.cap_binds) return;
        trade_offs_.clear();
        close_in(cap);
    } else {
        close_in(run_.limit());
    }
    if (!is_smooth) {
        const double middle = share_of(limit_weights_);
        std::vector<Weights> nearby;
        for (const double offset : dispatch_tuning.nearby_shares)
            for (const double share : {middle - offset, middle + offset})
                if (share > 0 && share < 1) nearby.push_back(weights_at(share));
        add(nearby, dispatch_tuning.price_time_share);
    }
    sort_trade_offs();
}

} // namespace gdmocde::detail
