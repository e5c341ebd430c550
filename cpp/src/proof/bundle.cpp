#include "proof/bundle.hpp"

#include "gdmocde/case.hpp"

#include <algorithm>
#include <array>

namespace gdmocde::detail {
namespace {

/// A proposal that keeps this share of its promise earns a longer stride.
constexpr double kept_promise = 0.5;
constexpr double stride_growth = 1.5, stride_decay = 0.7;
/// Proposals in a row that may fail before the stride is shortened. Each adds plans, which often
/// suffices.
constexpr int failures_allowed = 4;
/// A plan is forgotten after this many proposals without a share.
constexpr int longest_idle = 12;
/// The mixes are improved until they lose less than this share of the last promise, or for at most
/// so many sweeps. A rough proposal costs an evaluation, and never validity.
constexpr double mix_accuracy = 0.1;
constexpr int most_mix_sweeps = 40;

/// In four partial sums, which do not wait for each other.
template <class Term>
double sum_of(std::size_t count, const Term& term) {
    std::array<double, 4> sums{};
    std::size_t k = 0;
    for (; k + sums.size() <= count; k += sums.size())
        for (std::size_t part = 0; part < sums.size(); ++part) sums[part] += term(k + part);
    for (; k < count; ++k) sums[0] += term(k);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

} // namespace

Bundle::Bundle(std::vector<double> demand, std::size_t blocks, double stride)
    : demand_(std::move(demand)), centre_(demand_.size()), prices_(demand_.size()), blocks_(blocks),
      stride_(stride), centre_value_(-unlimited) {}

void Bundle::add_plan(std::size_t block, double cost, const std::vector<double>& supply) {
    std::vector<Plan>& plans = blocks_[block];
    for (const Plan& plan : plans)
        if (plan.cost == cost && plan.supply == supply) return;
    plans.push_back({cost, supply, plans.empty() ? 1.0 : 0.0});
}

double Bundle::net_cost(const Plan& plan) const {
    return plan.cost -
           sum_of(prices_.size(), [&](std::size_t t) { return prices_[t] * plan.supply[t]; });
}

void Bundle::advance(double value) {
    if (value > centre_value_) {
        if (promise_ > 0 && value - centre_value_ > kept_promise * promise_)
            stride_ *= stride_growth;
        centre_ = prices_;
        centre_value_ = value;
        failures_ = 0;
    } else if (++failures_ > failures_allowed) {
        stride_ *= stride_decay;
        failures_ = 0;
    }
    propose();
}

void Bundle::propose() {
    // The dual of the proposal: a mix of plans for each block, with the prices at
    // centre + stride (demand - mixed supply).
    for (std::size_t t = 0; t < prices_.size(); ++t) prices_[t] = centre_[t] + stride_ * demand_[t];
    for (const std::vector<Plan>& plans : blocks_)
        for (const Plan& plan : plans)
            for (std::size_t t = 0; t < prices_.size(); ++t)
                prices_[t] -= stride_ * plan.share * plan.supply[t];
    for (int sweep = 0; sweep < most_mix_sweeps; ++sweep) {
        double loss = 0;
        for (std::vector<Plan>& plans : blocks_) loss += improve_mix(plans);
        if (loss <= mix_accuracy * promise_) break;
    }

    double modelled =
        sum_of(prices_.size(), [&](std::size_t t) { return prices_[t] * demand_[t]; });
    for (std::vector<Plan>& plans : blocks_) {
        for (Plan& plan : plans) {
            modelled += plan.share * net_cost(plan);
            plan.idle = plan.share > 0 ? 0 : plan.idle + 1;
        }
        const auto is_stale = [](const Plan& plan) { return plan.idle > longest_idle; };
        plans.erase(std::remove_if(plans.begin(), plans.end(), is_stale), plans.end());
    }
    promise_ = modelled - centre_value_;
}

double Bundle::improve_mix(std::vector<Plan>& plans) {
    if (plans.size() < 2) return 0;
    Plan* best = plans.data();
    Plan* worst = plans.data();
    double least = unlimited;
    double most = -unlimited;
    double mixed = 0;
    for (Plan& plan : plans) {
        const double net = net_cost(plan);
        mixed += plan.share * net;
        if (net < least) {
            least = net;
            best = &plan;
        }
        if (plan.share > 0 && net > most) {
            most = net;
            worst = &plan;
        }
    }
    if (!(most > least)) return 0;
    const auto change = [&](std::size_t t) { return best->supply[t] - worst->supply[t]; };
    const double curvature =
        stride_ * sum_of(prices_.size(), [&](std::size_t t) { return change(t) * change(t); });
    const bool moves_all = most - least >= curvature * worst->share;
    const double moved = moves_all ? worst->share : (most - least) / curvature;
    worst->share -= moved;
    best->share += moved;
    for (std::size_t t = 0; t < prices_.size(); ++t) prices_[t] -= stride_ * moved * change(t);
    return mixed - least;
}

} // namespace gdmocde::detail
