#include "proof/bundle.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A proposal that keeps this share of its promise earns a longer stride.
constexpr double kept_promise = 0.5;
constexpr double stride_growth = 1.5, stride_decay = 0.7;
/// A price's own stride grows while it moves one way, and shrinks when it turns.
constexpr double onward_growth = 1.3, turning_decay = 0.7;
/// Longer strides make unmet demand dearer.
constexpr double closing_growth = 30;
/// Two plans with one supply are the same if their costs differ by less than this share.
constexpr double cost_rounding = 1e-9;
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

Bundle::Bundle(const std::vector<Row>& rows, std::size_t blocks, std::vector<Column> columns)
    : last_moves_(rows.size()), blocks_(blocks), columns_(std::move(columns)) {
    for (const Row& row : rows) {
        demand_.push_back(row.demand);
        strides_.push_back(row.stride);
        prices_.push_back(row.price);
    }
    centre_ = prices_;
    for (Column& column : columns_) {
        const double best = column.cost < 0 ? column.limits.high : column.limits.low;
        column.x = column.terms.empty() ? best : column.limits.clamp(0);
    }
}

bool Bundle::add_plan(std::size_t block, double cost, const std::vector<double>& supply) {
    std::vector<Plan>& plans = blocks_[block];
    for (const Plan& plan : plans)
        if (plan.supply == supply && plan.cost <= cost + cost_rounding * (1 + std::abs(cost)))
            return false;
    plans.push_back({cost, supply, round_, plans.empty() ? 1.0 : 0.0});
    return true;
}

double Bundle::net_cost(const Plan& plan) const {
    return plan.cost -
           sum_of(plan.supply.size(), [&](std::size_t k) { return prices_[k] * plan.supply[k]; });
}

double Bundle::net_cost(const Column& column) const {
    double net = column.cost;
    for (const auto& [row, factor] : column.terms) net -= prices_[row] * factor;
    return net;
}

void Bundle::advance(double value) {
    double factor = 1;
    if (value > centre_value_) {
        if (promise_ > 0 && value - centre_value_ > kept_promise * promise_) factor = stride_growth;
        move_centre();
        centre_value_ = value;
        failures_ = 0;
    } else if (++failures_ > failures_allowed) {
        factor = stride_decay;
        failures_ = 0;
    }
    for (double& stride : strides_) stride *= factor;
    propose();
    ++round_;
}

void Bundle::close_mixes() {
    for (double& stride : strides_) stride *= closing_growth;
    promise_ = 0;
    propose();
}

void Bundle::move_centre() {
    for (std::size_t k = 0; k < prices_.size(); ++k) {
        const double move = prices_[k] - centre_[k];
        const double agreement = move * std::exchange(last_moves_[k], move);
        if (agreement != 0) strides_[k] *= agreement > 0 ? onward_growth : turning_decay;
    }
    centre_ = prices_;
}

void Bundle::propose() {
    // The dual of the proposal: a mix of plans for each block and a value for each column, with the
    // prices at centre + stride (demand - supply).
    std::vector<double> unmet = demand_;
    for (const std::vector<Plan>& plans : blocks_)
        for (const Plan& plan : plans)
            for (std::size_t k = 0; plan.share > 0 && k < plan.supply.size(); ++k)
                unmet[k] -= plan.share * plan.supply[k];
    for (const Column& column : columns_)
        for (const auto& [row, factor] : column.terms) unmet[row] -= factor * column.x;
    for (std::size_t k = 0; k < prices_.size(); ++k)
        prices_[k] = centre_[k] + strides_[k] * unmet[k];
    for (int sweep = 0; sweep < most_mix_sweeps; ++sweep) {
        double loss = 0;
        for (std::vector<Plan>& plans : blocks_) loss += improve_mix(plans);
        for (Column& column : columns_) loss += improve(column);
        if (loss <= mix_accuracy * promise_) break;
    }

    double modelled =
        sum_of(prices_.size(), [&](std::size_t k) { return prices_[k] * demand_[k]; });
    for (const Column& column : columns_) modelled += column.x * net_cost(column);
    for (std::vector<Plan>& plans : blocks_) {
        for (Plan& plan : plans) {
            if (plan.share > 0) modelled += plan.share * net_cost(plan);
            plan.idle = plan.share > 0 ? 0 : plan.idle + 1;
        }
        const auto is_stale = [](const Plan& plan) { return plan.idle > longest_idle; };
        plans.erase(std::remove_if(plans.begin(), plans.end(), is_stale), plans.end());
    }
    promise_ = modelled - centre_value_;
}

double Bundle::improve(Column& column) {
    const double net = net_cost(column);
    if (net == 0 || column.x == (net > 0 ? column.limits.low : column.limits.high)) return 0;
    double curvature = 0;
    for (const auto& [row, factor] : column.terms) curvature += strides_[row] * factor * factor;
    const double x = column.limits.clamp(column.x - net / curvature);
    const double moved = x - std::exchange(column.x, x);
    for (const auto& [row, factor] : column.terms) prices_[row] -= strides_[row] * factor * moved;
    return -net * moved;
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
    const std::size_t rows = best->supply.size();
    const auto change = [&](std::size_t k) { return best->supply[k] - worst->supply[k]; };
    const double curvature =
        sum_of(rows, [&](std::size_t k) { return strides_[k] * change(k) * change(k); });
    const bool moves_all = most - least >= curvature * worst->share;
    const double moved = moves_all ? worst->share : (most - least) / curvature;
    worst->share -= moved;
    best->share += moved;
    for (std::size_t k = 0; k < rows; ++k) prices_[k] -= strides_[k] * moved * change(k);
    return mixed - least;
}

} // namespace gdmocde::detail
